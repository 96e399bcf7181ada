#include "nr/precoder.h"

#include <math.h>

/* Table 5.2.2.2.1-3 has two offsets for a row of two antennas, and four for a longer one. */
static uint32_t beam_offset_bits(uint32_t beams, uint32_t rank)
{
	if (rank == 1)
		return 0;
	return beams > 2 * PRECODER_OVERSAMPLING ? 2 : 1;
}

static uint32_t co_phase_bits(uint32_t rank)
{
	return rank == 1 ? 2 : 1;
}

uint32_t precoder_pmi_bits(uint32_t beams, uint32_t rank)
{
	return beams ? log2_ceil(beams) + beam_offset_bits(beams, rank) + co_phase_bits(rank) : 0;
}

static uint32_t append(uint32_t field, uint32_t value, uint32_t bits)
{
	return field << bits | (value & bit_run(0, bits));
}

uint32_t precoder_pack_pmi(uint32_t beams, uint32_t rank, struct pmi pmi)
{
	if (!beams)
		return 0;
	return append(append(pmi.beam, pmi.beam_offset, beam_offset_bits(beams, rank)),
		      pmi.co_phase, co_phase_bits(rank));
}

struct pmi precoder_unpack_pmi(uint32_t beams, uint32_t rank, uint32_t field)
{
	uint32_t i1 = field >> co_phase_bits(rank), offset_bits = beam_offset_bits(beams, rank);

	return (struct pmi){(uint8_t)(i1 >> offset_bits), (uint8_t)(i1 & bit_run(0, offset_bits)),
			    (uint8_t)(field & bit_run(0, co_phase_bits(rank)))};
}

static uint32_t first_index(uint32_t beams, uint32_t layers)
{
	uint32_t index = PRECODER_NONE + 1;

	for (uint32_t fewer = 1; beams && fewer < layers; fewer++)
		index += 1U << precoder_pmi_bits(beams, fewer);
	return index;
}

uint32_t precoder_count(uint32_t beams)
{
	return first_index(beams, PRECODER_MAX_LAYERS + 1) - 1;
}

uint8_t precoder_index(uint32_t beams, uint32_t layers, struct pmi pmi)
{
	if (!beams || layers > PRECODER_MAX_LAYERS)
		return PRECODER_NONE;
	return (uint8_t)(first_index(beams, layers) + precoder_pack_pmi(beams, layers, pmi));
}

struct precoder precoder_at(uint32_t beams, uint32_t index)
{
	uint8_t layers = index < first_index(beams, 2) ? 1 : 2;

	if (index == PRECODER_NONE || index > precoder_count(beams))
		return (struct precoder){0};
	return (struct precoder){
		layers, precoder_unpack_pmi(beams, layers, index - first_index(beams, layers))};
}

uint32_t precoder_beam(uint32_t beams, struct precoder precoder, uint32_t layer)
{
	return (precoder.pmi.beam + layer * precoder.pmi.beam_offset * PRECODER_OVERSAMPLING) %
	       beams;
}

/* The ports of the second polarization follow those of the first. The second layer negates them. */
struct precoder_weight precoder_weight(uint32_t beams, struct precoder precoder, uint32_t layer,
				       uint32_t port)
{
	uint32_t ports = precoder_ports(beams), antennas = ports / 2;
	double turns = (double)(precoder_beam(beams, precoder, layer) * (port % antennas)) / beams;
	double amplitude = INT16_MAX / sqrt(ports * precoder.layers);

	if (port >= antennas)
		turns += precoder.pmi.co_phase / 4.0 + layer / 2.0;
	return (struct precoder_weight){(int16_t)lround(amplitude * cos(2 * M_PI * turns)),
					(int16_t)lround(amplitude * sin(2 * M_PI * turns))};
}
