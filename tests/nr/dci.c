#include <string.h>

#include "nr/dci.h"
#include "nr/dmrs.h"
#include "support/test.h"
#include "support/vectors.h"
#include "util/rng.h"

static void assert_packs_to(const struct dedicated_config *dedicated, enum dci_format format,
			    const struct dci *dci, const char *expected)
{
	char text[BITS_MAX + 1] = "";
	struct dci_layout layout;
	struct dci unpacked;
	struct bits bits;

	dci_layout_init(&layout, dedicated, format);
	bits = dci_pack(&layout, dci);
	for (uint32_t i = 0; i < bits.count; i++)
		text[i] = bits_read(&bits, i, 1) ? '1' : '0';
	ck_assert_str_eq(text, expected);
	ck_assert(dci_unpack(&layout, &bits, &unpacked));
	ck_assert_int_eq(memcmp(&unpacked, dci, sizeof(*dci)), 0);
}

/* TS 38.212 tables 7.3.1.1.2-4 and -2, nonCoherent */
TEST(the_precoding_field_gives_the_layers)
{
	static const uint8_t of_two[] = {1, 1, 2, 0};
	static const uint8_t of_four[] = {1, 1, 1, 1, 2, 2, 2, 2, 2, 2, 3, 4, 0, 0, 0, 0};

	for (uint32_t value = 0; value < COUNT_OF(of_two); value++)
		ck_assert_uint_eq(dci_layers_of_precoding(2, value), of_two[value]);
	for (uint32_t value = 0; value < COUNT_OF(of_four); value++)
		ck_assert_uint_eq(dci_layers_of_precoding(4, value), of_four[value]);
	ck_assert_uint_eq(dci_precoding_of_layers(2, 2), 2);
	ck_assert_uint_eq(dci_precoding_of_layers(4, 2), 4);
	ck_assert_uint_eq(dci_precoding_of_layers(4, 3), 10);
	ck_assert_uint_eq(dci_precoding_of_layers(4, 4), 11);
}

TEST_EACH(the_precoding_field_lies_between_the_tpc_command_and_the_antenna_ports, 4)
{
	/* identifier, RIV, MCS, NDI, RV, process, DAI, TPC | precoding | ports, SRS, DMRS, UL-SCH
	 */
	/* clang-format off */
	static const char *const expected[] = {
		"0" "000000000" "00000" "0" "00" "0000" "00" "01"        "010" "00" "0" "1",
		"0" "000000000" "00000" "0" "00" "0000" "00" "01" "10"   "001" "00" "0" "1",
		"0" "000000000" "00000" "0" "00" "0000" "00" "01" "1010" "000" "00" "0" "1",
		"0" "000000000" "00000" "0" "00" "0000" "00" "01" "1011" "000" "00" "0" "1",
	};
	/* clang-format on */
	uint8_t layers = (uint8_t)(run + 1);
	const struct dedicated_config dedicated = {.prbs = 24,
						   .pxsch[UPLINK] = {.tdra_count = 1,
								     .allocation = ALLOCATION_RUN,
								     .max_layers = layers}};
	const struct dci dci = {
		.tpc = DCI_TPC_KEEP,
		.precoding = dci_precoding_of_layers(dci_srs_ports(&dedicated), layers),
		.antenna_ports = dmrs_ports_encode(
			UPLINK, (struct dmrs_ports){2, (uint8_t)bit_run(0, layers)}),
		.ul_sch = 1};

	assert_packs_to(&dedicated, DCI_0_1, &dci, expected[run]);
}

