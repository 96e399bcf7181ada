/* The region of the PUCCH, which SR, CSI reports and HARQ-ACK share. */
#include "rrm/builder.h"

uint32_t rrm_long_pucch_symbols(const struct carrier *carrier)
{
	uint32_t most = 0;

	for (size_t slot = 0; slot < carrier->tdd.slots; slot++)
		most = MAX(most, count_bits(carrier->tdd.symbols[slot][UPLINK] &
					    symbol_run(0, RRM_PUCCH_START)));
	return most;
}

struct pucch_resource rrm_edge_resource(uint32_t band_prbs, uint32_t inset, uint32_t prbs,
					uint32_t edge)
{
	const uint16_t first[] = {(uint16_t)inset, (uint16_t)(band_prbs - inset - prbs)};

	return (struct pucch_resource){
		.start_symbol = RRM_PUCCH_START,
		.symbols = RRM_PUCCH_SYMBOLS,
		.prbs = {first[edge], (uint16_t)prbs},
		.hopping = true,
		.second_hop_prb = first[1 - edge],
	};
}
