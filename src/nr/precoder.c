#include "nr/precoder.h"

#include <math.h>

uint32_t precoder_max_layers(uint32_t ports)
{
	if (ports < 2)
		return 0;
	return ports == 4 ? 4 : 2;
}

/* Table 5.2.2.2.1-3 has an offset for each antenna of the row. Table -4 has one for two antennas.
 */
static uint32_t beam_offset_bits(uint32_t ports, uint32_t rank)
{
	return rank == 2 ? log2_ceil(ports / 2) : 0;
}

static uint32_t co_phase_bits(uint32_t rank)
{
	return rank == 1 ? 2 : 1;
}

uint32_t precoder_pmi_bits(uint32_t ports, uint32_t rank)
{
	if (ports < 2)
		return 0;
	return log2_ceil(precoder_beams(ports)) + beam_offset_bits(ports, rank) +
	       co_phase_bits(rank);
}

static uint32_t append(uint32_t field, uint32_t value, uint32_t bits)
{
	return field << bits | (value & bit_run(0, bits));
}

uint32_t precoder_pack_pmi(uint32_t ports, uint32_t rank, struct pmi pmi)
{
	if (ports < 2)
		return 0;
	return append(append(pmi.beam, pmi.beam_offset, beam_offset_bits(ports, rank)),
		      pmi.co_phase, co_phase_bits(rank));
}

struct pmi precoder_unpack_pmi(uint32_t ports, uint32_t rank, uint32_t field)
{
	uint32_t i1 = field >> co_phase_bits(rank), offset_bits = beam_offset_bits(ports, rank);
	uint32_t offset = rank > 2 ? 1 : i1 & bit_run(0, offset_bits);

	return (struct pmi){(uint8_t)(i1 >> offset_bits), (uint8_t)offset,
			    (uint8_t)(field & bit_run(0, co_phase_bits(rank)))};
}

static uint32_t first_index(uint32_t ports, uint32_t layers)
{
	uint32_t index = PRECODER_NONE + 1;

	for (uint32_t fewer = 1; fewer < layers; fewer++)
		index += 1U << precoder_pmi_bits(ports, fewer);
	return index;
}

uint32_t precoder_count(uint32_t ports)
{
	return first_index(ports, precoder_max_layers(ports) + 1) - 1;
}

uint8_t precoder_index(uint32_t ports, uint32_t layers, struct pmi pmi)
{
	if (layers > precoder_max_layers(ports))
		return PRECODER_NONE;
	return (uint8_t)(first_index(ports, layers) + precoder_pack_pmi(ports, layers, pmi));
}

struct precoder precoder_at(uint32_t ports, uint32_t index)
{
	uint8_t layers = 1;

	if (index == PRECODER_NONE || index > precoder_count(ports))
		return (struct precoder){0};
	while (index >= first_index(ports, layers + 1U))
		layers++;
	return (struct precoder){
		layers, precoder_unpack_pmi(ports, layers, index - first_index(ports, layers))};
}

uint32_t precoder_beam(uint32_t ports, struct precoder precoder, uint32_t layer)
{
	uint32_t offset = layer % 2 * precoder.pmi.beam_offset * PRECODER_OVERSAMPLING;

	return (precoder.pmi.beam + offset) % precoder_beams(ports);
}

/* The second polarization's ports come last. The later half of the layers negates them. */
struct precoder_weight precoder_weight(uint32_t ports, struct precoder precoder, uint32_t layer,
				       uint32_t port)
{
	uint32_t antennas = ports / 2;
	double turns = (double)(precoder_beam(ports, precoder, layer) * (port % antennas)) /
		       precoder_beams(ports);
	double amplitude = INT16_MAX / sqrt(ports * precoder.layers);

	if (port >= antennas)
		turns += precoder.pmi.co_phase / 4.0 + (2 * layer >= precoder.layers ? 0.5 : 0);
	return (struct precoder_weight){(int16_t)lround(amplitude * cos(2 * M_PI * turns)),
					(int16_t)lround(amplitude * sin(2 * M_PI * turns))};
}
