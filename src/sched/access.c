#include "sched/access.h"

#include <string.h>

#include "nr/processing.h"
#include "sched/common.h"
#include "sched/placement.h"
#include "sched/uci.h"
#include "sched/waiting.h"

enum {
	MSG3_BYTES = 9, /* the longer CCCH message with its subheader */
	MSG3_MCS = 0,
	ROUNDS = 4,
	DCIS_PER_SLOT = 3,
	BAND_SHARE = 4, /* Msg3s take at most this part of an uplink slot, and of its grants */

	/* What a UE of capability 1 needs at 15 and at 30 kHz, with the fallback formats' DMRS. */
	N1_HALVES = 2 * (13 + 4), /* and the most that a short PDSCH adds */
	N2_HALVES = 2 * 12,
	RESPONSE_HALVES = 2 * 14 + N2_HALVES, /* and half a millisecond: TS 38.213 8.3 */
	FALLBACK_K1_VALUES = 8,
};

static struct contender *find(const struct cell *cell, enum contender_state state, uint16_t rnti)
{
	for (size_t i = 0; cell->common && i < COMMON_MAX_CONTENDERS; i++) {
		struct contender *contender = &cell->common->contenders[i];

		if (contender->state == state &&
		    (state == CONTENDER_NONE || contender->rnti == rnti))
			return contender;
	}
	return NULL;
}

void cell_receive_preamble(struct cell *cell, struct slot slot, uint32_t preamble,
			   uint32_t timing_advance)
{
	struct common *common = cell->common;
	bool is_news = common && slot_is_due(slot, common->common->prach) &&
		       preamble < COMMON_PREAMBLES &&
		       slot_since(cell->now, slot) < common->common->rar_window_slots;

	for (size_t i = 0; is_news && i < common->preamble_count; i++)
		is_news = !slot_equal(common->preambles[i].slot, slot) ||
			  common->preambles[i].index != preamble;
	if (!is_news) {
		cell->stats->unexpected_feedback++;
		return;
	}
	cell->stats->access.preambles++;
	if (common->preamble_count < COMMON_MAX_PREAMBLES)
		common->preambles[common->preamble_count++] = (struct preamble){
			slot, (uint8_t)preamble, (uint16_t)MIN(timing_advance, 3846U)};
}

static uint32_t msg3_prbs(const struct common_channels *common)
{
	struct tdra tdra = common_pusch_tdra(0);
	uint32_t prbs = 1;

	while (common_tbs_bytes(common, UPLINK, &tdra, prbs, MSG3_MCS) < MSG3_BYTES)
		prbs++;
	return prbs;
}

/* The first uplink slot with room, `delay` slots later than a row says. */
static bool place_msg3(struct cell *cell, uint32_t delay, struct common_place *place)
{
	uint32_t width = msg3_prbs(cell->common->common);
	uint32_t halves =
		delay ? RESPONSE_HALVES + ((uint32_t)SLOT_SYMBOLS << cell->carrier->mu) : N2_HALVES;

	for (uint32_t i = 0; i < COMMON_PUSCH_TDRAS; i++) {
		struct tdra tdra = common_pusch_tdra(i);
		struct slot slot = slot_add(cell->now, tdra.k2 + delay);
		const struct uplink_slot *uplink;
		struct prb_set free;

		if (tdra_symbols(&tdra) & ~carrier_symbols(cell->carrier, slot, UPLINK) ||
		    !processing_fits(halves,
				     delay ? SLOT_SYMBOLS : count_bits(cell->pdcch_symbol_mask),
				     tdra.k2 + delay, 0))
			continue;
		uplink = cell_open_uplink(cell, slot);
		free = cell_free_uplink(cell, uplink, tdra_symbols(&tdra));
		*place = (struct common_place){(uint8_t)i, MSG3_MCS,
					       placement_best_run(&cell->rbgs, NULL, &free, width)};
		if (place->prbs.count == width &&
		    uplink->pusch_count + uplink->occasion_count < SLOT_MAX_GRANTS &&
		    (uplink->msg3_count == 0 ||
		     (BAND_SHARE * (uplink->msg3_count + 1U) <=
		      MIN(cell->rbgs.prbs / width, (uint32_t)SLOT_MAX_GRANTS))))
			return true;
	}
	return false;
}

