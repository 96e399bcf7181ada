#include "sim/link/bearing.h"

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

struct bearing bearing_of(double angle_deg, uint32_t beams)
{
	struct bearing bearing = {0};
	double gain[BEARING_MAX_BEAMS] = {0};

	for (uint32_t beam = 0; beam < beams; beam++) {
		for (int path = -PATHS / 2; path <= PATHS / 2; path++)
			gain[beam] += array_gain(angle_deg + path * PATH_STEP_DEG, beam, beams);
		if (gain[beam] > gain[bearing.best])
			bearing.best = (uint8_t)beam;
	}
	for (size_t beam = 0; beam < beams; beam++)
		bearing.gain[beam] = (float)(gain[beam] / gain[bearing.best]);
	return bearing;
}
