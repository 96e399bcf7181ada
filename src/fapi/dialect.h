/* Where the nFAPI that we speak, OpenAirInterface's, departs from SCF 222 and 225. */
#pragma once

#include "util/base.h"

/* The PNF's P7 port in PARAM.response has its bytes swapped; the VNF's in CONFIG.request has not.
 */
static inline uint16_t dialect_pnf_port(uint16_t port)
{
	return __builtin_bswap16(port);
}

/* The count of a message's TLVs wraps, so a reader goes by the message's length. */
static inline uint8_t dialect_tlv_count(uint32_t count)
{
	return (uint8_t)count;
}

/* The TDD table spans one frame, whatever the pattern's period. More overruns that PNF's memory. */
static inline uint32_t dialect_tdd_table_slots(uint32_t mu)
{
	return 10U << mu;
}

/* UCI payloads and code block CRCs have a byte too many when their bits fill whole bytes. */
static inline uint32_t dialect_indication_bytes(uint32_t bits)
{
	return bits / 8 + 1;
}

/* A TX_DATA PDU's length counts 12 bytes of headers, though they take 16. Nothing relies on it. */
static inline uint32_t dialect_tx_pdu_length(uint32_t payload_bytes)
{
	return payload_bytes + 12;
}

/* The MIB's three bytes go last first, and a zero follows. This turns either form into the other.
 */
static inline uint32_t dialect_mib(uint32_t mib)
{
	return __builtin_bswap32(mib);
}

enum {
	DIALECT_SCTP_PROTOCOL_ID = 42, /* in the host's byte order */
};
