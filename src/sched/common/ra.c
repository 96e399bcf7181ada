#include "sched/common/ra.h"

#include <string.h>

enum {
	DCIS_PER_SLOT = 3,
	MAX_TIMING_ADVANCE = 3846, /* TS 38.213 4.2 */
	CCCH_WAIT_MS = 1000,	   /* T300, after which the UE asks again */
};

#define FOR_EACH_CONTEXT(context, ra) \
	for (struct ra_context * (context) = (ra)->contexts; \
	     (context) < (ra)->contexts + RA_MAX_CONTEXTS; (context)++)

static const struct common_channels *common_of(const struct ra_scheduler *ra)
{
	return &ra->channels.sender->params->carrier->common;
}

static struct slot now_of(const struct ra_scheduler *ra)
{
	return ra->channels.sender->clock->now;
}

static struct ra_context *find_context(struct ra_scheduler *ra, enum ra_state state, uint16_t rnti)
{
	FOR_EACH_CONTEXT(context, ra)
		if (context->state == state && (state == RA_FREE || context->rnti == rnti))
			return context;
	return NULL;
}

static bool share_occasion(const struct preamble *a, const struct preamble *b)
{
	return a->ra_rnti == b->ra_rnti && slot_equal(a->window_start, b->window_start);
}

static bool has_closed(const struct ra_scheduler *ra, const struct preamble *preamble,
		       struct slot slot)
{
	return slot_since(slot, preamble->window_start) >= common_of(ra)->rar_window_slots;
}

bool ra_receive_preamble(struct ra_scheduler *ra, struct prach_occasion occasion, uint32_t index,
			 uint32_t timing_advance)
{
	const struct prach_config *prach = &common_of(ra)->prach;
	struct preamble preamble;

	if (!prach_is_occasion(prach, occasion) || index >= PRACH_PREAMBLES)
		return false;
	preamble = (struct preamble){prach_rar_window_start(prach, occasion),
				     prach_ra_rnti(prach, occasion), (uint8_t)index,
				     (uint16_t)MIN(timing_advance, (uint32_t)MAX_TIMING_ADVANCE)};
	if (has_closed(ra, &preamble, slot_add(now_of(ra), 1)))
		return false;
	for (size_t i = 0; i < ra->preamble_count; i++)
		if (share_occasion(&ra->preambles[i], &preamble) && ra->preambles[i].index == index)
			return false;
	ra->stats->preambles++;
	if (ra->preamble_count < RA_MAX_PREAMBLES)
		ra->preambles[ra->preamble_count++] = preamble;
	return true;
}

static void drop_preambles(struct ra_scheduler *ra, size_t count)
{
	ra->preamble_count = (uint8_t)(ra->preamble_count - count);
	memmove(ra->preambles, ra->preambles + count, ra->preamble_count * sizeof(*ra->preambles));
}

/* The backoff indicator: the more UEs ask at once, the further apart those who fail try again. */
static uint8_t backoff_index(uint32_t waiting)
{
	return waiting <= RAR_MAX_RESPONSES ? 0 : (uint8_t)(2 + waiting / RAR_MAX_RESPONSES / 2);
}

/* Answers the preambles of the oldest PRACH occasion, as far as there is room for their Msg3s. */
static void fill_rar(struct ra_scheduler *ra, struct rar_pdu *pdu)
{
	uint32_t bwp_prbs = ra->channels.sender->params->rbgs.prbs;
	struct common_allocation msg3;
	struct ra_context *context;

	while (pdu->count < MIN(ra->preamble_count, RAR_MAX_RESPONSES) &&
	       share_occasion(&ra->preambles[pdu->count], &ra->preambles[0]) &&
	       (context = find_context(ra, RA_FREE, 0))) {
		const struct preamble *preamble = &ra->preambles[pdu->count];

		*context = (struct ra_context){.timing_advance = preamble->timing_advance};
		if (!ra_allocate_msg3(&ra->channels, context, true, &msg3))
			return;
		context->rnti = ra->listener->new_rnti(ra->listener);
		ra_await_msg3(&ra->channels, context, true, &msg3);
		pdu->responses[pdu->count++] =
			(struct rar){preamble->index,
				     preamble->timing_advance,
				     (uint16_t)riv_encode(bwp_prbs, msg3.prbs),
				     msg3.tdra_index,
				     msg3.mcs,
				     context->rnti};
	}
}

