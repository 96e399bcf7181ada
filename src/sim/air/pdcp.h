/* PDCP data PDUs, TS 38.323 6.2.2, between the simulated CU and UEs: NEA0 and NIA0, so no key. */
#pragma once

#include "fapi/p7.h"

enum {
	PDCP_SRB_HEADER_BYTES = 2, /* a 12-bit SN */
	PDCP_MAC_I_BYTES = 4,
	PDCP_SRB_OVERHEAD_BYTES = PDCP_SRB_HEADER_BYTES + PDCP_MAC_I_BYTES,
	PDCP_DRB_HEADER_BYTES = 3, /* an 18-bit SN */
	PDCP_SRB_SNS = 1 << 12,
	PDCP_DRB_SNS = 1 << 18,
};

/* Frames the `size` bytes at `pdu + PDCP_SRB_HEADER_BYTES`, and returns the PDU's size. */
static inline size_t pdcp_frame_srb(uint8_t *pdu, uint32_t count, size_t size)
{
	pdu[0] = (uint8_t)(count % PDCP_SRB_SNS >> 8);
	pdu[1] = (uint8_t)count;
	for (size_t i = 0; i < PDCP_MAC_I_BYTES; i++)
		pdu[PDCP_SRB_HEADER_BYTES + size + i] = 0;
	return size + PDCP_SRB_OVERHEAD_BYTES;
}

/* The RRC message of a PDU, and its SN. It is empty if the PDU is too short. */
static inline struct p7_bytes pdcp_read_srb(const uint8_t *pdu, size_t size, uint32_t *sn)
{
	if (size <= PDCP_SRB_OVERHEAD_BYTES)
		return (struct p7_bytes){0};
	*sn = (uint32_t)(pdu[0] << 8 | pdu[1]) % PDCP_SRB_SNS;
	return (struct p7_bytes){pdu + PDCP_SRB_HEADER_BYTES,
				 (uint32_t)(size - PDCP_SRB_OVERHEAD_BYTES)};
}

static inline void pdcp_write_drb_header(uint8_t header[PDCP_DRB_HEADER_BYTES], uint32_t count)
{
	header[0] = (uint8_t)(0x80 | count % PDCP_DRB_SNS >> 16);
	header[1] = (uint8_t)(count >> 8);
	header[2] = (uint8_t)count;
}
