#include "config/channel.h"

#include <ctype.h>
#include <math.h>
#include <strings.h>

#include "config/phrase.h"
#include "nr/band.h"
#include "util/options.h"

enum {
	LAST_FR1_BAND = 255,
	WIDEST_15_KHZ_MHZ = 50,
};

static const char *const arfcn_keys[DIRECTIONS] = {"cell.arfcn", "cell.ul_arfcn"};
static const char *const mhz_keys[DIRECTIONS] = {"cell.carrier_mhz", "cell.ul_carrier_mhz"};

bool channel_read_band(const struct reading *reading)
{
	const char *text = reading->node->text;
	struct phrase known = {0};
	uint64_t number;

	if (strcasecmp(text, "auto") == 0)
		return value_store(reading, 0);
	if (options_read_integer(text + (tolower((unsigned char)*text) == 'n'), &number) &&
	    number <= LAST_FR1_BAND && band_numbered((uint32_t)number))
		return value_store(reading, (int64_t)number);
	for (uint32_t i = 1; i <= LAST_FR1_BAND; i++)
		if (band_numbered(i))
			phrase_add(&known, " n%u", i);
	return reading_fail(reading,
			    "\"%.16s\" is not a terrestrial FR1 band with both directions; use "
			    "auto or one of%s",
			    text, known.text);
}

static bool is_stated(const struct document *document, const char *path)
{
	const struct node *node = document_find(document, path);

	return node && node->kind != NODE_NULL;
}

static double *frequency_mhz(struct carrier_config *cell, enum direction direction)
{
	return direction == DOWNLINK ? &cell->carrier_mhz : &cell->ul_carrier_mhz;
}

static uint32_t frequency_khz(struct carrier_config *cell, enum direction direction)
{
	return (uint32_t)lround(*frequency_mhz(cell, direction) * 1000);
}

static bool settle_frequency(struct document *document, struct carrier_config *cell,
			     enum direction direction)
{
	uint32_t khz = band_arfcn_khz((uint32_t)cell->arfcn[direction]);
	uint32_t stated_khz =
		is_stated(document, mhz_keys[direction]) ? frequency_khz(cell, direction) : 0;

	if (cell->arfcn[direction] == CONFIG_AUTO)
		return true;
	if (stated_khz && stated_khz != khz)
		return document_blame(document, arfcn_keys[direction],
				      "%d is %.3f MHz, but %s is %.3f; leave one of them out",
				      cell->arfcn[direction], khz / 1e3, mhz_keys[direction],
				      stated_khz / 1e3);
	*frequency_mhz(cell, direction) = khz / 1e3;
	return true;
}

/* The stated band, or else the first that holds the ARFCN; NULL if the file has neither. */
static const struct band *leading_band(const struct document *document, struct carrier_config *cell)
{
	bool any_duplex = !is_stated(document, "cell.duplex") && cell->ul_carrier_mhz <= 0;
	bool is_tdd = is_stated(document, "cell.duplex") && cell->duplex == DUPLEX_TDD;

	if (cell->band)
		return band_numbered(cell->band);
	for (size_t i = 0; cell->arfcn[DOWNLINK] != CONFIG_AUTO && band_at(i); i++)
		if (band_holds(band_at(i), DOWNLINK, frequency_khz(cell, DOWNLINK), 0) &&
		    (any_duplex || band_is_tdd(band_at(i)) == is_tdd))
			return band_at(i);
	return NULL;
}

static bool check_in_band(struct document *document, struct carrier_config *cell,
			  const struct band *band, enum direction direction)
{
	const struct band_range *range = &band->range[direction];
	uint32_t khz = frequency_khz(cell, direction);

	if (!khz || band_holds(band, direction, khz, 0))
		return true;
	return document_blame(
		document,
		cell->arfcn[direction] == CONFIG_AUTO ? mhz_keys[direction] : arfcn_keys[direction],
		"%.3f MHz is outside the %s of n%u; use %g to %g MHz, which is ARFCN %u to %u",
		khz / 1e3, direction == DOWNLINK ? "downlink" : "uplink", band->number,
		range->low_khz / 1e3, range->high_khz / 1e3, band_arfcn(range->low_khz - 1) + 1,
		band_arfcn(range->high_khz));
}