TEST(format_1_1_matches_the_reference)
{
	struct vectors v;

	vectors_open(&v, "dci11");
	while (vectors_next(&v)) {
		const struct dedicated_config dedicated = {
			.prbs = vectors_integer(&v, "prbs"),
			.rbgs.count = vectors_integer(&v, "rbgs"),
			.pxsch[DOWNLINK] = {.tdra_count = vectors_integer(&v, "time_rows"),
					    .cbgs = vectors_integer(&v, "cbgs")},
			.k1_count = vectors_integer(&v, "k1_values"),
			.flush_field = vectors_integer(&v, "flush_field"),
		};
		const struct dci dci = {
			.downlink = 1,
			.frequency = vectors_integer(&v, "rbg_bitmap"),
			.tdra_index = vectors_integer(&v, "time_row"),
			.mcs = vectors_integer(&v, "mcs"),
			.ndi = vectors_integer(&v, "ndi"),
			.rv = vectors_integer(&v, "rv"),
			.harq = vectors_integer(&v, "harq"),
			.dai = vectors_integer(&v, "dai"),
			.tpc = vectors_integer(&v, "tpc"),
			.pri = vectors_integer(&v, "pucch_resource"),
			.k1_index = vectors_integer(&v, "k1_index"),
			.antenna_ports = vectors_integer(&v, "antenna_ports"),
			.srs_request = vectors_integer(&v, "srs_request"),
			.cbgs = vectors_integer(&v, "cbgti"),
			.flush = vectors_integer(&v, "cbgfi"),
			.dmrs_init = vectors_integer(&v, "dmrs_init"),
		};

		assert_packs_to(&dedicated, DCI_1_1, &dci, vectors_text(&v, "bits"));
	}
}

/* As OpenAirInterface configures its test UE. */
static const struct dedicated_config real_ue = {
	.prbs = 106,
	.bwp_id = 1,
	.pxsch = {{.tdra_count = 3, .allocation = ALLOCATION_RUN},
		  {.tdra_count = 2, .allocation = ALLOCATION_RUN}},
	.k1_count = 8,
};

TEST(full_formats_match_a_real_scheduler)
{
	const struct dci dl = {1, 1, .frequency = 954, .mcs = 24, .k1_index = 1};
	const struct dci ul = {0, 1, .frequency = 954, .mcs = 9, .ul_sch = 1};

	assert_packs_to(&real_ue, DCI_1_1, &dl, "1100011101110100011000000000000000000010000000");
	assert_packs_to(&real_ue, DCI_0_1, &ul, "010001110111010001001000000000000000001");
}

TEST(fallback_formats_have_their_fields_in_order_and_one_size)
{
	const struct dci dl = {1,	 .frequency = 954, .tdra_index = 2, .mcs = 17,
			       .ndi = 1, .rv = 2,	   .harq = 9,	    .dai = 3,
			       .tpc = 1, .pri = 5,	   .k1_index = 6};
	const struct dci ul = {0,	 .frequency = 954, .tdra_index = 1, .mcs = 5,
			       .ndi = 1, .rv = 3,	   .harq = 12,	    .tpc = 1};

	/* clang-format off */
	assert_packs_to(&real_ue, DCI_1_0, &dl,
			"1" "0001110111010" "0010" "0" "10001" "1" "10" "1001" "11" "01" "101" "110");
	assert_packs_to(&real_ue, DCI_0_0, &ul,
			"0" "0001110111010" "0001" "0" "00101" "1" "11" "1100" "01" "00000000");
	/* clang-format on */
}

TEST(full_format_of_the_fallback_size_gains_a_bit_beside_a_fallback_space)
{
	struct dedicated_config dedicated = real_ue;
	struct dci_layout layout;

	dedicated.pxsch[UPLINK].tdra_count = 8;
	dci_layout_init(&layout, &dedicated, DCI_0_1);
	ck_assert_uint_eq(layout.bits, 41);
	dedicated.search_spaces[dedicated.search_space_count++].fallback = true;
	dci_layout_init(&layout, &dedicated, DCI_0_1);
	ck_assert_uint_eq(layout.bits, 42);
}

TEST_EACH(bit_strings_return_what_was_appended, 20)
{
	struct rng writer = rng_seed(2, (uint64_t)run), reader = writer;
	struct bits bits = {0};

	while (bits.count + 32 <= BITS_MAX) {
		uint32_t width = rng_between(&writer, 0, 32);

		bits_append(&bits, (uint32_t)rng_next(&writer), width);
	}
	for (uint32_t at = 0, width; at < bits.count; at += width) {
		width = rng_between(&reader, 0, 32);
		ck_assert_uint_eq(bits_read(&bits, at, width),
				  rng_next(&reader) & bit_run(0, width));
	}
}

