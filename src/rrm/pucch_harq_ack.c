/*
 * The PUCCH resource sets for HARQ-ACK, TS 38.213 9.2.1. Resources lie side by side, inside the
 * PRBs of SR. A PRI selects one of format 2 in set 1, and one of format 0 in set 0, in the first
 * PRB of the same place. The last PRIs are for weak UEs: they select a long resource, of format 3
 * or 1, in one PRB inside those of CSI reports.
 */
#include "nr/pucch.h"
#include "rrm/builder.h"

enum {
	MAX_FORMAT_2_PRBS = 16,
	OAI_STEP_PRBS = 4,
	MOST_SHORT_RESOURCES = 32,
	LONG_SYMBOLS = RRM_PUCCH_START - 1, /* SRS has the next */
	LONG_BAND_PARTS = 8,		    /* those at each edge take at most one of these */
	FEWEST_LONG_PRIS = 2,
};

/* Where a class's resources lie, and how wide each is. */
struct ack_layout {
	uint32_t band_prbs, inset, prbs;
	uint8_t start_symbol;
	bool hopping;
};

static struct pucch_resource resource_at(const struct ack_layout *layout, uint32_t position)
{
	struct pucch_resource resource =
		rrm_edge_resource(layout->band_prbs, layout->inset + position / 2 * layout->prbs,
				  layout->prbs, position % 2);

	resource.format = 2;
	resource.start_symbol = layout->start_symbol;
	resource.hopping = layout->hopping;
	if (!layout->hopping)
		resource.second_hop_prb = 0;
	return resource;
}

/*
 * The largest UCI payload: HARQ-ACK for `spare` more PDSCHs than the TDD pattern brings, and an SR.
 * With room to spare, a short CSI report as well; without, HARQ-ACK avoids that report's slot.
 */
static uint32_t most_bits(const struct rrm_builder *builder, uint32_t subslot_symbols,
			  uint32_t spare)
{
	uint32_t bits = 0;

	for (size_t class_index = 0; class_index < rrm_class_count(builder->config);
	     class_index++) {
		const struct dedicated_config *dedicated = &builder->rrm->dedicated[class_index];
		const struct ue_class_config *ue_class = rrm_class(builder->config, class_index);
		uint32_t report = spare && !ue_class->is_late &&
						  rrm_needs_short_csi(builder->config, ue_class)
					  ? csi_bits(&dedicated->csi)
					  : 0;
		uint32_t per_pdsch = MAX(dedicated->pxsch[DOWNLINK].cbgs, 1U);

		if (dedicated->subslot_symbols == subslot_symbols)
			bits = MAX(bits,
				   (rrm_acks_per_slot(builder, dedicated) + spare) * per_pdsch + 1 +
					   report);
	}
	return bits;
}

static uint32_t resource_count(const struct ack_layout *layout)
{
	return (MAX(layout->band_prbs / 2, layout->inset) - layout->inset) / layout->prbs * 2;
}

static uint32_t wanted_resources(const struct rrm_builder *builder)
{
	return MIN((uint32_t)builder->rrm->ue_capacity, (uint32_t)MOST_SHORT_RESOURCES);
}

/*
 * The narrowest resources that hold that payload. With sub-slots they share symbols with CSI
 * reports, so they lie further in.
 */
static struct ack_layout place_resources(const struct rrm_builder *builder,
					 const struct dedicated_config *dedicated, uint32_t spare)
{
	const struct rrm_config *rrm = builder->rrm;
	uint32_t inset = MAX(rrm_fixed_edge_prbs(rrm),
			     dedicated_subslots(dedicated) > 1 ? rrm_csi_edge_prbs(rrm) : 0);
	uint32_t bits = most_bits(builder, dedicated->subslot_symbols, spare);
	bool anywhere = rrm_all_have_feature(builder->config, FEATURE_FORMAT_2_ANYWHERE);
	uint32_t step = anywhere ? 1 : OAI_STEP_PRBS;
	struct ack_layout layout = {rrm->carrier.prbs / step * step, div_ceil(inset, step) * step,
				    step, dedicated->subslot_symbols - RRM_PUCCH_SYMBOLS, anywhere};

	for (; layout.prbs + step <= MAX_FORMAT_2_PRBS &&
	       layout.inset + layout.prbs + step <= layout.band_prbs / 2;
	     layout.prbs += step) {
		struct pucch_resource resource = resource_at(&layout, 0);

		if (pucch_capacity_bits(&resource, RRM_PUCCH_RATE_X100) >= bits)
			break;
	}
	return layout;
}

/*
 * Resources have room for one more PDSCH, so that HARQ-ACK can be deferred from a full slot, unless
 * only narrower ones reach the wanted number, or short CSI reports make them scarce.
 */
static struct ack_layout choose_layout(const struct rrm_builder *builder,
				       const struct dedicated_config *dedicated)
{
	struct ack_layout wide = place_resources(builder, dedicated, 1),
			  narrow = place_resources(builder, dedicated, 0);
	uint32_t wanted = wanted_resources(builder);

	return dedicated_subslots(dedicated) == 1 && resource_count(&wide) < wanted &&
			       (resource_count(&narrow) >= wanted ||
				builder->rrm->short_csi.pool.resources)
		       ? narrow
		       : wide;
}