static bool send_rar(struct ra_scheduler *ra)
{
	const struct common_sender *sender = ra->channels.sender;
	struct rar_pdu pdu = {backoff_index(ra->preamble_count), .count = 0};
	uint32_t most_bytes = 1U + RAR_BYTES * MIN(ra->preamble_count, (uint32_t)RAR_MAX_RESPONSES);
	struct common_allocation allocation;
	struct pdcch pdcch;

	if (!ra->preamble_count || slot_before(now_of(ra), ra->preambles[0].window_start) ||
	    !common_find_pdcch(sender, COMMON_RAR, &pdcch) ||
	    !common_allocate_pdsch(sender, most_bytes, &allocation))
		return false;
	fill_rar(ra, &pdu);
	if (!pdu.count)
		return false;
	rar_write(&pdu, ra->rar);
	common_allocate_pdsch(sender, rar_size(&pdu), &allocation);
	common_send_pdsch(sender, &pdcch, COMMON_RAR, ra->preambles[0].ra_rnti, &allocation,
			  ra->rar, rar_size(&pdu), 0);
	ra->stats->responses += pdu.count;
	drop_preambles(ra, pdu.count);
	return true;
}

static bool has_msg3(const struct ra_context *context)
{
	return context->state >= RA_AWAITS_CCCH;
}

static void finish(struct ra_scheduler *ra, struct ra_context *context, enum access_outcome outcome)
{
	bool is_known = has_msg3(context);

	context->state = RA_FREE;
	if (is_known)
		ra->listener->accessed(ra->listener, context->rnti, outcome);
}

/* The CCCH message joins the contention resolution if it can, and otherwise follows it. */
static void load_ccch(struct ra_context *context)
{
	struct opaque *msg4 = &context->msg4;

	context->state = RA_NEEDS_MSG4;
	if (msg4->size + context->ccch.size > COMMON_MAX_BYTES)
		return;
	memcpy(msg4->bytes + msg4->size, context->ccch.bytes, context->ccch.size);
	msg4->size = (uint16_t)(msg4->size + context->ccch.size);
	context->ccch.size = 0;
}

/* No more rounds of this MAC PDU follow. An ACK may have been lost, so the next one goes anyway. */
static void end_msg4(struct ra_scheduler *ra, struct ra_context *context,
		     enum access_outcome outcome)
{
	if (context->has_ccch && !context->ccch.size) {
		finish(ra, context, outcome);
		return;
	}
	context->state = RA_AWAITS_CCCH;
	context->is_resolved = true;
	context->rounds = 0;
	context->msg4.size = 0;
	context->expires = slot_add(now_of(ra), CCCH_WAIT_MS << common_of(ra)->mu);
	if (context->has_ccch)
		load_ccch(context);
}

/* Gives up what the context waits for or needs. */
static void give_up(struct ra_scheduler *ra, struct ra_context *context)
{
	if (has_msg3(context) && context->rounds)
		end_msg4(ra, context, ACCESS_UNCONFIRMED);
	else
		finish(ra, context, ACCESS_FAILED);
}

static void fail_round(struct ra_scheduler *ra, struct ra_context *context)
{
	if (!ra_fail_round(context))
		give_up(ra, context);
}

/* A slow CU leaves the contention resolution half of its timer to go alone, with its rounds. */
static void watch_timer(struct ra_scheduler *ra, struct ra_context *context)
{
	int64_t left_slots = slot_since(context->expires, now_of(ra));

	if (left_slots < 0)
		give_up(ra, context);
	else if (context->state == RA_AWAITS_CCCH && !context->is_resolved &&
		 2 * left_slots <= common_of(ra)->contention_slots)
		context->state = RA_NEEDS_MSG4;
}

