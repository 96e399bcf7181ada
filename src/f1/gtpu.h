/* GTP-U, TS 29.281, as F1-U uses it. */
#pragma once

#include "util/base.h"

enum {
	GTPU_PORT = 2152,
	GTPU_MAX_HEADER_BYTES = 64, /* of those that we write, with their NR-U frame */
	GTPU_MAX_SIGNAL_BYTES = 48, /* of any message that we write other than a G-PDU */
	GTPU_MAX_BYTES = 9216,	    /* PDCP's largest SDU has 9000, TS 38.323 4.3.1 */
	GTPU_MAX_EXTENSIONS = 8,
};

enum gtpu_type {
	GTPU_ECHO_REQUEST = 1,
	GTPU_ECHO_RESPONSE = 2,
	GTPU_ERROR_INDICATION = 26,
	GTPU_SUPPORTED_EXTENSIONS = 31,
	GTPU_END_MARKER = 254,
	GTPU_G_PDU = 255,
};

enum gtpu_result {
	GTPU_OK,
	GTPU_MALFORMED,
	GTPU_UNKNOWN_EXTENSION, /* one that we must understand: answer with those that we do */
};

/* An IPv4 or IPv6 address, and a UDP port. */
struct gtpu_peer {
	uint8_t address_bytes; /* 4 or 16 */
	uint8_t address[16];
	uint16_t port;
};

/* The pointers lead into the datagram. */
struct gtpu_packet {
	enum gtpu_type type; /* may be one without a name above */
	uint32_t teid;
	uint16_t sequence;
	const uint8_t *nr_u; /* the NR RAN Container's frame, or NULL */
	size_t nr_u_size;
	const uint8_t *payload; /* a G-PDU's PDCP PDU, which may be empty */
	size_t payload_size;

	/* In an Error Indication: the tunnel that its sender does not know. */
	uint32_t unknown_teid;
	struct gtpu_peer unknown_peer;
};

enum gtpu_result gtpu_read(const uint8_t *datagram, size_t size, struct gtpu_packet *packet);

/*
 * Each writer returns the size that it wrote. A G-PDU is this header and then `payload_size` bytes.
 * `nr_u` is a frame from f1/nr_u.h, or has no size.
 */
size_t gtpu_write_header(uint8_t out[GTPU_MAX_HEADER_BYTES], uint32_t teid, const uint8_t *nr_u,
			 size_t nr_u_size, size_t payload_size);
size_t gtpu_write_echo_request(uint8_t out[GTPU_MAX_SIGNAL_BYTES], uint16_t sequence);
size_t gtpu_write_echo_response(uint8_t out[GTPU_MAX_SIGNAL_BYTES], uint16_t sequence);
size_t gtpu_write_supported_extensions(uint8_t out[GTPU_MAX_SIGNAL_BYTES]);

/* `ours` is the address to which the G-PDU with the unknown TEID was sent. */
size_t gtpu_write_error_indication(uint8_t out[GTPU_MAX_SIGNAL_BYTES], uint32_t unknown_teid,
				   const struct gtpu_peer *ours);
