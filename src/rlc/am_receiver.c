/* Reception in AM, TS 38.322 5.2.3.2, and when a status report is due, 5.3.4. */
#include "rlc/receiver_state.h"
#include "rlc/status.h"

static void trigger_status(struct receiver *receiver, int64_t now_ns)
{
	receiver->am.triggered_ns = MIN(receiver->am.triggered_ns, now_ns);
}

static void note_poll(struct am_reception *am, uint32_t sn)
{
	if (!am->is_polled || rlc_before(sn, am->first_poll))
		am->first_poll = sn;
	if (!am->is_polled || rlc_before(am->last_poll, sn))
		am->last_poll = sn;
	am->is_polled = true;
}

/* A poll waits until RX_Highest_Status has passed it, so that HARQ has had its time. */
static void answer_polls(struct receiver *receiver, int64_t now_ns)
{
	struct am_reception *am = &receiver->am;

	if (!am->is_polled || !rlc_before(am->first_poll, am->highest_status))
		return;
	trigger_status(receiver, now_ns);
	am->first_poll = am->last_poll;
	am->is_polled = !rlc_before(am->last_poll, am->highest_status);
}

/* Whether a byte of the SDU `sn` is missing, while a later one below `end` has come. */
static bool is_overtaken(const struct receiver *receiver, uint32_t sn, uint32_t end)
{
	const struct reassembly *reassembly;

	if (end != sn + 1)
		return rlc_before(sn, end);
	reassembly = reassembly_find(&receiver->reassemblies, sn);
	return reassembly && sdu_buffer_has_hole(&reassembly->buffer);
}

static void restart_reassembly_timer(struct receiver *receiver, uint32_t missing, int64_t now_ns)
{
	receiver->am.status_trigger = receiver->next_highest;
	receiver->am.reassembly_ns = is_overtaken(receiver, missing, receiver->next_highest)
					     ? receiver_reassembly_end_ns(receiver, now_ns)
					     : PACKET_NEVER;
}

static uint32_t first_incomplete(const struct receiver *receiver, uint32_t sn)
{
	while (receiver_is_closed(receiver, sn))
		sn++;
	return sn;
}

/* TS 38.322 5.2.3.2.4. */
static void expire_reassembly_timer(struct receiver *receiver, int64_t now_ns)
{
	struct am_reception *am = &receiver->am;

	if (am->reassembly_ns > now_ns)
		return;
	if (rlc_before(am->highest_status, am->status_trigger))
		am->highest_status = first_incomplete(receiver, am->status_trigger);
	restart_reassembly_timer(receiver, am->highest_status, now_ns);
	answer_polls(receiver, now_ns);
	trigger_status(receiver, now_ns);
}

static int64_t status_due_ns(const struct am_reception *am)
{
	return MAX(am->triggered_ns, am->prohibit_ns);
}

void am_receiver_expire(struct receiver *receiver, int64_t now_ns)
{
	uint8_t draft[STATUS_MAX_BYTES];

	expire_reassembly_timer(receiver, now_ns);
	if (status_due_ns(&receiver->am) > now_ns)
		return;
	receiver->am.triggered_ns = PACKET_NEVER;
	receiver->am.status_bytes = am_report_write(receiver, draft, sizeof(draft));
}

int64_t receiver_next_timer_ns(const struct receiver *receiver)
{
	return MIN(receiver->am.reassembly_ns, status_due_ns(&receiver->am));
}

uint32_t receiver_status_bytes(const struct receiver *receiver)
{
	return receiver->am.status_bytes;
}

uint32_t receiver_write_status(struct receiver *receiver, uint8_t *pdu, uint32_t room,
			       int64_t now_ns)
{
	receiver->am.status_bytes = 0;
	receiver->am.triggered_ns = PACKET_NEVER;
	receiver->am.prohibit_ns = now_ns + receiver->config.t_status_prohibit_ms * NS_PER_MS;
	return am_report_write(receiver, pdu, room);
}

static void complete(struct receiver *receiver, uint32_t sn, const uint8_t *sdu, uint32_t length,
		     int64_t now_ns)
{
	struct am_reception *am = &receiver->am;

	receiver_set_closed(receiver, sn, true);
	am->highest_status = first_incomplete(receiver, am->highest_status);
	while (receiver_is_closed(receiver, am->next))
		receiver_set_closed(receiver, am->next++, false);
	receiver->listener->deliver(receiver->listener, sdu, length, now_ns);
}

/* `reassembly` is NULL for an SDU's first segment to come. */
static const char *reassemble(struct receiver *receiver, struct reassembly *reassembly,
			      struct rlc_segment segment, int64_t now_ns)
{
	const char *error;

	if (!reassembly && receiver->reassemblies.open == RECEIVER_MAX_AM_REASSEMBLIES)
		return NULL;
	if (!reassembly)
		reassembly = reassembly_open(&receiver->reassemblies, segment.header.sn);
	if (!reassembly)
		return "no memory to reassemble a packet";
	error = sdu_buffer_add(&reassembly->buffer, segment.header, segment.data, segment.length);
	if (sdu_buffer_is_complete(&reassembly->buffer)) {
		complete(receiver, reassembly->sn, reassembly->buffer.bytes,
			 reassembly->buffer.length, now_ns);
		reassembly_close(&receiver->reassemblies, reassembly);
	}
	return error;
}

/* TS 38.322 5.2.3.2.3. */
static const char *place(struct receiver *receiver, struct reassembly *reassembly,
			 struct rlc_segment segment, int64_t now_ns)
{
	const struct am_reception *am = &receiver->am;
	const char *error = NULL;

	if (!rlc_before(segment.header.sn, receiver->next_highest))
		receiver->next_highest = segment.header.sn + 1;
	if (rlc_is_whole(segment.header)) {
		if (reassembly)
			reassembly_close(&receiver->reassemblies, reassembly);
		complete(receiver, segment.header.sn, segment.data, segment.length, now_ns);
	} else {
		error = reassemble(receiver, reassembly, segment, now_ns);
	}
	if (am->reassembly_ns == PACKET_NEVER ||
	    !is_overtaken(receiver, am->next, am->status_trigger))
		restart_reassembly_timer(receiver, am->next, now_ns);
	return error;
}

const char *am_receiver_receive(struct receiver *receiver, struct rlc_segment segment,
				int64_t now_ns)
{
	uint32_t ahead = (segment.header.sn - receiver->am.next) & rlc_sn_mask(&receiver->config);
	uint32_t sn = receiver->am.next + ahead;
	struct reassembly *reassembly = reassembly_find(&receiver->reassemblies, sn);
	const char *error;

	expire_reassembly_timer(receiver, now_ns);
	if (ahead >= rlc_window(&receiver->config) || receiver_is_closed(receiver, sn) ||
	    (reassembly &&
	     sdu_buffer_holds(&reassembly->buffer, segment.header.offset, segment.length))) {
		if (segment.header.polls)
			trigger_status(receiver, now_ns);
		return NULL;
	}
	segment.header.sn = sn;
	error = place(receiver, reassembly, segment, now_ns);
	if (segment.header.polls)
		note_poll(&receiver->am, sn);
	answer_polls(receiver, now_ns);
	return error;
}
