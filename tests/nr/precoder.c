#include "nr/precoder.h"

#include <stdlib.h>

#include "support/test.h"

TEST(each_rank_has_indices_of_its_own)
{
	ck_assert(precoder_count(1) == 0 && precoder_count(2) == 6 && precoder_count(4) == 96 &&
		  precoder_count(8) == 192);
	ck_assert_uint_eq(precoder_index(4, 1, (struct pmi){0}), 1);
	ck_assert_uint_eq(precoder_index(4, 1, (struct pmi){5, 0, 3}), 24);
	ck_assert_uint_eq(precoder_index(4, 2, (struct pmi){0}), 33);
	ck_assert_uint_eq(precoder_index(8, 2, (struct pmi){15, 3, 1}), 192);
	ck_assert(!precoder_at(4, PRECODER_NONE).layers && !precoder_at(4, 97).layers);
}

TEST_EACH(every_index_names_one_precoder, 3)
{
	uint32_t ports = 2U << run;

	for (uint32_t index = 1; index <= precoder_count(ports); index++) {
		struct precoder precoder = precoder_at(ports, index);

		ck_assert_uint_eq(precoder_index(ports, precoder.layers, precoder.pmi), index);
	}
}

static void expect_column(struct precoder precoder, uint32_t layer, const int16_t weights[4][2])
{
	for (uint32_t port = 0; port < 4; port++) {
		struct precoder_weight weight = precoder_weight(4, precoder, layer, port);

		ck_assert_int_le(abs(weight.real - weights[port][0]), 1);
		ck_assert_int_le(abs(weight.imaginary - weights[port][1]), 1);
	}
}

/* TS 38.214 tables 5.2.2.2.1-5 and -6, for four ports: beam 2 is (1, j), and beam 6 is (1, -j). */
TEST(weights_are_those_of_the_codebook)
{
	enum {
		HALF = 16384,
		ROOT_8TH = 11585
	};
	const struct precoder two = {2, {2, 1, 0}};

	expect_column((struct precoder){1, {2, 0, 1}}, 0,
		      (const int16_t[4][2]){{HALF, 0}, {0, HALF}, {0, HALF}, {-HALF, 0}});
	expect_column(
		two, 0,
		(const int16_t[4][2]){{ROOT_8TH, 0}, {0, ROOT_8TH}, {ROOT_8TH, 0}, {0, ROOT_8TH}});
	expect_column(two, 1,
		      (const int16_t[4][2]){
			      {ROOT_8TH, 0}, {0, -ROOT_8TH}, {-ROOT_8TH, 0}, {0, ROOT_8TH}});
}

TEST(the_second_of_four_layers_has_the_other_beam_and_the_third_the_other_sign)
{
	enum {
		QUARTER = 8192
	};
	struct precoder four = precoder_at(4, 81);

	expect_column(
		four, 1,
		(const int16_t[4][2]){{QUARTER, 0}, {-QUARTER, 0}, {QUARTER, 0}, {-QUARTER, 0}});
	expect_column(
		four, 2,
		(const int16_t[4][2]){{QUARTER, 0}, {QUARTER, 0}, {-QUARTER, 0}, {-QUARTER, 0}});
}

/* Table 5.2.2.2.1-1: (1, -j) / sqrt(2), and the second column of (1, 1; j, -j) / 2. */
TEST(two_ports_have_co_phases_alone)
{
	ck_assert_int_eq(precoder_weight(2, precoder_at(2, 4), 0, 1).imaginary, -23170);
	ck_assert_int_le(abs(precoder_weight(2, precoder_at(2, 6), 1, 1).imaginary + 16384), 1);
}

static bool same_column(struct precoder one, struct precoder two, uint32_t layer)
{
	for (uint32_t port = 0; port < 8; port++) {
		struct precoder_weight a = precoder_weight(8, one, 0, port);
		struct precoder_weight b = precoder_weight(8, two, layer, port);

		if (a.real * b.real + a.imaginary * b.imaginary < 11585 * 8192 * 0.999)
			return false;
	}
	return true;
}

TEST(a_pmi_used_at_the_other_rank_keeps_a_column)
{
	for (uint32_t index = 1; index <= precoder_count(8); index++) {
		struct pmi pmi = precoder_at(8, index).pmi;
		struct precoder one = precoder_at(8, precoder_index(8, 1, pmi));
		struct precoder two = precoder_at(8, precoder_index(8, 2, pmi));

		ck_assert(same_column(one, two, 0) || same_column(one, two, 1));
	}
}
