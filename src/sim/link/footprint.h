/* The resource elements of one transmission, and what a receiver gathers from them. */
#pragma once

#include "sim/link/fading.h"
#include "sim/link/information.h"

struct footprint {
	struct slot slot;
	struct prb_set prbs;
	uint16_t symbols;
	uint16_t dmrs_symbols;
	uint8_t dmrs_res; /* without data, in one block of such a symbol */
	uint8_t layers, qm;
};

/* The coded bits of one code block in one transmission. */
struct share {
	uint32_t bits;
	float per_bit; /* their mean mutual information */
};

/* Those that carry data, on each layer. */
uint32_t footprint_res(const struct footprint *footprint);

/*
 * Deals the elements to `count` code blocks, frequency first (TS 38.212 5.4.2.1, TS 38.211
 * 7.3.1.5). The receiver keeps `gain` of the channel's SINR.
 */
void footprint_gather(const struct footprint *footprint, const struct information *information,
		      struct fading *fading, float gain, struct share shares[], uint32_t count);

/* The mean linear SINR over the blocks in the last symbol, for one layer sent alone. */
float footprint_sinr(const struct footprint *footprint, struct fading *fading);
