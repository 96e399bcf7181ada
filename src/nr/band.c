#include "nr/band.h"

enum {
	HIGH_RANGE_KHZ = 3000000, /* where both global rasters change their step */
	HIGH_RANGE_ARFCN = 600000,
	HIGH_RANGE_GSCN = 7499,
	N28_WIDE_KHZ = 778040, /* the extra entries of n28, for 40 MHz */
	N28_WIDE_UPLINK_KHZ = 723040,
};

static const uint16_t n34_gscns[] = {5032, 5043, 5054, 0};
static const uint16_t n38_gscns[] = {6432, 6443, 6457, 6468, 6479, 6493, 6507, 6518, 6532, 6543, 0};
static const uint16_t n39_gscns[] = {4707, 4715, 4718, 4729, 4732, 4743, 4747, 4754,
				     4761, 4768, 4772, 4782, 4786, 4793, 0};
static const uint16_t shared_gscns[] = {
	8996,  9010,  9024,  9038,  9051,  9065,  9079,	 9093,	9107,  9121,  9218,  9232,
	9246,  9260,  9274,  9288,  9301,  9315,  9329,	 9343,	9357,  9371,  9385,  9402,
	9416,  9430,  9444,  9458,  9472,  9485,  9499,	 9513,	9535,  9548,  9562,  9576,
	9590,  9603,  9617,  9631,  9645,  9659,  9673,	 9687,	9701,  9714,  9728,  9742,
	9756,  9770,  9784,  9798,  9812,  9826,  9840,	 9853,	9867,  9881,  9895,  9909,
	9923,  9937,  9951,  9964,  9978,  9992,  10006, 10020, 10034, 10048, 10062, 10076,
	10090, 10103, 10117, 10131, 10145, 10159, 10173, 10187, 10201, 10214, 10228, 10242,
	10256, 10270, 10284, 10298, 10312, 10325, 10339, 10353, 0};

