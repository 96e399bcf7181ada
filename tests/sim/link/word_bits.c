/* The joint word's model against real bits: rate matching, Gray-mapped QAM, noise and LLRs. */
#include "sim/link/word_model.h"
#include "support/test.h"
#include "util/rng.h"

enum {
	CODED = 4224, /* base graph 1, lifted by 64 */
	SYSTEMATIC = 1280,
	MAX_SENT = 3 * CODED,
	MAX_QM = 8,
	TRIALS = 6,
};

#define TOLERANCE 0.03 /* bit for each coded bit */

/* The link model charges this for a practical decoder. The receiver here is ideal. */
#define RECEIVER_LOSS_DB 0.76

struct transmission {
	struct rv_code_block block;
	uint8_t word;
	double snr_db;
};

/* Several code blocks that are sent alike, so that the noise averages out. */
struct receiver {
	bool bit[TRIALS][CODED];
	double llr[TRIALS][CODED];
};

static const struct rv_settings joint = {true, 4};
static const struct rv_settings all_settings[] = {{true, 4}, {true, 1}, {false, 4}, {false, 1}};

static struct information information;
static struct word_model model;

__attribute__((constructor)) static void make_tables(void)
{
	information_init(&information);
	word_model_init(&model, &information);
}

static double linear(double db)
{
	return pow(10, db / 10);
}

static double gaussian(struct rng *rng)
{
	return sqrt(rng_exponential(rng, 2)) * cos(2 * M_PI * rng_uniform(rng));
}

/* TS 38.211 5.1, for one axis. The strongest bit is bit 0 of `label`. */
static double amplitude(uint32_t label, uint32_t bits)
{
	double sign = label & 1 ? -1 : 1, value = 1;

	for (uint32_t i = bits - 1; i > 0; i--)
		value = (1U << (bits - i)) - (label >> i & 1 ? -value : value);
	return sign * value;
}

/* `levels` are by label, in standard deviations of the noise. */
static void cross_axis(uint32_t label, uint32_t bits, const double *levels, struct rng *rng,
		       double *llr)
{
	double received = levels[label] + gaussian(rng);
	double likelihood[MAX_QM / 2][2] = {0};

	for (uint32_t guess = 0; guess < 1U << bits; guess++) {
		double distance = received - levels[guess];
		double density = exp(-MIN(distance * distance / 2, 200));

		for (uint32_t i = 0; i < bits; i++)
			likelihood[i][guess >> i & 1] += density;
	}
	for (uint32_t i = 0; i < bits; i++)
		llr[i] = log(likelihood[i][0] / likelihood[i][1]);
}

/* Lists the coded bits in the order in which they go. */
static void match_rate(const struct rv_code_block *block, struct rv_meaning meaning,
		       uint16_t scripted[MAX_SENT])
{
	struct rv_stream streams[RV_STREAMS];
	uint32_t count = 0;
	uint16_t bit = 0;

	rv_word_streams(block, meaning.self_decodable, streams);
	for (size_t i = 0; i < RV_STREAMS; i++) {
		struct rv_matcher matcher =
			rv_matcher_start(streams[i], i == 1 ? 2 : 1, meaning.rv, meaning.versions);

		for (uint32_t j = 0; j < streams[i].coded; j++, bit++)
			for (uint32_t copies = rv_matcher_next(&matcher); copies; copies--)
				scripted[count++] = bit;
	}
	ck_assert_uint_eq(count, block->sent);
}

static void transmit(struct receiver *receiver, const struct rv_settings *settings,
		     struct transmission sent, struct rng *rng)
{
	struct rv_meaning meaning = rv_word_read(settings, &sent.block, sent.word);
	uint32_t qm = sent.block.qm;
	double scale = sqrt(3 * linear(sent.snr_db) / ((1U << qm) - 1));
	double levels[1 << MAX_QM / 2] = {0};
	struct rv_position to[MAX_QM];
	uint16_t scripted[MAX_SENT] = {0};

