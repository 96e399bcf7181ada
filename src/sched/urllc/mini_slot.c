#include "sched/urllc/mini_slot.h"

#include "sched/backlog/backlog.h"
#include "sched/link_adaptation/estimate.h"
#include "sched/pusch/request.h"
#include "sched/urllc/placement.h"

enum {
	/* A HARQ round trip in FDD at capability 1: K1 or K2 of 4, and as much for the PHY. */
	ROUND_TRIP_SLOTS = 8,
	NARROW_SHARE = 4, /* of the band, as much as early grants leave to late ones */
};

/* One TB to be sent. */
struct job {
	const struct mini_slot_scheduler *scheduler;
	struct ue *ue;
	const struct bearer *bearer;
	const struct harq_tb *retx; /* NULL for new data */
	int64_t due_ns;
};

/*
 * Whether a known deadline leaves time to sit out a TDD pattern and then to retransmit. Such a TB
 * gains nothing by a few symbols, so it takes the place that costs others least.
 */
static bool is_patient(const struct job *job)
{
	const struct slot_clock *clock = job->scheduler->clock;
	struct slot later = slot_add(clock->now, clock->carrier->tdd.slots + ROUND_TRIP_SLOTS);

	return job->bearer->service->deadline_ms > 0 &&
	       slot_symbol_ns(later, 0, clock->carrier->mu) < job->due_ns;
}

static bool is_mini_slot(const struct bearer *bearer, const struct allocation *allocation)
{
	return bearer->mini_tdras >> allocation->tdra_index & 1;
}

/* What a mini-slot must carry, if the UE can count on one in each slot until the deadline. */
static uint32_t share_bytes(const struct job *job, uint32_t bytes)
{
	const struct slot_clock *clock = job->scheduler->clock;
	int64_t slots_left = (job->due_ns - clock_first_symbol_ns(clock)) /
			     symbols_ns(SLOT_SYMBOLS, clock->carrier->mu);

	return div_ceil(bytes, (uint32_t)CLAMP(slots_left, 1, UINT16_MAX));
}

/* The fading margin gives way as far as it must, since one that makes the packet late is no use. */
static struct tb_size choose_size(const struct job *job, const struct allocation *allocation)
{
	const struct bearer *bearer = job->bearer;
	uint32_t bytes = backlog_tb_bytes(job->ue, DOWNLINK), share = share_bytes(job, bytes);
	struct tb_size safe = tb_size_for(bearer, allocation,
					  estimate_sinr_db(job->ue, bearer, allocation), bytes);
	struct tb_size bold;

	if (safe.bytes >= share)
		return safe;
	bold = tb_size_for(bearer, allocation, estimate_likely_db(job->ue, bearer, allocation),
			   share);
	bold.olla_steps = 0;
	return bold.bytes > safe.bytes ? bold : safe;
}

static bool send_pdsch(const struct job *job, const struct mini_slot_place *place)
{
	const struct mini_slot_scheduler *scheduler = job->scheduler;
	const struct allocation *allocation = &place->allocation;
	bool is_amending = scheduler->clock->is_amending;
	uint32_t id = job->retx ? job->retx->id : harq_next_id(job->ue, DOWNLINK);
	struct grant *grant =
		grant_open(scheduler->grants, job->ue, job->bearer, allocation->tdra_index, id,
			   is_amending ? &place->pdcch : NULL);
	struct harq_tb tb;

	if (!grant)
		return false;
	tb = job->retx ? *job->retx
		       : grant_start_tb(job->ue, job->bearer, allocation,
					choose_size(job, allocation));
	grant_send(scheduler->grants, grant, &tb, allocation);
	if (is_mini_slot(job->bearer, allocation))
		dl_grid_count_mini_slot(scheduler->grid, scheduler->clock);
	if (is_amending)
		preemption_apply(scheduler->preemption, grant);
	return true;
}

/* The fewest whole RBGs that hold the TB, wherever they lie. */
static uint32_t wanted_rbgs(const struct job *job, uint32_t tdra_index)
{
	struct allocation allocation = allocation_spread(job->bearer);
	const struct rbg_layout *rbgs = &job->scheduler->params->rbgs;
	uint32_t bytes = backlog_tb_bytes(job->ue, DOWNLINK), count = 1;

	if (job->retx)
		return (uint32_t)job->retx->process->first.run.count / rbgs->size;
	allocation_set_tdra(&allocation, job->bearer, tdra_index);
	for (; count < rbgs->count; count++) {
		float sinr_db;

		allocation.run.count = (uint16_t)(count * rbgs->size);
		sinr_db = estimate_sinr_db(job->ue, job->bearer, &allocation);
		if (tb_size_largest(job->bearer, &allocation, sinr_db).bytes >= bytes)
			break;
	}
	return count;
}

