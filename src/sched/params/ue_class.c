#include "sched/params/ue_class.h"

#include "nr/processing.h"

static const float ul_fading_margin_db = 3;

/* Whether a DCI can grant this TDRA for slot `target` of the pattern, and leave the UE N2. */
static bool can_grant(const struct ue_class *ue_class, const struct tdra *tdra, struct slot target)
{
	const struct carrier *carrier = &ue_class->cell->rrm->carrier;
	uint16_t pdcch = bearer_pdcch_symbols(&ue_class->bearers[UPLINK][0]);
	uint32_t n2_halves =
		processing_pusch_halves(ue_class->dedicated, tdra->mapping == MAPPING_B);

	return !(tdra_symbols(tdra) & ~carrier_symbols(carrier, target, UPLINK)) &&
	       !(pdcch & ~carrier_symbols(carrier, slot_add(target, -tdra->k2), DOWNLINK)) &&
	       processing_fits(n2_halves, highest_bit(pdcch) + 1, tdra->k2, tdra->start);
}

/* The longest, granted as late as possible. One of 14 symbols is kept for UCI on PUSCH. */
static const struct tdra *usual_pusch_tdra(const struct ue_class *ue_class, struct slot target)
{
	const struct pxsch_config *pusch = &ue_class->dedicated->pxsch[UPLINK];
	const struct tdra *best = NULL;

	for (const struct tdra *tdra = pusch->tdras; tdra < pusch->tdras + pusch->tdra_count;
	     tdra++) {
		if (!can_grant(ue_class, tdra, target) ||
		    (ue_class->dedicated->uci.enabled && tdra->length == SLOT_SYMBOLS))
			continue;
		if (!best || tdra->length > best->length ||
		    (tdra->length == best->length && tdra->k2 < best->k2))
			best = tdra;
	}
	return best;
}

static void init_pusch_tdras(struct ue_class *ue_class)
{
	const struct tdra *tdras = ue_class->dedicated->pxsch[UPLINK].tdras;
	uint32_t slots = ue_class->cell->rrm->carrier.tdd.slots;

	for (struct slot target = {0}; target.count < slots; target.count++) {
		const struct tdra *tdra = usual_pusch_tdra(ue_class, target);

		if (tdra)
			ue_class->pusch_tdras[slot_in_period(slot_add(target, -tdra->k2), slots)] |=
				(uint16_t)(1U << (tdra - tdras));
	}
}

/* By default, what the highest MCS needs. More power would only disturb other cells. */
static float ul_snr_target_db(const struct ue_class *ue_class)
{
	const struct mcs_table *table = ue_class->dedicated->pxsch[UPLINK].mcs_table;

	if (ue_class->cell->scheduler.ul_snr_target_db != CONFIG_AUTO)
		return (float)ue_class->cell->scheduler.ul_snr_target_db;
	return sinr_required_db(mcs_efficiency(table->entry[table->count - 1])) +
	       ul_fading_margin_db;
}

static void add_bearer(struct ue_class *ue_class, uint8_t index, bool minds_deadlines)
{
	const struct bearer *bearers = ue_class->bearers[DOWNLINK];
	const struct service_config *service;
	uint8_t *order = ue_class->by_priority;
	size_t at = index;

	for (enum direction direction = 0; direction < DIRECTIONS; direction++)
		bearer_init(&ue_class->bearers[direction][index], ue_class->cell, ue_class->index,
			    index, direction, minds_deadlines);
	service = bearers[index].service;
	for (; at > 0 && bearers[order[at - 1]].service->priority > service->priority; at--)
		order[at] = order[at - 1];
	order[at] = index;
	if (service->guaranteed_mbps > 0 || service->maximum_mbps > 0)
		ue_class->rate_limited |= (uint8_t)(1U << index);
}

void ue_class_init(struct ue_class *ue_class, const struct cell_config *config, uint32_t index,
		   bool minds_deadlines)
{
	*ue_class = (struct ue_class){
		.cell = config,
		.config = &config->ue_classes[index],
		.dedicated = &config->rrm->dedicated[index],
		.index = (uint8_t)index,
		.srs_symbols = symbol_run(config->rrm->carrier.srs.symbol, 1),
	};
	for (uint8_t i = 0; i < ue_class->config->bearer_count; i++)
		add_bearer(ue_class, i, minds_deadlines);
	for (enum direction direction = 0; direction < DIRECTIONS; direction++)
		ue_class->grant_free_bytes[direction] =
			rrm_grant_free_tb_bytes(config, index, direction);
	ue_class->ul_snr_target_db = ul_snr_target_db(ue_class);
	sinr_by_cqi_init(&ue_class->cqi_levels, ue_class->dedicated->csi.table);
	init_pusch_tdras(ue_class);
}
