#include "util/heap.h"
#include "support/test.h"
#include "util/rng.h"

enum {
	ITEMS = 40,
	ABSENT = -1,
};

TEST_EACH(walk_lists_what_was_put_and_not_removed_in_order, 30)
{
	struct rng rng = rng_seed(4, (uint64_t)run);
	const struct heap_entry *entry;
	int64_t keys[ITEMS], previous = 0;
	struct heap_walk walk;
	struct heap heap;

	ck_assert(heap_init(&heap, ITEMS));
	for (size_t i = 0; i < ITEMS; i++)
		keys[i] = ABSENT;
	for (int step = 0; step < 500; step++) {
		uint32_t item = rng_between(&rng, 0, ITEMS - 1);

		keys[item] = rng_chance(&rng, 0.3) ? ABSENT : (int64_t)rng_between(&rng, 0, 20);
		if (keys[item] == ABSENT)
			heap_remove(&heap, item);
		else
			heap_put(&heap, item, keys[item]);
	}
	for (heap_walk_start(&walk, &heap); (entry = heap_walk_next(&walk));) {
		ck_assert_int_eq(entry->key, keys[entry->item]);
		ck_assert_int_ge(entry->key * ITEMS + entry->item, previous);
		previous = entry->key * ITEMS + entry->item;
		keys[entry->item] = ABSENT;
	}
	for (size_t i = 0; i < ITEMS; i++)
		ck_assert_int_eq(keys[i], ABSENT);
	heap_free(&heap);
}