	match_rate(&sent.block, meaning, scripted);
	for (uint32_t label = 0; label < 1U << qm / 2; label++)
		levels[label] = scale * amplitude(label, qm / 2);
	for (uint32_t i = 0; i < qm; i++)
		to[i] = rv_word_map(meaning.mapping, qm, i);
	for (size_t trial = 0; trial < TRIALS; trial++) {
		for (const uint16_t *bits = scripted; bits < scripted + sent.block.sent;
		     bits += qm) {
			uint32_t label[2] = {0};
			double llr[2][MAX_QM / 2] = {0};

			for (uint32_t i = 0; i < qm; i++)
				label[to[i].position % 2] |=
					(receiver->bit[trial][bits[i]] ^ to[i].inverted)
					<< to[i].position / 2;
			for (size_t axis = 0; axis < 2; axis++)
				cross_axis(label[axis], qm / 2, levels, rng, llr[axis]);
			for (uint32_t i = 0; i < qm; i++)
				receiver->llr[trial][bits[i]] +=
					(to[i].inverted ? -1 : 1) *
					llr[to[i].position % 2][to[i].position / 2];
		}
	}
}

static struct receiver draw_bits(struct rng *rng)
{
	struct receiver receiver = {0};

	for (size_t trial = 0; trial < TRIALS; trial++)
		for (size_t i = 0; i < CODED; i++)
			receiver.bit[trial][i] = rng_chance(rng, 0.5);
	return receiver;
}

/* For each coded bit, as a decoder that trusts the LLRs can use it. */
static double measured(const struct receiver *receiver, uint32_t coded)
{
	double sum = 0;

	for (size_t trial = 0; trial < TRIALS; trial++)
		for (size_t i = 0; i < coded; i++)
			sum += 1 - log2(1 + exp(receiver->llr[trial][i] *
						(receiver->bit[trial][i] ? 1 : -1)));
	return sum / TRIALS / coded;
}

static uint32_t count_received(const struct receiver *receiver, uint32_t among)
{
	uint32_t count = 0;

	for (size_t i = 0; i < among; i++)
		count += receiver->llr[0][i] != 0;
	return count;
}

static struct word_gathered gather(const struct rv_settings *settings,
				   const struct transmission *sent, size_t count)
{
	struct word_round rounds[WORD_MODEL_MAX_ROUNDS];

	for (size_t i = 0; i < count; i++)
		rounds[i] = (struct word_round){
			sent[i].block,
			information_at(&information, sent[i].block.qm,
				       (float)linear(sent[i].snr_db + RECEIVER_LOSS_DB)),
			sent[i].word};
	return word_model_gather(&model, &information, settings, rounds, count);
}

static double modelled(const struct rv_settings *settings, const struct transmission *sent,
		       size_t count)
{
	return gather(settings, sent, count).bits / sent->block.coded;
}

static void assert_agreement(const struct receiver *receiver, const struct rv_settings *settings,
			     const struct transmission *sent, size_t count)
{
	const struct transmission *last = &sent[count - 1];
	struct word_gathered gathered = gather(settings, sent, count);
	uint32_t coded = last->block.coded;
	double truth = measured(receiver, coded);

	ck_assert_msg(fabs(gathered.bits / coded - truth) <= TOLERANCE,
		      "round %zu, word %u, qm %u, %u of %u bits, %.1f dB: %.3f, but measured %.3f",
		      count, last->word, last->block.qm, last->block.sent, coded, last->snr_db,
		      gathered.bits / coded, truth);
	ck_assert_double_eq_tol(gathered.received, count_received(receiver, coded),
				TOLERANCE * coded);
	ck_assert_double_eq_tol(gathered.systematic, count_received(receiver, SYSTEMATIC),
				TOLERANCE * coded);
}

