#include "nr/carrier.h"

#include "nr/bits.h"

uint32_t carrier_point_a_khz(const struct carrier *carrier, enum direction direction)
{
	uint32_t prb_khz = PRB_SUBCARRIERS * 15U << carrier->mu;

	return carrier->center_khz[direction] - carrier->grid_prbs * prb_khz / 2;
}

uint16_t carrier_bandwidth_mhz(const struct carrier *carrier)
{
	static const struct {
		uint16_t mhz, prbs[3];
	} channels[] = {
		{5, {25, 11, 0}},     {10, {52, 24, 11}},   {15, {79, 38, 18}},
		{20, {106, 51, 24}},  {25, {133, 65, 31}},  {30, {160, 78, 38}},
		{40, {216, 106, 51}}, {50, {270, 133, 65}}, {60, {0, 162, 79}},
		{70, {0, 189, 93}},   {80, {0, 217, 107}},  {90, {0, 245, 121}},
		{100, {0, 273, 135}},
	};

	for (size_t i = 0; i < COUNT_OF(channels); i++)
		if (channels[i].prbs[carrier->mu] >= carrier->grid_prbs)
			return channels[i].mhz;
	return 0;
}

uint32_t carrier_mib(const struct carrier *carrier, struct slot slot)
{
	struct bits mib = {0};

	bits_append(&mib, 0, 1); /* the choice of message */
	bits_append(&mib, slot_frame_number(slot, carrier->mu) >> 4U, 6);
	bits_append(&mib, carrier->mu == 1, 1); /* subCarrierSpacingCommon */
	bits_append(&mib, 0, 4);		/* ssb-SubcarrierOffset: on the PRB grid */
	bits_append(&mib, 0, 1);		/* dmrs-TypeA-Position: pos2 */
	bits_append(&mib, carrier->ssb.coreset_zero, 4);
	bits_append(&mib, carrier->ssb.search_space_zero, 4);
	bits_append(&mib, 1, 1); /* cellBarred: notBarred */
	bits_append(&mib, 0, 2); /* intraFreqReselection: allowed; and the spare bit */
	return bits_read(&mib, 0, mib.count);
}

static const uint16_t srs_widths[] = {
	4,   8,	  12,  16,  16,	 20,  24,  24,	28,  32,  36,  40,  48,	 48,  52,  56,
	60,  64,  72,  72,  76,	 80,  88,  96,	96,  104, 112, 120, 120, 120, 128, 128,
	128, 132, 136, 144, 144, 144, 144, 152, 160, 160, 160, 168, 176, 184, 192, 192,
	192, 192, 208, 216, 224, 240, 240, 240, 240, 256, 256, 256, 264, 272, 272, 272,
};

uint16_t carrier_srs_width(uint32_t bandwidth_index)
{
	return bandwidth_index < COUNT_OF(srs_widths) ? srs_widths[bandwidth_index] : 0;
}

uint16_t carrier_srs_prbs(uint32_t prbs, uint8_t *bandwidth_index)
{
	uint16_t widest = 0;

	for (uint8_t i = 0; i < COUNT_OF(srs_widths) && srs_widths[i] <= prbs; i++) {
		if (srs_widths[i] > widest)
			*bandwidth_index = i;
		widest = srs_widths[i];
	}
	return widest;
}
