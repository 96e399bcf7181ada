/* What the cell adds to its UEs' processing times: the timing advance, and a least K1 and K2. */
#include "nr/processing.h"

#include "rrm/builder.h"

void rrm_configure_processing(struct rrm_builder *builder)
{
	const struct carrier_config *cell = &builder->config->carrier;
	struct carrier *carrier = &builder->rrm->carrier;
	uint8_t least =
		rrm_all_have_feature(builder->config, FEATURE_SHORT_K) ? 0 : FEATURE_LONG_K_SLOTS;

	carrier->min_k1 = MAX(cell->min_k1, least);
	carrier->min_k2 = MAX(cell->min_k2, least);
	carrier->advance_halves = (uint8_t)processing_advance_halves(carrier->mu, cell->radius_m);
}