/* TS 38.212 7.3.1.2.2 and 7.3.1.1.2 */
TEST(full_formats_have_their_optional_fields_in_order)
{
	const struct dedicated_config dedicated = {
		.prbs = 51,
		.rbgs.count = 13,
		.pxsch = {{.tdra_count = 4,
			   .allocation = ALLOCATION_DYNAMIC,
			   .cbgs = 4,
			   .vrb_bundle = 2},
			  {.tdra_count = 8, .cbgs = 2}},
		.k1_count = 4,
		.flush_field = true,
		.uci = {.choices = 4, .aperiodic.quantity = CSI_CQI},
	};
	const struct dci dl = {.downlink = 1,
			       .frequency = 0x2005,
			       .tdra_index = 2,
			       .interleaved = 1,
			       .mcs = 17,
			       .rv = 2,
			       .harq = 9,
			       .dai = 3,
			       .tpc = 1,
			       .pri = 5,
			       .k1_index = 2,
			       .antenna_ports = 11,
			       .srs_request = 1,
			       .cbgs = 6,
			       .flush = 1};
	const struct dci ul = {.frequency = 0x1003,
			       .tdra_index = 5,
			       .mcs = 5,
			       .ndi = 1,
			       .rv = 1,
			       .harq = 12,
			       .dai = 2,
			       .second_dai = 3,
			       .tpc = 1,
			       .antenna_ports = 4,
			       .srs_request = 2,
			       .csi_request = 1,
			       .cbgs = 1,
			       .beta_choice = 2,
			       .ul_sch = 1};

	/* clang-format off */
	assert_packs_to(&dedicated, DCI_1_1, &dl,
			"1" "10000000000101" "10" "1" "10001" "0" "10" "1001" "11" "01" "101" "10"
			"1011" "01" "0110" "1" "0");
	assert_packs_to(&dedicated, DCI_0_1, &ul,
			"0" "1000000000011" "101" "00101" "1" "01" "1100" "10" "11" "01" "100" "10"
			"1" "01" "10" "0" "1");
	/* clang-format on */
}

/* The first two have three sizes anyway. For the others, step 4 of TS 38.212 7.3.1.0 applies. */
static const struct {
	uint16_t prbs, coreset_zero_prbs;
	uint8_t bits, scale;
	uint32_t riv; /* of PRBs 8 to 23 */
} alignments[] = {
	{106, 0, 41, 1, 1598}, {51, 48, 39, 1, 773}, {106, 48, 39, 2, 340},
	{273, 48, 39, 4, 146}, {273, 24, 37, 8, 25},
};

TEST_EACH(a_fourth_size_gives_the_fallback_formats_that_of_coreset_0, COUNT_OF(alignments))
{
	const struct dedicated_config dedicated = {
		.prbs = alignments[run].prbs,
		.coreset_zero.prbs.count = alignments[run].coreset_zero_prbs,
		.search_spaces = {{.id = 1}, {.id = 2, .fallback = true}},
		.search_space_count = 2,
		.pxsch = {{.tdra_count = 16, .allocation = ALLOCATION_RUN, .cbgs = 8},
			  {.tdra_count = 16, .allocation = ALLOCATION_RUN, .cbgs = 8}},
		.k1_count = 8,
	};
	struct riv_grid grid = dci_riv_grid(&dedicated, DOWNLINK, &dedicated.search_spaces[1]);
	struct dci_layout layout;
	struct prb_run prbs;

	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		dci_layout_init(&layout, &dedicated, dci_format_of(direction, true));
		ck_assert_uint_eq(layout.bits, alignments[run].bits);
	}
	ck_assert_uint_eq(grid.scale, alignments[run].scale);
	ck_assert_uint_eq(riv_grid_encode(grid, (struct prb_run){8, 16}), alignments[run].riv);
	ck_assert(riv_grid_decode(grid, alignments[run].riv, &prbs));
	ck_assert(prbs.first == 8 && prbs.count == 16);
}
