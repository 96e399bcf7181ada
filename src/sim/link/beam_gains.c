#include "sim/link/beam_gains.h"

#include <math.h>

enum {
	PATHS = 9 /* of equal power, a step apart, round the UE's direction */
};

#define PATH_STEP_DEG 1.0 /* which makes a spread of 2.6 degrees, root mean square */

static double array_gain(double angle_deg, uint32_t beam, uint32_t ports)
{
	double step = M_PI * (sin(angle_deg * M_PI / 180) - 2.0 * beam / precoder_beams(ports)),
	       real = 0, imag = 0;

	for (uint32_t element = 0; element < ports / 2; element++) {
		real += cos(step * element);
		imag += sin(step * element);
	}
	return real * real + imag * imag;
}

struct beam_gains beam_gains_at(double angle_deg, uint32_t ports)
{
	struct beam_gains beam_gains = {.ports = (uint8_t)ports};
	uint32_t beams = ports > 1 ? precoder_beams(ports) : 0;
	double gain[BEAM_GAINS_MAX_BEAMS] = {0};

	for (uint32_t beam = 0; beam < beams; beam++) {
		for (int path = -PATHS / 2; path <= PATHS / 2; path++)
			gain[beam] += array_gain(angle_deg + path * PATH_STEP_DEG, beam, ports);
		if (gain[beam] > gain[beam_gains.best])
			beam_gains.best = (uint8_t)beam;
	}
	for (size_t beam = 0; beam < beams; beam++)
		beam_gains.gain[beam] = (float)(gain[beam] / gain[beam_gains.best]);
	return beam_gains;
}

float beam_gains_for(const struct beam_gains *beam_gains, uint32_t index)
{
	struct precoder precoder;
	float sum = 0;

	if (index == PRECODER_NONE)
		return 1;
	precoder = precoder_at(beam_gains->ports, index);
	/* More than two layers need paths from other directions, which the model lacks. */
	if (precoder.layers > 2)
		return beam_gains->gain[precoder.pmi.beam];
	for (uint32_t layer = 0; layer < precoder.layers; layer++)
		sum += beam_gains->gain[precoder_beam(beam_gains->ports, precoder, layer)];
	return sum / MAX((float)precoder.layers, 1.0F);
}

float beam_gains_own(const struct beam_gains *beam_gains, uint32_t index)
{
	static const float by_quarter_turns[] = {1, 0.5F, 0, 0.5F};
	struct precoder precoder = precoder_at(beam_gains->ports, index);
	uint32_t error =
		precoder.layers == 1 ? (4U + precoder.pmi.co_phase - beam_gains->co_phase) % 4 : 0;

	return by_quarter_turns[error] * beam_gains_for(beam_gains, index);
}
