/* The header of a PDCP data PDU on a DRB, TS 38.323 6.2.2.2 and 6.2.2.3. */
#pragma once

#include "util/base.h"

/* `sn_bits` is 12 or 18, or 0 for no header at all. */
static inline size_t pdcp_header_bytes(uint32_t sn_bits)
{
	return div_ceil(sn_bits, 8);
}

static inline void pdcp_write_header(uint32_t sn_bits, uint32_t count, uint8_t *header)
{
	size_t size = pdcp_header_bytes(sn_bits);
	uint32_t sn = count & bit_run(0, sn_bits);

	for (size_t i = 0; i < size; i++)
		header[i] = (uint8_t)(sn >> 8 * (size - 1 - i));
	if (size)
		header[0] |= 0x80; /* data, not control */
}

static inline bool pdcp_has_data(uint32_t sn_bits, const uint8_t *pdu, size_t size)
{
	return size > pdcp_header_bytes(sn_bits) && (sn_bits == 0 || pdu[0] & 0x80);
}
