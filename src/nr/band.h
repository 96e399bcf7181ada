/* The operating bands of FR1 and their rasters: TS 38.101-1 5.2 to 5.4. */
#pragma once

#include "nr/allocation.h"

enum {
	BAND_SSB_SPACINGS = 2, /* 15 and 30 kHz */
	BAND_LAST_ARFCN = 875000,
};

enum band_trait {
	BAND_SSB_CASE_B = 1 << 0,      /* its 30 kHz SSB has case B, not C */
	BAND_RASTER_SCS = 1 << 1,      /* its channels lie 15 or 30 kHz apart, not 100 */
	BAND_RASTER_BOTH = 1 << 2,     /* they lie on either raster */
	BAND_WIDE_CORESET = 1 << 3,    /* CORESET 0 is that of a minimum bandwidth of 40 MHz */
	BAND_SHARED_SPECTRUM = 1 << 4, /* it needs the channel access of TS 37.213 */
};

/* A band with both directions. Supplementary bands cannot carry a cell by themselves. */
struct band {
	uint16_t number;
	uint8_t traits;
	struct band_range {
		uint32_t low_khz, high_khz;
	} range[DIRECTIONS];
	/* The GSCNs of each SSB numerology; a step of 0 if the band has no such SSB. */
	struct band_gscns {
		uint16_t first, step, last;
		const uint16_t *only; /* if not NULL, just these, up to a 0 */
	} gscns[BAND_SSB_SPACINGS];
};

/* Where bands overlap, the more usual one comes first. NULL past the last. */
const struct band *band_at(size_t index);

/* NULL if there is none. */
const struct band *band_numbered(uint32_t number);

static inline bool band_is_tdd(const struct band *band)
{
	return band->range[DOWNLINK].low_khz == band->range[UPLINK].low_khz;
}

/* Whether a channel of this width lies wholly in the band. */
bool band_holds(const struct band *band, enum direction direction, uint32_t center_khz,
		uint32_t width_khz);

/* The uplink at the band's default duplex spacing, table 5.4.4-1. */
uint32_t band_uplink_khz(const struct band *band, uint32_t downlink_khz);

/* Whether a carrier of numerology `mu` may be centred here, table 5.4.2.3-1. */
bool band_on_channel_raster(const struct band *band, uint32_t mu, uint32_t center_khz);

/* The band's next GSCN above `after` for a channel of this bandwidth, table 5.4.3.3-1; 0 if none.
 */
uint32_t band_next_gscn(const struct band *band, uint32_t ssb_mu, uint32_t bandwidth_mhz,
			uint32_t after);

/* SS_REF, the frequency of the SSB's subcarrier 120: table 5.4.3.1-1. */
uint32_t band_gscn_khz(uint32_t gscn);

/* NR-ARFCNs, table 5.4.2.1-1. A frequency between two gets the lower. */
uint32_t band_arfcn_khz(uint32_t arfcn);
uint32_t band_arfcn(uint32_t khz);

/* The channel bandwidths of table 5.3.2-1, from the narrowest; 0 past the last. */
uint16_t band_channel_mhz(size_t index);

/* The PRBs of a channel bandwidth; 0 if the numerology has no such channel. */
uint16_t band_channel_prbs(uint32_t bandwidth_mhz, uint32_t mu);

/* The narrowest channel bandwidth that holds the PRBs; 0 if none. */
uint16_t band_narrowest_mhz(uint32_t prbs, uint32_t mu);
