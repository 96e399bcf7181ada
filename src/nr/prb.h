/* Sets of physical resource blocks (PRBs), as bitmaps and as contiguous runs. */
#pragma once

#include "util/base.h"

enum {
	PRB_MAX = 273,
	PRB_SUBCARRIERS = 12,
	PRB_WORDS = (PRB_MAX + 63) / 64,
};

struct prb_set {
	uint64_t word[PRB_WORDS];
};

struct prb_run {
	uint16_t first, count;
};

static inline bool prb_runs_overlap(struct prb_run a, struct prb_run b)
{
	return MAX(a.first, b.first) < MIN(a.first + a.count, b.first + b.count);
}

static inline uint32_t prb_run_end(struct prb_run run)
{
	return (uint32_t)run.first + run.count;
}

#define FOR_EACH_WORD(i) _Pragma("GCC unroll 8") for (size_t(i) = 0; (i) < PRB_WORDS; (i)++)

static inline void prb_set_put_run(struct prb_set *set, struct prb_run run)
{
	for (uint32_t first = run.first; first < prb_run_end(run); first = (first / 64 + 1) * 64) {
		uint32_t count = MIN(prb_run_end(run) - first, 64 - first % 64);

		set->word[first / 64] |= UINT64_MAX >> (64 - count) << (first % 64);
	}
}

static inline struct prb_set prb_set_of(struct prb_run run)
{
	struct prb_set set = {0};

	prb_set_put_run(&set, run);
	return set;
}

static inline bool prb_set_has(const struct prb_set *set, uint32_t prb)
{
	return set->word[prb / 64] >> (prb % 64) & 1;
}

static inline void prb_set_put(struct prb_set *set, uint32_t prb)
{
	set->word[prb / 64] |= UINT64_C(1) << (prb % 64);
}

static inline void prb_set_add(struct prb_set *set, const struct prb_set *more)
{
	FOR_EACH_WORD(i)
		set->word[i] |= more->word[i];
}

static inline void prb_set_remove(struct prb_set *set, const struct prb_set *less)
{
	FOR_EACH_WORD(i)
		set->word[i] &= ~less->word[i];
}

static inline bool prb_set_overlaps(const struct prb_set *a, const struct prb_set *b)
{
	uint64_t common = 0;

	FOR_EACH_WORD(i)
		common |= a->word[i] & b->word[i];
	return common != 0;
}

static inline uint32_t prb_set_count(const struct prb_set *set)
{
	uint32_t count = 0;

	FOR_EACH_WORD(i)
		count += count_bits(set->word[i]);
	return count;
}

/* The first run of members at or above `from`; its count is 0 if there is none. */
struct prb_run prb_set_next_run(const struct prb_set *set, uint32_t from);

#define FOR_EACH_RUN(run, set) \
	for (struct prb_run(run) = prb_set_next_run(set, 0); (run).count; \
	     (run) = prb_set_next_run(set, prb_run_end(run)))
