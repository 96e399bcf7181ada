#include "nr/pucch.h"
#include "support/test.h"

/* OpenAirInterface's test UE, all of whose PUCCH resources share symbol 13. */
#define SEQUENCE \
	{ \
		.format = 0, .start_symbol = 13, .symbols = 1, .prbs = { 8, 1 } \
	}
#define CODED \
	{ \
		.format = 2, .start_symbol = 13, .symbols = 1, .prbs = { 0, 8 } \
	}

static const struct radio radio = {
	.ack_banks = {{{{SEQUENCE}, {CODED}}, 1}},
	.subslot_symbols = 14,
	.pucch_rate_x100 = 15,
	.csi.quantity = CSI_RSRP,
};
static const struct seat seat = {.sr.resource = SEQUENCE, .csi.resource = CODED};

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

	ck_assert_uint_eq(pucch_resolve(&radio, &seat, due, pucchs), 1);
	ck_assert_uint_eq(pucchs[0].resource.format, shared_symbol[run].format);
	ck_assert_uint_eq(pucchs[0].resource.prbs.count, shared_symbol[run].prbs);
	ck_assert_uint_eq(pucchs[0].ack_bits, due.acks[0].bits);
	ck_assert_uint_eq(pucchs[0].csi_bits, due.csi ? 7 : 0);
	ck_assert(pucchs[0].sr == due.sr);
}

TEST(csi_in_other_symbols_keeps_its_own_pucch)
{
	struct seat apart = seat;
	struct pucch pucchs[PUCCH_MAX_PER_SLOT];

	apart.csi.resource = (struct pucch_resource){3, 0, 12, .prbs = {0, 1}};
	ck_assert_uint_eq(
		pucch_resolve(&radio, &apart, (struct uci_due){{{1, 0}}, true, true}, pucchs), 2);
	ck_assert(pucchs[0].resource.format == 0 && pucchs[0].sr && !pucchs[0].csi_bits);
	ck_assert(pucchs[1].resource.format == 3 && !pucchs[1].sr && pucchs[1].csi_bits == 7);
}

TEST(capacity_allows_for_the_crc)
{
	ck_assert_uint_eq(pucch_capacity_bits(&seat.csi.resource, 15), 13);
	ck_assert_uint_eq(pucch_capacity_bits(&seat.csi.resource, 25), 21);
}

TEST(subband_cqi_travels_as_a_clipped_offset)
{
	const struct csi_format format = {CSI_CQI, CQI_TABLE_QAM64, 3, {40, 8, 5, 0}, 0};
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