/* Adds a PRI. Its resource for up to two bits has the first PRB of `large`. */
static void add_pri(struct pucch_config *pucch, struct pucch_resource large)
{
	struct pucch_resource *small = &pucch->set[0][pucch->count];

	*small = pucch->set[1][pucch->count++] = large;
	small->format = large.format == 3;
	small->prbs.count = 1;
}

/*
 * Whether the cell has long resources. They would lie where mini-slots, configured grants and a
 * file's own PUCCHs count on being alone.
 */
static bool has_long_resources(const struct rrm_builder *builder)
{
	const struct cell_config *config = builder->config;
	const struct rrm_config *rrm = builder->rrm;

	for (size_t i = 0; i < rrm_class_count(config); i++)
		if (rrm_class(config, i)->stated.ack_count ||
		    rrm_class_is_single(rrm_class(config, i)))
			return false;
	return !rrm->mini_slot && !rrm->sps_ues &&
	       rrm_long_pucch_symbols(&rrm->carrier) == RRM_PUCCH_START &&
	       rrm_all_have_feature(config, FEATURE_LONG_PUCCH) &&
	       rrm_all_have_feature(config, FEATURE_TWO_PUCCHS);
}

static void add_long_pri(struct pucch_config *pucch, const struct rrm_config *rrm, uint32_t number)
{
	uint32_t position = number % (2 * MAX(rrm->carrier.prbs / (uint32_t)LONG_BAND_PARTS, 1U));
	struct pucch_resource resource = rrm_edge_resource(
		rrm->carrier.prbs, rrm_csi_edge_prbs(rrm) + position / 2, 1, position % 2);

	resource.format = 3;
	resource.start_symbol = 0;
	resource.symbols = LONG_SYMBOLS;
	add_pri(pucch, resource);
}

/*
 * Short and long resources, dealt to the configs in turn. Where each UE can have a short one, it
 * gets a long one too.
 */
static void deal_resources(const struct rrm_config *rrm, struct dedicated_config *dedicated,
			   const struct ack_layout *layout, uint32_t count)
{
	uint32_t shorts = MIN(count, count == rrm->ue_capacity ? PUCCH_RESOURCES_PER_SET / 2U
							       : (uint32_t)PUCCH_RESOURCES_PER_SET -
									 FEWEST_LONG_PRIS);
	uint32_t longs = MIN(PUCCH_RESOURCES_PER_SET - shorts, (uint32_t)rrm->ue_capacity);
	uint32_t configs = div_ceil(count, shorts), resources = MAX(resource_count(layout), 1U);

	dedicated->pucch_config_count = (uint8_t)configs;
	for (uint32_t index = 0; index < configs; index++) {
		struct pucch_config *pucch = &dedicated->pucch_configs[index];

		for (uint32_t i = 0; i < shorts; i++)
			add_pri(pucch, resource_at(layout, (i * configs + index) % resources));
		for (uint32_t i = 0; i < longs; i++)
			add_long_pri(pucch, rrm, i * configs + index);
	}
}

/*
 * Short resources alone. Sub-slots get one PUCCH config: only the outer resources are sure to be
 * clear of PUSCH in the middle of a slot.
 */
static void divide_resources(struct dedicated_config *dedicated, const struct ack_layout *layout,
			     uint32_t count)
{
	uint32_t per_config = MIN(count, (uint32_t)PUCCH_RESOURCES_PER_SET);

	dedicated->pucch_config_count =
		(uint8_t)(dedicated_subslots(dedicated) > 1
				  ? 1
				  : div_ceil(count, PUCCH_RESOURCES_PER_SET));
	for (uint32_t index = 0; index < dedicated->pucch_config_count; index++)
		for (uint32_t i = 0; i < per_config; i++)
			add_pri(&dedicated->pucch_configs[index],
				resource_at(layout,
					    MIN(index * per_config, count - per_config) + i));
}

static void configure_class(const struct rrm_builder *builder, struct dedicated_config *dedicated)
{
	struct ack_layout layout = choose_layout(builder, dedicated);
	uint32_t count = MIN(resource_count(&layout), wanted_resources(builder));

	if (count && has_long_resources(builder))
		deal_resources(builder->rrm, dedicated, &layout, count);
	else
		divide_resources(dedicated, &layout, count);
}

static void copy_stated_pucch(struct dedicated_config *dedicated,
			      const struct stated_config *stated)
{
	dedicated->pucch_config_count = 1;
	dedicated->pucch_configs[0].count = stated->ack_count;
	for (size_t i = 0; i < stated->ack_count; i++)
		for (size_t set = 0; set < 2; set++)
			dedicated->pucch_configs[0].set[set][i] = stated->acks[i].set[set];
}

void rrm_configure_harq_ack_pucch(struct rrm_builder *builder)
{
	for (size_t class_index = 0; class_index < rrm_class_count(builder->config);
	     class_index++) {
		const struct stated_config *stated =
			&rrm_class(builder->config, class_index)->stated;

		if (stated->ack_count)
			copy_stated_pucch(&builder->rrm->dedicated[class_index], stated);
		else
			configure_class(builder, &builder->rrm->dedicated[class_index]);
	}
}
