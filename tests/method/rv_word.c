#include "method/rv_word.h"

#include "support/test.h"
#include "util/rng.h"

enum {
	TRIALS = 300,
	ROUNDS = 16,
};

static const struct rv_settings joint = {true, 4}, versions_only = {false, 4};

static struct rv_code_block random_code_block(struct rng *rng)
{
	uint32_t coded = rng_between(rng, 30, 3000);

	return (struct rv_code_block){coded, coded * rng_between(rng, 15, 90) / 100,
				      rng_between(rng, 1, 2 * coded),
				      (uint8_t)(2 * rng_between(rng, 1, 4))};
}

/* Each side of each bound, of 900 coded bits: the version and mapping of words 0 to 3. */
static const struct {
	uint32_t sent;
	const char *pairs;
} rows[] = {
	{449, "00 10 20 30"}, {450, "00 10 20 01"},  {599, "00 10 20 01"},  {600, "00 10 01 11"},
	{719, "00 10 01 11"}, {720, "00 01 02 10"},  {809, "00 01 02 10"},  {810, "00 01 02 03"},
	{900, "00 01 02 03"}, {1200, "00 01 02 03"}, {1201, "00 10 01 11"},
};

TEST_EACH(the_share_that_is_sent_picks_the_row, COUNT_OF(rows))
{
	const struct rv_code_block code_block = {900, 300, rows[run].sent, 4};
	bool repeats = code_block.sent >= code_block.coded;

	for (size_t word = 0; word < RV_WORDS / 2; word++) {
		struct rv_meaning low = rv_word_read(&joint, &code_block, (uint32_t)word);
		struct rv_meaning high = rv_word_read(&joint, &code_block, (uint32_t)word + 4);

		ck_assert_int_eq(low.rv, rows[run].pairs[3 * word] - '0');
		ck_assert_int_eq(low.mapping, rows[run].pairs[3 * word + 1] - '0');
		ck_assert(low.self_decodable && high.self_decodable == repeats);
		ck_assert_int_eq(high.rv, low.rv + (repeats ? low.versions / 2 : 0));
		ck_assert_int_eq(high.mapping, low.mapping);
	}
}

TEST_EACH(in_qpsk_and_in_the_baseline_every_word_is_a_version, RV_WORDS)
{
	const struct rv_code_block qpsk = {900, 300, 850, 2}, qam = {900, 300, 900, 6};
	struct rv_meaning punctured = rv_word_read(&(struct rv_settings){true, 1}, &qpsk, run);
	struct rv_meaning repeated = rv_word_read(&versions_only, &qam, run);

	ck_assert(punctured.self_decodable == (run == 0) && !punctured.mapping);
	ck_assert_int_eq(punctured.rv, MAX(run - 1, 0));
	ck_assert(repeated.self_decodable && repeated.rv == run && !repeated.mapping);
}

TEST(the_streams_share_exactly_what_is_sent)
{
	struct rng rng = rng_seed(1, 0);

	for (int trial = 0; trial < TRIALS; trial++) {
		const struct rv_code_block code_block = random_code_block(&rng);
		bool self_decodable = trial % 2;
		struct rv_stream streams[RV_STREAMS];

		rv_word_streams(&code_block, self_decodable, streams);
		ck_assert_uint_eq(streams[0].sent + streams[1].sent + streams[2].sent,
				  code_block.sent);
		ck_assert_uint_eq(streams[0].coded + streams[1].coded + streams[2].coded,
				  code_block.coded);
		if (code_block.sent >= code_block.coded)
			continue;
		for (size_t i = 0; i < RV_STREAMS; i++)
			ck_assert_uint_le(streams[i].sent, streams[i].coded);
		if (self_decodable)
			ck_assert_uint_eq(streams[0].sent,
					  MIN(code_block.sent, code_block.systematic));
		else
			ck_assert_uint_eq(
				streams[1].sent + streams[2].sent,
				MIN(code_block.sent, code_block.coded - code_block.systematic));
	}
}

