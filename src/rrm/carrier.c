/* The band, the channel and the BWP. */
#include "rrm/carrier.h"

#include <math.h>
#include <stdlib.h>

#include "nr/band.h"

enum {
	BANDLESS_SPACING_KHZ = 190000, /* the duplex spacing outside every band: n1's */
	NARROWEST_PRBS = 11,
	ARFCN_STEP_KHZ = 5,
	SEARCHED_KHZ = 24000, /* the widest step of a synchronization raster, n79's */
};

static uint32_t khz_of(double mhz)
{
	return (uint32_t)lround(mhz * 1000);
}

static uint32_t channel_khz(const struct carrier *carrier)
{
	return 1000U * carrier_bandwidth_mhz(carrier);
}

static bool is_legal_channel(const struct carrier *carrier, const struct band *band,
			     enum direction direction, uint32_t khz)
{
	return band_holds(band, direction, khz, channel_khz(carrier)) &&
	       band_on_channel_raster(band, carrier->mu, khz);
}

/* How well a band suits the stated frequencies; 0 if the downlink is not in it. */
static uint32_t band_merit(const struct carrier *carrier, const struct band *band, uint32_t dl_khz,
			   uint32_t stated_ul_khz)
{
	uint32_t ul_khz = stated_ul_khz ? stated_ul_khz : band_uplink_khz(band, dl_khz);

	if (band_is_tdd(band) != carrier->is_tdd || band->traits & BAND_SHARED_SPECTRUM ||
	    !band_holds(band, DOWNLINK, dl_khz, 0))
		return 0;
	return 1U + band_on_channel_raster(band, carrier->mu, dl_khz) +
	       2U * band_holds(band, DOWNLINK, dl_khz, channel_khz(carrier)) +
	       4U * band_holds(band, UPLINK, ul_khz, 0);
}

static const struct band *infer_band(const struct carrier *carrier, uint32_t dl_khz,
				     uint32_t stated_ul_khz)
{
	const struct band *best = NULL;
	uint32_t best_merit = 0;

	for (size_t i = 0; band_at(i); i++) {
		uint32_t merit = band_merit(carrier, band_at(i), dl_khz, stated_ul_khz);

		if (merit > best_merit) {
			best = band_at(i);
			best_merit = merit;
		}
	}
	return best;
}

/* The nearest frequency at which the channel lies in the band; its lowest if the band is narrower.
 */
static uint32_t clamp_to_band(const struct carrier *carrier, const struct band *band,
			      enum direction direction, uint32_t khz)
{
	uint32_t half_khz = channel_khz(carrier) / 2;

	khz = MIN(khz, band->range[direction].high_khz - half_khz);
	return MAX(khz, band->range[direction].low_khz + half_khz);
}

static uint32_t nearest_legal_khz(const struct rrm_builder *builder, enum direction direction,
				  uint32_t khz)
{
	const struct carrier *carrier = &builder->rrm->carrier;
	const struct band *band = band_numbered(carrier->band);
	uint32_t start =
		clamp_to_band(carrier, band, direction, khz) / ARFCN_STEP_KHZ * ARFCN_STEP_KHZ;

	for (uint32_t i = 0; i < 2 * SEARCHED_KHZ / ARFCN_STEP_KHZ; i++) {
		uint32_t distance = (i + 1) / 2 * ARFCN_STEP_KHZ;

		khz = i % 2 ? start + distance : start - distance;
		if (is_legal_channel(carrier, band, direction, khz) &&
		    (direction == UPLINK || rrm_ssb_fits_raster(builder, khz)))
			return khz;
	}
	return 0;
}

static const char *frequency_key(const struct carrier_config *cell, enum direction direction)
{
	if (direction == UPLINK)
		return cell->arfcn[cell->ul_carrier_mhz > 0 ? UPLINK : DOWNLINK] == CONFIG_AUTO
			       ? "cell.ul_carrier_mhz"
			       : "cell.ul_arfcn";
	return cell->arfcn[DOWNLINK] == CONFIG_AUTO ? "cell.carrier_mhz" : "cell.arfcn";
}

static void warn_of_frequency(struct rrm_builder *builder, const char *key,
			      enum direction direction, const char *cause)
{
	const struct carrier *carrier = &builder->rrm->carrier;

	uint32_t khz = nearest_legal_khz(builder, direction, carrier->center_khz[direction]);

	if (khz && khz != carrier->center_khz[direction])
		rrm_warn(builder, key, "%s; the nearest that n%u allows is %.3f MHz, ARFCN %u",
			 cause, carrier->band, khz / 1e3, band_arfcn(khz));
	else
		rrm_warn(builder, key,
			 "%s; n%u has no better place nearby, so change the bandwidth or cell.bwp",
			 cause, carrier->band);
}

void rrm_warn_of_carrier(struct rrm_builder *builder, const char *cause)
{
	const char *key = frequency_key(&builder->config->carrier, DOWNLINK);

	warn_of_frequency(builder, rrm_has_warned(builder->rrm, key) ? "cell.ssb_arfcn" : key,
			  DOWNLINK, cause);
}

