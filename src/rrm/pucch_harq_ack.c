/*
 * The PUCCH resource sets for HARQ-ACK, TS 38.213 9.2.1. Resources lie side by side, inside the
 * PRBs of SR. A PRI selects one of format 2 in set 1, and one of format 0 in set 0, in the first
 * PRB of the same place.
 */
#include "nr/pucch.h"
#include "rrm/builder.h"

enum {
	MAX_FORMAT_2_PRBS = 16,
	OAI_STEP_PRBS = 4,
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
	return MIN((uint32_t)builder->rrm->ue_capacity,
		   MAX_PUCCH_CONFIGS * PUCCH_RESOURCES_PER_SET);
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

static void fill_resource_sets(struct pucch_config *pucch, const struct ack_layout *layout,
			       uint32_t first, uint32_t count)
{
	pucch->count = (uint8_t)count;
	for (uint32_t i = 0; i < count; i++) {
		pucch->set[1][i] = pucch->set[0][i] = resource_at(layout, first + i);
		pucch->set[0][i].format = 0;
		pucch->set[0][i].prbs.count = 1;
	}
}

static void configure_class(const struct rrm_builder *builder, struct dedicated_config *dedicated)
{
	struct ack_layout layout = choose_layout(builder, dedicated);
	uint32_t count = MIN(resource_count(&layout), wanted_resources(builder));
	uint32_t per_config = MIN(count, (uint32_t)PUCCH_RESOURCES_PER_SET);

	/*
	 * Sub-slots get one PUCCH config: only the outer resources are sure to be clear of PUSCH in
	 * the middle of a slot.
	 */
	dedicated->pucch_config_count =
		(uint8_t)(dedicated_subslots(dedicated) > 1
				  ? 1
				  : div_ceil(count, PUCCH_RESOURCES_PER_SET));
	for (uint32_t config_index = 0; config_index < dedicated->pucch_config_count;
	     config_index++)
		fill_resource_sets(&dedicated->pucch_configs[config_index], &layout,
				   MIN(config_index * per_config, count - per_config), per_config);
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