/* The band gives the duplex mode, and the defaults of the spacing and the frequency. */
static bool settle_band(struct document *document, struct carrier_config *cell,
			const struct band *band)
{
	enum duplex duplex = band_is_tdd(band) ? DUPLEX_TDD : DUPLEX_FDD;

	if (is_stated(document, "cell.duplex") && cell->duplex != duplex)
		return document_blame(document, "cell.duplex", "n%u is %s band; leave this out",
				      band->number, band_is_tdd(band) ? "a TDD" : "an FDD");
	cell->duplex = duplex;
	if (!is_stated(document, "cell.scs_khz") && !band->gscns[1].step &&
	    cell->bandwidth_mhz <= WIDEST_15_KHZ_MHZ)
		cell->scs_khz = 15;
	if (cell->arfcn[DOWNLINK] == CONFIG_AUTO && !is_stated(document, "cell.carrier_mhz"))
		cell->carrier_mhz = 0;
	return !cell->band || (check_in_band(document, cell, band, DOWNLINK) &&
			       check_in_band(document, cell, band, UPLINK));
}

static uint32_t band_width_mhz(const struct band *band)
{
	return MIN(band->range[DOWNLINK].high_khz - band->range[DOWNLINK].low_khz,
		   band->range[UPLINK].high_khz - band->range[UPLINK].low_khz) /
	       1000;
}

/* The default number of PRBs shrinks to a channel that the band holds. */
static void narrow_default(struct carrier_config *cell, const struct band *band, uint32_t mu)
{
	uint16_t most = cell->prbs;

	for (size_t i = 0; band_channel_mhz(i) && band_channel_mhz(i) <= band_width_mhz(band);
	     i++) {
		uint16_t prbs = band_channel_prbs(band_channel_mhz(i), mu);

		if (prbs && prbs <= most)
			cell->prbs = prbs;
	}
}

static bool settle_prbs(struct document *document, struct carrier_config *cell,
			const struct band *band)
{
	uint32_t mu = lowest_bit(cell->scs_khz / 15U);
	uint16_t prbs = band_channel_prbs((uint32_t)cell->bandwidth_mhz, mu);

	if (cell->bandwidth_mhz == CONFIG_AUTO) {
		if (band && !is_stated(document, "cell.prbs"))
			narrow_default(cell, band, mu);
		return true;
	}
	if (!prbs)
		return document_blame(
			document, "cell.bandwidth_mhz",
			"there is no channel of %d MHz at %u kHz; set cell.scs_khz to 30",
			cell->bandwidth_mhz, cell->scs_khz);
	if (is_stated(document, "cell.prbs") && cell->prbs != prbs)
		return document_blame(document, "cell.bandwidth_mhz",
				      "%d MHz has %u blocks at %u kHz, but cell.prbs is %u; leave "
				      "one of them out",
				      cell->bandwidth_mhz, prbs, cell->scs_khz, cell->prbs);
	cell->prbs = prbs;
	return true;
}

bool channel_settle(struct document *document, struct carrier_config *cell)
{
	const struct band *band;

	if (!settle_frequency(document, cell, DOWNLINK) ||
	    !settle_frequency(document, cell, UPLINK))
		return false;
	band = leading_band(document, cell);
	if (band && !settle_band(document, cell, band))
		return false;
	if (cell->duplex == DUPLEX_TDD && cell->arfcn[UPLINK] != CONFIG_AUTO &&
	    frequency_khz(cell, UPLINK) != frequency_khz(cell, DOWNLINK))
		return document_blame(document, "cell.ul_arfcn",
				      "a TDD cell has one carrier for both directions; leave this "
				      "out, or use an FDD band");
	return settle_prbs(document, cell, band);
}
