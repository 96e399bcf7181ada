#include "rlc/receiver.h"

#include <stdlib.h>
#include <string.h>

#include "rlc/receiver_state.h"

static const struct am_reception am_at_start = {
	.reassembly_ns = PACKET_NEVER, .prohibit_ns = INT64_MIN, .triggered_ns = PACKET_NEVER};

static size_t closed_bytes(const struct rlc_config *config)
{
	return ((size_t)1 << config->sn_bits) / 8;
}

struct receiver *receiver_create(struct receiver_listener *listener,
				 const struct rlc_config *config)
{
	struct receiver *receiver = calloc(1, sizeof(*receiver) + closed_bytes(config));

	if (receiver) {
		receiver->listener = listener;
		receiver->config = *config;
		receiver->am = am_at_start;
	}
	return receiver;
}

void receiver_destroy(struct receiver *receiver)
{
	if (receiver)
		reassemblies_free(&receiver->reassemblies);
	free(receiver);
}

const char *receiver_receive(struct receiver *receiver, const uint8_t *pdu, size_t length,
			     int64_t now_ns)
{
	struct receiver_listener *listener = receiver->listener;
	struct rlc_segment segment;
	uint32_t header_bytes;
	const char *error;

	if (rlc_is_control(&receiver->config, pdu, length))
		return listener->control ? listener->control(listener, pdu, length, now_ns) : NULL;
	error = rlc_read_header(&receiver->config, pdu, length, &segment.header);
	if (error)
		return error;
	header_bytes = rlc_header_bytes(&receiver->config, segment.header);
	if (segment.header.offset + length - header_bytes > PACKET_MAX_BYTES)
		return "an RLC SDU is longer than the largest packet";
	segment.data = pdu + header_bytes;
	segment.length = (uint32_t)length - header_bytes;
	return receiver->config.mode == RLC_AM ? am_receiver_receive(receiver, segment, now_ns)
					       : um_receiver_receive(receiver, segment, now_ns);
}

void receiver_expire(struct receiver *receiver, int64_t now_ns)
{
	if (receiver->config.mode == RLC_AM)
		am_receiver_expire(receiver, now_ns);
	else
		um_receiver_expire(receiver, now_ns);
}

void receiver_reset(struct receiver *receiver)
{
	receiver->abandoned += receiver->reassemblies.open;
	receiver->reassemblies.open = 0;
	receiver->next_highest = 0;
	receiver->am = am_at_start;
	memset(receiver->closed, 0, closed_bytes(&receiver->config));
}

uint64_t receiver_abandoned(const struct receiver *receiver)
{
	return receiver->abandoned;
}
