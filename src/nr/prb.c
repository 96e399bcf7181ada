#include "nr/prb.h"

enum {
	SET_BITS = 64 * PRB_WORDS
};

/* The first PRB at or above `from` that is in the set (or is not); SET_BITS if none. */
static uint32_t find(const struct prb_set *set, uint32_t from, bool member)
{
	for (; from < SET_BITS; from = (from / 64 + 1) * 64) {
		uint64_t word = member ? set->word[from / 64] : ~set->word[from / 64];

		word >>= from % 64;
		if (word)
			return from + lowest_bit(word);
	}
	return SET_BITS;
}

struct prb_run prb_set_next_run(const struct prb_set *set, uint32_t from)
{
	uint32_t first = find(set, from, true);

	return (struct prb_run){(uint16_t)first, (uint16_t)(find(set, first, false) - first)};
}
