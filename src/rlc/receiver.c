#include "rlc/receiver.h"

#include <stdlib.h>
#include <string.h>

#include "rlc/sdu_buffer.h"

#define TIMER_STOPPED INT64_MAX

struct sdu_reassembly {
	struct sdu_buffer buffer;
	int64_t expires_ns;
	uint16_t sn;
};

struct receiver {
	struct receiver_listener *listener;
	int64_t timeout_ns;
	uint64_t abandoned;
	struct sdu_reassembly
		*reassemblies; /* those from `open` on are spare, and keep their buffers */
	uint32_t open, capacity;
	uint16_t next_highest;		    /* RX_Next_Highest: the window lies below it */
	uint64_t closed[RLC_SN_COUNT / 64]; /* by SN: delivered or abandoned */
};

struct receiver *receiver_create(struct receiver_listener *listener, int64_t timeout_ns)
{
	struct receiver *receiver = calloc(1, sizeof(*receiver));

	if (receiver) {
		receiver->listener = listener;
		receiver->timeout_ns = timeout_ns;
	}
	return receiver;
}

void receiver_destroy(struct receiver *receiver)
{
	if (!receiver)
		return;
	for (uint32_t i = 0; i < receiver->capacity; i++)
		sdu_buffer_free(&receiver->reassemblies[i].buffer);
	free(receiver->reassemblies);
	free(receiver);
}

/* How many SNs this one lies behind the highest that has come. */
static uint32_t age_of(const struct receiver *receiver, uint32_t sn)
{
	return (receiver->next_highest - 1U - sn) % RLC_SN_COUNT;
}

static uint64_t sn_bit(uint32_t sn)
{
	return UINT64_C(1) << sn % 64;
}

/* Closes a reassembly, and moves the last open one into its place. */
static void close_reassembly(struct receiver *receiver, struct sdu_reassembly *reassembly)
{
	struct sdu_reassembly closed = *reassembly;

	receiver->closed[closed.sn / 64] |= sn_bit(closed.sn);
	*reassembly = receiver->reassemblies[--receiver->open];
	receiver->reassemblies[receiver->open] = closed;
}

static void abandon(struct receiver *receiver, struct sdu_reassembly *reassembly)
{
	receiver->abandoned++;
	close_reassembly(receiver, reassembly);
}

void receiver_expire(struct receiver *receiver, int64_t now_ns)
{
	for (uint32_t i = receiver->open; i-- > 0;) {
		struct sdu_reassembly *reassembly = &receiver->reassemblies[i];

		if (reassembly->expires_ns <= now_ns ||
		    age_of(receiver, reassembly->sn) >= RLC_WINDOW)
			abandon(receiver, reassembly);
	}
}

/* An SN outside the reassembly window moves the window up to it: TS 38.322 5.2.2.2.3. */
static void move_window(struct receiver *receiver, uint16_t sn)
{
	if (age_of(receiver, sn) < RLC_WINDOW)
		return;
	while (age_of(receiver, sn) > 0) {
		receiver->closed[receiver->next_highest / 64] &= ~sn_bit(receiver->next_highest);
		receiver->next_highest = (receiver->next_highest + 1U) % RLC_SN_COUNT;
	}
}

static bool grow(struct receiver *receiver)
{
	uint32_t old = receiver->capacity;
	uint32_t capacity = CLAMP(2 * old, 1, RECEIVER_MAX_REASSEMBLIES);
	struct sdu_reassembly *larger = realloc(receiver->reassemblies, capacity * sizeof(*larger));

	if (!larger)
		return false;
	memset(larger + old, 0, (capacity - old) * sizeof(*larger));
	receiver->reassemblies = larger;
	receiver->capacity = capacity;
	return true;
}

static struct sdu_reassembly *oldest_reassembly(const struct receiver *receiver)
{
	struct sdu_reassembly *oldest = receiver->reassemblies;

	for (uint32_t i = 1; i < receiver->open; i++)
		if (age_of(receiver, receiver->reassemblies[i].sn) > age_of(receiver, oldest->sn))
			oldest = &receiver->reassemblies[i];
	return oldest;
}

/* Finds or opens the reassembly of an SN. NULL if memory is short. */
static struct sdu_reassembly *reassembly_for(struct receiver *receiver, uint16_t sn)
{
	struct sdu_reassembly *reassembly;

	for (uint32_t i = 0; i < receiver->open; i++)
		if (receiver->reassemblies[i].sn == sn)
			return &receiver->reassemblies[i];
	if (receiver->open == RECEIVER_MAX_REASSEMBLIES)
		abandon(receiver, oldest_reassembly(receiver));
	if (receiver->open == receiver->capacity && !grow(receiver))
		return NULL;
	reassembly = &receiver->reassemblies[receiver->open++];
	reassembly->sn = sn;
	reassembly->expires_ns = TIMER_STOPPED;
	sdu_buffer_clear(&reassembly->buffer);
	return reassembly;
}

/* Each SDU has a t-Reassembly of its own, under the conditions of TS 38.322 5.2.2.2.3. */
static void set_timers(struct receiver *receiver, int64_t now_ns)
{
	for (uint32_t i = 0; i < receiver->open; i++) {
		struct sdu_reassembly *reassembly = &receiver->reassemblies[i];

		if (age_of(receiver, reassembly->sn) == 0 &&
		    !sdu_buffer_has_hole(&reassembly->buffer))
			reassembly->expires_ns = TIMER_STOPPED;
		else if (reassembly->expires_ns == TIMER_STOPPED)
			reassembly->expires_ns = now_ns + receiver->timeout_ns;
	}
}

static const char *receive_segment(struct receiver *receiver, struct rlc_header header,
				   const uint8_t *data, uint32_t length, int64_t now_ns)
{
	struct sdu_reassembly *reassembly;
	const char *error;

	move_window(receiver, header.sn);
	receiver_expire(receiver, now_ns);
	if (receiver->closed[header.sn / 64] & sn_bit(header.sn))
		return NULL;
	reassembly = reassembly_for(receiver, header.sn);
	if (!reassembly)
		return "no memory to reassemble a packet";
	error = sdu_buffer_add(&reassembly->buffer, header, data, length);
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

const char *receiver_receive(struct receiver *receiver, const uint8_t *pdu, size_t length,
			     int64_t now_ns)
{
	struct rlc_header header;
	const char *error = rlc_read_header(pdu, length, &header);

	if (error)
		return error;
	pdu += rlc_header_bytes(header);
	length -= rlc_header_bytes(header);
	if (header.offset + length > PACKET_MAX_BYTES)
		return "an RLC SDU is longer than the largest packet";
	if (!rlc_is_whole(header))
		return receive_segment(receiver, header, pdu, (uint32_t)length, now_ns);
	receiver->listener->deliver(receiver->listener, pdu, length, now_ns);
	return NULL;
}

void receiver_reset(struct receiver *receiver)
{
	receiver->abandoned += receiver->open;
	receiver->open = 0;
	receiver->next_highest = 0;
	memset(receiver->closed, 0, sizeof(receiver->closed));
}

uint64_t receiver_abandoned(const struct receiver *receiver)
{
	return receiver->abandoned;
}
