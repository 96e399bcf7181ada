/* Each way through the vector instructions that this processor has, against the plain rule. */
#include <string.h>
#include <zlib.h>

#include "fapi/crc.h"
#include "fapi/words.h"
#include "support/test.h"
#include "util/rng.h"

enum {
	ROOM_BYTES = 70000,
	TRIALS = 400,
};

static uint8_t source[ROOM_BYTES], actual[ROOM_BYTES], expected[ROOM_BYTES];

static struct rng fill_source(void)
{
	struct rng rng = rng_seed(1, 0);

	for (size_t i = 0; i < sizeof(source); i++)
		source[i] = (uint8_t)rng_next(&rng);
	return rng;
}

/* Mostly short, where the ends of a run meet. */
static size_t draw_size(struct rng *rng, size_t trial)
{
	return trial < 200 ? trial : rng_between(rng, 0, trial % 16 ? 3000 : 65000);
}

static void assert_reverses(enum words_way way, size_t to, size_t from, size_t size, bool in_place)
{
	memcpy(actual, source, sizeof(source));
	memcpy(expected, source, sizeof(source));
	for (size_t i = 0; i < (size + 3) / 4 * 4; i++)
		expected[to + i] = (i ^ 3) < size ? source[from + (i ^ 3)] : 0;
	words_reverse(way, actual + to, (in_place ? actual : source) + from, size);
	ck_assert_msg(memcmp(actual, expected, sizeof(actual)) == 0,
		      "way %d, %zu bytes from %zu to %zu", way, size, from, to);
}

TEST(every_way_reverses_the_same_words_and_touches_no_others)
{
	struct rng rng = fill_source();

	for (size_t trial = 0; trial < TRIALS; trial++) {
		size_t to = rng_between(&rng, 0, 63), from = to + rng_between(&rng, 0, 70);
		size_t size = draw_size(&rng, trial);

		for (enum words_way way = 0; way <= words_fastest_way(); way++) {
			assert_reverses(way, to, from, size, false);
			assert_reverses(way, to, from, size, true);
			assert_reverses(way, to, to, size, true);
		}
	}
}

TEST(the_crc_is_zlibs_at_any_size_and_alignment)
{
	struct rng rng = fill_source();

	for (size_t trial = 0; trial < (size_t)4 * TRIALS; trial++) {
		const uint8_t *bytes = source + rng_between(&rng, 0, 63);
		uint32_t before = (uint32_t)rng_next(&rng);
		size_t size = draw_size(&rng, trial);

		ck_assert_uint_eq(crc_add(before, bytes, size), crc32(before, bytes, (uInt)size));
	}
}
