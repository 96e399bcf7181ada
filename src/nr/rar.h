/* The random access response (RAR), TS 38.321 6.1.5 and 6.2.3, with the grant of TS 38.213 8.2. */
#pragma once

#include "util/base.h"

enum {
	RAR_BYTES = 8, /* of one RAR with its subheader; a backoff indicator has 1 */
	RAR_MAX_RESPONSES = 8,
	RAR_CONTENTION_BYTES = 6, /* of Msg3's CCCH SDU, which Msg4 echoes */
};

struct rar {
	uint8_t preamble;
	uint16_t timing_advance;
	uint16_t riv; /* over the BWP */
	uint8_t tdra_index, mcs;
	uint16_t rnti;
};

struct rar_pdu {
	uint8_t backoff_index; /* 0 for no back-off */
	uint8_t count;
	struct rar responses[RAR_MAX_RESPONSES];
};

static inline uint32_t rar_size(const struct rar_pdu *pdu)
{
	return (pdu->backoff_index > 0) + (uint32_t)pdu->count * RAR_BYTES;
}

/* Writes rar_size() bytes. Whatever follows them is padding. */
void rar_write(const struct rar_pdu *pdu, uint8_t *bytes);

/* False if it is cut short, or has more responses than fit. */
bool rar_read(const uint8_t *bytes, size_t size, struct rar_pdu *pdu);

/* A RAR's timing advance and N_TA,offset together, in half symbols: TS 38.213 4.2. */
uint32_t rar_advance_halves(uint32_t timing_advance, uint32_t mu);

/* The backoff parameter, TS 38.321 table 7.2-1. */
uint32_t rar_backoff_ms(uint32_t index);
