/*
 * The PDCP SNs of a bearer's downlink SDUs, which RLC knows only by their numbers. SNs mostly
 * follow each other, so this keeps runs of them, and forgets the oldest run when there are too
 * many.
 */
#pragma once

#include "util/base.h"

enum {
	PDCP_SN_RUNS = 16
};

struct pdcp_sns {
	uint8_t bits; /* 12 or 18 */
	uint64_t run_count;
	struct pdcp_sn_run {
		uint64_t first_sdu;
		uint32_t first_sn, count;
	} runs[PDCP_SN_RUNS];
};

/* SDU numbers from `first` to before `end`. */
struct sdu_range {
	uint64_t first, end;
};

/* Notes an SDU, whose number must rise. A PDCP control PDU has no SN, and is passed over. */
void pdcp_sns_note(struct pdcp_sns *sns, uint64_t sdu, const uint8_t *pdu, size_t size);

/* The SN of the latest data PDU before SDU number `end`. False if there is none, or it is
 * forgotten. */
bool pdcp_sns_before(const struct pdcp_sns *sns, uint64_t end, uint32_t *sn);

/* The SDUs with `count` SNs from `first_sn` on. Returns the number of ranges. */
size_t pdcp_sns_find(const struct pdcp_sns *sns, uint32_t first_sn, uint32_t count,
		     struct sdu_range ranges[PDCP_SN_RUNS]);

/* Window_Size, TS 38.323 7.2: the SNs that count as being before another. */
static inline uint32_t pdcp_sns_window(const struct pdcp_sns *sns)
{
	return UINT32_C(1) << (sns->bits - 1);
}

static inline uint32_t pdcp_sns_wrap(const struct pdcp_sns *sns, uint32_t sn)
{
	return sn & bit_run(0, sns->bits);
}