static const struct transmission *await_msg3(struct cell *cell, struct contender *contender,
					     const struct common_place *place, uint32_t delay)
{
	struct tdra tdra = common_pusch_tdra(place->row);
	struct uplink_slot *uplink = cell_open_uplink(cell, slot_add(cell->now, tdra.k2 + delay));
	struct scheduled_pusch *pusch = &uplink->puschs[uplink->pusch_count++];

	*pusch = (struct scheduled_pusch){.transmission =
						  common_transmission(cell, UPLINK, &tdra, place)};
	pusch->transmission.rnti = contender->rnti;
	pusch->transmission.common = COMMON_MSG3;
	pusch->transmission.round = contender->rounds++;
	pusch->transmission.combines = pusch->transmission.round > 0;
	grid_take_run(&uplink->grid, tdra_symbols(&tdra), place->prbs);
	uplink->msg3_count++;
	contender->state = CONTENDER_AWAITS_MSG3;
	contender->due = uplink->slot;
	contender->expires = slot_add(uplink->slot, cell->common->common->contention_slots);
	return &pusch->transmission;
}

static void drop_preambles(struct common *common, size_t count)
{
	common->preamble_count = (uint8_t)(common->preamble_count - count);
	memmove(common->preambles, common->preambles + count,
		common->preamble_count * sizeof(*common->preambles));
}

/* The more UEs ask at once, the further apart those who fail are told to try again. */
static uint8_t backoff_index(uint32_t waiting)
{
	return waiting <= RAR_MAX_RESPONSES ? 0 : (uint8_t)(2 + waiting / RAR_MAX_RESPONSES / 2);
}

static void grant_responses(struct cell *cell, struct rar_pdu *pdu)
{
	struct common *common = cell->common;
	uint32_t delay = common_msg3_delta_slots(cell->carrier->mu);
	struct contender *contender;
	struct common_place place;

	while (pdu->count < MIN(common->preamble_count, RAR_MAX_RESPONSES) &&
	       slot_equal(common->preambles[pdu->count].slot, common->preambles[0].slot) &&
	       (contender = find(cell, CONTENDER_NONE, 0)) && place_msg3(cell, delay, &place)) {
		const struct preamble *preamble = &common->preambles[pdu->count];

		*contender = (struct contender){.rnti = cell->listener->new_rnti(cell->listener)};
		await_msg3(cell, contender, &place, delay);
		pdu->responses[pdu->count++] =
			(struct rar){preamble->index,
				     preamble->timing_advance,
				     (uint16_t)riv_encode(cell->rbgs.prbs, place.prbs),
				     place.row,
				     place.mcs,
				     contender->rnti};
	}
}

/* One response answers the oldest occasion's preambles. */
static bool respond(struct cell *cell)
{
	struct common *common = cell->common;
	struct rar_pdu pdu = {backoff_index(common->preamble_count), .count = 0};
	uint16_t rnti = common_ra_rnti(common->preambles[0].slot, cell->carrier->mu);
	struct common_place place;
	struct pdcch pdcch;

	if (!common->preamble_count || cell->result.grant_count[DOWNLINK] == SLOT_MAX_GRANTS ||
	    !common_find_control(cell, COMMON_RAR, &pdcch) ||
	    !common_place_pdsch(
		    cell, 1U + RAR_BYTES * MIN(common->preamble_count, (uint32_t)RAR_MAX_RESPONSES),
		    &place))
		return false;
	grant_responses(cell, &pdu);
	if (!pdu.count)
		return false;
	rar_write(&pdu, common->response);
	common_place_pdsch(cell, rar_size(&pdu), &place);
	common_send(cell, common_open(cell, DOWNLINK, &pdcch, COMMON_RAR, rnti), &place,
		    common->response, rar_size(&pdu));
	cell->stats->access.responses += pdu.count;
	drop_preambles(common, pdu.count);
	return true;
}