TEST(a_version_sends_its_bits_evenly_and_those_past_the_last_cycle)
{
	struct rng rng = rng_seed(2, 0);

	for (uint32_t trial = 0; trial < TRIALS; trial++) {
		const struct rv_stream stream = {rng_between(&rng, 1, 99),
						 rng_between(&rng, 0, 250)};
		uint32_t versions = rng_between(&rng, 1, RV_WORDS), a = 1 + trial % 2, sent = 0;
		struct rv_matcher first = rv_matcher_start(stream, a, trial % versions, versions);
		struct rv_matcher later = rv_matcher_start(stream, a, trial, versions);

		for (uint32_t bit = 0; bit < stream.coded; bit++) {
			uint32_t copies = rv_matcher_next(&first);

			if (copies - stream.sent / stream.coded > 1 ||
			    copies != rv_matcher_next(&later))
				ck_abort_msg("trial %u, bit %u", trial, bit);
			sent += copies;
		}
		ck_assert_uint_eq(sent, stream.sent);
	}
}

TEST_EACH(the_versions_of_a_stream_complement_each_other, RV_WORDS)
{
	const struct rv_stream stream = {12 * (run + 1U), 12};
	uint8_t copies[12 * RV_WORDS] = {0};

	for (int rv = 0; rv <= run; rv++) {
		struct rv_matcher matcher = rv_matcher_start(stream, 1 + run % 2, rv, run + 1);

		for (uint32_t bit = 0; bit < stream.coded; bit++)
			copies[bit] += (uint8_t)rv_matcher_next(&matcher);
	}
	for (uint32_t bit = 0; bit < stream.coded; bit++)
		ck_assert_uint_eq(copies[bit], 1);
}

TEST_EACH(a_mapping_reverses_the_pairs_or_inverts_the_weakest, 4)
{
	static const char *const positions[] = {"012345", "452301"};

	for (uint32_t index = 0; index < 6; index++) {
		struct rv_position to = rv_word_map(run, 6, index);

		ck_assert_int_eq(to.position, positions[run % 2][index] - '0');
		ck_assert(to.inverted == (run >= 2 && to.position >= 4));
	}
}

static struct rv_meaning second_choice(const struct rv_code_block *code_block)
{
	struct rv_round first =
		rv_word_round(code_block, rv_word_choose(&joint, code_block, NULL, 0));

	ck_assert_uint_eq(first.word, 0);
	return rv_word_read(&joint, code_block, rv_word_choose(&joint, code_block, &first, 1));
}

TEST(the_second_word_sends_new_bits_if_there_are_any_and_else_remaps)
{
	struct rv_meaning punctured = second_choice(&(struct rv_code_block){900, 300, 330, 4});
	struct rv_meaning repeated = second_choice(&(struct rv_code_block){900, 300, 900, 4});

	ck_assert(!punctured.self_decodable);
	ck_assert(repeated.mapping & 1);
}

/* A process that has run out of new words goes round them, and does not stay on one. */
TEST_EACH(more_rounds_than_versions_just_cycle, 2)
{
	const struct rv_settings *settings = run ? &joint : &versions_only;
	struct rng rng = rng_seed(3, (uint64_t)run);

	for (int trial = 0; trial < TRIALS / 10; trial++) {
		struct rv_code_block code_block = random_code_block(&rng);
		struct rv_round rounds[ROUNDS];
		uint32_t late_words = 0;

		code_block.sent = code_block.coded * rng_between(&rng, 20, 80) / 100;
		for (size_t count = 0; count < ROUNDS; count++) {
			uint8_t word = rv_word_choose(settings, &code_block, rounds, count);
			struct rv_meaning meaning = rv_word_read(settings, &code_block, word);

			ck_assert(word < RV_WORDS && meaning.rv < meaning.versions);
			rounds[count] = rv_word_round(&code_block, word);
			late_words |= (uint32_t)(count >= RV_WORDS) << word;
		}
		ck_assert_uint_ge(count_bits(late_words), 2);
	}
}