/* Tables 5.2-1 and 5.4.3.3-1. */
static const struct band bands[] = {
	{1, 0, {{2110000, 2170000}, {1920000, 1980000}}, {{5279, 1, 5419, NULL}, {0}}},
	{2, 0, {{1930000, 1990000}, {1850000, 1910000}}, {{4829, 1, 4969, NULL}, {0}}},
	{3, 0, {{1805000, 1880000}, {1710000, 1785000}}, {{4517, 1, 4693, NULL}, {0}}},
	{5,
	 BAND_SSB_CASE_B,
	 {{869000, 894000}, {824000, 849000}},
	 {{2177, 1, 2230, NULL}, {2183, 1, 2224, NULL}}},
	{7, 0, {{2620000, 2690000}, {2500000, 2570000}}, {{6554, 1, 6718, NULL}, {0}}},
	{8, 0, {{925000, 960000}, {880000, 915000}}, {{2318, 1, 2395, NULL}, {0}}},
	{12, 0, {{729000, 746000}, {699000, 716000}}, {{1828, 1, 1858, NULL}, {0}}},
	{13, 0, {{746000, 756000}, {777000, 787000}}, {{1871, 1, 1885, NULL}, {0}}},
	{20, 0, {{791000, 821000}, {832000, 862000}}, {{1982, 1, 2047, NULL}, {0}}},
	{28, 0, {{758000, 803000}, {703000, 748000}}, {{1901, 1, 2002, NULL}, {0}}},
	{14, 0, {{758000, 768000}, {788000, 798000}}, {{1901, 1, 1915, NULL}, {0}}},
	{18, 0, {{860000, 875000}, {815000, 830000}}, {{2156, 1, 2182, NULL}, {0}}},
	{24,
	 BAND_SSB_CASE_B,
	 {{1525000, 1559000}, {1626500, 1660500}},
	 {{3818, 1, 3892, NULL}, {3824, 1, 3886, NULL}}},
	{25, 0, {{1930000, 1995000}, {1850000, 1915000}}, {{4829, 1, 4981, NULL}, {0}}},
	{26, 0, {{859000, 894000}, {814000, 849000}}, {{2153, 1, 2230, NULL}, {0}}},
	{30, 0, {{2350000, 2360000}, {2305000, 2315000}}, {{5879, 1, 5893, NULL}, {0}}},
	{66,
	 BAND_SSB_CASE_B,
	 {{2110000, 2200000}, {1710000, 1780000}},
	 {{5279, 1, 5494, NULL}, {5285, 1, 5488, NULL}}},
	{65, 0, {{2110000, 2200000}, {1920000, 2010000}}, {{5279, 1, 5494, NULL}, {0}}},
	{70, 0, {{1995000, 2020000}, {1695000, 1710000}}, {{4993, 1, 5044, NULL}, {0}}},
	{71, 0, {{617000, 652000}, {663000, 698000}}, {{1547, 1, 1624, NULL}, {0}}},
	{74, 0, {{1475000, 1518000}, {1427000, 1470000}}, {{3692, 1, 3790, NULL}, {0}}},
	{85, 0, {{728000, 746000}, {698000, 716000}}, {{1826, 1, 1858, NULL}, {0}}},
	{91, 0, {{1427000, 1432000}, {832000, 862000}}, {{3572, 1, 3574, NULL}, {0}}},
	{92, 0, {{1432000, 1517000}, {832000, 862000}}, {{3584, 1, 3787, NULL}, {0}}},
	{93, 0, {{1427000, 1432000}, {880000, 915000}}, {{3572, 1, 3574, NULL}, {0}}},
	{94, 0, {{1432000, 1517000}, {880000, 915000}}, {{3584, 1, 3787, NULL}, {0}}},
	{100, 0, {{919400, 925000}, {874400, 880000}}, {{2303, 1, 2307, NULL}, {0}}},
	{34,
	 0,
	 {{2010000, 2025000}, {2010000, 2025000}},
	 {{5030, 1, 5056, n34_gscns}, {5036, 1, 5050, NULL}}},
	{39,
	 0,
	 {{1880000, 1920000}, {1880000, 1920000}},
	 {{4706, 1, 4795, n39_gscns}, {4712, 1, 4789, NULL}}},
	{40, 0, {{2300000, 2400000}, {2300000, 2400000}}, {{0}, {5762, 1, 5989, NULL}}},
	{41,
	 BAND_RASTER_SCS,
	 {{2496000, 2690000}, {2496000, 2690000}},
	 {{6246, 3, 6717, NULL}, {6252, 3, 6714, NULL}}},
	{38,
	 0,
	 {{2570000, 2620000}, {2570000, 2620000}},
	 {{6431, 1, 6544, n38_gscns}, {6437, 1, 6538, NULL}}},
	{50, 0, {{1432000, 1517000}, {1432000, 1517000}}, {{0}, {3590, 1, 3781, NULL}}},
	{51, 0, {{1427000, 1432000}, {1427000, 1432000}}, {{3572, 1, 3574, NULL}, {0}}},
	{53,
	 0,
	 {{2483500, 2495000}, {2483500, 2495000}},
	 {{6215, 1, 6232, NULL}, {6221, 1, 6226, NULL}}},
	{78,
	 BAND_RASTER_SCS,
	 {{3300000, 3800000}, {3300000, 3800000}},
	 {{0}, {7711, 1, 8051, NULL}}},
	{77,
	 BAND_RASTER_SCS,
	 {{3300000, 4200000}, {3300000, 4200000}},
	 {{0}, {7711, 1, 8329, NULL}}},
	{48,
	 BAND_RASTER_SCS,
	 {{3550000, 3700000}, {3550000, 3700000}},
	 {{0}, {7884, 1, 7982, NULL}}},
	{79,
	 BAND_RASTER_SCS | BAND_WIDE_CORESET,
	 {{4400000, 5000000}, {4400000, 5000000}},
	 {{0}, {8475, 1, 8884, NULL}}},
	{90,
	 BAND_RASTER_BOTH,
	 {{2496000, 2690000}, {2496000, 2690000}},
	 {{6246, 1, 6717, NULL}, {6252, 1, 6714, NULL}}},
	{101,
	 0,
	 {{1900000, 1910000}, {1900000, 1910000}},
	 {{4754, 1, 4768, NULL}, {4760, 1, 4764, NULL}}},
	{104,
	 BAND_RASTER_SCS | BAND_WIDE_CORESET,
	 {{6425000, 7125000}, {6425000, 7125000}},
	 {{0}, {9882, 7, 10358, NULL}}},
	{46,
	 BAND_RASTER_SCS | BAND_SHARED_SPECTRUM,
	 {{5150000, 5925000}, {5150000, 5925000}},
	 {{0}, {8993, 1, 9530, shared_gscns}}},
	{96,
	 BAND_RASTER_SCS | BAND_SHARED_SPECTRUM,
	 {{5925000, 7125000}, {5925000, 7125000}},
	 {{0}, {9536, 1, 10363, shared_gscns}}},
	{102,
	 BAND_RASTER_SCS | BAND_SHARED_SPECTRUM,
	 {{5925000, 6425000}, {5925000, 6425000}},
	 {{0}, {9531, 1, 9877, shared_gscns}}},
};

