/*
 * The slot path allocates nothing: decoding indications, mac_receive(), mac_amend(), encoding
 * requests, and the recorder. The MAC uses the heap only when a UE comes or goes, and when a
 * bearer's queue or reassembly buffer must hold more than ever before. These double, and stay.
 */
#include <stdlib.h>
#include <string.h>

#include "support/scenario.h"
#include "support/test.h"

enum {
	QUIET_TENTHS = 10, /* of a second on air, in a row */
	MOST_TENTHS = 200,
};

/* Volatile, because the compiler takes it that malloc() touches nothing of the program's. */
static volatile bool is_counting;
static volatile uint64_t heap_calls;

static void count_call(void)
{
	heap_calls += is_counting;
}

/* Both ways also see what libraries allocate. */
// NOLINTBEGIN(bugprone-reserved-identifier,readability-inconsistent-declaration-parameter-name)
#ifdef __SANITIZE_ADDRESS__
void __sanitizer_malloc_hook(const volatile void *block, size_t size);
void __sanitizer_free_hook(const volatile void *block);

void __sanitizer_malloc_hook(const volatile void *block __attribute__((unused)),
			     size_t size __attribute__((unused)))
{
	count_call();
}

void __sanitizer_free_hook(const volatile void *block __attribute__((unused)))
{
	count_call();
}
#else
void *__libc_malloc(size_t size);
void *__libc_calloc(size_t count, size_t size);
void *__libc_realloc(void *block, size_t size);
void *__libc_memalign(size_t alignment, size_t size);
void __libc_free(void *block);

void *malloc(size_t size)
{
	count_call();
	return __libc_malloc(size);
}

void *calloc(size_t count, size_t size)
{
	count_call();
	return __libc_calloc(count, size);
}

void *realloc(void *block, size_t size)
{
	count_call();
	return __libc_realloc(block, size);
}

void *aligned_alloc(size_t alignment, size_t size)
{
	count_call();
	return __libc_memalign(alignment, size);
}

void free(void *block)
{
	count_call();
	__libc_free(block);
}
#endif
// NOLINTEND(bugprone-reserved-identifier,readability-inconsistent-declaration-parameter-name)

static void count_in_macs_turn(struct run_tap *tap __attribute__((unused)), bool is_macs)
{
	is_counting = is_macs;
}

static uint64_t heap_calls_in(struct simulation *cell, struct run_tap *tap, double seconds)
{
	heap_calls = 0;
	run_set_tap(cell->run, tap);
	scenario_continue(cell, seconds);
	run_set_tap(cell->run, NULL);
	return heap_calls;
}

static struct simulation start(const char *file, struct config_overrides overrides)
{
	return scenario_run(test_config_file(test_source_path(file), overrides), 0.01);
}

#define AT(member) offsetof(struct stats, member)

/* Each with some counters that must rise while the heap is left alone. */
static const struct {
	const char *file, *setting;
	size_t counters[3];
} cells[] = {
	{"conf/campus.yaml",
	 "ues.0.count=8",
	 {AT(link[DOWNLINK].grant_free), AT(link[UPLINK].grant_free),
	  AT(slices[1].resource_elements[UPLINK])}},
	{"conf/urllc.yaml",
	 "faults.lose_feedback=0.02",
	 {AT(dl.punctures), AT(link[DOWNLINK].partial_retransmissions), AT(dl.lch_grants)}},
	{"conf/uplink.yaml",
	 "ues.0.count=2",
	 {AT(ul.pusch_ack_bits), AT(link[UPLINK].retransmissions),
	  AT(link[UPLINK].delivered_bytes)}},
	{"conf/extended.yaml",
	 "events=[]",
	 {AT(dl.dch_grants), AT(dl.punctures), AT(link[UPLINK].delivered_bytes)}},
};

static uint64_t counter_at(const struct stats *stats, size_t offset)
{
	return *(const uint64_t *)((const char *)stats + offset);
}

/* Random traffic sets a new record now and then, ever more rarely, so the warm-up has no set end.
 */
TEST_EACH(slot_path_leaves_the_heap_alone_once_the_queues_have_grown, COUNT_OF(cells))
{
	struct run_tap tap = {.turn = count_in_macs_turn};
	struct simulation cell = start(cells[run].file, TEST_SET(cells[run].setting));
	static struct stats before;

	for (uint32_t quiet = 0, tries = 0; quiet < QUIET_TENTHS; tries++) {
		ck_assert_msg(tries < MOST_TENTHS, "%s keeps using the heap", cells[run].file);
		if (quiet == 0)
			before = *cell.stats;
		quiet = heap_calls_in(&cell, &tap, 0.1) ? 0 : quiet + 1;
	}
	for (size_t i = 0; i < COUNT_OF(cells[run].counters); i++)
		ck_assert_msg(counter_at(cell.stats, cells[run].counters[i]) >
				      counter_at(&before, cells[run].counters[i]),
			      "counter %zu of %s stood still", i, cells[run].file);
	scenario_free(&cell);
}

/* Requests are seen in the PHY's turn, and indications in the MAC's. */
static bool squander(struct run_tap *tap __attribute__((unused)), const struct p7_message *message)
{
	if (message->id == P7_SLOT || message->id == P7_UL_TTI) {
		char *volatile blocks[] = {malloc(1), calloc(1, 1), strdup("by a library")};

		for (size_t i = 0; i < COUNT_OF(blocks); i++)
			free(blocks[i]);
	}
	return true;
}

TEST(each_call_in_the_macs_turn_is_counted_and_none_in_the_phys)
{
	struct run_tap tap = {.see = squander, .turn = count_in_macs_turn};
	struct simulation cell = scenario_run(test_config("ues: [{count: 1}]"), 0.01);
	uint64_t slots = cell.stats->slots, calls = heap_calls_in(&cell, &tap, 0.01);

	ck_assert_uint_eq(calls, 6 * (cell.stats->slots - slots));
	ck_assert_uint_gt(calls, 0);
	scenario_free(&cell);
}

TEST(broadcast_allocates_nothing_but_an_arrival_does)
{
	struct run_tap tap = {.turn = count_in_macs_turn};
	struct simulation cell =
		start("conf/campus.yaml", TEST_SET("ues=[{count: 1, attach: random-access}]"));

	ck_assert_uint_gt(heap_calls_in(&cell, &tap, 0.2), 0);
	ck_assert_uint_eq(cell.stats->access.arrivals, 1);
	ck_assert_uint_eq(heap_calls_in(&cell, &tap, 0.4), 0);
	scenario_free(&cell);
}
