#include "f1/gtpu.h"

#include <string.h>

#include "f1/octets.h"

/* The first octet, TS 29.281 5.1. */
enum {
	HAS_SEQUENCE = 0x02,
	HAS_EXTENSION = 0x04,
	HAS_OPTIONAL_FIELDS = 0x07,
	VERSION_MASK = 0xf0,
	VERSION_1 = 0x30, /* with the protocol type GTP */
};

/* 5.2.1 */
enum {
	NO_EXTENSION = 0x00,
	MUST_BE_UNDERSTOOD = 0x80,
	NR_RAN_CONTAINER = 0x84,
	PDU_SESSION_CONTAINER = 0x85,
	EXTENSION_UNIT_BYTES = 4,
	EXTENSION_FRAME_BYTES = 2, /* its length, and the next one's type */
};

/* 8.1. From 128 on, an IE states its length. */
enum {
	IE_RECOVERY = 14,
	IE_TEID_DATA_1 = 16,
	IE_PEER_ADDRESS = 133,
	IE_EXTENSION_TYPES = 141,
};

enum {
	MANDATORY_HEADER_BYTES = 8,
	OPTIONAL_HEADER_BYTES = 4,
};

static enum gtpu_result read_extensions(struct octet_reader *reader, uint32_t type,
					struct gtpu_packet *packet)
{
	for (uint32_t count = 0; type != NO_EXTENSION; count++) {
		size_t size = (size_t)octets_read(reader, 1) * EXTENSION_UNIT_BYTES;
		const uint8_t *content =
			size ? octets_take(reader, size - EXTENSION_FRAME_BYTES) : NULL;

		if (!content || count == GTPU_MAX_EXTENSIONS)
			return GTPU_MALFORMED;
		if (type == NR_RAN_CONTAINER) {
			packet->nr_u = content;
			packet->nr_u_size = size - EXTENSION_FRAME_BYTES;
		} else if (type & MUST_BE_UNDERSTOOD && type != PDU_SESSION_CONTAINER) {
			return GTPU_UNKNOWN_EXTENSION;
		}
		type = octets_read(reader, 1);
	}
	return reader->has_run_out ? GTPU_MALFORMED : GTPU_OK;
}

/* 7.3.1. IEs come in the order of their types. */
static enum gtpu_result read_error_indication(struct octet_reader reader,
					      struct gtpu_packet *packet)
{
	const uint8_t *address;
	size_t size;

	if (octets_read(&reader, 1) != IE_TEID_DATA_1)
		return GTPU_MALFORMED;
	packet->unknown_teid = octets_read(&reader, 4);
	if (octets_read(&reader, 1) != IE_PEER_ADDRESS)
		return GTPU_MALFORMED;
	size = octets_read(&reader, 2);
	address = octets_take(&reader, size);
	if (!address || (size != 4 && size != sizeof(packet->unknown_peer.address)))
		return GTPU_MALFORMED;
	packet->unknown_peer =
		(struct gtpu_peer){.address_bytes = (uint8_t)size, .port = GTPU_PORT};
	memcpy(packet->unknown_peer.address, address, size);
	return GTPU_OK;
}

static enum gtpu_result read_optional_fields(struct octet_reader *reader, uint32_t flags,
					     struct gtpu_packet *packet)
{
	uint32_t fields = octets_read(reader, OPTIONAL_HEADER_BYTES);

	if (flags & HAS_SEQUENCE)
		packet->sequence = (uint16_t)(fields >> 16);
	return read_extensions(reader, flags & HAS_EXTENSION ? fields & 0xff : NO_EXTENSION,
			       packet);
}

enum gtpu_result gtpu_read(const uint8_t *datagram, size_t size, struct gtpu_packet *packet)
{
	struct octet_reader reader = {.at = datagram, .left = size};
	uint32_t flags = octets_read(&reader, 1), type = octets_read(&reader, 1);
	uint32_t length = octets_read(&reader, 2);
	enum gtpu_result result = GTPU_OK;