static bool grant_again(struct cell *cell, struct contender *contender)
{
	struct common_place place;
	struct pdcch pdcch;
	struct grant *grant;

	if (!common_find_control(cell, COMMON_MSG3, &pdcch) || !place_msg3(cell, 0, &place))
		return false;
	grant = common_open(cell, UPLINK, &pdcch, COMMON_MSG3, contender->rnti);
	if (!grant)
		return false;
	grant->transmission = *await_msg3(cell, contender, &place, 0);
	grant->pdcch.dci = (struct dci){.frequency = riv_encode(cell->rbgs.prbs, place.prbs),
					.tdra_index = place.row,
					.mcs = place.mcs,
					.tpc = DCI_TPC_KEEP};
	return true;
}

static bool ack_is_free(struct cell *cell, struct slot slot, const struct pucch_resource *resource)
{
	for (uint32_t i = 0; i < 2; i++) {
		struct pucch_hop hop = pucch_hop(resource, i);

		if (hop.symbols & ~carrier_symbols(cell->carrier, slot, UPLINK) ||
		    !grid_run_is_free(&cell_open_uplink(cell, slot)->grid, hop.symbols, hop.prbs) ||
		    !grid_run_is_free(&cell->fixed_pucch, hop.symbols, hop.prbs))
			return false;
	}
	return true;
}

static bool find_ack(struct cell *cell, struct contender *contender, const struct tdra *tdra,
		     struct pdcch *control)
{
	for (uint32_t i = 0; i < FALLBACK_K1_VALUES * PUCCH_RESOURCES_PER_SET; i++) {
		control->dci.k1_index = i / PUCCH_RESOURCES_PER_SET;
		control->dci.pri = i % PUCCH_RESOURCES_PER_SET;
		contender->due = slot_add(cell->now, control->dci.k1_index + 1);
		contender->ack =
			common_ack_resource(cell->common->common, control->cce, control->dci.pri);
		if (processing_fits(N1_HALVES, tdra_end(tdra), control->dci.k1_index + 1,
				    contender->ack.start_symbol) &&
		    ack_is_free(cell, contender->due, &contender->ack))
			return true;
	}
	return false;
}

static bool send_msg4(struct cell *cell, struct contender *contender)
{
	struct common_place place = {contender->row, contender->mcs, {0, contender->prbs}};
	struct pdcch pdcch;
	struct grant *grant;

	if (!(contender->rounds ? common_place_again(cell, &place)
				: common_place_pdsch(cell, contender->msg4.size, &place)) ||
	    !common_find_control(cell, COMMON_MSG4, &pdcch) ||
	    !find_ack(cell, contender, &common_pdsch_tdras[place.row], &pdcch))
		return false;
	grant = common_open(cell, DOWNLINK, &pdcch, COMMON_MSG4, contender->rnti);
	if (!grant)
		return false;
	common_send(cell, grant, &place, contender->msg4.bytes, contender->msg4.size);
	grant->pdcch.dci.tpc = DCI_TPC_KEEP;
	grant->transmission.round = contender->rounds++;
	uci_take_pucch(&cell_open_uplink(cell, contender->due)->grid, &contender->ack);
	contender->state = CONTENDER_AWAITS_ACK;
	contender->row = place.row;
	contender->mcs = place.mcs;
	contender->prbs = place.prbs.count;
	return true;
}

static void fail_round(struct contender *contender)
{
	enum contender_state again = contender->state == CONTENDER_AWAITS_MSG3
					     ? CONTENDER_NEEDS_GRANT
					     : CONTENDER_NEEDS_MSG4;

	contender->state = contender->rounds < ROUNDS ? again : CONTENDER_NONE;
}

