/* Buffer status reports (BSRs), TS 38.321 5.4.5 and 6.1.3.1. */
#pragma once

#include "nr/mac_pdu.h"

enum {
	BSR_LCGS = 8,
	BSR_SHORT_BYTES = 2, /* with its subheader */
};

/* A BSR, by logical channel group (LCG). In the masks, bit g is LCG g. */
struct bsr {
	uint32_t bytes[BSR_LCGS]; /* upper bounds; 0 for an LCG that is not known */
	uint8_t known;		  /* the LCGs that `bytes` covers: all, unless truncated */
	uint8_t waiting;	  /* the LCGs that have data, even if their size is missing */
};

/*
 * Buffer size levels, tables 6.1.3.1-1 and -2. The last index has no upper bound, and stands for
 * twice its lower bound.
 */
uint32_t bsr_short_bytes(uint32_t index);
uint32_t bsr_long_bytes(uint32_t index);
uint8_t bsr_short_index(uint32_t bytes);
uint8_t bsr_long_index(uint32_t bytes);

/* The bytes of a whole BSR: a short one, or a long one if several LCGs have data. */
uint32_t bsr_size(const uint32_t backlog_bytes[BSR_LCGS]);

/*
 * Writes the whole BSR if it fits, else a truncated one, in which lower LCGs go first. False if
 * there is no room for any.
 */
bool bsr_write(struct mac_pdu_writer *writer, const uint32_t backlog_bytes[BSR_LCGS]);

static inline bool bsr_has_lcid(uint32_t uplink_lcid)
{
	return uplink_lcid >= LCID_UL_SHORT_TRUNCATED_BSR && uplink_lcid <= LCID_UL_LONG_BSR;
}

/* Reads any of the four formats. Returns NULL, or why the report is malformed. */
const char *bsr_read(const struct mac_subpdu *ce, struct bsr *report);
