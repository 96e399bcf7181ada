#include "sched/grid/dch_pool.h"

/* The sets of a run of Dchs. The set changes only at multiples of the RBG size. */
static uint32_t sets_of(const struct dch_layout *layout, struct prb_run dchs)
{
	uint32_t size = layout->rbg_size, sets = 0;

	for (uint32_t dch = dchs.first / size * size; dch < prb_run_end(dchs); dch += size)
		sets |= 1U << dch_set_of(layout, dch);
	return sets;
}

static struct prb_set free_dchs(const struct dch_pool *pool, const struct bearer *bearer,
				const struct prb_set *free_prbs)
{
	const struct rbg_layout *rbgs = &bearer->dedicated->rbgs;
	const struct dch_layout *layout = bearer->dch;
	struct prb_set reserved = prb_set_of((struct prb_run){0, rbgs->prbs}), dchs = {0};
	uint32_t reserved_rbgs;

	prb_set_remove(&reserved, free_prbs);
	reserved_rbgs = rbg_touched(rbgs, &reserved);
	for (uint32_t first = 0; first < dch_channel_count(layout); first += layout->rbg_size) {
		uint32_t set = dch_set_of(layout, first);

		if (pool->opened >> set & 1 || !(dch_set_rbgs(layout, rbgs, set) & reserved_rbgs))
			prb_set_put_run(&dchs, (struct prb_run){(uint16_t)first, layout->rbg_size});
	}
	prb_set_remove(&dchs, &pool->used);
	return dchs;
}

/* Whether a CORESET in the PDSCH's symbols would move this UE's DMRS in some PRBs. */
static bool may_move_dmrs(const struct bearer *bearer, const struct allocation *allocation,
			  uint16_t dmrs_symbols)
{
	struct prb_set band = prb_set_of((struct prb_run){0, bearer->dedicated->prbs});

	return bearer->direction == DOWNLINK &&
	       dedicated_move_dmrs(bearer->dedicated, bearer_tdra(bearer, allocation->tdra_index),
				   dmrs_symbols, &band) != dmrs_symbols;
}

/* Dchs that share a PRB must have the same symbols and DMRS. */
static bool suits_pool(const struct dch_pool *pool, const struct bearer *bearer,
		       const struct allocation *allocation)
{
	uint16_t dmrs_symbols = allocation_dmrs_symbols(allocation, bearer);

	if (may_move_dmrs(bearer, allocation, dmrs_symbols))
		return false;
	if (pool->opened)
		return pool->symbols == allocation->symbols && pool->dmrs_symbols == dmrs_symbols;
	return allocation->symbols == tdra_symbols(&bearer->pxsch->tdras[allocation->tdra_index]) &&
	       count_bits(allocation->symbols & (uint16_t)~dmrs_symbols) >=
		       bearer->dch->settings.parts;
}

void dch_pool_pick(const struct dch_pool *pool, const struct bearer *bearer,
		   const struct prb_set *free_prbs, uint32_t count, struct allocation *allocation)
{
	struct prb_set free = suits_pool(pool, bearer, allocation)
				      ? free_dchs(pool, bearer, free_prbs)
				      : (struct prb_set){0};
	uint32_t size = bearer->dch->rbg_size, fewest = UINT32_MAX;

	allocation->run = (struct prb_run){0};
	FOR_EACH_RUN(run, &free) {
		uint32_t length = MIN((uint32_t)run.count, count);

		for (uint32_t first = run.first; first + length <= prb_run_end(run);
		     first = (first / size + 1) * size) {
			struct prb_run trial = {(uint16_t)first, (uint16_t)length};
			uint32_t opens = count_bits(sets_of(bearer->dch, trial) & ~pool->opened);

			if (length > allocation->run.count ||
			    (length == allocation->run.count && opens < fewest)) {
				allocation->run = trial;
				fewest = opens;
			}
		}
	}
}

uint32_t dch_pool_reserve(struct dch_pool *pool, const struct bearer *bearer,
			  const struct allocation *allocation)
{
	uint32_t opens = sets_of(bearer->dch, allocation->run) & ~pool->opened, rbgs = 0;

	prb_set_put_run(&pool->used, allocation->run);
	pool->opened |= opens;
	pool->symbols = allocation->symbols;
	pool->dmrs_symbols = allocation_dmrs_symbols(allocation, bearer);
	FOR_EACH_BIT(set, opens)
		rbgs |= dch_set_rbgs(bearer->dch, &bearer->dedicated->rbgs, (uint32_t)set);
	return rbgs;
}
