#include "nr/band.h"

#include "nr/coreset_zero.h"
#include "support/test.h"

TEST(arfcns_and_gscns_have_their_frequencies)
{
	ck_assert_uint_eq(band_arfcn_khz(368500), 1842500);
	ck_assert_uint_eq(band_arfcn_khz(641280), 3619200);
	ck_assert_uint_eq(band_arfcn(2999995), 599999);
	ck_assert_uint_eq(band_arfcn(3619207), 641280);
	ck_assert_uint_eq(band_gscn_khz(2), 1250);
	ck_assert_uint_eq(band_gscn_khz(5279), 2112050);
	ck_assert_uint_eq(band_gscn_khz(6246), 2498550);
	ck_assert_uint_eq(band_gscn_khz(7498), 2999050);
	ck_assert_uint_eq(band_gscn_khz(7929), 3619200);
}

TEST(uplink_lies_at_the_bands_duplex_spacing)
{
	static const int32_t spacings_khz[][2] = {
		{1, 190000},  {2, 80000},   {3, 95000},	  {5, 45000},	{7, 120000},   {8, 45000},
		{12, 30000},  {13, -31000}, {14, -30000}, {20, -41000}, {24, -101500}, {28, 55000},
		{66, 400000}, {70, 300000}, {71, -46000}, {74, 48000},	{78, 0}};

	for (size_t i = 0; i < COUNT_OF(spacings_khz); i++) {
		const struct band *band = band_numbered((uint32_t)spacings_khz[i][0]);
		uint32_t khz = band->range[DOWNLINK].low_khz + 2500;

		ck_assert_int_eq((int64_t)khz - band_uplink_khz(band, khz), spacings_khz[i][1]);
	}
}

TEST(rasters_have_their_steps_and_exceptions)
{
	ck_assert_uint_eq(band_next_gscn(band_numbered(41), 1, 40, 6252), 6255);
	ck_assert_uint_eq(band_next_gscn(band_numbered(79), 1, 40, 8480), 8496);
	ck_assert_uint_eq(band_next_gscn(band_numbered(79), 1, 20, 8480), 8481);
	ck_assert_uint_eq(band_next_gscn(band_numbered(38), 0, 20, 6432), 6443);
	ck_assert_uint_eq(band_next_gscn(band_numbered(78), 1, 40, 8051), 0);
	ck_assert_uint_eq(band_next_gscn(band_numbered(78), 0, 40, 0), 0);
	ck_assert(band_on_channel_raster(band_numbered(78), 0, 3619215));
	ck_assert(!band_on_channel_raster(band_numbered(78), 1, 3619215));
	ck_assert(!band_on_channel_raster(band_numbered(3), 0, 1842550));
}

TEST(every_gscn_holds_its_ssb_within_the_band)
{
	for (size_t i = 0; band_at(i); i++)
		for (uint32_t mu = 0; mu < BAND_SSB_SPACINGS; mu++)
			for (uint32_t gscn = 0; (gscn = band_next_gscn(band_at(i), mu, 20, gscn));)
				ck_assert_msg(band_holds(band_at(i), DOWNLINK, band_gscn_khz(gscn),
							 3600U << mu),
					      "n%u, GSCN %u", band_at(i)->number, gscn);
}

TEST(channels_of_35_and_45_mhz_have_their_prbs)
{
	ck_assert_uint_eq(band_channel_prbs(35, 0), 188);
	ck_assert_uint_eq(band_channel_prbs(35, 1), 92);
	ck_assert_uint_eq(band_channel_prbs(45, 1), 119);
	ck_assert_uint_eq(band_channel_prbs(45, 2), 58);
	ck_assert_uint_eq(band_channel_prbs(60, 0), 0);
}

TEST(ssb_between_prbs_touches_one_more_and_places_coreset_0)
{
	struct carrier carrier = {
		.center_khz = {3619200}, .band = 78, .mu = 1, .grid_prbs = 51, .prbs = 51};
	struct coreset coreset;

	carrier.ssb = (struct ssb){.mu = 1, .coreset_zero = 11};
	ck_assert(carrier_place_ssb(&carrier, &carrier.ssb, 15 * 24 + 18));
	ck_assert_uint_eq(carrier.ssb.offset_to_point_a, 30);
	ck_assert_uint_eq(carrier.ssb.subcarrier_offset, 18);
	ck_assert_uint_eq(carrier.ssb.prbs.count, 21);
	ck_assert_uint_eq(carrier_ssb_khz(&carrier, &carrier.ssb), 3619290);
	ck_assert_uint_eq(carrier_mib(&carrier, (struct slot){0}), 0x012584);
	ck_assert(coreset_zero_of(&carrier, &carrier.ssb, 11, &coreset));
	ck_assert(coreset.prbs.first == 1 && coreset.prbs.count == 48 && coreset.symbols == 1);
	ck_assert(!coreset_zero_of(&carrier, &carrier.ssb, 12, &coreset));
	carrier.band = 79;
	ck_assert(coreset_zero_of(&carrier, &carrier.ssb, 1, &coreset));
	ck_assert(coreset.prbs.first == 11 && coreset.prbs.count == 24 && coreset.symbols == 2);
	ck_assert(!carrier_place_ssb(&carrier, &carrier.ssb, 31 * 24 + 2));
	ck_assert_uint_eq(coreset_zero_first_slot(6, 1), 14);
}