static bool is_on_time(const struct job *job, struct slot slot, const struct tdra *tdra)
{
	return bearer_decoded_ns(job->bearer, slot, tdra, symbol_run(tdra->start, 1)) <=
	       job->due_ns;
}

/* The next slot's first mini-slot punctures nothing, as it is placed before all else. */
static bool can_wait_for_next_slot(const struct job *job)
{
	const struct slot_clock *clock = job->scheduler->clock;
	const struct tdra *first = bearer_tdra(job->bearer, lowest_bit(job->bearer->mini_tdras));
	struct slot next = slot_add(clock->now, 1);

	return !(tdra_symbols(first) & ~carrier_symbols(clock->carrier, next, DOWNLINK)) &&
	       is_on_time(job, next, first);
}

static bool can_start(const struct job *job, const struct tdra *tdra)
{
	const struct slot_clock *clock = job->scheduler->clock;

	return tdra->start >= clock->first_symbol &&
	       ue_is_free_from(job->ue, DOWNLINK, clock->now, tdra->start) &&
	       (!clock->is_amending || job->bearer->mini_space->start_symbols >> tdra->start & 1);
}

/*
 * Whether the oldest packet would be late, and so is left to be dropped. One that is still there
 * after its deadline cannot be dropped, and must go.
 */
static bool is_in_vain(const struct job *job, const struct tdra *tdra)
{
	const struct slot_clock *clock = job->scheduler->clock;

	return !is_on_time(job, clock->now, tdra) &&
	       (job->retx || clock_first_symbol_ns(clock) <= job->due_ns);
}

/* The first free mini-slot within `wait_units`; failing that, the one that punctures the least. */
static bool place_pdsch(const struct job *job, uint32_t rbgs, struct mini_slot_place *best)
{
	const struct mini_slot_scheduler *scheduler = job->scheduler;
	const struct bearer *bearer = job->bearer;
	struct mini_slot_need need = {job->ue, bearer, rbgs, .may_shrink = !job->retx};
	struct mini_slot_place trial = {.allocation = allocation_spread(bearer)};
	uint32_t tried = 0, wait_units = scheduler->params->config->scheduler.wait_units;

	best->cost = UINT32_MAX;
	FOR_EACH_BIT(i, bearer->mini_tdras) {
		const struct tdra *tdra = bearer_tdra(bearer, (uint32_t)i);

		if (!can_start(job, tdra))
			continue;
		if (best->cost < UINT32_MAX && (best->cost == 0 || tried > wait_units ||
						!is_on_time(job, scheduler->clock->now, tdra)))
			return true;
		if (is_in_vain(job, tdra))
			return false;
		tried++;
		allocation_set_tdra(&trial.allocation, bearer, (uint32_t)i);
		if (placement_find_pdsch(scheduler->preemption, &need, &trial) &&
		    trial.cost < best->cost)
			*best = trial;
	}
	return best->cost == 0 ||
	       (best->cost < UINT32_MAX && (tried > wait_units || !can_wait_for_next_slot(job)));
}

/* Its uplink DCIs then need the mid-slot PDCCHs that a whole slot across the band would cover. */
static bool awaits_urgent_pusch(const struct ue *ue)
{
	FOR_EACH_BIT(i, ue->backlog[UPLINK]->waiting)
		if (ue_bearer(ue, UPLINK, (uint32_t)i)->mini_tdras)
			return true;
	return false;
}

/*
 * Whether the next slot that starts is the better way for new data. A mini-slot spends up to half
 * of its symbols on DMRS, so a whole slot is for what fills the band in a mini-slot, or has time
 * and takes no more resources that way. An amendment holds back only what that slot can carry,
 * and only with a further slot to spare, in case that one has no room.
 */
static bool prefers_whole_pdsch(const struct job *job, uint32_t mini_rbgs, uint8_t *tdra_index)
{
	const struct bearer *bearer = job->bearer;
	const struct slot_clock *clock = job->scheduler->clock;
	struct slot slot = slot_add(clock->now, clock->is_amending);
	uint16_t symbols = clock->is_amending ? carrier_symbols(clock->carrier, slot, DOWNLINK)
					      : job->scheduler->grid->slot.data_symbols;
	uint32_t band = job->scheduler->params->rbgs.count, rbgs;
	const struct tdra *tdra;

	if (mini_rbgs < band ? !is_patient(job) : awaits_urgent_pusch(job->ue))
		return false;
	if (!bearer_longest_tdra(bearer, symbols, tdra_index))
		return false;
	tdra = bearer_tdra(bearer, *tdra_index);
	if (tdra->length <= bearer->pxsch->mini_slot ||
	    !is_on_time(job, slot_add(slot, clock->is_amending), tdra))
		return false;
	rbgs = wanted_rbgs(job, *tdra_index);
	if (mini_rbgs == band)
		return !clock->is_amending || rbgs < band;
	return rbgs * tdra->length <= mini_rbgs * bearer->pxsch->mini_slot;
}

