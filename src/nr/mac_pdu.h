/* MAC PDUs of DL-SCH and UL-SCH, TS 38.321 6.1.2 and 6.2.1, Release 16. */
#pragma once

#include "nr/allocation.h"

/* The LCIDs of tables 6.2.1-1 and -2 that the cell acts on. The reader knows the others too. */
enum lcid {
	LCID_CCCH = 0, /* of 64 bits on the uplink */
	LCID_LAST_CHANNEL = 32,
	LCID_EXTENDED_TWO_BYTES = 33,
	LCID_EXTENDED_ONE_BYTE = 34,
	LCID_PADDING = 63,

	LCID_DL_SP_CSI = 51,
	LCID_DL_LONG_DRX = 59,
	LCID_DL_DRX = 60,
	LCID_DL_TIMING_ADVANCE = 61,
	LCID_DL_CONTENTION_RESOLUTION = 62,

	LCID_UL_CCCH_48 = 52,
	LCID_UL_GRANT_CONFIRMATION = 55,
	LCID_UL_SINGLE_PHR = 57,
	LCID_UL_C_RNTI = 58,
	LCID_UL_SHORT_TRUNCATED_BSR = 59,
	LCID_UL_LONG_TRUNCATED_BSR = 60,
	LCID_UL_SHORT_BSR = 61,
	LCID_UL_LONG_BSR = 62,
};

/*
 * Writes a MAC PDU; set the first two members to start. MAC CEs go before the SDUs on the downlink
 * and after them on the uplink (6.1.2); mac_pdu_pad() comes last.
 */
struct mac_pdu_writer {
	uint8_t *tb;
	uint32_t size, used;
};

static inline uint32_t mac_pdu_room(const struct mac_pdu_writer *writer)
{
	return writer->size - writer->used;
}

/* The bytes of an SDU or a MAC CE of variable size, with its subheader. */
static inline uint32_t mac_pdu_subpdu_bytes(uint32_t length)
{
	return length + (length > UINT8_MAX ? 3 : 2);
}

/* The longest SDU that fits in `room` bytes. */
uint32_t mac_pdu_longest_sdu(uint32_t room);

/*
 * Both write a subheader, and return where the caller puts `length` bytes, or NULL if they do not
 * fit. The first is for SDUs and MAC CEs of variable size; the second has no length field.
 */
uint8_t *mac_pdu_add(struct mac_pdu_writer *writer, uint32_t lcid, uint32_t length);
uint8_t *mac_pdu_add_fixed(struct mac_pdu_writer *writer, uint32_t lcid, uint32_t length);

/* Pads the rest of the TB, and returns how many bytes that was. */
uint32_t mac_pdu_pad(struct mac_pdu_writer *writer);

struct mac_subpdu {
	uint8_t lcid;
	uint16_t extended_lcid; /* the eLCID field, under LCID 33 and 34 */
	const uint8_t *bytes;
	uint32_t length;
};

struct mac_pdu_reader {
	const uint8_t *next;
	size_t left;
	enum direction direction;
	const char *error;    /* why the walk ended early, or NULL */
	size_t padding_bytes; /* with their subheader; known when the walk has ended */
};

struct mac_pdu_reader mac_pdu_read(enum direction direction, const uint8_t *tb, size_t size);

/* The next SDU or MAC CE. False at the padding, at the end, or on an error. */
bool mac_pdu_next(struct mac_pdu_reader *reader, struct mac_subpdu *subpdu);

/* NULL, or why the PDU is malformed: TS 38.321 5.13 then discards at least its rest. */
const char *mac_pdu_check(enum direction direction, const uint8_t *tb, size_t size);
