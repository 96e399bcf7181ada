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
	{{{{0, 0}}, true, false, false}, 0, 1},	 {{{{2, 0}}, true, false, false}, 0, 1},
	{{{{3, 0}}, false, false, false}, 2, 2}, {{{{4, 0}}, true, false, false}, 2, 3},
	{{{{1, 0}}, false, true, false}, 2, 4},	 {{{{3, 0}}, false, true, false}, 2, 5},
	{{{{5, 0}}, false, true, false}, 2, 8},	 {{{{0, 0}}, false, true, false}, 2, 8},
};

TEST_EACH(overlapping_uci_shares_the_fewest_prbs_of_one_pucch, COUNT_OF(shared_symbol))
{
	struct uci_due due = shared_symbol[run].due;
	struct pucch pucchs[PUCCH_MAX_PER_SLOT];

	ck_assert_uint_eq(pucch_resolve(&dedicated, &resources, &due, pucchs), 1);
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
	ck_assert_uint_eq(pucch_resolve(&dedicated, &apart,
					&(struct uci_due){{{1, 0}}, true, true, false}, pucchs),
			  2);
	ck_assert(pucchs[0].resource.format == 0 && pucchs[0].sr && !pucchs[0].csi_bits);
	ck_assert(pucchs[1].resource.format == 3 && !pucchs[1].sr && pucchs[1].csi_bits == 7);
}

TEST(capacity_allows_for_the_crc)
{
	ck_assert_uint_eq(pucch_capacity_bits(&resources.csi.resource, 15), 13);
	ck_assert_uint_eq(pucch_capacity_bits(&resources.csi.resource, 25), 21);
}

/* 10 PRBs with DMRS in symbol 2 have 1560 REs, 1320 of them after it. The rate is 1. */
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
	struct uci_res granted = uci_pusch_res(&pusch, &on_pusch[run].load);

	ck_assert_mem_eq(granted.res, on_pusch[run].res, sizeof(granted.res));
}

TEST(what_data_is_matched_around_never_exceeds_the_cap)
{
	struct rng rng = rng_seed(1, 0);

	for (int trial = 0; trial < 1000; trial++) {
		uint32_t symbols = rng_between(&rng, 4, SLOT_SYMBOLS);
		const struct uci_pusch pusch = {rng_between(&rng, 1, 20), symbol_run(0, symbols),
						1 << trial % 3, rng_between(&rng, 40, 9000), 50};
		struct uci_load load;
		struct uci_res granted;

		for (enum uci_kind kind = 0; kind < UCI_KINDS; kind++) {
			load.bits[kind] = (uint16_t)rng_between(&rng, 0, 30);
			load.beta[kind] = uci_beta(kind, rng_between(&rng, 0, 15));
		}
		granted = uci_pusch_res(&pusch, &load);
		ck_assert_uint_le((load.bits[UCI_ACK] > 2 ? granted.res[UCI_ACK] : 0) +
					  granted.res[UCI_CSI_1] + granted.res[UCI_CSI_2],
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

/* TS 38.213 tables 9.3-1 (up to index 15) and 9.3-2, in thousandths */
/* clang-format off */
static const uint32_t ack_betas[16] = {
	1000, 2000, 2500, 3125, 4000, 5000, 6250, 8000, 10000, 12625, 15875, 20000, 31000, 50000,
	80000, 126000,
};
/* clang-format on */

/* clang-format off */
static const uint32_t csi_betas[19] = {
	1125, 1250, 1375, 1625, 1750, 2000, 2250, 2500, 2875, 3125, 3500, 4000, 5000, 6250, 8000,
	10000, 12625, 15875, 20000,
};
/* clang-format on */

TEST(every_beta_offset_has_the_standards_value)
{
	for (uint32_t index = 0; index < COUNT_OF(ack_betas); index++)
		ck_assert_uint_eq(uci_beta(UCI_ACK, index), ack_betas[index]);
	for (uint32_t index = 0; index < COUNT_OF(csi_betas); index++) {
		ck_assert_uint_eq(uci_beta(UCI_CSI_1, index), csi_betas[index]);
		ck_assert_uint_eq(uci_beta(UCI_CSI_2, index), csi_betas[index]);
	}
}

/* TS 38.331, UCI-OnPUSCH */
TEST(alpha_has_four_values)
{
	for (int percent = 0; percent <= 120; percent++)
		ck_assert_int_eq(uci_is_alpha(percent / 100.0),
				 percent == 50 || percent == 65 || percent == 80 || percent == 100);
}

/* TS 38.212 6.3.1.2.1 */
TEST(the_crc_grows_at_12_and_at_20_bits)
{
	ck_assert_uint_eq(uci_crc_bits(11), 0);
	ck_assert_uint_eq(uci_crc_bits(12), 6);
	ck_assert_uint_eq(uci_crc_bits(19), 6);
	ck_assert_uint_eq(uci_crc_bits(20), 11);
}

/* TS 38.212 table 6.3.1.4-1, with the DMRS symbols of TS 38.211 table 6.4.1.3.3.2-1 */
TEST(a_pucch_has_the_standards_coded_bits)
{
	ck_assert_uint_eq(pucch_coded_bits(&(struct pucch_resource){2, 12, 2, .prbs = {0, 3}}), 96);
	ck_assert_uint_eq(pucch_coded_bits(&(struct pucch_resource){3, 0, 4, .prbs = {0, 1}}), 72);
	ck_assert_uint_eq(pucch_coded_bits(&(struct pucch_resource){3, 0, 4, 0, {0, 1}, true, 9}),
			  48);
	ck_assert_uint_eq(pucch_coded_bits(&(struct pucch_resource){3, 0, 14, .prbs = {0, 2}}),
			  576);
}

/* TS 38.211 6.3.2.6.3 */
TEST(format_3_has_widths_of_the_factors_2_3_and_5)
{
	for (uint32_t prbs = 1; prbs <= 16; prbs++)
		ck_assert_int_eq(pucch_can_precode(prbs), "yyyyyy-yyy-y--yy"[prbs - 1] == 'y');
}
