/* The header of an RLC UM PDU with a 12-bit SN, TS 38.322 6.2.2.3. */
#pragma once

#include "util/base.h"

enum {
	RLC_SN_COUNT = 4096,
	RLC_WINDOW = RLC_SN_COUNT / 2,
	PACKET_MAX_BYTES = 9216, /* the largest PDCP SDU, 9000 bytes, with room for headers */
};

struct rlc_header {
	uint16_t sn;	 /* a whole SDU has none */
	uint16_t offset; /* of the first byte within the SDU */
	bool last;	 /* holds the SDU's last byte */
};

static inline bool rlc_is_whole(struct rlc_header header)
{
	return header.offset == 0 && header.last;
}

static inline uint32_t rlc_header_bytes(struct rlc_header header)
{
	if (header.offset > 0)
		return 4;
	return header.last ? 1 : 2;
}

/* Returns where the data goes. */
uint8_t *rlc_write_header(struct rlc_header header, uint8_t *out);

/* Returns NULL if the PDU has a sound header and some data, or else what is wrong. */
const char *rlc_read_header(const uint8_t *pdu, size_t length, struct rlc_header *header);
