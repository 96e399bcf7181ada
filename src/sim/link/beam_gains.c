#include "sim/link/beam_gains.h"

#include <math.h>

enum {
	PATHS = 9 /* of equal power, a step apart, round the UE's direction */
};

#define PATH_STEP_DEG 1.0 /* which makes a spread of 2.6 degrees, root mean square */

static double array_gain(double angle_deg, uint32_t beam, uint32_t beams)
{
	double step = M_PI * (sin(angle_deg * M_PI / 180) - 2.0 * beam / beams), real = 0, imag = 0;

	for (uint32_t element = 0; element < beams / CSI_OVERSAMPLING; element++) {
		real += cos(step * element);
		imag += sin(step * element);
	}
	return real * real + imag * imag;
}

struct beam_gains beam_gains_at(double angle_deg, uint32_t beams)
{
	struct beam_gains beam_gains = {0};
	double gain[BEAM_GAINS_MAX_BEAMS] = {0};

	for (uint32_t beam = 0; beam < beams; beam++) {
		for (int path = -PATHS / 2; path <= PATHS / 2; path++)
			gain[beam] += array_gain(angle_deg + path * PATH_STEP_DEG, beam, beams);
		if (gain[beam] > gain[beam_gains.best])
			beam_gains.best = (uint8_t)beam;
	}
	for (size_t beam = 0; beam < beams; beam++)
		beam_gains.gain[beam] = (float)(gain[beam] / gain[beam_gains.best]);
	return beam_gains;
}
