#include <string.h>

#include "fapi/p7.h"
#include "sim/faults.h"
#include "support/test.h"

enum {
	DATAGRAMS = 4000 /* SLOT.indications and UCI.indications in turn */
};

struct tally {
	struct faults_sink sink;
	uint32_t slots, feedback, damaged, overtaken, intact;
	uint32_t highest;
};

/* Carries its number twice, so that any damage shows. */
static void make(uint8_t datagram[16], uint32_t number)
{
	memset(datagram, 0, 16);
	datagram[3] = number % 2 ? P7_UCI : P7_SLOT;
	memcpy(&datagram[4], &number, sizeof(number));
	memcpy(&datagram[12], &number, sizeof(number));
}

static void count(struct faults_sink *sink, const uint8_t *datagram, size_t size)
{
	struct tally *tally = CONTAINER_OF(sink, struct tally, sink);
	uint8_t expected[16];
	uint32_t number = 0;

	if (size == sizeof(expected))
		memcpy(&number, &datagram[4], sizeof(number));
	make(expected, number);
	if (size != sizeof(expected) || memcmp(datagram, expected, size) != 0) {
		tally->damaged++;
		return;
	}
	*(number % 2 ? &tally->feedback : &tally->slots) += 1;
	tally->overtaken += number < tally->highest;
	tally->highest = MAX(tally->highest, number);
}

static const struct {
	struct faults_config config;
	double slots, feedback, damaged, overtaken, intact;
} cases[] = {
	{{.corrupt = 0}, 2000, 2000, 0, 0, 4000},
	{{.lose_feedback = 0.3}, 2000, 1400, 0, 0, 3400},
	{{.repeat_feedback = 0.3}, 2000, 2600, 0, 0, 4000},
	{{.skip_slots = 0.3}, 1400, 2000, 0, 0, 3400},
	{{.reorder = 1}, 2000, 2000, 0, 2000, 2000},
	{{.corrupt = 0.3}, 1400, 1400, 1200, 0, 2800},
	{{.corrupt = 1}, 0, 0, 4000, 0, 0},
};

TEST_EACH(each_fault_strikes_its_share_of_its_messages, COUNT_OF(cases))
{
	struct tally tally = {.sink.deliver = count};
	struct faults *faults = faults_create(&cases[run].config, 1, &tally.sink);

	for (uint32_t i = 0; i < DATAGRAMS; i++) {
		uint8_t datagram[16];

		make(datagram, i);
		tally.intact += faults_pass(faults, datagram, sizeof(datagram));
	}
	ck_assert_double_eq_tol(tally.slots, cases[run].slots, 0.5 + cases[run].slots / 20);
	ck_assert_double_eq_tol(tally.feedback, cases[run].feedback,
				0.5 + cases[run].feedback / 20);
	ck_assert_double_eq_tol(tally.damaged, cases[run].damaged, 0.5 + cases[run].damaged / 20);
	ck_assert_double_eq_tol(tally.overtaken, cases[run].overtaken, 0.5);
	ck_assert_double_eq_tol(tally.intact, cases[run].intact, 0.5 + cases[run].intact / 20);
	faults_destroy(faults);
}