static struct rv_code_block block_of(uint32_t coded, double s, uint8_t qm)
{
	return (struct rv_code_block){coded, SYSTEMATIC, (uint32_t)lround(s * coded / qm) * qm, qm};
}

/* About where a modulation carries half its bits. */
static double middle_db(uint32_t qm)
{
	return 2.25 * qm - 4;
}

/* Words that mean the same in two settings are sent once, and judged under both. */
static void try_each_word(const struct receiver *held, struct transmission first, struct rng *rng)
{
	struct transmission sent[] = {first, first};
	struct receiver receiver;

	for (sent[1].word = 0; sent[1].word < RV_WORDS; sent[1].word++) {
		struct rv_meaning before = {0};

		for (size_t i = 0; i < COUNT_OF(all_settings); i++) {
			const struct rv_settings *settings = &all_settings[i];
			struct rv_meaning meaning =
				rv_word_read(settings, &first.block, sent[1].word);

			if (i == 0 || memcmp(&meaning, &before, sizeof(meaning)) != 0) {
				receiver = *held;
				transmit(&receiver, settings, sent[1], rng);
			}
			before = meaning;
			assert_agreement(&receiver, settings, sent, 2);
		}
	}
}

/* Each row of the word's table, and the edges at which versions fit together exactly. */
static const double shares[] = {0.35, 0.5, 0.6, 0.75, 0.85, 0.95, 1, 1.2, 1.5, 2};

TEST_EACH(the_model_agrees_with_real_bits_after_each_second_word, 2 * COUNT_OF(shares))
{
	struct rv_code_block block = block_of(CODED, shares[run / 2], run % 2 ? 6 : 4);
	struct rng rng = rng_seed(1, run);

	for (int offset_db = -4; offset_db <= 3; offset_db += 7) {
		struct transmission first = {block, 0, middle_db(block.qm) + offset_db};
		struct receiver held = draw_bits(&rng);

		transmit(&held, &joint, first, &rng); /* word 0 means the same in all settings */
		assert_agreement(&held, &joint, &first, 1);
		try_each_word(&held, first, &rng);
	}
}

TEST_EACH(the_model_agrees_over_rounds_that_vary_in_a_limited_buffer, 40)
{
	struct rng rng = rng_seed(2, run);
	const struct rv_settings *settings = &all_settings[run % COUNT_OF(all_settings)];
	uint32_t coded = rng_between(&rng, 3 * SYSTEMATIC / 2, CODED);
	struct receiver receiver = draw_bits(&rng);
	struct transmission sent[4];

	for (size_t i = 0; i < COUNT_OF(sent); i++) {
		sent[i].block = i && rng_chance(&rng, 0.6)
					? sent[i - 1].block
					: block_of(coded, 0.3 + 1.5 * rng_uniform(&rng),
						   2 * rng_between(&rng, 1, 4));
		sent[i].word = i ? rng_between(&rng, 0, RV_WORDS - 1) : 0;
		sent[i].snr_db = middle_db(sent[i].block.qm) - 8 + 10 * rng_uniform(&rng);
		transmit(&receiver, settings, sent[i], &rng);
		assert_agreement(&receiver, settings, sent, i + 1);
	}
}

static double measure_rounds(const struct transmission *sent, size_t count)
{
	struct rng rng = rng_seed(3, 0);
	struct receiver receiver = draw_bits(&rng);

	for (size_t i = 0; i < count; i++)
		transmit(&receiver, &joint, sent[i], &rng);
	return measured(&receiver, CODED);
}

TEST_EACH(a_remapped_second_transmission_gathers_more_than_a_repeated_one, 3)
{
	struct transmission first = {block_of(CODED, 1, 4), 0, 2 + 3 * run};
	struct transmission repeated[] = {first, first}, remapped[] = {first, first};
	struct transmission added_symbols = {first.block, 0, first.snr_db + 10 * log10(2)};

	remapped[1].word = 1;
	ck_assert_double_gt(measure_rounds(remapped, 2), measure_rounds(repeated, 2) + 0.02);
	ck_assert_double_gt(modelled(&joint, remapped, 2), modelled(&joint, repeated, 2) + 0.02);
	/* A repetition could also be combined before it is demapped, which serves it better. */
	ck_assert_double_gt(measure_rounds(remapped, 2), measure_rounds(&added_symbols, 1));
}

