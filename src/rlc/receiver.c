#include "rlc/receiver.h"

#include <stdlib.h>
#include <string.h>

#include "rlc/partial.h"

#define TIMER_STOPPED INT64_MAX

struct assembly {
	struct partial partial;
	int64_t expires_ns;
	uint16_t sn;
};

struct receiver {
	struct receiver_listener *listener;
	int64_t timeout_ns;
	uint64_t abandoned;
	struct assembly *assemblies; /* those from `open` on are spare, and keep their buffers */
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
		partial_free(&receiver->assemblies[i].partial);
	free(receiver->assemblies);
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

/* The last open assembly takes this one's place. */
static void close_assembly(struct receiver *receiver, struct assembly *assembly)
{
	struct assembly closed = *assembly;

	receiver->closed[closed.sn / 64] |= sn_bit(closed.sn);
	*assembly = receiver->assemblies[--receiver->open];
	receiver->assemblies[receiver->open] = closed;
}

static void abandon(struct receiver *receiver, struct assembly *assembly)
{
	receiver->abandoned++;
	close_assembly(receiver, assembly);
}

void receiver_expire(struct receiver *receiver, int64_t now_ns)
{
	for (uint32_t i = receiver->open; i-- > 0;) {
		struct assembly *assembly = &receiver->assemblies[i];

		if (assembly->expires_ns <= now_ns || age_of(receiver, assembly->sn) >= RLC_WINDOW)
			abandon(receiver, assembly);
	}
}

/* An SN outside the window is a new one, and pulls the window up to itself: 5.2.2.2.3. */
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
	uint32_t capacity = CLAMP(2 * old, 1, RECEIVER_MAX_PARTIAL);
	struct assembly *larger = realloc(receiver->assemblies, capacity * sizeof(*larger));

	if (!larger)
		return false;
	memset(larger + old, 0, (capacity - old) * sizeof(*larger));
	receiver->assemblies = larger;
	receiver->capacity = capacity;
	return true;
}

static struct assembly *oldest_assembly(const struct receiver *receiver)
{
	struct assembly *oldest = receiver->assemblies;

	for (uint32_t i = 1; i < receiver->open; i++)
		if (age_of(receiver, receiver->assemblies[i].sn) > age_of(receiver, oldest->sn))
			oldest = &receiver->assemblies[i];
	return oldest;
}

/* Finds or opens it. NULL if memory is short. */
static struct assembly *assembly_for(struct receiver *receiver, uint16_t sn)
{
	struct assembly *assembly;

	for (uint32_t i = 0; i < receiver->open; i++)
		if (receiver->assemblies[i].sn == sn)
			return &receiver->assemblies[i];
	if (receiver->open == RECEIVER_MAX_PARTIAL)
		abandon(receiver, oldest_assembly(receiver));
	if (receiver->open == receiver->capacity && !grow(receiver))
		return NULL;
	assembly = &receiver->assemblies[receiver->open++];
	assembly->sn = sn;
	assembly->expires_ns = TIMER_STOPPED;
	partial_clear(&assembly->partial);
	return assembly;
}

/* Each packet has a t-Reassembly of its own, under the conditions of 5.2.2.2.3. */
static void set_timers(struct receiver *receiver, int64_t now_ns)
{
	for (uint32_t i = 0; i < receiver->open; i++) {
		struct assembly *assembly = &receiver->assemblies[i];

		if (age_of(receiver, assembly->sn) == 0 && !partial_has_hole(&assembly->partial))
			assembly->expires_ns = TIMER_STOPPED;
		else if (assembly->expires_ns == TIMER_STOPPED)
			assembly->expires_ns = now_ns + receiver->timeout_ns;
	}
}

static const char *take_segment(struct receiver *receiver, struct rlc_header header,
				const uint8_t *data, uint32_t length, int64_t now_ns)
{
	struct assembly *assembly;
	const char *error;

	move_window(receiver, header.sn);
	receiver_expire(receiver, now_ns);
	if (receiver->closed[header.sn / 64] & sn_bit(header.sn))
		return NULL;
	assembly = assembly_for(receiver, header.sn);
	if (!assembly)
		return "no memory to reassemble a packet";
	error = partial_add(&assembly->partial, header, data, length);
	if (error) {
		abandon(receiver, assembly);
	} else if (partial_is_complete(&assembly->partial)) {
		receiver->listener->deliver(receiver->listener, assembly->partial.bytes,
					    assembly->partial.length, now_ns);
		close_assembly(receiver, assembly);
	}
	set_timers(receiver, now_ns);
	return error;
}

const char *receiver_take(struct receiver *receiver, const uint8_t *pdu, size_t length,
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
		return take_segment(receiver, header, pdu, (uint32_t)length, now_ns);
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