static void warn_of_no_band(struct rrm_builder *builder)
{
	const struct carrier *carrier = &builder->rrm->carrier;
	uint32_t khz = carrier->center_khz[DOWNLINK], least = UINT32_MAX;
	const struct band *nearest = band_at(0);

	for (size_t i = 0; band_at(i); i++) {
		const struct band *band = band_at(i);
		uint32_t distance = (uint32_t)labs(
			(long)clamp_to_band(carrier, band, DOWNLINK, khz) - (long)khz);

		if (band_is_tdd(band) == carrier->is_tdd &&
		    !(band->traits & BAND_SHARED_SPECTRUM) && distance < least) {
			nearest = band;
			least = distance;
		}
	}
	rrm_warn(builder, frequency_key(&builder->config->carrier, DOWNLINK),
		 "%.3f MHz lies in no licensed %s band, so no UE looks for the cell; the nearest "
		 "is n%u, from %g to %g MHz",
		 khz / 1e3, carrier->is_tdd ? "TDD" : "FDD", nearest->number,
		 nearest->range[DOWNLINK].low_khz / 1e3, nearest->range[DOWNLINK].high_khz / 1e3);
}

static void check_bandwidth(struct rrm_builder *builder)
{
	const struct carrier *carrier = &builder->rrm->carrier;
	int nearest = 0;

	for (size_t i = 0; band_channel_mhz(i); i++) {
		int prbs = band_channel_prbs(band_channel_mhz(i), carrier->mu);

		if (prbs && (!nearest ||
			     abs(prbs - carrier->grid_prbs) < abs(nearest - carrier->grid_prbs)))
			nearest = prbs;
	}
	if (nearest != carrier->grid_prbs)
		rrm_warn(builder, "cell.prbs",
			 "no channel bandwidth has %u blocks at %u kHz; use %d, or a wider channel "
			 "with cell.bwp",
			 carrier->grid_prbs, 15U << carrier->mu, nearest);
}

static void check_channel(struct rrm_builder *builder)
{
	const struct carrier *carrier = &builder->rrm->carrier;
	const struct band *band = band_numbered(carrier->band);

	check_bandwidth(builder);
	if (!band) {
		warn_of_no_band(builder);
		return;
	}
	if (band->traits & BAND_SHARED_SPECTRUM)
		rrm_warn(builder, "cell.band",
			 "n%u is shared spectrum, whose channel access this cell lacks; use a "
			 "licensed band",
			 band->number);
	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		uint32_t khz = carrier->center_khz[direction];

		if (is_legal_channel(carrier, band, direction, khz))
			continue;
		warn_of_frequency(builder, frequency_key(&builder->config->carrier, direction),
				  direction,
				  band_holds(band, direction, khz, channel_khz(carrier))
					  ? "the carrier is off the channel raster"
					  : "the channel does not lie within its band");
		return;
	}
}

/* Without a stated frequency, the carrier lies as near to the middle of its band as it can. */
static uint32_t choose_downlink_khz(const struct rrm_builder *builder, const struct band *band)
{
	uint32_t width_khz = MIN(band->range[DOWNLINK].high_khz - band->range[DOWNLINK].low_khz,
				 band->range[UPLINK].high_khz - band->range[UPLINK].low_khz);
	uint32_t middle_khz = band->range[DOWNLINK].low_khz + width_khz / 2;
	uint32_t khz = nearest_legal_khz(builder, DOWNLINK, middle_khz);

	return khz ? khz : middle_khz;
}

static bool configure_frequencies(struct rrm_builder *builder)
{
	const struct carrier_config *cell = &builder->config->carrier;
	struct carrier *carrier = &builder->rrm->carrier;
	uint32_t dl_khz = khz_of(cell->carrier_mhz), half_khz = 6U * cell->prbs * cell->scs_khz;
	uint32_t ul_khz = carrier->is_tdd ? 0 : khz_of(cell->ul_carrier_mhz);
	const struct band *band =
		cell->band ? band_numbered(cell->band) : infer_band(carrier, dl_khz, ul_khz);

	carrier->band = band ? band->number : 0;
	rrm_make_way_for_ssb(builder);
	if (band && !dl_khz)
		dl_khz = choose_downlink_khz(builder, band);
	if (carrier->is_tdd)
		ul_khz = dl_khz;
	else if (cell->ul_carrier_mhz <= 0)
		ul_khz = band ? band_uplink_khz(band, dl_khz) : dl_khz - BANDLESS_SPACING_KHZ;
	if (MIN(dl_khz, ul_khz) <= half_khz)
		return rrm_refuse(builder, "cell.carrier_mhz",
				  "the band would reach below 0 MHz; raise the carrier, or "
				  "cell.ul_carrier_mhz");
	carrier->center_khz[DOWNLINK] = dl_khz;
	carrier->center_khz[UPLINK] = ul_khz;
	check_channel(builder);
	return true;
}

static bool configure_grid(struct rrm_builder *builder)
{
	const struct carrier_config *cell = &builder->config->carrier;
	struct carrier *carrier = &builder->rrm->carrier;

	carrier->mu = (uint8_t)lowest_bit(cell->scs_khz / 15U);
	if (carrier->prbs < NARROWEST_PRBS || cell->bwp_first_prb + carrier->prbs > cell->prbs)
		return rrm_refuse(builder, "cell.bwp",
				  "needs 11 or more of the carrier's %u blocks, and none beyond; "
				  "lower first_prb or prbs",
				  cell->prbs);
	carrier->grid_prbs = cell->prbs;
	carrier->first_prb = cell->bwp_first_prb;
	builder->rrm->rbgs = rbg_layout_of(carrier_bwp(carrier), cell->rbg_configuration);
	carrier->pci = cell->pci;
	carrier->is_tdd = cell->duplex == DUPLEX_TDD;
	return true;
}

bool rrm_configure_carrier(struct rrm_builder *builder)
{
	return configure_grid(builder) && rrm_configure_tdd(builder) &&
	       configure_frequencies(builder) && rrm_configure_ssb(builder);
}
