#include "nr/carrier.h"

#include "support/test.h"

/* TS 38.211 table 6.4.1.4.3-1: m_SRS,0 by C_SRS */
/* clang-format off */
static const uint16_t srs_prbs[64] = {
	4, 8, 12, 16, 16, 20, 24, 24, 28, 32, 36, 40, 48, 48, 52, 56, 60, 64, 72, 72, 76, 80, 88,
	96, 96, 104, 112, 120, 120, 120, 128, 128, 128, 132, 136, 144, 144, 144, 144, 152, 160, 160,
	160, 168, 176, 184, 192, 192, 192, 192, 208, 216, 224, 240, 240, 240, 240, 256, 256, 256,
	264, 272, 272, 272,
};
/* clang-format on */

TEST(every_srs_bandwidth_has_the_standards_width)
{
	uint8_t index = 0;

	for (uint32_t i = 0; i < COUNT_OF(srs_prbs); i++)
		ck_assert_uint_eq(carrier_srs_width(i), srs_prbs[i]);
	ck_assert_uint_eq(carrier_srs_width(64), 0);
	ck_assert_uint_eq(carrier_srs_prbs(103, &index), 96);
	ck_assert_uint_eq(index, 23);
}

/* TS 38.101-1 table 5.3.2-1, Release 16: MHz, and PRBs at 15, 30 and 60 kHz; 0 for N/A */
/* clang-format off */
static const uint16_t channels[][4] = {
	{5, 25, 11, 0}, {10, 52, 24, 11}, {15, 79, 38, 18}, {20, 106, 51, 24}, {25, 133, 65, 31},
	{30, 160, 78, 38}, {40, 216, 106, 51}, {50, 270, 133, 65}, {60, 0, 162, 79},
	{70, 0, 189, 93}, {80, 0, 217, 107}, {90, 0, 245, 121}, {100, 0, 273, 135},
};
/* clang-format on */

TEST_EACH(each_channel_bandwidth_holds_its_prbs_and_no_more, 3)
{
	for (size_t i = 0; i < COUNT_OF(channels); i++) {
		struct carrier carrier = {.mu = run, .grid_prbs = channels[i][1 + run]};

		if (!carrier.grid_prbs)
			continue;
		ck_assert_uint_eq(carrier_bandwidth_mhz(&carrier), channels[i][0]);
		carrier.grid_prbs++;
		ck_assert_uint_ne(carrier_bandwidth_mhz(&carrier), channels[i][0]);
	}
}

TEST(carrier_has_its_point_a_and_mib)
{
	const struct carrier carrier = {
		{3619200}, .mu = 1, .grid_prbs = 106, .ssb.coreset_zero = 12};

	ck_assert_uint_eq(carrier_point_a_khz(&carrier, DOWNLINK), 3600120);
	ck_assert_uint_eq(carrier_bandwidth_mhz(&carrier), 40);
	ck_assert_uint_eq(carrier_mib(&carrier, (struct slot){18 * 20}), 0x030604);
}
