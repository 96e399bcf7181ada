#include "method/dch.h"

struct dch_layout dch_layout_of(struct prb_run band, uint32_t rbg_size,
				struct dch_settings settings)
{
	uint32_t width = (uint32_t)band.count / settings.parts / rbg_size * rbg_size, gap = width;

	if (settings.gap == DCH_GAP_WIDEST)
		gap += (band.count - width * settings.parts) / ((settings.parts - 1U) * rbg_size) *
		       rbg_size;
	return (struct dch_layout){settings, (uint8_t)rbg_size, band.first, (uint16_t)width,
				   (uint16_t)gap};
}

struct dch_layout dch_layout_within(struct prb_run band, const struct rbg_layout *rbgs,
				    struct dch_settings settings)
{
	uint32_t first =
		div_ceil((uint32_t)band.first + rbgs->skew, rbgs->size) * rbgs->size - rbgs->skew;
	uint32_t end = MAX(prb_run_end(band), first);

	return dch_layout_of((struct prb_run){(uint16_t)first, (uint16_t)(end - first)}, rbgs->size,
			     settings);
}

uint32_t dch_set_count(const struct dch_layout *layout)
{
	return layout->width_prbs / layout->rbg_size;
}

uint32_t dch_set_of(const struct dch_layout *layout, uint32_t channel)
{
	enum dch_order order = layout->settings.order;

	if (order == DCH_ORDER_PLAIN || order == DCH_ORDER_SPREAD)
		return channel % layout->width_prbs / layout->rbg_size;
	return channel / layout->settings.parts / layout->rbg_size;
}

/*
 * The offset of a set's first PRB in each piece. `spread` runs through the even RBGs of a piece,
 * and then the odd ones.
 */
static uint32_t set_column(const struct dch_layout *layout, uint32_t set)
{
	uint32_t even = div_ceil(dch_set_count(layout), 2);

	if (layout->settings.order == DCH_ORDER_SPREAD)
		set = set < even ? 2 * set : 2 * (set - even) + 1;
	return set * layout->rbg_size;
}

uint32_t dch_prb(const struct dch_layout *layout, uint32_t channel, uint32_t part)
{
	uint32_t parts = layout->settings.parts, size = layout->rbg_size;
	uint32_t column = channel % size, phase = channel / layout->width_prbs;

	if (layout->settings.order == DCH_ORDER_BY_RB) {
		column = channel / parts % size;
		phase = channel % parts;
	} else if (layout->settings.order == DCH_ORDER_BY_GROUP) {
		phase = channel / size % parts;
	}
	return layout->first_prb + set_column(layout, dch_set_of(layout, channel)) + column +
	       layout->gap_prbs * ((phase + part) % parts);
}

struct prb_set dch_part_prbs(const struct dch_layout *layout, struct prb_run channels,
			     uint32_t part)
{
	struct prb_set prbs = {0};

	for (uint32_t channel = channels.first; channel < prb_run_end(channels); channel++)
		prb_set_put(&prbs, dch_prb(layout, channel, part));
	return prbs;
}

struct prb_set dch_prbs(const struct dch_layout *layout, struct prb_run channels)
{
	struct prb_set prbs = {0};

	for (uint32_t part = 0; part < layout->settings.parts; part++) {
		struct prb_set more = dch_part_prbs(layout, channels, part);

		prb_set_add(&prbs, &more);
	}
	return prbs;
}

/* Share `part` of `parts` of a mask's bits, lowest first. */
static uint16_t share_of(uint32_t mask, uint32_t part, uint32_t parts)
{
	uint32_t share = 0, index = 0;

	FOR_EACH_BIT(bit, mask)
		if (index++ * parts / count_bits(mask) == part)
			share |= 1U << bit;
	return (uint16_t)share;
}

struct dch_part dch_part_of(const struct dch_settings *settings, uint16_t data_symbols,
			    uint32_t part)
{
	uint16_t all = (uint16_t)bit_run(0, PRB_SUBCARRIERS);

	if (settings->cut == DCH_CUT_TIME)
		return (struct dch_part){share_of(data_symbols, part, settings->parts), all};
	return (struct dch_part){data_symbols, share_of(all, part, settings->parts)};
}

uint32_t dch_set_rbgs(const struct dch_layout *layout, const struct rbg_layout *rbgs, uint32_t set)
{
	uint32_t mask = 0;

	for (uint32_t part = 0; part < layout->settings.parts; part++)
		mask |= 1U << (part * layout->gap_prbs / layout->rbg_size);
	return mask << rbg_of_prb(rbgs, layout->first_prb + set_column(layout, set));
}

struct prb_set dch_stranded(const struct rbg_layout *rbgs, const struct prb_set *used)
{
	struct prb_set stranded = {0};

	for (struct prb_run run = prb_set_next_run(used, 0); run.count;
	     run = prb_set_next_run(used, prb_run_end(run))) {
		prb_set_put_run(&stranded, rbg_run(rbgs, rbg_of_prb(rbgs, run.first)));
		prb_set_put_run(&stranded, rbg_run(rbgs, rbg_of_prb(rbgs, prb_run_end(run) - 1)));
	}
	prb_set_remove(&stranded, used);
	return stranded;
}