static bool send_whole_pdsch(const struct job *job, uint32_t tdra_index)
{
	const struct mini_slot_scheduler *scheduler = job->scheduler;
	struct mini_slot_place place = {.allocation = allocation_spread(job->bearer)};
	struct mini_slot_need need = {job->ue, job->bearer, wanted_rbgs(job, tdra_index),
				      .may_shrink = !job->retx};

	allocation_set_tdra(&place.allocation, job->bearer, tdra_index);
	if (scheduler->clock->is_amending || !ue_has_no_pdsch(job->ue) ||
	    place.allocation.symbols & ~scheduler->grid->slot.data_symbols)
		return false;
	if (!job->retx)
		need.rbgs = MIN(need.rbgs, count_bits(dl_grid_free_rbgs(scheduler->grid,
									place.allocation.symbols)));
	return need.rbgs && placement_find_pdsch(scheduler->preemption, &need, &place) &&
	       send_pdsch(job, &place);
}

/* A TB that is resent keeps its length. */
static bool grant_pdsch(const struct job *job)
{
	struct mini_slot_place place = {0};
	uint32_t rbgs = wanted_rbgs(job, lowest_bit(job->bearer->mini_tdras));
	uint8_t whole;

	if (job->retx && !is_mini_slot(job->bearer, &job->retx->process->first))
		return send_whole_pdsch(job, job->retx->process->first.tdra_index);
	if (!job->retx && prefers_whole_pdsch(job, rbgs, &whole)) {
		if (send_whole_pdsch(job, whole))
			return true;
		if (job->scheduler->clock->is_amending || is_patient(job))
			return false;
	}
	return place_pdsch(job, rbgs, &place) && send_pdsch(job, &place);
}

/*
 * Of the TDRAs with the first one's K2, that with the most free PRBs. Mini-slots then follow one
 * another on the same PRBs, where side by side each would keep its own from whole-slot PUSCHs.
 */
static uint32_t emptiest_tdra(const struct job *job, uint32_t tdras)
{
	struct ul_grid *grid = job->scheduler->grants->ul_grid;
	uint32_t best = lowest_bit(tdras), k2 = bearer_tdra(job->bearer, best)->k2, most_prbs = 0;
	const struct ul_slot *slot = ul_grid_find(grid, slot_add(job->scheduler->clock->now, k2));

	FOR_EACH_BIT(i, slot ? tdras : 0) {
		struct prb_set free = ul_grid_free_prbs(grid, slot, job->bearer->tdra_symbols[i]);

		if (bearer_tdra(job->bearer, (uint32_t)i)->k2 == k2 &&
		    prb_set_count(&free) > most_prbs) {
			best = (uint32_t)i;
			most_prbs = prb_set_count(&free);
		}
	}
	return best;
}

/* Whether the TB fits a mini-slot that is narrow enough to leave the band to whole slots. */
static bool fits_narrow_pusch(const struct job *job)
{
	const struct bearer *bearer = job->bearer;
	uint32_t band = job->scheduler->params->config->rrm->pusch_prbs.count;
	struct allocation allocation = {.fdra = FDRA_RUN,
					.placement = PLACEMENT_WIDEBAND,
					.layers = 1,
					.run = {0, (uint16_t)div_ceil(band, NARROW_SHARE)}};

	allocation_set_tdra(&allocation, bearer, lowest_bit(bearer->mini_tdras));
	return allocation_is_useful(&allocation, bearer) &&
	       tb_size_largest(bearer, &allocation, estimate_sinr_db(job->ue, bearer, &allocation))
			       .bytes >= backlog_tb_bytes(job->ue, UPLINK);
}

/*
 * Whether to leave it to the scheduler of whole slots. That goes by the service's deadline, since
 * packets that have fallen behind would fall further if they took to the dearer way.
 */
static bool prefers_whole_pusch(const struct job *job)
{
	int64_t deadline_ns = (int64_t)(job->bearer->service->deadline_ms * NS_PER_MS);
	uint32_t mu = job->scheduler->clock->carrier->mu;

	if (job->retx)
		return !is_mini_slot(job->bearer, &job->retx->process->first);
	return deadline_ns > symbols_ns(ROUND_TRIP_SLOTS * SLOT_SYMBOLS, mu) &&
	       !fits_narrow_pusch(job);
}