TEST(inverting_the_weakest_pair_evens_out_the_strong_one)
{
	struct transmission first = {block_of(CODED, 1, 4), 0, 3};
	struct transmission repeated[] = {first, first}, inverted[] = {first, first};
	double gain;

	inverted[1].word = 2;
	gain = measure_rounds(inverted, 2) - measure_rounds(repeated, 2);
	ck_assert_double_gt(gain, 0.02);
	ck_assert_double_eq_tol(modelled(&joint, inverted, 2) - modelled(&joint, repeated, 2), gain,
				0.01);
}

TEST(a_first_transmission_gives_what_its_bits_carry)
{
	struct word_round rounds[] = {{block_of(CODED, 0.5, 6), 0.7F, 0},
				      {block_of(CODED, 0.5, 6), 0, 1}};

	/* A round in which nothing was received changes nothing. */
	for (size_t count = 1; count <= COUNT_OF(rounds); count++) {
		struct word_gathered gathered =
			word_model_gather(&model, &information, &joint, rounds, count);

		ck_assert_double_eq_tol(gathered.bits / gathered.received, 0.7, 0.003);
		ck_assert_uint_eq(gathered.received, CODED / 2);
		ck_assert_uint_eq(gathered.systematic, SYSTEMATIC);
	}
}

TEST_EACH(information_stays_within_the_bits_received_at_any_size_and_strength, 20)
{
	struct rng rng = rng_seed(4, run);
	uint32_t coded = rng_between(&rng, 1, run % 2 ? 25344 : 8);
	uint32_t systematic = rng_between(&rng, 1, coded);
	struct word_round rounds[WORD_MODEL_MAX_ROUNDS];

	for (size_t i = 0; i < COUNT_OF(rounds); i++) {
		struct word_gathered gathered;

		rounds[i] = (struct word_round){{coded, systematic, rng_between(&rng, 0, 5 * coded),
						 2 * rng_between(&rng, 1, 4)},
						(float)rng_between(&rng, 0, 4) / 4,
						rng_between(&rng, 0, RV_WORDS - 1)};
		gathered = word_model_gather(&model, &information, &joint, rounds, i + 1);
		ck_assert(gathered.bits >= 0 && gathered.bits <= gathered.received + RV_STREAMS);
		ck_assert(gathered.received <= coded && gathered.systematic <= systematic);
	}
}

/* The first transmission falls just short of the code rate, as after most failures. */
TEST_EACH(the_chosen_word_adds_nearly_the_most, 4 * COUNT_OF(all_settings))
{
	const struct rv_settings *settings = &all_settings[run / 4];
	const uint32_t steps = 100;
	double missed = 0;

	for (uint32_t step = 0; step < steps; step++) {
		struct rv_code_block block =
			block_of(CODED, 0.35 + 0.013 * step, 2 + 2 * (run % 4));
		struct word_round first = {block, 0.9F * SYSTEMATIC / (float)block.sent, 0};
		struct word_round rounds[] = {first, first};
		struct rv_round sent = rv_word_round(&block, 0);
		double bits[RV_WORDS], most = 0;

		for (uint32_t word = 0; word < RV_WORDS; word++) {
			rounds[1].word = word;
			bits[word] =
				word_model_gather(&model, &information, settings, rounds, 2).bits;
			most = fmax(most, bits[word]);
		}
		missed += most - bits[rv_word_choose(settings, &block, &sent, 1)];
	}
	ck_assert_double_lt(missed / steps / CODED, 0.005);
}
