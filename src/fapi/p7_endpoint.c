#include "fapi/p7_endpoint.h"

#include <stdlib.h>

#include "fapi/crc.h"
#include "fapi/p7_codec.h"
#include "fapi/reassembly.h"

enum {
	CHECKED_HEADER_BYTES = 10,
	MORE_SEGMENTS = 0x80,
	SEGMENT_BYTES = P7_MAX_DATAGRAM_BYTES - P7_HEADER_BYTES,
	MAX_SEGMENTS = P7_MAX_MESSAGE_BYTES / SEGMENT_BYTES + 1,
	QUEUE_BYTES = P7_MAX_MESSAGE_BYTES + (1 << 18), /* the longest message, after a full slot */
};

/* SCF 225 2.3.2 */
struct header {
	uint16_t phy_id, message_id;
	uint32_t size; /* of the datagram */
	uint8_t segment, sequence;
	uint32_t checksum, timestamp_us;
};

struct p7_endpoint {
	struct p7_sink *sink;
	struct reassembly *reassembly;
	uint8_t next_sequence;
	bool omits_checksums, ignores_checksums;
	struct p7_message received;

	size_t queued_count, queued_bytes;
	struct p7_datagram queued[P7_MAX_BATCH];
	uint8_t sending[P7_HEADER_BYTES +
			QUEUE_BYTES]; /* room for a header, then the queued bodies */
};

struct p7_endpoint *p7_endpoint_create(struct p7_sink *sink)
{
	struct p7_endpoint *endpoint = calloc(1, sizeof(*endpoint));

	if (!endpoint)
		return NULL;
	endpoint->sink = sink;
	endpoint->reassembly = reassembly_create(P7_MAX_MESSAGE_BYTES);
	if (!endpoint->reassembly) {
		free(endpoint);
		return NULL;
	}
	return endpoint;
}

void p7_endpoint_destroy(struct p7_endpoint *endpoint)
{
	if (endpoint)
		reassembly_destroy(endpoint->reassembly);
	free(endpoint);
}

void p7_endpoint_reset(struct p7_endpoint *endpoint)
{
	endpoint->next_sequence = 0;
	reassembly_reset(endpoint->reassembly);
}

void p7_endpoint_skip_checksums(struct p7_endpoint *from, struct p7_endpoint *to)
{
	from->omits_checksums = to->ignores_checksums = true;
}

static void header_fields(struct wire wire, struct header *header)
{
	wire_u16(&wire, &header->phy_id);
	wire_u16(&wire, &header->message_id);
	wire_u32(&wire, &header->size);
	wire_u8(&wire, &header->segment);
	wire_u8(&wire, &header->sequence);
	wire_u32(&wire, &header->checksum);
	wire_u32(&wire, &header->timestamp_us);
}

/* The checksum's own field counts as zeros, and the timestamp not at all. */
static uint32_t checksum(const uint8_t *header, const uint8_t *body, size_t body_size)
{
	uint8_t checked[CHECKED_HEADER_BYTES + sizeof(uint32_t)] = {0};

	memcpy(checked, header, CHECKED_HEADER_BYTES);
	return ~crc_add(crc_add(0, checked, sizeof(checked)), body, body_size);
}

static void queue_datagram(struct p7_endpoint *endpoint, struct header header, uint8_t *body)
{
	struct p7_datagram *datagram = &endpoint->queued[endpoint->queued_count++];

	datagram->body = body;
	datagram->body_size = header.size - P7_HEADER_BYTES;
	endpoint->queued_bytes += datagram->body_size;
	header_fields(wire_writer(datagram->header, P7_HEADER_BYTES), &header);
	if (!endpoint->omits_checksums) {
		header.checksum = checksum(datagram->header, body, datagram->body_size);
		header_fields(wire_writer(datagram->header, P7_HEADER_BYTES), &header);
	}
}

static void queue_segments(struct p7_endpoint *endpoint, struct header header, uint8_t *body,
			   size_t left)
{
	for (uint8_t number = 0; left > 0; number++) {
		size_t size = MIN(left, SEGMENT_BYTES);

		left -= size;
		header.size = (uint32_t)(P7_HEADER_BYTES + size);
		header.segment = left ? number | MORE_SEGMENTS : number;
		queue_datagram(endpoint, header, body);
		body += size;
	}
}