/* The first TDRA with room, from the first PDCCH that can be had. PUSCHs are never punctured. */
static bool grant_pusch(const struct job *job)
{
	const struct mini_slot_scheduler *scheduler = job->scheduler;
	struct pusch_request request = {job->ue, job->bearer, .retx = job->retx};
	struct pdcch pdcch;

	if (scheduler->clock->is_amending) {
		if (!placement_find_pdcch(scheduler->preemption, job->ue, job->bearer, &pdcch))
			return false;
		request.pdcch = &pdcch;
	}
	for (uint32_t left = job->bearer->mini_tdras; left; left &= ~(1U << request.tdra_index)) {
		const struct grant *grant;

		request.tdra_index =
			(uint8_t)(is_patient(job) ? emptiest_tdra(job, left) : lowest_bit(left));
		grant = pusch_grant(scheduler->grants, &request);
		if (grant && request.pdcch)
			preemption_apply(scheduler->preemption, grant);
		if (grant)
			return true;
	}
	return false;
}

/* An uplink grant does not wait out the pattern's uplink slots, since those are what it is for. */
static bool waits_for_slot_start(const struct job *job)
{
	const struct slot_clock *clock = job->scheduler->clock;

	return is_patient(job) &&
	       (job->bearer->direction == DOWNLINK ||
		carrier_symbols(clock->carrier, slot_add(clock->now, 1), DOWNLINK));
}

static bool serve(const struct job *job)
{
	if (job->scheduler->clock->is_amending &&
	    (!job->bearer->mini_space || waits_for_slot_start(job)))
		return false;
	if (job->bearer->direction == UPLINK)
		return !prefers_whole_pusch(job) && grant_pusch(job);
	return grant_pdsch(job);
}

static void serve_retx(const struct mini_slot_scheduler *scheduler, enum direction direction)
{
	struct harq_tb tbs[RETX_LIST_SIZE];
	size_t count = retx_queue_list(scheduler->retx, direction, TIER_MINI, tbs);

	for (const struct harq_tb *tb = tbs; tb < tbs + count; tb++) {
		harq_resend_whole(tb);
		serve(&(struct job){scheduler, tb->ue, tb->bearer, tb, tb->process->expires_ns});
	}
}

static int64_t due_ns(const struct ue *ue, const struct bearer *bearer)
{
	int64_t deadline_ns = (int64_t)(bearer->service->deadline_ms * NS_PER_MS);
	int64_t oldest_ns = ue->backlog[bearer->direction]->bearers[bearer->index].oldest_ns;

	return deadline_ns && oldest_ns < INT64_MAX - deadline_ns ? oldest_ns + deadline_ns
								  : INT64_MAX;
}

/*
 * A packet that one mini-slot cannot hold goes on in the next. A proactive grant has no end, so it
 * comes once, at the slot's start, where it punctures nothing.
 */
static void serve_ue(const struct mini_slot_scheduler *scheduler, struct ue *ue,
		     enum direction direction)
{
	bool may_be_proactive = !scheduler->clock->is_amending;

	while (heap_has(&scheduler->waiting->mini_slots[direction], ue->index)) {
		const struct bearer *lead = backlog_lead(ue, direction);
		bool is_proactive = direction == UPLINK &&
				    (ue->backlog[UPLINK]->seeks_cg_phase ||
				     backlog_tb_bytes(ue, UPLINK) <=
					     ue->ue_class->config->proactive_grant_bytes);

		if ((is_proactive && !may_be_proactive) ||
		    !serve(&(struct job){scheduler, ue, lead, NULL, due_ns(ue, lead)}))
			return;
		may_be_proactive = false;
	}
}

static void serve_new_data(const struct mini_slot_scheduler *scheduler, enum direction direction)
{
	uint32_t indices[HEAP_WALK_STEPS];
	const struct heap_entry *entry;
	struct heap_walk walk;
	size_t count = 0;

	heap_walk_start(&walk, &scheduler->waiting->mini_slots[direction]);
	while ((entry = heap_walk_next(&walk)))
		indices[count++] = entry->item;
	for (size_t i = 0; i < count; i++)
		serve_ue(scheduler, &scheduler->waiting->ues[indices[i]], direction);
}

void mini_slot_schedule(const struct mini_slot_scheduler *scheduler)
{
	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		serve_retx(scheduler, direction);
		serve_new_data(scheduler, direction);
	}
}
