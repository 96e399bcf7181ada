#include "nr/carrier.h"

#include "nr/band.h"
#include "nr/bits.h"

enum {
	SSB_SUBCARRIERS = 240
};

uint32_t carrier_point_a_khz(const struct carrier *carrier, enum direction direction)
{
	uint32_t prb_khz = PRB_SUBCARRIERS * 15U << carrier->mu;

	return carrier->center_khz[direction] - carrier->grid_prbs * prb_khz / 2;
}

uint16_t carrier_bandwidth_mhz(const struct carrier *carrier)
{
	return band_narrowest_mhz(carrier->grid_prbs, carrier->mu);
}

/* subCarrierSpacingCommon, which in FR1 is 15 or 30 kHz. */
static uint32_t common_mu(const struct carrier *carrier)
{
	return MIN(carrier->mu, 1U);
}

bool carrier_place_ssb(const struct carrier *carrier, struct ssb *ssb, uint32_t subcarriers)
{
	uint32_t prb = (uint32_t)PRB_SUBCARRIERS << carrier->mu, first = subcarriers / prb;
	uint32_t end = (subcarriers + ((uint32_t)SSB_SUBCARRIERS << ssb->mu) + prb - 1) / prb;

	if (first < carrier->first_prb || end > (uint32_t)carrier->first_prb + carrier->prbs)
		return false;
	ssb->subcarrier_offset =
		(uint8_t)(subcarriers % ((uint32_t)PRB_SUBCARRIERS << common_mu(carrier)));
	ssb->offset_to_point_a =
		(uint16_t)((subcarriers - ssb->subcarrier_offset) / PRB_SUBCARRIERS);
	ssb->prbs =
		(struct prb_run){(uint16_t)(first - carrier->first_prb), (uint16_t)(end - first)};
	return true;
}

uint32_t carrier_ssb_khz(const struct carrier *carrier, const struct ssb *ssb)
{
	uint32_t subcarriers = ssb->offset_to_point_a * (uint32_t)PRB_SUBCARRIERS +
			       ssb->subcarrier_offset + (SSB_SUBCARRIERS / 2U << ssb->mu);

	return carrier_point_a_khz(carrier, DOWNLINK) + 15 * subcarriers;
}

uint32_t carrier_mib(const struct carrier *carrier, struct slot slot)
{
	struct bits mib = {0};

	bits_append(&mib, 0, 1); /* the choice of message */
	bits_append(&mib, slot_frame_number(slot, carrier->mu) >> 4U, 6);
	bits_append(&mib, common_mu(carrier), 1);
	bits_append(&mib, carrier->ssb.subcarrier_offset & 0xfU,
		    4);		 /* the PHY adds the fifth bit */
	bits_append(&mib, 0, 1); /* dmrs-TypeA-Position: pos2 */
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
