#include "sched/extent.h"

#include <math.h>

#include "nr/tbs.h"

/* A run narrower than a subband misses the averaging that a subband's report has in it. */
static const float narrowest_pieces = 0.7F;

struct prb_set extent_prbs(const struct extent *extent, const struct route *route)
{
	const struct radio *radio = route->radio;

	if (extent->shape == SHAPE_BITMAP)
		return rbg_prbs(&radio->rbgs, extent->rbgs);
	if (extent->shape == SHAPE_INTERLEAVED)
		return vrb_prbs(radio_bwp(radio), route->link->vrb_bundle, extent->run);
	if (extent->shape == SHAPE_CHANNELS)
		return dch_prbs(route->dch, extent->run);
	return prb_set_of(extent->run);
}

struct dmrs_ports extent_ports(const struct extent *extent, const struct route *route)
{
	/* A PUSCH whose first symbol has no data takes the UE a symbol less to prepare. */
	bool fills_symbol = extent->layers > 2 || route->direction == UPLINK || extent->pair_side ||
			    extent->shape == SHAPE_CHANNELS;

	if (route->signal.fallback)
		return dmrs_fallback_ports(&route->link->rows[extent->row]);
	return (struct dmrs_ports){fills_symbol ? 2 : 1,
				   (uint8_t)bit_run(extent->pair_side == 2 ? 2
						    : extent->codeword	   ? extent->other_layers
									   : 0U,
						    extent->layers)};
}

uint16_t extent_dmrs_symbols(const struct extent *extent, const struct route *route)
{
	if (extent->symbols == time_row_symbols(&route->link->rows[extent->row]))
		return route->dmrs_symbols[extent->row];
	return extension_dmrs_symbols(extent->symbols, route->link->dmrs_additional);
}

uint32_t extent_res_per_prb(const struct extent *extent, const struct route *route)
{
	uint32_t pilots = dmrs_res(extent_dmrs_symbols(extent, route), extent_ports(extent, route));

	if (route->radio->extension)
		return extension_res_per_prb(extent->symbols, pilots);
	return tbs_res_per_prb(count_bits(extent->symbols), pilots, 0);
}

float extent_pieces(const struct extent *extent, const struct route *route)
{
	float pieces =
		fmaxf((float)extent->run.count / (float)route->radio->rbgs.size, narrowest_pieces);

	if (extent->shape == SHAPE_CHANNELS)
		return fmaxf(pieces, narrowest_pieces * (float)route->dch->settings.parts);
	return pieces;
}
