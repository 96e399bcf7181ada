/* The gain of each beam towards a UE, for a half-wavelength linear array: TS 38.214 5.2.2.2.1. */
#pragma once

#include "nr/csi.h"

enum {
	BEAM_GAINS_MAX_BEAMS = 4 * CSI_OVERSAMPLING
};

struct beam_gains {
	uint8_t ports, best;
	uint8_t co_phase;		  /* the i2 at which the two polarizations add up */
	float gain[BEAM_GAINS_MAX_BEAMS]; /* as a share of the best beam's */
};

/* `ports` are those of the UE's codebook, or 0 if it reports no PMI. */
struct beam_gains beam_gains_at(double angle_deg, uint32_t ports);

/* Precoder 0 means no precoding, with gain 1. A precoder outside the codebook has gain 0. */
float beam_gains_for(const struct beam_gains *beam_gains, uint32_t index);
/* The same for the UE's own PDSCH, which on one layer also needs the right co-phase. */
float beam_gains_own(const struct beam_gains *beam_gains, uint32_t index);
