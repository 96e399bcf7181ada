#include "sched/pdsch/candidate.h"

#include "sched/backlog/backlog.h"
#include "sched/link_adaptation/estimate.h"

float candidate_sinr_db(const struct candidate *candidate)
{
	return estimate_sinr_db(candidate->ue, candidate->bearer, &candidate->allocation);
}

uint32_t candidate_tb_bytes(const struct candidate *candidate)
{
	return tb_size_largest(candidate->bearer, &candidate->allocation,
			       candidate_sinr_db(candidate))
		.bytes;
}

/* The extended DCI's bitmap can name any symbols of a TDRA, if they hold a DMRS and data. */
static bool choose_symbols(struct candidate *candidate, const struct dl_grid *grid,
			   uint16_t symbols)
{
	const struct bearer *bearer = candidate->bearer;
	const struct extension *extension = bearer->dedicated->extension;
	struct allocation *allocation = &candidate->allocation;
	bool by_bitmap = bearer->cbgs && extension && extension->mapping == MAPPING_FORM_BITMAP &&
			 allocation->fdra != FDRA_DCH;
	uint8_t tdra_index;

	if (!bearer_longest_tdra(bearer, by_bitmap ? grid->slot.data_symbols : symbols,
				 &tdra_index))
		return false;
	allocation_set_tdra(allocation, bearer, tdra_index);
	allocation->symbols &= symbols;
	return count_bits(allocation->symbols) >= 2;
}

static uint32_t wanted_prbs(const struct candidate *candidate, const struct rbg_layout *rbgs)
{
	struct candidate whole_band;

	if (candidate->bytes == TBS_MAX_BYTES)
		return rbgs->prbs;
	whole_band = *candidate;
	whole_band.allocation.run = (struct prb_run){0, rbgs->prbs};
	whole_band.allocation.rbgs = bit_run(0, rbgs->count);
	return MIN(
		div_ceil(candidate->bytes * rbgs->prbs, MAX(candidate_tb_bytes(&whole_band), 1U)),
		rbgs->prbs);
}

bool candidate_init(struct candidate *candidate, const struct dl_grid *grid, struct ue *ue,
		    int64_t rank, uint16_t symbols)
{
	const struct bearer *bearer = backlog_lead(ue, DOWNLINK);

	*candidate = (struct candidate){ue, bearer, rank, backlog_tb_bytes(ue, DOWNLINK),
					.allocation = estimate_start_allocation(ue, bearer)};
	if (bearer->tier == TIER_BULK && !bearer->reliable && estimate_has_stale_subbands(ue)) {
		candidate->allocation.fdra = bearer->bitmaps ? FDRA_BITMAP : FDRA_RUN;
		candidate->allocation.placement = PLACEMENT_WIDEBAND;
	}
	if (!choose_symbols(candidate, grid, symbols))
		return false;
	candidate->wanted_prbs = wanted_prbs(candidate, &grid->params->rbgs);
	return true;
}

bool candidate_open(struct candidate *candidate, const struct grant_maker *grants)
{
	if (!allocation_is_useful(&candidate->allocation, candidate->bearer))
		return false;
	candidate->grant = grant_open(grants, candidate->ue, candidate->bearer,
				      candidate->allocation.tdra_index,
				      harq_next_id(candidate->ue, DOWNLINK), NULL);
	return candidate->grant != NULL;
}

struct harq_tb candidate_send(const struct candidate *candidate, const struct grant_maker *grants,
			      float sinr_db)
{
	const struct allocation *allocation = &candidate->allocation;
	struct tb_size size = tb_size_for(candidate->bearer, allocation, sinr_db, candidate->bytes);
	struct harq_tb tb = grant_start_tb(candidate->ue, candidate->bearer, allocation, size);

	grant_send(grants, candidate->grant, &tb, allocation);
	return tb;
}
