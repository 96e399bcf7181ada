#include "mac/duplicates.h"

#include <string.h>

enum {
	DIGEST_WORDS = 12 /* past the headers of MAC, RLC, PDCP, IPv6 and TCP */
};

static uint32_t digest_of(struct p7_bytes tb)
{
	const uint64_t golden_ratio = UINT64_C(0x9e3779b97f4a7c15);
	uint64_t words[DIGEST_WORDS] = {0}, digest = 0;

	memcpy(words, tb.data, MIN((size_t)tb.size, sizeof(words)));
	for (size_t i = 0; i < DIGEST_WORDS; i++)
		digest = (digest ^ digest >> 32 ^ words[i]) * golden_ratio;
	return (uint32_t)(digest >> 32);
}

bool duplicates_check(struct last_tb *last, bool ndi, struct p7_bytes tb)
{
	const struct last_tb before = *last;

	*last = (struct last_tb){tb.size, digest_of(tb), ndi};
	return before.ndi == ndi && before.size == last->size && before.digest == last->digest;
}
