#include "method/uci_cw.h"

#include "support/test.h"
#include "util/rng.h"

enum {
	METHODS = UCI_METHOD_LAYER_WEIGHTED + 1,
	TRIALS = 500,
	AMPLE_RES = 1 << 30,
};

/* Rates of 2 and 0.5, on two layers and on one. */
static const struct uci_codeword unequal[2] = {{4000, 1000, 2, 2, false}, {500, 1000, 1, 1, false}};
static const struct uci_load load = {{9, 9, 3}, {4000, 2000, 2000}};

static struct uci_cw_settings plain(enum uci_method method)
{
	return (struct uci_cw_settings){method,	    UCI_COUNTING_LAYERS, 2,
					UCI_CW_ONE, UCI_CW_ONE,		 {UCI_CW_ONE, UCI_CW_ONE}};
}

static uint32_t ack_res(struct uci_cw_settings settings, const struct uci_codeword codewords[2])
{
	return uci_cw_size(&settings, codewords, &load, false, AMPLE_RES).per_layer.res[UCI_ACK];
}

static struct uci_codeword random_codeword(struct rng *rng, uint8_t layers)
{
	uint64_t res = rng_between(rng, 100, 40000);

	return (struct uci_codeword){res * layers * rng_between(rng, 10, 600) / 100, res, layers,
				     layers, false};
}

static struct uci_codeword resent(struct uci_codeword codeword, uint8_t layers)
{
	codeword.layers_now = layers;
	codeword.is_retransmitted = true;
	return codeword;
}

TEST_EACH(each_method_sizes_the_ack_by_its_own_mean_of_the_rates, METHODS)
{
	/* 9 bits x 4 / 3 layers, times 1/2, 2, 5/4, 2/3 and 2/3 */
	static const uint32_t expected[METHODS] = {6, 24, 15, 8, 8};

	ck_assert_uint_eq(ack_res(plain(run), unequal), expected[run]);
}

TEST(no_method_takes_more_than_the_lowest_rate)
{
	struct rng rng = rng_seed(1, 0);

	for (int trial = 0; trial < TRIALS; trial++) {
		const struct uci_codeword both[2] = {random_codeword(&rng, 2),
						     random_codeword(&rng, 1 + trial % 2)};

		for (enum uci_method method = 0; method <= UCI_METHOD_LAYER_WEIGHTED; method++)
			ck_assert_uint_le(ack_res(plain(method), both),
					  ack_res(plain(UCI_METHOD_LOWEST_RATE), both));
	}
}

/* Rounding up adds less than one RE to each of four layers, and to each of two. */
TEST_EACH(the_acks_total_stays_within_rounding_from_four_layers_to_two, METHODS)
{
	struct rng rng = rng_seed(2, (uint64_t)run);

	for (int trial = 0; trial < TRIALS; trial++) {
		const struct uci_codeword first[2] = {random_codeword(&rng, 2),
						      random_codeword(&rng, 2)};
		const struct uci_codeword again[2] = {resent(first[0], 1), resent(first[1], 1)};
		uint32_t before = 4 * ack_res(plain(run), first);
		uint32_t after = 2 * ack_res(plain(run), again);

		ck_assert_msg(after && (after == before || after + 2 == before), "%u, then %u",
			      before, after);
	}
}

TEST_EACH(the_codeword_that_is_left_alone_sets_all_sizes, 2 * METHODS)
{
	struct uci_cw_settings settings = plain(run / 2);
	struct uci_codeword both[2] = {resent(unequal[0], 0), resent(unequal[1], 0)};
	struct uci_cw_res sizes;

	settings.gamma = 1600;
	both[run % 2].layers_now = 1;
	sizes = uci_cw_size(&settings, both, &load, false, AMPLE_RES);
	ck_assert_uint_eq(sizes.csi_codeword, run % 2);
	ck_assert_uint_eq(sizes.per_layer.res[UCI_ACK], run % 2 ? 72 : 18);
	ck_assert_uint_eq(sizes.per_layer.res[UCI_CSI_1], run % 2 ? 36 : 9);
}

TEST_EACH(csi_lies_on_the_better_codeword_and_goes_by_its_rate, 2)
{
	const struct uci_cw_settings settings = plain(UCI_METHOD_LOWEST_RATE);
	const struct uci_codeword both[2] = {unequal[run], unequal[1 - run]};
	struct uci_cw_res sizes = uci_cw_size(&settings, both, &load, false, AMPLE_RES);

	ck_assert_uint_eq(sizes.csi_codeword, run);
	ck_assert_uint_eq(sizes.per_layer.res[UCI_CSI_1], 5); /* 9 x 2 / 2 / 2 */
	ck_assert_uint_eq(sizes.per_layer.res[UCI_CSI_2], 2);
}

