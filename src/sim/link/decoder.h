/* How often a receiver gets a code word wrong. */
#pragma once

#include "util/rng.h"

/* Control channels have few pilots, so they lose this share of their SINR to estimation. */
#define DECODER_PDCCH_GAIN 0.79F /* 1 dB */
#define DECODER_PUCCH_GAIN 0.63F /* 2 dB */

#define DECODER_FALSE_ALARM 1e-3 /* how often noise alone passes for a PUCCH without CRC */

/*
 * For an LDPC or polar code word of `bits` (with its CRC), of which `coded_bits` different ones
 * were received with `per_bit` of mutual information each.
 */
double decoder_error(uint32_t bits, uint32_t coded_bits, double per_bit);

/* The inverse: the `per_bit` at which the error is `error`. */
double decoder_need(uint32_t bits, uint32_t coded_bits, double error);

enum detection {
	DETECTED_NOTHING,
	DETECTED_RIGHT,
	DETECTED_WRONG,
};

/*
 * Picks the strongest of `words` orthogonal words, if it stands out from the noise. `energy` is the
 * sum of the SINR over the resource elements of the one that was sent, or 0 if none was.
 */
enum detection decoder_detect(uint32_t words, double energy, struct rng *rng);
