/* Reassembly in UM, TS 38.322 5.2.2.2. The window lies below RX_Next_Highest. */
#include "rlc/receiver_state.h"

/* How many SNs this one lies behind the highest that has come. */
static uint32_t age_of(const struct receiver *receiver, uint32_t sn)
{
	return (receiver->next_highest - 1 - sn) & rlc_sn_mask(&receiver->config);
}

static void close_reassembly(struct receiver *receiver, struct reassembly *reassembly)
{
	receiver_set_closed(receiver, reassembly->sn, true);
	reassembly_close(&receiver->reassemblies, reassembly);
}

static void abandon(struct receiver *receiver, struct reassembly *reassembly)
{
	receiver->abandoned++;
	close_reassembly(receiver, reassembly);
}

void um_receiver_expire(struct receiver *receiver, int64_t now_ns)
{
	for (uint32_t i = receiver->reassemblies.open; i-- > 0;) {
		struct reassembly *reassembly = &receiver->reassemblies.all[i];

		if (reassembly->expires_ns <= now_ns ||
		    age_of(receiver, reassembly->sn) >= rlc_window(&receiver->config))
			abandon(receiver, reassembly);
	}
}

/* An SN outside the reassembly window moves the window up to it: TS 38.322 5.2.2.2.3. */
static void move_window(struct receiver *receiver, uint32_t sn)
{
	if (age_of(receiver, sn) < rlc_window(&receiver->config))
		return;
	while (age_of(receiver, sn) > 0)
		receiver_set_closed(receiver, receiver->next_highest++, false);
}

static struct reassembly *oldest_reassembly(const struct receiver *receiver)
{
	struct reassembly *all = receiver->reassemblies.all, *oldest = all;

	for (uint32_t i = 1; i < receiver->reassemblies.open; i++)
		if (age_of(receiver, all[i].sn) > age_of(receiver, oldest->sn))
			oldest = &all[i];
	return oldest;
}

/* Finds or opens the reassembly of an SN. NULL if memory is short. */
static struct reassembly *reassembly_for(struct receiver *receiver, uint32_t sn)
{
	struct reassembly *reassembly = reassembly_find(&receiver->reassemblies, sn);

	if (reassembly)
		return reassembly;
	if (receiver->reassemblies.open == RECEIVER_MAX_REASSEMBLIES)
		abandon(receiver, oldest_reassembly(receiver));
	return reassembly_open(&receiver->reassemblies, sn);
}

/* Each SDU has a t-Reassembly of its own, under the conditions of TS 38.322 5.2.2.2.3. */
static void set_timers(struct receiver *receiver, int64_t now_ns)
{
	for (uint32_t i = 0; i < receiver->reassemblies.open; i++) {
		struct reassembly *reassembly = &receiver->reassemblies.all[i];

		if (age_of(receiver, reassembly->sn) == 0 &&
		    !sdu_buffer_has_hole(&reassembly->buffer))
			reassembly->expires_ns = PACKET_NEVER;
		else if (reassembly->expires_ns == PACKET_NEVER)
			reassembly->expires_ns = receiver_reassembly_end_ns(receiver, now_ns);
	}
}

static const char *reassemble(struct receiver *receiver, struct rlc_segment segment, int64_t now_ns)
{
	struct reassembly *reassembly;
	const char *error;

	move_window(receiver, segment.header.sn);
	um_receiver_expire(receiver, now_ns);
	if (receiver_is_closed(receiver, segment.header.sn))
		return NULL;
	reassembly = reassembly_for(receiver, segment.header.sn);
	if (!reassembly)
		return "no memory to reassemble a packet";
	error = sdu_buffer_add(&reassembly->buffer, segment.header, segment.data, segment.length);
	if (error) {
		abandon(receiver, reassembly);
	} else if (sdu_buffer_is_complete(&reassembly->buffer)) {
		receiver->listener->deliver(receiver->listener, reassembly->buffer.bytes,
					    reassembly->buffer.length, now_ns);
		close_reassembly(receiver, reassembly);
	}
	set_timers(receiver, now_ns);
	return error;
}

const char *um_receiver_receive(struct receiver *receiver, struct rlc_segment segment,
				int64_t now_ns)
{
	if (!rlc_is_whole(segment.header))
		return reassemble(receiver, segment, now_ns);
	receiver->listener->deliver(receiver->listener, segment.data, segment.length, now_ns);
	return NULL;
}
