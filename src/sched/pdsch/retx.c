#include "sched/pdsch/retx.h"

#include "sched/link_adaptation/state.h"
#include "sched/pdsch/retx_allocation.h"

enum {
	MANY_WAITING = 8
};

/* The mini-slots per slot from which a layout makes room for those yet to come. */
static const float notable_mini_slot_load = 0.02F;

/*
 * Whether freed symbols are held for urgent traffic. They then wait for a packet that comes in a
 * fraction of the slots, so by default they are reused; see nrsched(7).
 */
static bool holds_symbols(const struct pdsch_scheduler *scheduler)
{
	return scheduler->params->config->scheduler.free_symbols == FREE_SYMBOLS_HOLD;
}

/*
 * Whether to free RBGs in place of symbols. Each area of freed symbols needs a UE of its own, which
 * then forgoes its best RBGs. Where few UEs wait, only the slot's first such area is worth that,
 * and only if it holds about a UE's share.
 */
static bool keeps_symbols(const struct pdsch_scheduler *scheduler, const struct harq_tb *tb)
{
	const struct dl_slot *slot = &scheduler->grid->slot;
	uint32_t waiting = waiting_count(scheduler->source.waiting, DOWNLINK);
	uint32_t cbgs = count_bits(harq_all_cbgs(tb));
	uint32_t freed_prbs = tb->process->first.run.count *
			      (cbgs - count_bits(tb->process->pending_cbgs)) / cbgs;

	if (scheduler->params->config->scheduler.layout != LAYOUT_AUTO ||
	    holds_symbols(scheduler) || waiting == 0 || waiting >= MANY_WAITING)
		return false;
	return slot->freed_rbgs || slot->has_mini_slot ||
	       freed_prbs * MAX(waiting, 2U) < scheduler->params->rbgs.prbs;
}

static enum layout choose_layout(const struct pdsch_scheduler *scheduler, const struct harq_tb *tb)
{
	enum layout layout = scheduler->params->config->scheduler.layout;

	if (layout != LAYOUT_AUTO)
		return layout;
	if (tb->ue->link->dl.is_fast)
		return LAYOUT_FRONT;
	if (scheduler->grid->slot.has_mini_slot && !keeps_symbols(scheduler, tb))
		return LAYOUT_END;
	if (tb->bearer->dedicated->extension && holds_symbols(scheduler) &&
	    scheduler->grid->mini_slot_load > notable_mini_slot_load)
		return LAYOUT_SCATTER;
	return LAYOUT_FRONT;
}

static struct grant *resend(const struct pdsch_scheduler *scheduler, const struct harq_tb *tb,
			    const struct allocation *allocation)
{
	struct grant *grant = grant_open(scheduler->grants, tb->ue, tb->bearer,
					 allocation->tdra_index, tb->id, NULL);

	if (grant)
		grant_send(scheduler->grants, grant, tb, allocation);
	return grant;
}

static void resend_alone(const struct pdsch_scheduler *scheduler, const struct harq_tb *tb)
{
	struct retx_layout wanted = {choose_layout(scheduler, tb),
				     .is_contiguous = holds_symbols(scheduler),
				     .keeps_symbols = keeps_symbols(scheduler, tb)};
	struct dl_grid *grid = scheduler->grid;
	struct allocation allocation;
	const struct grant *grant;

	if (tb->process->ue_knows_tbs ? !retx_allocate_cbgs(grid, tb, wanted, &allocation)
				      : !retx_allocate_whole(grid, tb, &allocation))
		return;
	grant = resend(scheduler, tb, &allocation);
	if (grant && grant->transmission.partial && holds_symbols(scheduler))
		dl_grid_reserve(grid, grid->slot.data_symbols, &grant->transmission.prbs,
				grant->transmission.rbgs);
}

static bool was_just_paired(const struct harq_process *process)
{
	return process->first.mu_mimo_side && process->rounds == 1;
}

/* The TB that shared this one's PRBs by MU-MIMO, if it has failed too. */
static bool find_partner(const struct pdsch_scheduler *scheduler, const struct harq_tb *tb,
			 struct harq_tb *partner)
{
	return was_just_paired(tb->process) &&
	       retx_queue_find(scheduler->retx, DOWNLINK, tb->process->partner, partner) &&
	       was_just_paired(partner->process) &&
	       partner->process->partner.ue_index == tb->ue->index &&
	       partner->process->partner.id == tb->id && ue_has_no_pdsch(partner->ue);
}

/* One at the front and one at the end of the RBGs that they shared, if they then do not meet. */
static bool resend_in_turn(const struct pdsch_scheduler *scheduler, const struct harq_tb pair[2])
{
	struct allocation allocations[2];

	for (size_t i = 0; i < 2; i++) {
		struct retx_layout wanted = {i ? LAYOUT_END : LAYOUT_FRONT,
					     .rbgs = pair[0].process->first.rbgs};

		if (!pair[i].process->ue_knows_tbs ||
		    !retx_allocate_cbgs(scheduler->grid, &pair[i], wanted, &allocations[i]))
			return false;
	}
	if (allocations[0].symbols & allocations[1].symbols)
		return false;
	for (size_t i = 0; i < 2; i++)
		resend(scheduler, &pair[i], &allocations[i]);
	return true;
}

static void resend_paired(const struct pdsch_scheduler *scheduler, const struct harq_tb pair[2])
{
	struct allocation shared;
	struct grant *grants[2];

	if (!retx_allocate_whole(scheduler->grid, &pair[0], &shared))
		return;
	for (size_t i = 0; i < 2; i++) {
		struct allocation allocation = pair[i].process->first;

		allocation.run = shared.run;
		allocation.rbgs = shared.rbgs;
		harq_resend_whole(&pair[i]);
		grants[i] = resend(scheduler, &pair[i], &allocation);
	}
	if (grants[0] && grants[1])
		grant_pair(scheduler->grants, grants[0], grants[1]);
}

void pdsch_schedule_retx(const struct pdsch_scheduler *scheduler, enum tier tier)
{
	struct harq_tb tbs[RETX_LIST_SIZE];
	size_t count = retx_queue_list(scheduler->retx, DOWNLINK, tier, tbs);

	for (size_t i = 0; i < count; i++) {
		struct harq_tb pair[2];

		if (!ue_has_no_pdsch(tbs[i].ue))
			continue;
		pair[0] = tbs[i];
		if (!find_partner(scheduler, &pair[0], &pair[1]))
			resend_alone(scheduler, &tbs[i]);
		else if (!resend_in_turn(scheduler, pair))
			resend_paired(scheduler, pair);
	}
}