static void expire(struct ra_scheduler *ra)
{
	struct slot now = now_of(ra), first_awaited = ra->channels.sender->result->first_awaited;
	size_t late = 0;

	while (late < ra->preamble_count && has_closed(ra, &ra->preambles[late], now))
		late++;
	drop_preambles(ra, late);
	FOR_EACH_CONTEXT(context, ra) {
		bool awaits = context->state == RA_AWAITS_MSG3 || context->state == RA_AWAITS_ACK;

		if (awaits && slot_before(context->due, first_awaited))
			fail_round(ra, context);
		else if (!awaits && context->state != RA_FREE)
			watch_timer(ra, context);
	}
}

/* Those who are furthest go first. While connected UEs wait, every other slot is theirs alone. */
void ra_schedule(struct ra_scheduler *ra)
{
	uint32_t dcis = 0;

	expire(ra);
	if (ra->yields) {
		ra->yields = false;
		return;
	}
	FOR_EACH_CONTEXT(context, ra)
		if (context->state == RA_NEEDS_MSG4 && dcis < DCIS_PER_SLOT - 1)
			dcis += ra_send_msg4(&ra->channels, context);
	dcis += send_rar(ra);
	FOR_EACH_CONTEXT(context, ra)
		if (context->state == RA_NEEDS_MSG3_GRANT && dcis < DCIS_PER_SLOT)
			dcis += ra_grant_msg3_retx(&ra->channels, context);
	ra->yields = dcis &&
		     (waiting_count(ra->waiting, DOWNLINK) || waiting_count(ra->waiting, UPLINK));
}

void ra_list_pucchs(const struct ra_scheduler *ra)
{
	for (size_t i = 0; i < RA_MAX_CONTEXTS; i++) {
		const struct ra_context *context = &ra->contexts[i];
		struct scheduled_pucch pucch;

		if (context->state != RA_AWAITS_ACK || !slot_equal(context->due, now_of(ra)))
			continue;
		pucch = (struct scheduled_pucch){
			{context->ack, .ack_bits = 1}, .ue_index = NO_UE, .rnti = context->rnti};
		result_add_pucch(ra->channels.sender->result, &pucch);
	}
}

void ra_receive_msg3_failure(struct ra_scheduler *ra, uint16_t rnti)
{
	struct ra_context *context = find_context(ra, RA_AWAITS_MSG3, rnti);

	if (context)
		fail_round(ra, context);
}

void ra_answer_msg3(struct ra_scheduler *ra, uint16_t rnti, const uint8_t *msg4, size_t size,
		    bool awaits_ccch)
{
	struct ra_context *context = find_context(ra, RA_AWAITS_MSG3, rnti);

	if (!context)
		return;
	context->state = !size ? RA_FREE : awaits_ccch ? RA_AWAITS_CCCH : RA_NEEDS_MSG4;
	context->rounds = 0;
	context->has_ccch = !awaits_ccch;
	context->msg4.size = (uint16_t)size;
	if (size)
		memcpy(context->msg4.bytes, msg4, size);
}

bool ra_send_ccch(struct ra_scheduler *ra, uint16_t rnti, const uint8_t *subpdu, size_t size)
{
	FOR_EACH_CONTEXT(context, ra) {
		if (!has_msg3(context) || context->rnti != rnti || context->has_ccch)
			continue;
		context->has_ccch = true;
		context->ccch.size = (uint16_t)size;
		memcpy(context->ccch.bytes, subpdu, size);
		if (context->state == RA_AWAITS_CCCH)
			load_ccch(context);
		return true;
	}
	return false;
}

void ra_receive_msg4_ack(struct ra_scheduler *ra, uint16_t rnti, bool is_ack)
{
	struct ra_context *context = find_context(ra, RA_AWAITS_ACK, rnti);

	if (context && is_ack)
		end_msg4(ra, context, ACCESS_ACKNOWLEDGED);
	else if (context)
		fail_round(ra, context);
}

void ra_reset(struct ra_scheduler *ra)
{
	ra->preamble_count = 0;
	FOR_EACH_CONTEXT(context, ra)
		finish(ra, context, ACCESS_FAILED);
}
