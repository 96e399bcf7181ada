#include "nr/carrier.h"

#include "support/test.h"

/* TS 38.214 table 5.1.2.1.1-2, with dmrs-TypeA-Position 2: S, L, K0 and the mapping type */
/* clang-format off */
static const struct tdra default_a[16] = {
	{2, 12, 0, MAPPING_A}, {2, 10, 0, MAPPING_A}, {2, 9, 0, MAPPING_A}, {2, 7, 0, MAPPING_A},
	{2, 5, 0, MAPPING_A}, {9, 4, 0, MAPPING_B}, {4, 4, 0, MAPPING_B}, {5, 7, 0, MAPPING_B},
	{5, 2, 0, MAPPING_B}, {9, 2, 0, MAPPING_B}, {12, 2, 0, MAPPING_B}, {1, 13, 0, MAPPING_A},
	{1, 6, 0, MAPPING_A}, {2, 4, 0, MAPPING_A}, {4, 7, 0, MAPPING_B}, {8, 4, 0, MAPPING_B},
};
/* clang-format on */

TEST(the_default_tdra_table_is_the_standards)
{
	for (size_t i = 0; i < COUNT_OF(default_a); i++) {
		ck_assert_uint_eq(common_pdsch_tdras[i].start, default_a[i].start);
		ck_assert_uint_eq(common_pdsch_tdras[i].length, default_a[i].length);
		ck_assert_int_eq(common_pdsch_tdras[i].mapping, default_a[i].mapping);
	}
}

/* TS 38.214 table 6.1.2.1.1-5 */
TEST(msg3_has_the_standards_extra_delay)
{
	ck_assert_uint_eq(common_msg3_delta_slots(0), 2);
	ck_assert_uint_eq(common_msg3_delta_slots(1), 3);
	ck_assert_uint_eq(common_msg3_delta_slots(2), 4);
}

/* TS 38.331 5.2.2.3.2: message n starts (n - 1) windows into its period */
TEST(si_windows_follow_each_other)
{
	static const uint32_t windows[][2] = {{0, 0},  {19, 0},	 {20, 1},  {39, 1},
					      {40, 2}, {160, 0}, {180, 2}, {340, 1}};
	const struct common_channels common = {
		.mu = 1, .si_window_slots = 20, .si_period_frames = {8, 16}, .si_count = 2};

	for (size_t i = 0; i < COUNT_OF(windows); i++)
		ck_assert_uint_eq(common_si_window(&common, (struct slot){windows[i][0]}),
				  windows[i][1]);
}

/* TS 38.304 7.1, with N = T: SFN mod T = UE_ID mod T */
TEST(the_paging_frame_follows_the_ue_id)
{
	/* T, UE_ID, and the slot in the cycle */
	static const uint16_t pages[][3] = {
		{32, 0, 3}, {32, 1001, 185}, {64, 1001, 825}, {128, 1022, 2523}, {256, 767, 5105}};

	for (size_t i = 0; i < COUNT_OF(pages); i++) {
		const struct common_channels common = {
			.mu = 1, .paging_frames = pages[i][0], .paging_slots = {3, 5}};
		struct periodic occasion = common_paging_occasion(&common, pages[i][1]);

		ck_assert_int_eq(occasion.period, 20 * pages[i][0]);
		ck_assert_uint_eq(occasion.offset, pages[i][2]);
	}
}

/* DDDDDDUU takes 4 ms, so odd frames begin with DDUU. */
TEST(paging_occasions_are_counted_without_the_uplink_slots)
{
	struct carrier carrier = {
		.mu = 1, .is_tdd = true, .tdd.slots = 8, .common.coreset.symbols = 1};

	carrier.tdd.symbols[6][UPLINK] = carrier.tdd.symbols[7][UPLINK] = SLOT_ALL_SYMBOLS;
	ck_assert_uint_eq(common_paging_slot(&carrier, 0, 2), 2);
	ck_assert_uint_eq(common_paging_slot(&carrier, 1, 2), 4);
	ck_assert_uint_eq(common_paging_slot(&carrier, 0, 15), 19);
	ck_assert_uint_eq(common_paging_slot(&carrier, 1, 15), 20);
}

/* TS 38.213 9.2.1 with index 2 of table 9.2.1-1, on 106 PRBs, by r_PUCCH: each hop, and the shift
 */
/* clang-format off */
static const uint8_t ack_resources[16][3] = {
	{3, 102, 0}, {3, 102, 4}, {3, 102, 8}, {4, 101, 0}, {4, 101, 4}, {4, 101, 8}, {5, 100, 0},
	{5, 100, 4}, {102, 3, 0}, {102, 3, 4}, {102, 3, 8}, {101, 4, 0}, {101, 4, 4}, {101, 4, 8},
	{100, 5, 0}, {100, 5, 4},
};
/* clang-format on */

TEST(msg4_is_acknowledged_on_the_standards_resource)
{
	const struct common_channels common = {.prbs = 106,
					       .coreset = {.prbs = {0, 48}, .symbols = 2}};

	for (uint32_t r = 0; r < COUNT_OF(ack_resources); r++) {
		struct pucch_resource resource = common_ack_resource(&common, r % 2 ? 8 : 7, r / 2);

		ck_assert(resource.format == 0 && resource.start_symbol == 12 &&
			  resource.symbols == 2 && resource.hopping);
		ck_assert_uint_eq(resource.prbs.first, ack_resources[r][0]);
		ck_assert_uint_eq(resource.second_hop_prb, ack_resources[r][1]);
		ck_assert_uint_eq(resource.cyclic_shift, ack_resources[r][2]);
	}
}

/* TS 38.212 7.3.1.2.1 and 7.3.1.1.1, with 48 PRBs in CORESET 0. A space ends each field. */
static const char *const dcis[COMMON_KINDS] = {
	[COMMON_SIB1] = "10000000001 1001 1 10001 10 1 000000000000000",
	[COMMON_SI] = "10000000001 1001 1 10001 10 1 000000000000000",
	[COMMON_PAGING] = "01 10000001 10000000001 1001 1 10001 00 000000",
	[COMMON_RAR] = "10000000001 1001 1 10001 00 0000000000000000",
	[COMMON_MSG3] = "1 0010000000001 1001 0 10001 1 10 1101 01 000000",
	[COMMON_MSG4] = "1 10000000001 1001 1 10001 1 10 1101 11 01 101 110",
};

TEST_EACH(each_common_dci_has_its_fields_in_order, COMMON_KINDS - COMMON_SIB1)
{
	const struct common_channels common = {.prbs = 106, .coreset.prbs = {0, 48}};
	const struct dci dci = {.downlink = 1,
				.frequency = 1025,
				.tdra_index = 9,
				.interleaved = 1,
				.mcs = 17,
				.ndi = 1,
				.rv = 2,
				.harq = 13,
				.dai = 3,
				.tpc = 1,
				.pri = 5,
				.k1_index = 6,
				.si_indicator = 1,
				.paging_indicator = 1,
				.short_message = 0x81};
	struct bits expected = {0}, bits;
	struct dci_layout layout;

	for (const char *digit = dcis[COMMON_SIB1 + run]; *digit; digit++)
		bits_append(&expected, *digit == '1', *digit != ' ');
	common_dci_layout(&layout, &common, COMMON_SIB1 + run);
	bits = dci_pack(&layout, &dci);
	ck_assert_uint_eq(bits.count, expected.count);
	ck_assert_uint_eq(bits.word[0], expected.word[0]);
}
