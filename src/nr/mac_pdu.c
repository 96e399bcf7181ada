#include "nr/mac_pdu.h"

#include <string.h>

enum {
	LCID_MASK = 0x3f,
	LONG_LENGTH_FLAG = 0x40,   /* F */
	FIRST_EXTENDED_LCID = 245, /* of one byte; Release 16 reserves those below */
};

enum form {
	FORM_RESERVED,
	FORM_FIXED,
	FORM_VARIABLE,
};

struct ce_size {
	enum form form;
	uint8_t bytes; /* of a fixed one */
};

/* TS 38.321 tables 6.2.1-1 and -2, less the logical channels; the sizes are those of 6.1.3. */
static const struct ce_size ce_sizes[DIRECTIONS][LCID_PADDING] = {
	[DOWNLINK][LCID_CCCH] = {FORM_VARIABLE, 0},
	[DOWNLINK][47] = {FORM_FIXED, 2},    /* recommended bit rate */
	[DOWNLINK][48] = {FORM_FIXED, 2},    /* SP ZP CSI-RS resource set */
	[DOWNLINK][49] = {FORM_FIXED, 3},    /* PUCCH spatial relation */
	[DOWNLINK][50] = {FORM_VARIABLE, 0}, /* SP SRS */
	[DOWNLINK][LCID_DL_SP_CSI] = {FORM_FIXED, 2},
	[DOWNLINK][52] = {FORM_FIXED, 2},    /* TCI state for PDCCH */
	[DOWNLINK][53] = {FORM_VARIABLE, 0}, /* TCI states for PDSCH */
	[DOWNLINK][54] = {FORM_VARIABLE, 0}, /* aperiodic CSI trigger states */
	[DOWNLINK][55] = {FORM_VARIABLE, 0}, /* SP CSI-RS and CSI-IM resource set */
	[DOWNLINK][56] = {FORM_FIXED, 1},    /* duplication */
	[DOWNLINK][57] = {FORM_FIXED, 4},    /* SCell activation */
	[DOWNLINK][58] = {FORM_FIXED, 1},    /* SCell activation */
	[DOWNLINK][LCID_DL_LONG_DRX] = {FORM_FIXED, 0},
	[DOWNLINK][LCID_DL_DRX] = {FORM_FIXED, 0},
	[DOWNLINK][LCID_DL_TIMING_ADVANCE] = {FORM_FIXED, 1},
	[DOWNLINK][LCID_DL_CONTENTION_RESOLUTION] = {FORM_FIXED, 6},

	[UPLINK][LCID_CCCH] = {FORM_FIXED, 8},
	[UPLINK][45] = {FORM_VARIABLE, 0}, /* truncated sidelink BSR */
	[UPLINK][46] = {FORM_VARIABLE, 0}, /* sidelink BSR */
	[UPLINK][48] = {FORM_FIXED, 4},	   /* LBT failure */
	[UPLINK][49] = {FORM_FIXED, 1},	   /* LBT failure */
	[UPLINK][50] = {FORM_VARIABLE, 0}, /* beam failure recovery */
	[UPLINK][51] = {FORM_VARIABLE, 0}, /* truncated beam failure recovery */
	[UPLINK][LCID_UL_CCCH_48] = {FORM_FIXED, 6},
	[UPLINK][53] = {FORM_FIXED, 2},	   /* recommended bit rate query */
	[UPLINK][54] = {FORM_VARIABLE, 0}, /* multiple entry PHR */
	[UPLINK][LCID_UL_GRANT_CONFIRMATION] = {FORM_FIXED, 0},
	[UPLINK][56] = {FORM_VARIABLE, 0}, /* multiple entry PHR */
	[UPLINK][LCID_UL_SINGLE_PHR] = {FORM_FIXED, 2},
	[UPLINK][LCID_UL_C_RNTI] = {FORM_FIXED, 2},
	[UPLINK][LCID_UL_SHORT_TRUNCATED_BSR] = {FORM_FIXED, 1},
	[UPLINK][LCID_UL_LONG_TRUNCATED_BSR] = {FORM_VARIABLE, 0},
	[UPLINK][LCID_UL_SHORT_BSR] = {FORM_FIXED, 1},
	[UPLINK][LCID_UL_LONG_BSR] = {FORM_VARIABLE, 0},
};