static void expire(struct cell *cell)
{
	struct common *common = cell->common;
	size_t late = 0;

	while (late < common->preamble_count &&
	       slot_since(cell->now, common->preambles[late].slot) >
		       common->common->rar_window_slots)
		late++;
	drop_preambles(common, late);
	for (struct contender *contender = common->contenders;
	     contender < common->contenders + COMMON_MAX_CONTENDERS; contender++) {
		bool awaits = contender->state == CONTENDER_AWAITS_MSG3 ||
			      contender->state == CONTENDER_AWAITS_ACK;

		if (awaits && slot_before(contender->due, cell->unexpired))
			fail_round(contender);
		else if (!awaits && slot_before(contender->expires, cell->now))
			contender->state = CONTENDER_NONE;
	}
}

/* Those who are furthest go first. While connected UEs wait, every other slot is theirs alone. */
void access_schedule(struct cell *cell)
{
	struct common *common = cell->common;
	struct contender *end = common->contenders + COMMON_MAX_CONTENDERS;
	uint32_t dcis = 0;

	expire(cell);
	if (common->rests) {
		common->rests = false;
		return;
	}
	for (struct contender *contender = common->contenders;
	     contender < end && dcis < DCIS_PER_SLOT - 1; contender++)
		dcis += contender->state == CONTENDER_NEEDS_MSG4 && send_msg4(cell, contender);
	dcis += respond(cell);
	for (struct contender *contender = common->contenders;
	     contender < end && dcis < DCIS_PER_SLOT; contender++)
		dcis += contender->state == CONTENDER_NEEDS_GRANT && grant_again(cell, contender);
	common->rests = dcis && (waiting_count(cell, DOWNLINK) || waiting_count(cell, UPLINK));
}

void access_list_pucchs(struct cell *cell, struct uplink_slot *uplink)
{
	for (size_t i = 0; i < COMMON_MAX_CONTENDERS && uplink->pucch_count < SLOT_MAX_PUCCHS;
	     i++) {
		const struct contender *contender = &cell->common->contenders[i];

		if (contender->state == CONTENDER_AWAITS_ACK &&
		    slot_equal(contender->due, cell->now))
			uplink->pucchs[uplink->pucch_count++] =
				(struct scheduled_pucch){.pucch = {contender->ack, .ack_bits = 1},
							 .ue_index = NO_UE,
							 .rnti = contender->rnti};
	}
}

void access_take_msg3_failure(struct cell *cell, uint16_t rnti)
{
	struct contender *contender = find(cell, CONTENDER_AWAITS_MSG3, rnti);

	if (contender)
		fail_round(contender);
}

void cell_answer_msg3(struct cell *cell, uint16_t rnti, const uint8_t *pdu, size_t size)
{
	struct contender *contender = find(cell, CONTENDER_AWAITS_MSG3, rnti);

	if (!contender)
		return;
	contender->state = size ? CONTENDER_NEEDS_MSG4 : CONTENDER_NONE;
	contender->rounds = 0;
	contender->msg4.size = (uint16_t)size;
	if (size)
		memcpy(contender->msg4.bytes, pdu, size);
}

void access_take_ack(struct cell *cell, uint16_t rnti, bool acked)
{
	struct contender *contender = find(cell, CONTENDER_AWAITS_ACK, rnti);

	if (contender && !acked)
		fail_round(contender);
	if (!contender || !acked)
		return;
	contender->state = CONTENDER_NONE;
	cell->listener->admitted(cell->listener, rnti);
}

void access_reset(struct cell *cell)
{
	cell->common->preamble_count = 0;
	for (size_t i = 0; i < COMMON_MAX_CONTENDERS; i++)
		cell->common->contenders[i].state = CONTENDER_NONE;
}
