#include "sched/channels.h"

/* The set changes only at multiples of the RBG size. */
static uint32_t sets_of(const struct dch_layout *layout, struct prb_run channels)
{
	uint32_t size = layout->rbg_size, sets = 0;

	for (uint32_t channel = channels.first / size * size; channel < prb_run_end(channels);
	     channel += size)
		sets |= 1U << dch_set_of(layout, channel);
	return sets;
}

static struct prb_set free_channels(const struct channel_pool *pool, const struct route *route,
				    const struct prb_set *free_prbs)
{
	const struct rbg_layout *rbgs = &route->dedicated->rbgs;
	const struct dch_layout *layout = route->dch;
	struct prb_set taken = prb_set_of((struct prb_run){0, rbgs->prbs}), channels = {0};
	uint32_t taken_rbgs;

	prb_set_remove(&taken, free_prbs);
	taken_rbgs = rbg_touched(rbgs, &taken);
	for (uint32_t first = 0; first < dch_channel_count(layout); first += layout->rbg_size) {
		uint32_t set = dch_set_of(layout, first);

		if (pool->opened >> set & 1 || !(dch_set_rbgs(layout, rbgs, set) & taken_rbgs))
			prb_set_put_run(&channels,
					(struct prb_run){(uint16_t)first, layout->rbg_size});
	}
	prb_set_remove(&channels, &pool->used);
	return channels;
}

/* Those who share a block must cut it alike. */
static bool suits_pool(const struct channel_pool *pool, const struct route *route,
		       const struct extent *extent)
{
	uint16_t dmrs_symbols = extent_dmrs_symbols(extent, route);

	if (pool->opened)
		return pool->symbols == extent->symbols && pool->dmrs_symbols == dmrs_symbols;
	return extent->symbols == tdra_symbols(&route->pxsch->tdras[extent->row]) &&
	       count_bits(extent->symbols & (uint16_t)~dmrs_symbols) >= route->dch->settings.parts;
}

void channels_pick(const struct channel_pool *pool, const struct route *route,
		   const struct prb_set *free_prbs, uint32_t count, struct extent *extent)
{
	struct prb_set free = suits_pool(pool, route, extent)
				      ? free_channels(pool, route, free_prbs)
				      : (struct prb_set){0};
	uint32_t size = route->dch->rbg_size, fewest = UINT32_MAX;

	extent->run = (struct prb_run){0};
	FOR_EACH_RUN(run, &free) {
		uint32_t length = MIN((uint32_t)run.count, count);

		for (uint32_t first = run.first; first + length <= prb_run_end(run);
		     first = (first / size + 1) * size) {
			struct prb_run trial = {(uint16_t)first, (uint16_t)length};
			uint32_t opens = count_bits(sets_of(route->dch, trial) & ~pool->opened);

			if (length > extent->run.count ||
			    (length == extent->run.count && opens < fewest)) {
				extent->run = trial;
				fewest = opens;
			}
		}
	}
}

uint32_t channels_take(struct channel_pool *pool, const struct route *route,
		       const struct extent *extent)
{
	uint32_t opens = sets_of(route->dch, extent->run) & ~pool->opened, rbgs = 0;

	prb_set_put_run(&pool->used, extent->run);
	pool->opened |= opens;
	pool->symbols = extent->symbols;
	pool->dmrs_symbols = extent_dmrs_symbols(extent, route);
	FOR_EACH_BIT(set, opens)
		rbgs |= dch_set_rbgs(route->dch, &route->dedicated->rbgs, (uint32_t)set);
	return rbgs;
}