/* TS 38.321 tables 6.2.1-1b and -2b. */
#define EXTENDED(codepoint) ((codepoint)-FIRST_EXTENDED_LCID)
static const struct ce_size extended_ce_sizes[DIRECTIONS][EXTENDED(256)] = {
	[DOWNLINK][EXTENDED(245)] = {FORM_VARIABLE, 0}, /* SRS spatial relation by cell set */
	[DOWNLINK][EXTENDED(246)] = {FORM_VARIABLE, 0}, /* PUSCH pathloss reference */
	[DOWNLINK][EXTENDED(247)] = {FORM_FIXED, 3},	/* SRS pathloss reference */
	[DOWNLINK][EXTENDED(248)] = {FORM_VARIABLE, 0}, /* enhanced SRS spatial relation */
	[DOWNLINK][EXTENDED(249)] = {FORM_VARIABLE, 0}, /* enhanced PUCCH spatial relation */
	[DOWNLINK][EXTENDED(250)] = {FORM_VARIABLE, 0}, /* enhanced TCI states for PDSCH */
	[DOWNLINK][EXTENDED(251)] = {FORM_FIXED, 1},	/* duplication RLC */
	[DOWNLINK][EXTENDED(252)] = {FORM_FIXED, 2},	/* absolute timing advance */
	[DOWNLINK][EXTENDED(253)] = {FORM_VARIABLE, 0}, /* SP positioning SRS */
	[DOWNLINK][EXTENDED(254)] = {FORM_FIXED, 4},	/* provided guard symbols */
	[DOWNLINK][EXTENDED(255)] = {FORM_FIXED, 2},	/* timing delta */

	[UPLINK][EXTENDED(250)] = {FORM_VARIABLE, 0}, /* beam failure recovery */
	[UPLINK][EXTENDED(251)] = {FORM_VARIABLE, 0}, /* truncated beam failure recovery */
	[UPLINK][EXTENDED(252)] = {FORM_FIXED, 4},    /* multiple entry grant confirmation */
	[UPLINK][EXTENDED(253)] = {FORM_FIXED, 1},    /* sidelink grant confirmation */
	[UPLINK][EXTENDED(254)] = {FORM_FIXED, 4},    /* desired guard symbols */
	[UPLINK][EXTENDED(255)] = {FORM_VARIABLE, 0}, /* pre-emptive BSR */
};

uint32_t mac_pdu_longest_sdu(uint32_t room)
{
	if (room > UINT8_MAX + 2)
		return MIN(room - 3, UINT16_MAX);
	return room > 2 ? room - 2 : 0;
}

static uint8_t *reserve(struct mac_pdu_writer *writer, uint32_t bytes)
{
	uint8_t *start = writer->tb + writer->used;

	writer->used += bytes;
	return start;
}

uint8_t *mac_pdu_add(struct mac_pdu_writer *writer, uint32_t lcid, uint32_t length)
{
	bool is_long = length > UINT8_MAX;
	uint8_t *out;

	if (length > UINT16_MAX || mac_pdu_subpdu_bytes(length) > mac_pdu_room(writer))
		return NULL;
	out = reserve(writer, mac_pdu_subpdu_bytes(length));
	*out++ = (uint8_t)(is_long ? LONG_LENGTH_FLAG | lcid : lcid);
	if (is_long)
		*out++ = (uint8_t)(length >> 8);
	*out++ = (uint8_t)length;
	return out;
}

