#include "io/capture/ring.h"

#include "support/test.h"
#include "util/rng.h"

enum {
	CAPACITY = 101,
	MOST_BYTES = 40,
};

TEST_EACH(bytes_leave_as_they_came_and_a_put_fails_only_without_room, 4)
{
	struct rng rng = rng_seed((uint64_t)run, 0);
	uint8_t bytes[MOST_BYTES];
	size_t put = 0, taken = 0, refusals = 0;
	struct ring ring;

	ck_assert(ring_init(&ring, CAPACITY));
	for (int step = 0; step < 2000; step++) {
		size_t size = rng_between(&rng, 0, MOST_BYTES), cut = rng_between(&rng, 0, size);
		const struct ring_part parts[] = {{bytes, cut}, {bytes + cut, size - cut}};
		bool fits = put - taken + size <= CAPACITY, is_there;

		for (size_t i = 0; i < size; i++)
			bytes[i] = (uint8_t)(put + i);
		ck_assert_int_eq(ring_put(&ring, parts, COUNT_OF(parts)), fits);
		put += fits ? size : 0;
		refusals += !fits;

		size = rng_between(&rng, 0, MOST_BYTES);
		is_there = put - taken >= size;
		ck_assert_int_eq(ring_take(&ring, bytes, size), is_there);
		for (size_t i = 0; is_there && i < size; i++)
			ck_assert_uint_eq(bytes[i], (uint8_t)taken++);
	}
	ck_assert_uint_gt(refusals, 0);
	ring_free(&ring);
}
