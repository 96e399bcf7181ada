#include "nr/uci.h"

#include "nr/pucch.h"
#include "support/test.h"
#include "util/rng.h"

/* OpenAirInterface's test UE, all of whose PUCCH resources share symbol 13. */
#define SEQUENCE \
	{ \
		.format = 0, .start_symbol = 13, .symbols = 1, .prbs = { 8, 1 } \
	}
#define CODED \
	{ \
		.format = 2, .start_symbol = 13, .symbols = 1, .prbs = { 0, 8 } \
	}

static const struct dedicated_config dedicated = {
	.pucch_configs = {{{{SEQUENCE}, {CODED}}, 1}},
	.subslot_symbols = 14,
	.pucch_rate_x100 = 15,
	.csi.quantity = CSI_RSRP,
};
static const struct ue_resources resources = {.sr.resource = SEQUENCE, .csi.resource = CODED};

static const struct {
	struct uci_due due;
	uint8_t format, prbs;
} shared_symbol[] = {
	{{{{0, 0}}, true, false}, 0, 1},  {{{{2, 0}}, true, false}, 0, 1},
	{{{{3, 0}}, false, false}, 2, 2}, {{{{4, 0}}, true, false}, 2, 3},
	{{{{1, 0}}, false, true}, 2, 4},  {{{{3, 0}}, false, true}, 2, 5},
	{{{{5, 0}}, false, true}, 2, 8},  {{{{0, 0}}, false, true}, 2, 8},
};

TEST_EACH(overlapping_uci_shares_the_fewest_blocks_of_one_pucch, COUNT_OF(shared_symbol))
{
	struct uci_due due = shared_symbol[run].due;
	struct pucch pucchs[PUCCH_MAX_PER_SLOT];

	ck_assert_uint_eq(pucch_resolve(&dedicated, &resources, due, pucchs), 1);
	ck_assert_uint_eq(pucchs[0].resource.format, shared_symbol[run].format);
	ck_assert_uint_eq(pucchs[0].resource.prbs.count, shared_symbol[run].prbs);
	ck_assert_uint_eq(pucchs[0].ack_bits, due.acks[0].bits);
	ck_assert_uint_eq(pucchs[0].csi_bits, due.csi ? 7 : 0);
	ck_assert(pucchs[0].sr == due.sr);
}

TEST(csi_in_other_symbols_keeps_its_own_pucch)
{
	struct ue_resources apart = resources;
	struct pucch pucchs[PUCCH_MAX_PER_SLOT];

	apart.csi.resource = (struct pucch_resource){3, 0, 12, .prbs = {0, 1}};
	ck_assert_uint_eq(
		pucch_resolve(&dedicated, &apart, (struct uci_due){{{1, 0}}, true, true}, pucchs),
		2);
	ck_assert(pucchs[0].resource.format == 0 && pucchs[0].sr && !pucchs[0].csi_bits);
	ck_assert(pucchs[1].resource.format == 3 && !pucchs[1].sr && pucchs[1].csi_bits == 7);
}

TEST(capacity_allows_for_the_crc)
{
	ck_assert_uint_eq(pucch_capacity_bits(&resources.csi.resource, 15), 13);
	ck_assert_uint_eq(pucch_capacity_bits(&resources.csi.resource, 25), 21);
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
		csi_pack(&format, &(struct csi_report){.rank = run + 1, .cqi = 6, .beam = 11});
	struct csi_report read;

	ck_assert_uint_eq(bits.count, 12);
	ck_assert_uint_eq(bits_read(&bits, 0, 12), run ? 0xd86 : 0x2c6); /* RI, padding, PMI, CQI */
	ck_assert(csi_unpack(&format, &bits, &read));
	ck_assert(read.rank == run + 1 && read.beam == 11 && read.cqi == 6);
}

