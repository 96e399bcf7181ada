#include "nr/carrier.h"
#include "nr/dmrs.h"
#include "nr/processing.h"
#include "support/test.h"
#include "util/rng.h"

TEST(slots_are_found_across_the_frame_numbers_wrap)
{
	struct slot last = {3 * 20480 - 1};

	ck_assert_uint_eq(slot_frame_number(last, 1), 1023);
	ck_assert_int_eq(slot_since(slot_nearest_numbered(last, 1, 0, 2), last), 3);
	ck_assert_int_eq(slot_since(slot_nearest_numbered(slot_add(last, 5), 1, 1023, 19), last),
			 0);
	ck_assert_int_eq(slot_since(slot_next_numbered(last, 1, 1023, 18), last), 20479);
}

TEST_EACH(every_run_survives_its_riv_and_its_set, 4)
{
	uint16_t prbs = (const uint16_t[]){11, 52, 106, 273}[run];
	struct prb_run decoded;

	for (uint16_t first = 0; first < prbs; first++) {
		for (uint16_t count = 1; first + count <= prbs; count++) {
			struct prb_set set = prb_set_of((struct prb_run){first, count});
			struct prb_run found = prb_set_next_run(&set, 0);
			uint32_t riv = riv_encode(prbs, found);

			if (riv >> riv_bits(prbs) || !riv_decode(prbs, riv, &decoded) ||
			    decoded.first != first || decoded.count != count)
				ck_abort_msg("%u blocks from %u", count, first);
		}
	}
	ck_assert(!riv_decode(prbs, prbs * (prbs + 1U) / 2, &decoded));
}

TEST(rbg_masks_and_block_sets_agree_at_every_bandwidth)
{
	struct rng rng = rng_seed(3, 0);

	for (uint32_t prbs = 11; prbs <= PRB_MAX; prbs++) {
		struct rbg_layout layout = rbg_layout_of(
			(struct prb_run){rng_between(&rng, 0, 17), prbs}, 1 + prbs % 2);
		uint32_t all = bit_run(0, layout.count), some = (uint32_t)rng_next(&rng) & all;
		struct prb_set set = rbg_prbs(&layout, some);

		ck_assert_uint_eq(rbg_prb_count(&layout, all), prbs);
		ck_assert_uint_eq(rbg_prb_count(&layout, some), prb_set_count(&set));
		ck_assert_uint_eq(rbg_touched(&layout, &set), some);
	}
}

TEST(dmrs_lies_where_a_real_phy_has_it)
{
	ck_assert_uint_eq(dmrs_symbols(DOWNLINK, &(struct tdra){1, 13, 0, MAPPING_A}, 1), 2052);
	ck_assert_uint_eq(dmrs_symbols(DOWNLINK, &(struct tdra){1, 5, 0, MAPPING_A}, 1), 1 << 2);
	ck_assert_uint_eq(dmrs_symbols(UPLINK, &(struct tdra){0, 13, 0, MAPPING_B}, 2), 1057);
	ck_assert_uint_eq(dmrs_symbols(UPLINK, &(struct tdra){10, 3, 0, MAPPING_B}, 2), 1 << 10);
}

TEST_EACH(dmrs_stays_inside_every_legal_row, DIRECTIONS)
{
	for (uint32_t i = 0; i < 14 * 14 * 2 * 4; i++) {
		struct tdra tdra = {i % 14, i / 14 % 14 + 1, 0, i / 196 % 2};

		if (tdra_is_legal(&tdra, run))
			ck_assert_uint_eq(dmrs_symbols(run, &tdra, i / 392) & ~tdra_symbols(&tdra),
					  0);
	}
}

TEST(interleaved_cces_cover_the_coreset_once)
{
	const struct coreset coreset = {1, {6, 48}, 2, true, 2, 3, 7};
	struct prb_set all = {0}, band = prb_set_of(coreset.prbs);

	for (uint32_t cce = 0; cce < coreset_cces(&coreset); cce++) {
		struct prb_set prbs = coreset_cce_prbs(&coreset, cce, 1);

		ck_assert(!prb_set_overlaps(&all, &prbs));
		ck_assert_uint_eq(prb_set_next_run(&prbs, 0).count, 1);
		prb_set_add(&all, &prbs);
	}
	ck_assert_mem_eq(&all, &band, sizeof(all));
}

TEST(short_pdschs_take_longer_to_decode)
{
	struct dedicated_config dedicated = {
		.mu = 1, .processing = 1, .pxsch[DOWNLINK].dmrs_additional = 1};
	const struct tdra full = {1, 13, 0, MAPPING_A}, front = {1, 3, 0, MAPPING_A};
	const struct tdra mini = {6, 2, 0, MAPPING_B};

	ck_assert_uint_eq(processing_pdsch_halves(&dedicated, &full, 1), 2 * 13);
	ck_assert_uint_eq(processing_pdsch_halves(&dedicated, &front, 1), 2 * (13 + 4));
	ck_assert_uint_eq(processing_pdsch_halves(&dedicated, &mini, 1 << 6), 2 * (13 + 3 + 1));
	dedicated = (struct dedicated_config){.mu = 1, .processing = 2};
	ck_assert_uint_eq(processing_pdsch_halves(&dedicated, &mini, 1 << 6), 9 + 2);
	ck_assert_uint_eq(processing_pusch_halves(&dedicated, false), 11 + 2);
}

TEST(carrier_has_its_point_a_and_mib)
{
	const struct carrier carrier = {{3619200}, 1, 106, .ssb.coreset_zero = 12};

	ck_assert_uint_eq(carrier_point_a_khz(&carrier, DOWNLINK), 3600120);
	ck_assert_uint_eq(carrier_bandwidth_mhz(&carrier), 40);
	ck_assert_uint_eq(carrier_mib(&carrier, (struct slot){18 * 20}), 0x030604);
}
