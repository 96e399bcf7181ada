#include "sched/pdsch/new_data.h"

#include "sched/backlog/backlog.h"
#include "sched/link_adaptation/small_tb.h"
#include "sched/pdsch/lch.h"
#include "sched/pdsch/mu_mimo.h"
#include "sched/pdsch/width.h"

enum {
	/* UEs beyond a slot's shares, to stand in for those that find no PUCCH or PDCCH. */
	FEW_SPARE_UES = 1,
	MANY_SPARE_UES = 4,
	WARY_SLOTS = 20, /* a shortage of PUCCHs returns with each TDD period: 10 ms at 30 kHz */
};

struct ranked_ues {
	struct heap_entry entries[MAX_CANDIDATES];
	size_t count;
	uint32_t shares;
};

static void send(const struct pdsch_scheduler *scheduler, struct candidates *candidates,
		 struct candidate *candidate)
{
	if (mu_mimo_send_pair(scheduler, candidates, candidate))
		return;
	width_take_broken_rbgs(candidate, scheduler->grid);
	candidate_send(candidate, scheduler->grants, candidate_sinr_db(candidate));
}

static void open_and_send(const struct pdsch_scheduler *scheduler, struct candidates *candidates,
			  struct candidate *candidate)
{
	if (!candidate_open(candidate, scheduler->grants))
		return;
	candidates->grants_left--;
	send(scheduler, candidates, candidate);
}

static bool competes_by_rbg(const struct candidate *candidate)
{
	return candidate->allocation.fdra == FDRA_BITMAP &&
	       candidate->allocation.placement == PLACEMENT_LCH &&
	       candidate->bearer->tier == TIER_BULK &&
	       !small_tb_applies(candidate->bearer, candidate->bytes);
}

/* The free PRBs, and for a Dch also those Dchs that are left in opened sets. */
static uint32_t room_prbs(const struct dl_grid *grid, uint16_t symbols,
			  const struct candidate *candidate)
{
	const struct dch_pool *pool = &grid->slot.dchs;
	struct prb_set free = dl_grid_free_prbs(grid, symbols);
	uint32_t per_set;

	if (candidate->allocation.fdra != FDRA_DCH)
		return prb_set_count(&free);
	per_set = (uint32_t)candidate->bearer->dch->settings.parts * grid->params->rbgs.size;
	return prb_set_count(&free) + count_bits(pool->opened) * per_set -
	       prb_set_count(&pool->used);
}

/* Serves it in its own FDRA, leaving `kept_prbs` for others. False if that leaves it nothing. */
static bool serve_alone(const struct pdsch_scheduler *scheduler, struct candidates *candidates,
			struct candidate *candidate, uint32_t kept_prbs)
{
	uint32_t room = room_prbs(scheduler->grid, candidates->symbols, candidate);

	if (room <= kept_prbs)
		return false;
	width_fit_backlog(candidate, scheduler->grid, candidates->symbols, room - kept_prbs);
	open_and_send(scheduler, candidates, candidate);
	return true;
}

/* The same on a run of PRBs in place of its bitmap. False if that would not cost less. */
static bool serve_on_run(const struct pdsch_scheduler *scheduler, struct candidates *candidates,
			 struct candidate *candidate, uint32_t kept_prbs)
{
	uint32_t room;

	if (!width_prefers_run(candidate, scheduler))
		return false;
	room = room_prbs(scheduler->grid, candidates->symbols, candidate);
	if (room <= kept_prbs || !width_fit_run(candidate, scheduler, room - kept_prbs))
		return false;
	open_and_send(scheduler, candidates, candidate);
	return true;
}

/*
 * Dchs and runs go first, because their shapes are fixed and an Lch's bitmap can go anywhere. But
 * they leave what the Lchs of better rank will want.
 */
static void serve_area(struct pdsch_scheduler *scheduler, struct candidates *candidates)
{
	uint32_t rbg_size = scheduler->params->rbgs.size, lchs = 0, kept_prbs = 0, deferred = 0;

	for (uint32_t i = 0; i < candidates->count; i++) {
		struct candidate *candidate = &candidates->list[i];
		bool has_turn = count_bits(lchs) < candidates->grants_left;

		if (candidate->grant ||
		    (has_turn && serve_on_run(scheduler, candidates, candidate, kept_prbs)))
			continue;
		if (competes_by_rbg(candidate)) {
			lchs |= 1U << i;
			kept_prbs += div_ceil(candidate->wanted_prbs, rbg_size) * rbg_size;
		} else if (!has_turn || !serve_alone(scheduler, candidates, candidate, kept_prbs)) {
			deferred |= 1U << i;
		}
	}
	FOR_EACH_BIT(i, lch_allocate(scheduler, candidates, lchs))
		send(scheduler, candidates, &candidates->list[i]);
	FOR_EACH_BIT(i, deferred | lchs) {
		struct candidate *candidate = &candidates->list[i];

		if (!candidate->grant && candidates->grants_left &&
		    !serve_on_run(scheduler, candidates, candidate, 0) && deferred >> i & 1)
			serve_alone(scheduler, candidates, candidate, 0);
	}
}

static struct ue *ue_of(const struct pdsch_scheduler *scheduler, struct heap_entry entry)
{
	return &scheduler->source.waiting->ues[entry.item];
}

static void list_candidates(const struct pdsch_scheduler *scheduler,
			    const struct ranked_ues *ranked, uint16_t symbols,
			    struct candidates *candidates)
{
	candidates->symbols = symbols;
	candidates->count = 0;
	candidates->shares = ranked->shares;
	for (size_t i = 0; i < ranked->count; i++) {
		struct ue *ue = ue_of(scheduler, ranked->entries[i]);

		if (ue_has_no_pdsch(ue) &&
		    candidate_init(&candidates->list[candidates->count], scheduler->grid, ue,
				   ranked->entries[i].key, symbols))
			candidates->count++;
	}
}

