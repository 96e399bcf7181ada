#include "nr/csi.h"

#include "support/test.h"

/* TS 38.214 tables 5.2.2.1-2 to -4, from CQI 1: modulation order and rate x 1024 */
/* clang-format off */
static const uint16_t stated[CQI_TABLES][15][2] = {
	[CQI_TABLE_QAM64] = {
		{2, 78}, {2, 120}, {2, 193}, {2, 308}, {2, 449}, {2, 602}, {4, 378}, {4, 490},
		{4, 616}, {6, 466}, {6, 567}, {6, 666}, {6, 772}, {6, 873}, {6, 948},
	},
	[CQI_TABLE_QAM256] = {
		{2, 78}, {2, 193}, {2, 449}, {4, 378}, {4, 490}, {4, 616}, {6, 466}, {6, 567},
		{6, 666}, {6, 772}, {6, 873}, {8, 711}, {8, 797}, {8, 885}, {8, 948},
	},
	[CQI_TABLE_LOWSE] = {
		{2, 30}, {2, 50}, {2, 78}, {2, 120}, {2, 193}, {2, 308}, {2, 449}, {2, 602},
		{4, 378}, {4, 490}, {4, 616}, {6, 466}, {6, 567}, {6, 666}, {6, 772},
	},
};
/* clang-format on */

TEST_EACH(every_cqi_has_the_standards_order_and_rate, CQI_TABLES)
{
	for (uint32_t cqi = 1; cqi <= COUNT_OF(stated[run]); cqi++) {
		struct mcs mcs = cqi_mcs(run, cqi);

		ck_assert_uint_eq(mcs.qm, stated[run][cqi - 1][0]);
		ck_assert_double_eq(1024.0 * mcs.rate / MCS_RATE_ONE, stated[run][cqi - 1][1]);
	}
	ck_assert_double_eq(cqi_bler_target(run), run == CQI_TABLE_LOWSE ? 0.00001 : 0.1);
}

/* TS 38.214 table 5.2.1.4-2 */
TEST(the_subband_size_steps_with_the_bandwidth)
{
	static const uint16_t sizes[][2] = {{23, 0},  {24, 4},	 {72, 4},  {73, 8},
					    {144, 8}, {145, 16}, {273, 16}};

	for (size_t i = 0; i < COUNT_OF(sizes); i++)
		ck_assert_uint_eq(csi_subband_prbs(sizes[i][0]), sizes[i][1]);
}

/* TS 38.214 5.2.1.4.3: 7 bits, from -140 to -44 dBm in steps of 1 dB */
TEST(rsrp_is_clipped_to_its_range)
{
	static const int16_t codes[][2] = {
		{-150, 16}, {-140, 17}, {-100, 57}, {-44, 113}, {-30, 113}};
	const struct csi_format format = {.quantity = CSI_RSRP};

	for (size_t i = 0; i < COUNT_OF(codes); i++) {
		struct bits bits = csi_pack(&format, &(struct csi_report){.rsrp_dbm = codes[i][0]});

		ck_assert_uint_eq(bits.count, 7);
		ck_assert_int_eq(bits_read(&bits, 0, 7), codes[i][1]);
	}
}

TEST(subband_cqi_travels_as_a_clipped_offset)
{
	const struct csi_format format = {CSI_CQI, CQI_TABLE_QAM64, 3, .subbands = {40, 8, 5, 0}};
	const struct csi_report sent = {.rank = 2, .cqi = 9, .subband_cqi = {9, 10, 14, 8, 3}};
	struct bits bits = csi_pack(&format, &sent);
	struct csi_report read;

	ck_assert_uint_eq(bits.count, 16);
	ck_assert_uint_eq(bits_read(&bits, 0, 16), 0x646f); /* 01 1001 00 01 10 11 11 */
	ck_assert(csi_unpack(&format, &bits, &read));
	ck_assert_mem_eq(read.subband_cqi, ((uint8_t[]){9, 10, 11, 8, 8}), 5);
	bits.word[0] |= UINT64_C(3) << 62; /* rank 4 */
	ck_assert(!csi_unpack(&format, &bits, &read));
}

TEST_EACH(precoder_report_has_one_length_at_both_ranks, 2)
{
	const struct csi_format format = {CSI_CQI, CQI_TABLE_QAM64, 2, .beams = 16};
	struct bits bits =
		csi_pack(&format, &(struct csi_report){.rank = run + 1, .cqi = 6, .pmi.beam = 11});
	struct csi_report read;

	ck_assert_uint_eq(bits.count, 12);
	ck_assert_uint_eq(bits_read(&bits, 0, 12), run ? 0xd86 : 0x2c6); /* RI, padding, PMI, CQI */
	ck_assert(csi_unpack(&format, &bits, &read));
	ck_assert(read.rank == run + 1 && read.pmi.beam == 11 && read.cqi == 6);
}

TEST_EACH(a_report_keeps_i13_and_i2, 2)
{
	const struct csi_format format = {CSI_CQI, CQI_TABLE_QAM64, 2, .beams = 16};
	struct bits bits = {0};
	struct csi_report read;

	bits_append(&bits, run ? 0xdd6 : 0x2f6, 12);
	ck_assert(csi_unpack(&format, &bits, &read));
	ck_assert_uint_eq(read.pmi.beam, 11);
	ck_assert_uint_eq(read.pmi.beam_offset, run ? 2 : 0);
	ck_assert_uint_eq(read.pmi.co_phase, run ? 1 : 3);
}

TEST_EACH(part_2_has_the_length_that_part_1s_rank_gives_and_no_other, 2)
{
	const struct csi_format format = {CSI_CQI,	 CQI_TABLE_QAM64, 2,
					  {16, 8, 2, 0}, .beams = 8,	  .two_parts = true};
	const struct csi_report sent = {
		.rank = run + 1, .cqi = 6, .pmi.beam = 5, .subband_cqi = {7, 6}};
	struct bits first = csi_pack(&format, &sent), second = csi_pack_part_2(&format, &sent);
	struct csi_report read;

	ck_assert_uint_eq(first.count, 9);
	ck_assert(csi_unpack(&format, &first, &read) && csi_unpack_part_2(&format, &second, &read));
	ck_assert(read.rank == run + 1 && read.cqi == 6 && read.subband_cqi[0] == 7 &&
		  read.pmi.beam == 5);
	bits_append(&first, 0, 1);
	bits_append(&second, 0, 1);
	ck_assert(!csi_unpack_part_2(&format, &second, &read));
	ck_assert(!csi_unpack_part_2(&format, &(struct bits){0}, &read));
	ck_assert(!csi_unpack(&format, &first, &read));
}