/* n79's raster for channels of 40 MHz and more. */
static const struct band_gscns n79_wide_gscns = {8480, 16, 8880, NULL};

static const struct {
	uint16_t mhz, prbs[3];
} channels[] = {
	{5, {25, 11, 0}},     {10, {52, 24, 11}},   {15, {79, 38, 18}},	  {20, {106, 51, 24}},
	{25, {133, 65, 31}},  {30, {160, 78, 38}},  {35, {188, 92, 44}},  {40, {216, 106, 51}},
	{45, {242, 119, 58}}, {50, {270, 133, 65}}, {60, {0, 162, 79}},	  {70, {0, 189, 93}},
	{80, {0, 217, 107}},  {90, {0, 245, 121}},  {100, {0, 273, 135}},
};

const struct band *band_at(size_t index)
{
	return index < COUNT_OF(bands) ? &bands[index] : NULL;
}

const struct band *band_numbered(uint32_t number)
{
	for (size_t i = 0; i < COUNT_OF(bands); i++)
		if (bands[i].number == number)
			return &bands[i];
	return NULL;
}

bool band_holds(const struct band *band, enum direction direction, uint32_t center_khz,
		uint32_t width_khz)
{
	const struct band_range *range = &band->range[direction];

	return center_khz >= range->low_khz + width_khz / 2 &&
	       center_khz + width_khz / 2 <= range->high_khz;
}

uint32_t band_uplink_khz(const struct band *band, uint32_t downlink_khz)
{
	return downlink_khz + band->range[UPLINK].low_khz - band->range[DOWNLINK].low_khz;
}

bool band_on_channel_raster(const struct band *band, uint32_t mu, uint32_t center_khz)
{
	bool on_scs = center_khz % (mu ? 30U : 15U) == 0, on_100 = center_khz % 100 == 0;

	if (band->number == 28 && (center_khz == N28_WIDE_KHZ || center_khz == N28_WIDE_UPLINK_KHZ))
		return true;
	if (band->traits & BAND_RASTER_BOTH)
		return on_scs || on_100;
	return band->traits & BAND_RASTER_SCS ? on_scs : on_100;
}

uint32_t band_next_gscn(const struct band *band, uint32_t ssb_mu, uint32_t bandwidth_mhz,
			uint32_t after)
{
	const struct band_gscns *gscns = &band->gscns[ssb_mu];
	uint32_t next;

	if (!gscns->step)
		return 0;
	if (band->number == 79 && bandwidth_mhz >= 40)
		gscns = &n79_wide_gscns;
	next = after < gscns->first ? gscns->first
				    : after + gscns->step - (after - gscns->first) % gscns->step;
	if (gscns->only) {
		const uint16_t *listed = gscns->only;

		while (*listed && *listed < next)
			listed++;
		next = *listed;
	}
	return next <= gscns->last ? next : 0;
}

uint32_t band_gscn_khz(uint32_t gscn)
{
	if (gscn >= HIGH_RANGE_GSCN)
		return HIGH_RANGE_KHZ + (gscn - HIGH_RANGE_GSCN) * 1440;
	return (gscn + 1) / 3 * 1200 + ((gscn + 1) % 3 * 2 + 1) * 50;
}

uint32_t band_arfcn_khz(uint32_t arfcn)
{
	return arfcn < HIGH_RANGE_ARFCN ? 5 * arfcn
					: HIGH_RANGE_KHZ + 15 * (arfcn - HIGH_RANGE_ARFCN);
}

uint32_t band_arfcn(uint32_t khz)
{
	return khz < HIGH_RANGE_KHZ ? khz / 5 : HIGH_RANGE_ARFCN + (khz - HIGH_RANGE_KHZ) / 15;
}

uint16_t band_channel_mhz(size_t index)
{
	return index < COUNT_OF(channels) ? channels[index].mhz : 0;
}

uint16_t band_channel_prbs(uint32_t bandwidth_mhz, uint32_t mu)
{
	for (size_t i = 0; i < COUNT_OF(channels); i++)
		if (channels[i].mhz == bandwidth_mhz)
			return channels[i].prbs[mu];
	return 0;
}

uint16_t band_narrowest_mhz(uint32_t prbs, uint32_t mu)
{
	for (size_t i = 0; i < COUNT_OF(channels); i++)
		if (channels[i].prbs[mu] >= prbs)
			return channels[i].mhz;
	return 0;
}