static bool all_have_full_buffers(const struct pdsch_scheduler *scheduler,
				  const struct ranked_ues *ranked)
{
	for (size_t i = 0; i < ranked->count; i++)
		if (backlog_tb_bytes(ue_of(scheduler, ranked->entries[i]), DOWNLINK) <
		    TBS_MAX_BYTES)
			return false;
	return true;
}

/* Without subbands or beams to weigh, the first UEs win, so a shorter list does if they fill it. */
static void rank_ues(const struct pdsch_scheduler *scheduler, enum tier tier,
		     struct ranked_ues *ranked)
{
	const struct shortlist_source *source = &scheduler->source;

	ranked->shares =
		sharing_count(&scheduler->sharing, waiting_count(source->waiting, DOWNLINK));
	if (tier == TIER_BULK && ranked->shares > 1 && !scheduler->params->has_selective_csi) {
		uint32_t spare = scheduler->wary_slots ? MANY_SPARE_UES : FEW_SPARE_UES;

		ranked->count = shortlist_draw(source, DOWNLINK, tier, ranked->entries,
					       MIN(ranked->shares + spare, MAX_CANDIDATES));
		if (all_have_full_buffers(scheduler, ranked))
			return;
	}
	ranked->count = shortlist_draw(source, DOWNLINK, tier, ranked->entries, MAX_CANDIDATES);
}

/* With `fills_slot`, one UE is kept back for each of the smaller areas. */
static void serve(struct pdsch_scheduler *scheduler, const struct ranked_ues *ranked,
		  bool fills_slot)
{
	struct rbg_area areas[RBG_MAX];
	size_t area_count = ranked->count ? rbg_grid_areas(&scheduler->grid->slot.rbgs, areas) : 0;

	for (size_t i = 0; i < area_count; i++) {
		size_t kept_back = fills_slot ? area_count - 1 - i : 0;
		struct candidates candidates;

		list_candidates(scheduler, ranked, areas[i].symbols, &candidates);
		candidates.grants_left =
			(uint32_t)(candidates.count > kept_back ? candidates.count - kept_back : 1);
		serve_area(scheduler, &candidates);
	}
}

void pdsch_schedule_urgent(struct pdsch_scheduler *scheduler)
{
	struct ranked_ues ranked;

	if (!scheduler->params->has_urgent_tier)
		return;
	rank_ues(scheduler, TIER_URGENT, &ranked);
	serve(scheduler, &ranked, false);
}

static bool half_band_is_free(const struct pdsch_scheduler *scheduler)
{
	const struct dl_grid *grid = scheduler->grid;
	uint32_t free = dl_grid_free_rbgs(grid, grid->slot.data_symbols);

	return grid->slot.data_symbols && 2 * count_bits(free) >= scheduler->params->rbgs.count;
}

/* Without an urgent tier, the uplink leaves half of the PDCCH anyway. */
void pdsch_hold_pdcch(struct pdsch_scheduler *scheduler)
{
	const struct dl_grid *grid = scheduler->grid;
	struct ranked_ues ranked;

	if (!scheduler->params->has_urgent_drbs || !half_band_is_free(scheduler))
		return;
	rank_ues(scheduler, TIER_BULK, &ranked);
	for (size_t i = 0; i < ranked.count; i++) {
		struct candidate candidate;

		if (candidate_init(&candidate, grid, ue_of(scheduler, ranked.entries[i]),
				   ranked.entries[i].key, grid->slot.data_symbols) &&
		    2 * candidate.wanted_prbs >= scheduler->params->rbgs.prbs &&
		    pdcch_hold(scheduler->grants->pdcch, candidate.ue, candidate.bearer))
			return;
	}
}

void pdsch_schedule_bulk(struct pdsch_scheduler *scheduler)
{
	struct ranked_ues ranked;

	pdcch_release(scheduler->grants->pdcch);
	rank_ues(scheduler, TIER_BULK, &ranked);
	if (!ranked.count && ranked.shares > 1 &&
	    !result_grant_count(scheduler->grants->result, DOWNLINK) &&
	    shortlist_lacks_pucchs(&scheduler->source))
		scheduler->lacked_control = true;
	serve(scheduler, &ranked, true);
	if (ranked.count && result_grant_count(scheduler->grants->result, DOWNLINK) < ranked.shares)
		scheduler->wary_slots = WARY_SLOTS;
	else if (scheduler->wary_slots)
		scheduler->wary_slots--;
}

/* Whether half the band has stayed free, for want of a PDCCH or a PUCCH. */
static bool control_left_band_idle(const struct pdsch_scheduler *scheduler)
{
	return half_band_is_free(scheduler) && (scheduler->grants->pdcch->ran_out[DOWNLINK] ||
						shortlist_lacks_pucchs(&scheduler->source));
}

void pdsch_close_slot(struct pdsch_scheduler *scheduler, struct slot now, bool uplink_lacked_pdcch)
{
	sharing_follow(&scheduler->sharing, now, scheduler->lacked_control || uplink_lacked_pdcch);
	scheduler->lacked_control = false;
	scheduler->is_busy = waiting_count(scheduler->source.waiting, DOWNLINK) > 0;
	batching_follow(&scheduler->batching, scheduler->grants->clock->now_ns,
			scheduler->is_busy && control_left_band_idle(scheduler));
}
