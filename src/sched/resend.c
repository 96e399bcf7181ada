#include "sched/resend.h"

#include "sched/grant.h"
#include "sched/pairing.h"
#include "sched/refit.h"
#include "sched/waiting.h"

enum {
	MANY_TAKERS = 8
};

/* In mini-slots per slot: from here on, it pays to think of urgent traffic yet to come. */
static const float notable_load = 0.02F;

/*
 * Symbols that are held wait for a packet that comes in a fraction of the slots, and then save only
 * the few code blocks that it would have punctured. Reuse gains more at any load; see nrsched(7).
 */
static bool holds_symbols(const struct cell *cell)
{
	return cell->config->scheduler.free_symbols == FREE_SYMBOLS_HOLD;
}

/*
 * Each area of free symbols needs a UE of its own, which then forgoes its best RBGs. Where few UEs
 * wait, only the slot's first such area is worth that, and only if it holds about a UE's share.
 */
static bool lacks_takers(const struct cell *cell, const struct failed_block *failed)
{
	const struct harq_block *block = failed->block;
	uint32_t waiting = waiting_count(cell, DOWNLINK);
	uint32_t groups = count_bits(harq_all_cbgs(block, failed->route->cbgs));
	uint32_t freed_prbs =
		block->first.run.count * (groups - count_bits(block->pending_cbgs)) / groups;

	if (cell->config->scheduler.layout != LAYOUT_AUTO || holds_symbols(cell) || waiting == 0 ||
	    waiting >= MANY_TAKERS)
		return false;
	return cell->downlink.freed_rbgs || cell->downlink.has_mini_slot ||
	       freed_prbs * MAX(waiting, 2U) < cell->rbgs.prbs;
}

static enum layout choose_layout(const struct cell *cell, const struct failed_block *failed)
{
	enum layout layout = cell->config->scheduler.layout;

	if (layout != LAYOUT_AUTO)
		return layout;
	if (failed->ue->downlink.fast)
		return LAYOUT_FRONT;
	if (cell->downlink.has_mini_slot && !lacks_takers(cell, failed))
		return LAYOUT_END;
	if (failed->route->dedicated->extension && holds_symbols(cell) &&
	    cell->urgent_load > notable_load)
		return LAYOUT_SCATTER;
	return LAYOUT_FRONT;
}

static struct grant *send_again(struct cell *cell, const struct failed_block *failed,
				const struct extent *extent)
{
	struct grant *grant =
		grant_open(cell, failed->ue, failed->route, extent->row, failed->harq, NULL);

	if (!grant)
		return NULL;
	grant_complete(cell, grant, extent);
	outcome_resent(cell, failed);
	return grant;
}

static void resend_alone(struct cell *cell, const struct failed_block *failed)
{
	struct refit_wish wish = {choose_layout(cell, failed), .contiguous = holds_symbols(cell),
				  .keeps_symbols = lacks_takers(cell, failed)};
	const struct grant *grant;
	struct extent extent;

	if (!(failed->block->size_known ? refit_failed_part(cell, failed, wish, &extent)
					: refit_same_size(cell, failed, &extent)))
		return;
	grant = send_again(cell, failed, &extent);
	if (grant && grant->transmission.partial && holds_symbols(cell))
		cell_take_downlink(cell, cell->downlink.data_symbols, &grant->transmission.prbs,
				   grant->transmission.rbgs);
}

static bool is_idle(const struct cell *cell, const struct failed_block *failed)
{
	return ue_is_free_from(failed->ue, DOWNLINK, cell->now, 0);
}

/* The block that shared this one's resources, if it has failed too. */
static bool find_partner(const struct cell *cell, const struct failed_block *failed,
			 struct failed_block *partner)
{
	const struct harq_block *block = failed->block;

	return block->first.pair_side && block->rounds == 1 &&
	       outcome_find_failed(cell, DOWNLINK, block->partner.ue, block->partner.harq,
				   partner) &&
	       partner->block->first.pair_side && partner->block->rounds == 1 &&
	       partner->block->partner.ue == failed->ue->index &&
	       partner->block->partner.harq == failed->harq && is_idle(cell, partner);
}

/* One at the front and one at the end of the RBGs that they shared, if they then do not meet. */
static bool part_in_time(struct cell *cell, const struct failed_block pair[2])
{
	struct extent extents[2];

	for (size_t i = 0; i < 2; i++) {
		struct refit_wish wish = {i ? LAYOUT_END : LAYOUT_FRONT,
					  .rbgs = pair[0].block->first.rbgs};

		if (!pair[i].block->size_known ||
		    !refit_failed_part(cell, &pair[i], wish, &extents[i]))
			return false;
	}
	if (extents[0].symbols & extents[1].symbols)
		return false;
	for (size_t i = 0; i < 2; i++)
		send_again(cell, &pair[i], &extents[i]);
	return true;
}

static void stay_paired(struct cell *cell, const struct failed_block pair[2])
{
	struct extent place;
	struct grant *grants[2];

	if (!refit_same_size(cell, &pair[0], &place))
		return;
	for (size_t i = 0; i < 2; i++) {
		struct extent extent = pair[i].block->first;

		extent.run = place.run;
		extent.rbgs = place.rbgs;
		harq_start_over(pair[i].block, pair[i].route->cbgs);
		grants[i] = send_again(cell, &pair[i], &extent);
	}
	if (grants[0] && grants[1])
		pairing_join(cell, grants[0], grants[1]);
}

void resend_schedule(struct cell *cell, enum tier tier)
{
	struct failed_block failed[HEAP_WALK_STEPS];
	size_t count = outcome_list_failed(cell, DOWNLINK, tier, failed);

	for (size_t i = 0; i < count; i++) {
		struct failed_block pair[2];

		pair[0] = failed[i];
		if (!is_idle(cell, &failed[i]))
			continue;
		if (!find_partner(cell, &pair[0], &pair[1]))
			resend_alone(cell, &failed[i]);
		else if (!part_in_time(cell, pair))
			stay_paired(cell, pair);
	}
}