	*packet = (struct gtpu_packet){.type = type, .teid = octets_read(&reader, 4)};
	if (reader.has_run_out || (flags & VERSION_MASK) != VERSION_1 || length != reader.left ||
	    size > GTPU_MAX_BYTES)
		return GTPU_MALFORMED;
	if (flags & HAS_OPTIONAL_FIELDS)
		result = read_optional_fields(&reader, flags, packet);
	if (result != GTPU_OK)
		return result;
	packet->payload = reader.at;
	packet->payload_size = reader.left;
	return type == GTPU_ERROR_INDICATION ? read_error_indication(reader, packet) : GTPU_OK;
}

static uint8_t *write_mandatory_fields(uint8_t *at, uint32_t flags, enum gtpu_type type,
				       size_t length, uint32_t teid)
{
	at = octets_write(at, (VERSION_1 | flags) << 24 | type << 16 | (uint16_t)length, 4);
	return octets_write(at, teid, 4);
}

size_t gtpu_write_header(uint8_t out[GTPU_MAX_HEADER_BYTES], uint32_t teid, const uint8_t *nr_u,
			 size_t nr_u_size, size_t payload_size)
{
	size_t extension_size = nr_u_size + EXTENSION_FRAME_BYTES;
	size_t more = nr_u_size ? OPTIONAL_HEADER_BYTES + extension_size : 0;
	uint8_t *at = write_mandatory_fields(out, nr_u_size ? HAS_EXTENSION : 0, GTPU_G_PDU,
					     more + payload_size, teid);

	if (nr_u_size) {
		at = octets_write(at, NR_RAN_CONTAINER, OPTIONAL_HEADER_BYTES);
		at = octets_write(at, (uint32_t)extension_size / EXTENSION_UNIT_BYTES, 1);
		memcpy(at, nr_u, nr_u_size);
		at[nr_u_size] = NO_EXTENSION;
	}
	return MANDATORY_HEADER_BYTES + more;
}

/* 5.1: each of these messages has a sequence number, and no TEID. */
static size_t write_signal(uint8_t *out, enum gtpu_type type, uint16_t sequence, const uint8_t *ies,
			   size_t size)
{
	uint8_t *at =
		write_mandatory_fields(out, HAS_SEQUENCE, type, OPTIONAL_HEADER_BYTES + size, 0);

	at = octets_write(at, (uint32_t)sequence << 16, OPTIONAL_HEADER_BYTES);
	if (size)
		memcpy(at, ies, size);
	return MANDATORY_HEADER_BYTES + OPTIONAL_HEADER_BYTES + size;
}

size_t gtpu_write_echo_request(uint8_t out[GTPU_MAX_SIGNAL_BYTES], uint16_t sequence)
{
	return write_signal(out, GTPU_ECHO_REQUEST, sequence, NULL, 0);
}

size_t gtpu_write_echo_response(uint8_t out[GTPU_MAX_SIGNAL_BYTES], uint16_t sequence)
{
	static const uint8_t ies[] = {IE_RECOVERY, 0};

	return write_signal(out, GTPU_ECHO_RESPONSE, sequence, ies, sizeof(ies));
}

size_t gtpu_write_supported_extensions(uint8_t out[GTPU_MAX_SIGNAL_BYTES])
{
	static const uint8_t ies[] = {IE_EXTENSION_TYPES, 2, NR_RAN_CONTAINER,
				      PDU_SESSION_CONTAINER};

	return write_signal(out, GTPU_SUPPORTED_EXTENSIONS, 0, ies, sizeof(ies));
}

size_t gtpu_write_error_indication(uint8_t out[GTPU_MAX_SIGNAL_BYTES], uint32_t unknown_teid,
				   const struct gtpu_peer *ours)
{
	uint8_t ies[GTPU_MAX_SIGNAL_BYTES], *at = octets_write(ies, IE_TEID_DATA_1, 1);

	at = octets_write(at, unknown_teid, 4);
	at = octets_write(at, IE_PEER_ADDRESS, 1);
	at = octets_write(at, ours->address_bytes, 2);
	memcpy(at, ours->address, ours->address_bytes);
	return write_signal(out, GTPU_ERROR_INDICATION, 0, ies,
			    (size_t)(at - ies) + ours->address_bytes);
}
