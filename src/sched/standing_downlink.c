/* The semi-persistent downlink. It starts in the first slot that can carry a packet. */
#include "sched/ack.h"
#include "sched/grant.h"
#include "sched/outcome.h"
#include "sched/standing.h"
#include "sched/waiting.h"

enum {
	REPORTS_BEFORE_GRANT = 3
};

static bool has_data(const struct ue *ue)
{
	return ue->link[DOWNLINK].waiting >> ue_radio(ue)->grant_free.bearer & 1;
}

static void send_block(struct cell *cell, struct ue *ue, struct grant *grant)
{
	const struct route *route = standing_route(ue, DOWNLINK);
	const struct standing *standing = &ue->link[DOWNLINK].standing;
	struct block_size size = standing_size(ue, DOWNLINK);

	grant_fill_process(cell, ue, route, grant->transmission.harq, &standing->extent, size)
		->grant_free = true;
	cell->stats->link[DOWNLINK].grant_free += grant->transmission.grant_free && has_data(ue);
	waiting_serve(cell, ue, route, size.bytes);
	waiting_update(cell, ue, DOWNLINK);
	grant_complete(cell, grant, &standing->extent);
}

static bool activate(struct cell *cell, struct ue *ue, uint32_t harq)
{
	struct standing *standing = &ue->link[DOWNLINK].standing;
	struct grant *grant = grant_open(cell, ue, standing_route(ue, DOWNLINK),
					 standing->extent.row, harq, NULL);

	if (!grant)
		return false;
	standing->k1_index = (uint8_t)grant->pdcch.dci.k1_index;
	send_block(cell, ue, grant);
	return true;
}

static uint32_t k1_of(const struct ue *ue)
{
	uint32_t index = ue->link[DOWNLINK].standing.k1_index;

	return standing_route(ue, DOWNLINK)->signal.fallback ? index + 1 : ue_radio(ue)->k1[index];
}

static bool should_end(const struct cell *cell, struct ue *ue)
{
	struct standing *standing = &ue->link[DOWNLINK].standing;

	standing->idle = (uint8_t)(has_data(ue) ? 0 : standing->idle + 1);
	return standing->idle >= STANDING_IDLE_OCCASIONS ||
	       !standing_suits_channel(cell, ue, DOWNLINK);
}

/*
 * The UE answers every occasion, so each is booked and sent. Until it has confirmed the
 * activation or the release, that DCI takes the occasion's place each time.
 */
void standing_downlink_occasion(struct cell *cell, struct ue *ue)
{
	struct standing *standing = &ue->link[DOWNLINK].standing;
	uint8_t *count = &cell->result.grant_count[DOWNLINK], harq;
	bool has_process = standing_free_process(cell, ue, DOWNLINK, &harq);

	if (standing->state == STANDING_ACTIVE && should_end(cell, ue))
		standing_enter(cell, ue, DOWNLINK, STANDING_ENDING);
	if (standing->state >= STANDING_ENDING &&
	    standing_release(cell, ue, DOWNLINK, standing->extent.row))
		return;
	if (standing->state == STANDING_RELEASED ||
	    (standing->state == STANDING_ACTIVATED && has_process && activate(cell, ue, harq)))
		return;
	has_process = has_process && *count < SLOT_MAX_GRANTS;
	if (!ack_book_occasion(cell, ue, k1_of(ue), has_process ? harq : ACK_NOTHING) ||
	    !has_process)
		return;
	cell->result.grants[DOWNLINK][*count] = (struct grant){
		.pdcch.dci.downlink = 1,
		.transmission = {.ue_index = ue->index, .harq = harq, .grant_free = true}};
	send_block(cell, ue, &cell->result.grants[DOWNLINK][(*count)++]);
}

/*
 * A grant made on the first guess would be far too wide, for good. But the UE's uplink occasions
 * may cancel every report, and then its uplink has to tell.
 */
static bool knows_channel(const struct cell *cell, struct ue *ue)
{
	bool is_mute =
		slot_since(cell->now, ue->csi_slot) > 2 * (int64_t)ue->resources.csi.when.period;

	if (is_mute && !ue->downlink.band.samples)
		sight_guess_from_uplink(&ue->downlink, &ue->uplink);
	return is_mute || ue->downlink.band.samples >= REPORTS_BEFORE_GRANT;
}

/* Its occasions must be clear of the SSB and the CSI-RS, whichever of them have one. */
void standing_downlink_decide(struct cell *cell, struct ue *ue)
{
	const struct carrier *carrier = cell->carrier;
	const struct route *route = standing_route(ue, DOWNLINK);
	uint32_t csi_rs = carrier->csi_rs.when.period ? 1U << carrier->csi_rs.symbol : 0;
	uint16_t symbols = (uint16_t)(cell->downlink.data_symbols & ~csi_rs);
	struct prb_set free, ssb = prb_set_of(carrier->common.enabled ? carrier->common.coreset.prbs
								      : carrier->ssb.prbs);
	uint8_t row, harq;

	if (ue->link[DOWNLINK].standing.state != STANDING_DUE)
		return;
	standing_enter(cell, ue, DOWNLINK, STANDING_OFF); /* the next packet tries again */
	if (!has_data(ue) || !knows_channel(cell, ue) ||
	    !ue_is_free_from(ue, DOWNLINK, cell->now, 0) ||
	    !route_longest_row(route, symbols, &row) ||
	    !standing_free_process(cell, ue, DOWNLINK, &harq))
		return;
	free = cell_free_prbs(cell, tdra_symbols(&route->pxsch->tdras[row]));
	prb_set_remove(&free, &ssb);
	if (!standing_choose(cell, ue, DOWNLINK, row, cell->now, &free) ||
	    !activate(cell, ue, harq))
		return;
	standing_hold(cell, ue, DOWNLINK, cell->now);
	standing_enter(cell, ue, DOWNLINK, STANDING_ACTIVATED);
}