/* Where the next body goes, with room for the longest. */
static uint8_t *make_room(struct p7_endpoint *endpoint)
{
	if (endpoint->queued_count + MAX_SEGMENTS > P7_MAX_BATCH ||
	    endpoint->queued_bytes + P7_MAX_MESSAGE_BYTES > QUEUE_BYTES)
		p7_endpoint_flush(endpoint);
	return endpoint->sending + P7_HEADER_BYTES + endpoint->queued_bytes;
}

/* The lent room starts so far into the body that encoding never overwrites an unread payload. */
uint8_t *p7_endpoint_lend(struct p7_endpoint *endpoint, size_t bytes)
{
	if (bytes > P7_MAX_MESSAGE_BYTES - P7_CODEC_TX_DATA_OVERHEAD_BYTES)
		return NULL;
	return make_room(endpoint) + P7_CODEC_TX_DATA_OVERHEAD_BYTES;
}

const char *p7_endpoint_queue(struct p7_endpoint *endpoint, const struct p7_message *message,
			      uint32_t timestamp_us)
{
	uint8_t *body = make_room(endpoint);
	struct wire wire = wire_writer(body, P7_MAX_MESSAGE_BYTES);
	struct header header = {message->phy_id, (uint16_t)message->id,
				.timestamp_us = timestamp_us};

	p7_codec_body(&wire, (struct p7_message *)message); /* a writer changes nothing */
	if (wire.fault)
		return wire.fault;
	header.sequence = endpoint->next_sequence++;
	queue_segments(endpoint, header, body, (size_t)(wire.at - body));
	return NULL;
}

/* No body is copied: each header overwrites the end of the datagram that has just gone. */
static void send_singly(struct p7_sink *sink, const struct p7_datagram *datagrams, size_t count)
{
	for (const struct p7_datagram *next = datagrams; next < datagrams + count; next++) {
		memcpy(next->body - P7_HEADER_BYTES, next->header, P7_HEADER_BYTES);
		sink->send(sink, next->body - P7_HEADER_BYTES, P7_HEADER_BYTES + next->body_size);
	}
}

void p7_endpoint_flush(struct p7_endpoint *endpoint)
{
	struct p7_sink *sink = endpoint->sink;

	if (endpoint->queued_count)
		(sink->send_batch ? sink->send_batch : send_singly)(sink, endpoint->queued,
								    endpoint->queued_count);
	endpoint->queued_count = endpoint->queued_bytes = 0;
}

const char *p7_endpoint_send(struct p7_endpoint *endpoint, const struct p7_message *message,
			     uint32_t timestamp_us)
{
	const char *fault = p7_endpoint_queue(endpoint, message, timestamp_us);

	p7_endpoint_flush(endpoint);
	return fault;
}

static const char *read_header(const struct p7_endpoint *endpoint, struct header *header,
			       uint8_t *datagram, size_t size)
{
	if (size < P7_HEADER_BYTES)
		return "the datagram is shorter than a header";
	header_fields(wire_reader(datagram, P7_HEADER_BYTES), header);
	if (header->size != size)
		return "the datagram's size is not that in its header";
	if (!endpoint->ignores_checksums &&
	    header->checksum !=
		    checksum(datagram, datagram + P7_HEADER_BYTES, size - P7_HEADER_BYTES))
		return "the checksum is wrong";
	return NULL;
}

struct p7_received p7_endpoint_receive(struct p7_endpoint *endpoint, uint8_t *datagram, size_t size)
{
	struct p7_message *message = &endpoint->received;
	struct header header = {0};
	const char *fault = read_header(endpoint, &header, datagram, size);
	struct reassembled whole;
	struct wire wire;

	if (fault)
		return (struct p7_received){.fault = fault};
	whole = reassembly_add(endpoint->reassembly,
			       &(struct segment){
				       .message_id = header.message_id,
				       .sequence = header.sequence,
				       .number = header.segment % MORE_SEGMENTS,
				       .is_last = !(header.segment & MORE_SEGMENTS),
				       .body = datagram + P7_HEADER_BYTES,
				       .size = size - P7_HEADER_BYTES,
			       });
	if (!whole.body)
		return (struct p7_received){.fault = whole.fault};

	p7_begin(message, header.message_id, 0, 0);
	message->phy_id = header.phy_id;
	wire = wire_reader(whole.body, whole.size);
	p7_codec_body(&wire, message);
	if (wire.fault)
		return (struct p7_received){.fault = wire.fault};
	return (struct p7_received){message, whole.fault};
}

bool p7_endpoint_is_of(uint8_t *datagram, size_t size, enum p7_id id)
{
	struct header header = {0};

	header_fields(wire_reader(datagram, size), &header);
	return header.message_id == id;
}