uint8_t *mac_pdu_add_fixed(struct mac_pdu_writer *writer, uint32_t lcid, uint32_t length)
{
	uint8_t *out;

	if (length >= mac_pdu_room(writer))
		return NULL;
	out = reserve(writer, 1 + length);
	*out++ = (uint8_t)lcid;
	return out;
}

uint32_t mac_pdu_pad(struct mac_pdu_writer *writer)
{
	uint32_t room = mac_pdu_room(writer);

	if (room > 0) {
		uint8_t *out = reserve(writer, room);

		memset(out, 0, room);
		out[0] = LCID_PADDING;
	}
	return room;
}

struct mac_pdu_reader mac_pdu_read(enum direction direction, const uint8_t *tb, size_t size)
{
	return (struct mac_pdu_reader){.next = tb, .left = size, .direction = direction};
}

static bool fail(struct mac_pdu_reader *reader, const char *cause)
{
	reader->error = cause;
	reader->left = 0;
	return false;
}

static bool read_field(struct mac_pdu_reader *reader, size_t bytes, uint16_t *value)
{
	if (reader->left < bytes)
		return fail(reader, "the MAC PDU ends inside a subheader");
	*value = (uint16_t)(bytes == 2 ? reader->next[0] << 8 | reader->next[1] : reader->next[0]);
	reader->next += bytes;
	reader->left -= bytes;
	return true;
}

static struct ce_size ce_size_of(enum direction direction, const struct mac_subpdu *subpdu)
{
	if (subpdu->lcid > LCID_CCCH && subpdu->lcid <= LCID_EXTENDED_TWO_BYTES)
		return (struct ce_size){FORM_VARIABLE, 0};
	if (subpdu->lcid == LCID_EXTENDED_ONE_BYTE && subpdu->extended_lcid >= FIRST_EXTENDED_LCID)
		return extended_ce_sizes[direction][EXTENDED(subpdu->extended_lcid)];
	return ce_sizes[direction][subpdu->lcid];
}

static bool read_subheader(struct mac_pdu_reader *reader, struct mac_subpdu *subpdu)
{
	uint8_t first = *reader->next++;
	struct ce_size size;
	uint16_t length;

	reader->left--;
	*subpdu = (struct mac_subpdu){.lcid = first & LCID_MASK};
	if (subpdu->lcid == LCID_EXTENDED_TWO_BYTES &&
	    !read_field(reader, 2, &subpdu->extended_lcid))
		return false;
	if (subpdu->lcid == LCID_EXTENDED_ONE_BYTE &&
	    !read_field(reader, 1, &subpdu->extended_lcid))
		return false;

	size = ce_size_of(reader->direction, subpdu);
	if (size.form == FORM_RESERVED)
		return fail(reader, "a MAC subheader has a reserved LCID");
	length = size.bytes;
	if (size.form == FORM_VARIABLE &&
	    !read_field(reader, first & LONG_LENGTH_FLAG ? 2 : 1, &length))
		return false;
	subpdu->length = length;
	return true;
}

bool mac_pdu_next(struct mac_pdu_reader *reader, struct mac_subpdu *subpdu)
{
	if (reader->left > 0 && (*reader->next & LCID_MASK) == LCID_PADDING) {
		reader->padding_bytes = reader->left;
		reader->left = 0;
	}
	if (reader->left == 0 || !read_subheader(reader, subpdu))
		return false;
	if (subpdu->length > reader->left)
		return fail(reader, "a MAC subPDU runs past the end of the TB");
	subpdu->bytes = reader->next;
	reader->next += subpdu->length;
	reader->left -= subpdu->length;
	return true;
}

const char *mac_pdu_check(enum direction direction, const uint8_t *tb, size_t size)
{
	struct mac_pdu_reader reader = mac_pdu_read(direction, tb, size);
	struct mac_subpdu subpdu;

	while (mac_pdu_next(&reader, &subpdu))
		continue;
	return reader.error;
}