TEST(the_ack_comes_first_where_room_is_short)
{
	const struct uci_cw_settings settings = plain(UCI_METHOD_LOWEST_RATE);
	struct uci_res taken = uci_cw_size(&settings, unequal, &load, false, 27).per_layer;

	ck_assert_mem_eq(taken.res, ((uint32_t[]){24, 3, 0}), sizeof(taken.res));
}

TEST(a_long_payload_is_sized_with_its_crc)
{
	const struct uci_cw_settings settings = plain(UCI_METHOD_LOWEST_RATE);
	const struct uci_load longer = {{12}, {3000}};

	ck_assert_uint_eq(
		uci_cw_size(&settings, unequal, &longer, false, AMPLE_RES).per_layer.res[UCI_ACK],
		36);
}

TEST(gamma_is_the_nearest_step_and_corrects_first_cw_alone)
{
	struct uci_cw_settings settings = plain(UCI_METHOD_FIRST_CW);

	ck_assert_uint_eq(uci_cw_gamma(0.1), 600);
	ck_assert_uint_eq(uci_cw_gamma(1), 1000);
	ck_assert_uint_eq(uci_cw_gamma(1.5), 1300);
	settings.gamma = (uint16_t)uci_cw_gamma(4);
	ck_assert_uint_eq(ack_res(settings, unequal), 10); /* 6 x 1.6 */
	settings.method = UCI_METHOD_LOWEST_RATE;
	ck_assert_uint_eq(ack_res(settings, unequal), 24);
}

TEST(alpha_counts_the_ack_as_one_layer_and_csi_as_its_codewords)
{
	const struct uci_cw_settings settings = plain(UCI_METHOD_LOWEST_RATE);
	struct uci_res taken = uci_cw_size(&settings, unequal, &load, true, AMPLE_RES).per_layer;

	ck_assert_uint_eq(taken.res[UCI_ACK], 15);  /* 24 x 0.6 */
	ck_assert_uint_eq(taken.res[UCI_CSI_1], 4); /* 4.5 x 0.8 */
	ck_assert_uint_eq(uci_cw_alpha(4, 1), 400);
	ck_assert_uint_eq(uci_cw_alpha(1, 4), 1800);
}

TEST(margins_apply_to_retransmissions_alone)
{
	const struct uci_codeword again[2] = {unequal[0], resent(unequal[1], 1)};
	struct uci_cw_settings settings = plain(UCI_METHOD_LOWEST_RATE);

	settings.margin = 1500;
	ck_assert_uint_eq(ack_res(settings, again), 36);
	settings.codeword_margins[1] = 500;
	ck_assert_uint_eq(ack_res(settings, again), 72);
	ck_assert_uint_eq(ack_res(settings, unequal), 24);
}

TEST(counting_ports_ignores_a_drop_in_rank)
{
	const struct uci_codeword again[2] = {resent(unequal[0], 1), resent(unequal[1], 1)};
	struct uci_cw_settings settings = plain(UCI_METHOD_LOWEST_RATE);

	ck_assert_uint_eq(ack_res(settings, again), 36);
	settings.counting = UCI_COUNTING_PORTS;
	ck_assert_uint_eq(ack_res(settings, again), 18);
}

TEST(every_gamma_and_alpha_has_its_stated_value)
{
	static const uint32_t more_data_layers[] = {1000, 800, 600, 400};
	static const uint32_t fewer_data_layers[] = {1000, 1200, 1400, 1800};
	static const uint32_t gammas[] = {100, 300, 600, 1000, 1300, 1600};

	for (uint32_t extra = 0; extra < 4; extra++) {
		ck_assert_uint_eq(uci_cw_alpha(1 + extra, 1), more_data_layers[extra]);
		ck_assert_uint_eq(uci_cw_alpha(1, 1 + extra), fewer_data_layers[extra]);
	}
	/* The ratio for which (1 + ratio) / 2 is the step itself; negative for the first two. */
	for (size_t i = 0; i < COUNT_OF(gammas); i++)
		ck_assert_uint_eq(uci_cw_gamma(gammas[i] / 500.0 - 1), gammas[i]);
}
