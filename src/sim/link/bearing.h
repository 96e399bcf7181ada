/* How the cell's beams reach a UE: a row of antennas half a wavelength apart, TS 38.214 5.2.2.2.1.
 */
#pragma once

#include "nr/csi.h"

enum {
	BEARING_MAX_BEAMS = 4 * CSI_OVERSAMPLING
};

struct bearing {
	uint8_t best;
	float gain[BEARING_MAX_BEAMS]; /* as a share of the best beam's */
};

/* `beams` is the codebook's size, up to BEARING_MAX_BEAMS, or 0 for a cell without one. */
struct bearing bearing_of(double angle_deg, uint32_t beams);

/* Precoder 0 is none, and reaches everyone alike. One that the codebook lacks reaches nobody. */
static inline float bearing_gain(const struct bearing *bearing, uint32_t precoder)
{
	if (!precoder)
		return 1;
	return precoder <= BEARING_MAX_BEAMS ? bearing->gain[precoder - 1] : 0;
}