TEST_EACH(part_2_has_the_length_that_part_1s_rank_gives_and_no_other, 2)
{
	const struct csi_format format = {CSI_CQI, CQI_TABLE_QAM64, 2, {16, 8, 2, 0}, 8, true};
	const struct csi_report sent = {
		.rank = run + 1, .cqi = 6, .beam = 5, .subband_cqi = {7, 6}};
	struct bits first = csi_pack(&format, &sent), second = csi_pack_part_2(&format, &sent);
	struct csi_report read;

	ck_assert_uint_eq(first.count, 9);
	ck_assert(csi_unpack(&format, &first, &read) && csi_unpack_part_2(&format, &second, &read));
	ck_assert(read.rank == run + 1 && read.cqi == 6 && read.subband_cqi[0] == 7 &&
		  read.beam == 5);
	bits_append(&first, 0, 1);
	bits_append(&second, 0, 1);
	ck_assert(!csi_unpack_part_2(&format, &second, &read));
	ck_assert(!csi_unpack_part_2(&format, &(struct bits){0}, &read));
	ck_assert(!csi_unpack(&format, &first, &read));
}

/* 10 blocks with DMRS in symbol 2 have 1560 elements, 1320 of them after it. The rate is 1. */
static const struct {
	struct uci_load load;
	uint32_t res[UCI_KINDS];
} on_pusch[] = {
	{{{3, 11, 5}, {2500, 2000, 2000}}, {8, 22, 10}},
	{{{12, 20, 0}, {2000, 2000, 2000}}, {36, 62, 0}},	/* with CRCs */
	{{{11, 11, 5}, {126000, 20000, 2000}}, {660, 120, 0}},	/* capped */
	{{{1, 40, 11}, {50000, 20000, 20000}}, {50, 680, 100}}, /* part 2 may lie under two bits */
	{{{0, 40, 0}, {50000, 20000, 20000}}, {0, 680, 0}},
};

TEST_EACH(uci_on_a_pusch_takes_its_offsets_up_to_the_cap, COUNT_OF(on_pusch))
{
	const struct uci_pusch pusch = {10, SLOT_ALL_SYMBOLS, 1 << 2, 1560, 50};
	struct uci_res taken = uci_pusch_res(&pusch, &on_pusch[run].load);

	ck_assert_mem_eq(taken.res, on_pusch[run].res, sizeof(taken.res));
}

TEST(what_data_is_matched_around_never_exceeds_the_cap)
{
	struct rng rng = rng_seed(1, 0);

	for (int trial = 0; trial < 1000; trial++) {
		uint32_t symbols = rng_between(&rng, 4, SLOT_SYMBOLS);
		const struct uci_pusch pusch = {rng_between(&rng, 1, 20), symbol_run(0, symbols),
						1 << trial % 3, rng_between(&rng, 40, 9000), 50};
		struct uci_load load;
		struct uci_res taken;

		for (enum uci_kind kind = 0; kind < UCI_KINDS; kind++) {
			load.bits[kind] = (uint16_t)rng_between(&rng, 0, 30);
			load.beta[kind] = uci_beta(kind, rng_between(&rng, 0, 15));
		}
		taken = uci_pusch_res(&pusch, &load);
		ck_assert_uint_le((load.bits[UCI_ACK] > 2 ? taken.res[UCI_ACK] : 0) +
					  taken.res[UCI_CSI_1] + taken.res[UCI_CSI_2],
				  pusch.prbs * (symbols - 1) * PRB_SUBCARRIERS / 2);
	}
}

TEST_EACH(an_offset_rounds_up_to_its_tables_next, UCI_KINDS)
{
	uint32_t index = 0;

	for (; uci_beta(run, index); index++) {
		ck_assert_uint_eq(uci_beta_index(run, uci_beta(run, index)), index);
		ck_assert_uint_eq(uci_beta_index(run, uci_beta(run, index) - 1), index);
	}
	ck_assert_uint_eq(index, run == UCI_ACK ? 16 : 19);
	ck_assert_uint_eq(uci_beta_index(run, UINT32_MAX), index - 1);
}

TEST_EACH(the_uplink_dai_counts_assignments_modulo_four, 6)
{
	ck_assert_int_eq(uci_uplink_dai(run), "301230"[run] - '0');
}
