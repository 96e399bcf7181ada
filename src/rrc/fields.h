/* Shorthands for the types of TS 38.331, for the files of this folder. See util/per.h. */
#pragma once

#include "nr/allocation.h"
#include "util/per.h"

/* INTEGER (low..high) in a variable of any type, which a reader sets. */
#define RRC_NUMBER(per, variable, low, high) \
	((variable) = (__typeof__(variable))per_integer(per, (int64_t)(variable), low, high))

/* ENUMERATED in a variable, by the values that its items stand for. */
#define RRC_VALUE(per, variable, values, count) \
	((variable) = (__typeof__(variable))PER_ENUMERATED(per, variable, values, count))

/* Bits that we always write alike, and without which we cannot read on. */
static inline void rrc_fixed_bits(struct per *per, uint64_t value, uint32_t count)
{
	if (per_bits(per, value, count) != value)
		per_fail(per, "it has a field or a value that we do not read");
}

static inline void rrc_fixed_index(struct per *per, uint32_t index, uint32_t count)
{
	rrc_fixed_bits(per, index, log2_ceil(count));
}

/*
 * How a SEQUENCE starts: a character for its extension marker, if it has one, and for each
 * OPTIONAL field. '1' and '0' are present and absent; '.' is a marker without additions.
 */
static inline void rrc_preamble(struct per *per, const char *bits)
{
	for (; *bits; bits++)
		rrc_fixed_bits(per, *bits == '1', 1);
}

/* The alternative `setup` of SetupRelease. */
static inline void rrc_setup(struct per *per)
{
	rrc_fixed_bits(per, 1, 1);
}
