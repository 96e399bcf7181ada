#include "method/dch.h"

struct dch_layout dch_layout_of(uint32_t prbs, uint32_t rbg_size, struct dch_settings settings)
{
	uint32_t width = prbs / settings.parts / rbg_size * rbg_size, gap = width;

	if (settings.gap == DCH_GAP_WIDEST)
		gap += (prbs - width * settings.parts) / ((settings.parts - 1U) * rbg_size) *
		       rbg_size;
	return (struct dch_layout){settings, (uint8_t)rbg_size, (uint16_t)width, (uint16_t)gap};
}

uint32_t dch_set_count(const struct dch_layout *layout)
{
	return layout->width_prbs / layout->rbg_size;
}

/* `spread` runs through the even RBGs of a piece, and then the odd ones. */
static uint32_t set_place(const struct dch_layout *layout, uint32_t rank)
{
	uint32_t even = div_ceil(dch_set_count(layout), 2);

	if (layout->settings.order != DCH_ORDER_SPREAD)
		return rank;
	return rank < even ? 2 * rank : 2 * (rank - even) + 1;
}

uint32_t dch_set_rbgs(const struct dch_layout *layout, uint32_t rank)
{
	uint32_t rbgs = 0;

	for (uint32_t part = 0; part < layout->settings.parts; part++)
		rbgs |= 1U << (part * layout->gap_prbs / layout->rbg_size);
	return rbgs << set_place(layout, rank);
}
