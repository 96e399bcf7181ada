/* The error rates of the channel decoders. */
#pragma once

#include "util/rng.h"

/* The share of SINR that the PDCCH and PUCCH keep after channel estimation on few pilots. */
#define DECODER_PDCCH_GAIN 0.79F /* 1 dB */
#define DECODER_PUCCH_GAIN 0.63F /* 2 dB */

#define DECODER_FALSE_ALARM 1e-3 /* how often noise alone passes for a PUCCH without CRC */

/*
 * The error rate of an LDPC or polar code word of `bits` (with its CRC), of which `coded_bits`
 * different ones were received with `per_bit` of mutual information each.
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
