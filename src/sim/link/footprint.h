/* The resource elements of one transmission, and what a receiver gathers from them. */
#pragma once

#include "sim/link/area.h"
#include "sim/link/fading.h"
#include "sim/link/information.h"

struct footprint {
	struct slot slot;
	struct prb_set prbs;
	uint16_t symbols;
	uint16_t dmrs_symbols;
	uint8_t dmrs_res; /* without data, in one PRB of a DMRS symbol */
	uint8_t layers, qm;

	/* If not NULL, only these Dch channels' parts of the PRBs, and no data beside DMRS. */
	const struct dch_layout *dch;
	struct prb_run channels;

	uint8_t codeword, other_layers; /* of a PUSCH with two; the first has the first layers */
};

/* The elements on each layer that UCI takes from a PUSCH's data, from its first symbols. */
struct losses {
	uint32_t matched_res;	/* the code word is that much shorter */
	uint32_t punctured_res; /* its bits there are not sent, as the receiver knows */
};

/*
 * A transmission's gain and interference, besides fading. Powers are shares of the channel's SINR.
 */
struct exposure {
	float gain;
	float distortion; /* the part of its own signal that the receiver sees as noise */

	struct area shared; /* where an MU-MIMO partner has half the power */
	float leak;	    /* the gain of that partner's beam */

	const struct overlay *punctures; /* others' signals in place of its own; may be NULL */
	uint16_t erased;		 /* the symbols that the receiver ignores */
	struct losses losses;
};

/* The coded bits of one code block in one transmission. */
struct share {
	uint32_t bits;
	float per_bit;	    /* their mean mutual information */
	uint16_t punctured; /* the symbols in which some of them are punctured */
};

/* The width in PRBs. A Dch channel counts as one. */
static inline uint32_t footprint_width(const struct footprint *footprint)
{
	return footprint->dch ? footprint->channels.count : prb_set_count(&footprint->prbs);
}

/* The resource elements that carry data, on each layer. */
uint32_t footprint_res(const struct footprint *footprint);

/*
 * Distributes the resource elements over `count` code blocks, frequency first (TS 38.212 5.4.2.1,
 * TS 38.211 7.3.1.5).
 */
void footprint_gather(const struct footprint *footprint, const struct exposure *exposure,
		      const struct information *information, struct fading *fading,
		      struct share shares[], uint32_t count);

/* Means over some elements, on all the footprint's layers. */
struct sample {
	float sinr, per_bit;
};

/*
 * The means of `res` resource elements spread evenly across the band, in the first symbols that
 * `before` other elements leave.
 */
struct sample footprint_sample(const struct footprint *footprint, const struct exposure *exposure,
			       const struct information *information, struct fading *fading,
			       uint32_t before, uint32_t res);

/* The mean linear SINR of a layer, over the PRBs in the last symbol. */
float footprint_sinr(const struct footprint *footprint, const struct exposure *exposure,
		     struct fading *fading);

/* The SINR after the exposure's gain and distortion, for one layer sent alone. */
static inline float exposure_sinr(const struct exposure *exposure, float sinr)
{
	return exposure->gain * sinr / (1 + exposure->distortion * sinr);
}
