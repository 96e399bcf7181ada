#include "sched/uplink.h"

#include "sched/ack.h"
#include "sched/pusch.h"
#include "sched/shortlist.h"
#include "sched/waiting.h"

/* One coming slot, while it is granted. */
struct target {
	struct cell *cell;
	uint32_t k2;
	uint32_t cces_before;	/* in use before any uplink grant */
	uint32_t place, places; /* from 1, among the slots that this PDCCH grants */
	uint8_t grants_before;	/* for the earlier ones */
};

/*
 * While downlink data is yet to be served, the uplink leaves it half of the PDCCH. The slots share
 * the rest, or the last of a long run would stay empty.
 */
static bool has_control_room(const struct target *target, const struct route *route)
{
	const struct cell *cell = target->cell;
	uint32_t cces = coreset_cces(&route->dedicated->coresets[route->space->coreset]);

	uint32_t used = cell->downlink.used_cces - target->cces_before, parts = 1;

	if (route->tier != TIER_BULK)
		return true;
	if (cell->first_served == UPLINK && waiting_count(cell, DOWNLINK))
		parts = 2;
	if (target->place == target->places ||
	    cell->result.grant_count[UPLINK] == target->grants_before)
		return parts * used < cces;
	return parts * (used + 1) * target->places <= cces * target->place;
}

/* Tries the row that has the start and delay of `model`, and this length. */
static bool try_length(const struct target *target, struct pusch_order order,
		       const struct tdra *model, uint32_t length)
{
	const struct pxsch_config *pxsch = order.route->pxsch;

	for (order.row = 0; order.row < pxsch->tdra_count; order.row++) {
		const struct tdra *tdra = &pxsch->tdras[order.row];

		if (tdra->k2 == model->k2 && tdra->start == model->start && tdra->length == length)
			return pusch_grant(target->cell, &order) != NULL;
	}
	return false;
}

/*
 * A PUSCH takes in the UE's HARQ-ACK if it can, and ends a symbol early before SRS. A block whose
 * size is to be stated again keeps its own length.
 */
static bool try_lengths(const struct target *target, struct pusch_order order,
			const struct tdra *usual)
{
	struct cell *cell = target->cell;
	struct slot slot = slot_add(cell->now, target->k2);
	bool sounds =
		cell_sounds_in(cell, slot) && tdra_symbols(usual) & order.ue->group->srs_symbols;

	if (order.failed && !order.failed->block->size_known)
		return try_length(target, order, usual,
				  count_bits(order.failed->block->first.symbols));
	if (sounds)
		return try_length(target, order, usual, usual->length - 1U);
	return (order.route->dedicated->uci.enabled && !order.ue->resources.cs_rnti &&
		ack_find(cell_open_uplink(cell, slot), order.ue) &&
		try_length(target, order, usual, SLOT_SYMBOLS)) ||
	       try_length(target, order, usual, usual->length);
}

static void serve(const struct target *target, struct pusch_order order)
{
	const struct cell *cell = target->cell;
	const struct tdra *tdras = order.route->pxsch->tdras;

	FOR_EACH_BIT(i, order.ue->group->pusch_rows[cell->phase])
		if (tdras[i].k2 == target->k2 && has_control_room(target, order.route))
			try_lengths(target, order, &tdras[i]);
}

static void resend_blocks(const struct target *target, enum tier tier)
{
	struct failed_block failed[HEAP_WALK_STEPS];
	size_t count = outcome_list_failed(target->cell, UPLINK, tier, failed);

	/* One that has gone as another's second codeword finds its UE busy. */
	for (size_t i = 0; i < count; i++)
		serve(target,
		      (struct pusch_order){failed[i].ue, failed[i].route, .failed = &failed[i]});
}

static void grant_new_blocks(const struct target *target, enum tier tier)
{
	struct heap_entry entries[SLOT_MAX_GRANTS];
	size_t count = shortlist_draw(target->cell, UPLINK, tier, entries, COUNT_OF(entries));

	for (size_t i = 0; i < count; i++) {
		struct ue *ue = &target->cell->ues[entries[i].item];

		serve(target, (struct pusch_order){ue, .route = ue_lead_route(ue, UPLINK)});
	}
}

/* Urgent traffic that no mini-slot could reach, across a run of uplink slots, takes a whole one. */
void uplink_schedule(struct cell *cell)
{
	struct target target = {cell, .cces_before = cell->downlink.used_cces,
				.places = count_bits(cell->due_k2s[cell->phase])};

	FOR_EACH_BIT(k2, cell->due_k2s[cell->phase]) {
		target.k2 = (uint32_t)k2;
		target.place++;
		target.grants_before = cell->result.grant_count[UPLINK];
		for (enum tier tier = 0; tier < TIERS; tier++) {
			resend_blocks(&target, tier);
			grant_new_blocks(&target, tier);
		}
	}
}

static bool has_stale_csi(const struct cell *cell, const struct ue *ue)
{
	int64_t limit = (int64_t)cell->config->scheduler.uci.stale_csi_ms << cell->carrier->mu;

	return ue_radio(ue)->uci.aperiodic.quantity != CSI_NONE &&
	       slot_since(cell->now, ue->csi_slot) > limit;
}

static bool request_csi(struct cell *cell, struct ue *ue)
{
	struct pusch_order order = {ue, ue_lead_route(ue, UPLINK), .wants_csi = true};

	for (; order.row < order.route->pxsch->tdra_count; order.row++) {
		if (pusch_grant(cell, &order)) {
			ue->csi_slot = slot_add(cell->now, order.route->pxsch->tdras[order.row].k2);
			return true;
		}
	}
	return false;
}

void uplink_request_csi(struct cell *cell)
{
	for (size_t i = 0; i < cell->result.grant_count[DOWNLINK]; i++) {
		uint16_t ue_index = cell->result.grants[DOWNLINK][i].transmission.ue_index;
		struct ue *ue = ue_index == NO_UE ? NULL : &cell->ues[ue_index];

		if (ue && (ue->link[DOWNLINK].waiting || ue->resources.cs_rnti) &&
		    has_stale_csi(cell, ue) && request_csi(cell, ue))
			return;
	}
}
