#include "sched/pucch/allocator.h"

#include <stdlib.h>

#include "sched/params/sinr.h"

/*
 * What a full PUCCH needs beyond a TB at its code rate: its channel is estimated from a few PRBs,
 * its code is short, and it must fail a tenth as often. Each costs about 2 dB.
 */
static const float pucch_gap_db = 6;

bool pucch_allocator_init(struct pucch_allocator *allocator)
{
	uint32_t capacity = allocator->params->ue_capacity;

	ring_init(&allocator->ring);
	allocator->classes = calloc(CONFIG_MAX_UE_CLASSES, sizeof(*allocator->classes));
	return allocator->classes && calendar_init(&allocator->reports, REPORT_KINDS * capacity) &&
	       calendar_init(&allocator->soundings, capacity);
}

void pucch_allocator_free(struct pucch_allocator *allocator)
{
	calendar_free(&allocator->reports);
	calendar_free(&allocator->soundings);
	free(allocator->classes);
}

static void init_class(struct pucch_class *pucch_class, const struct ue_class *ue_class)
{
	const struct dedicated_config *dedicated = ue_class->dedicated;
	const struct pucch_config *pucch = &dedicated->pucch_configs[0];

	for (uint32_t i = 0; i < dedicated->pucch_config_count; i++)
		for (uint32_t pri = 0; pri < dedicated->pucch_configs[i].count; pri++)
			pri_init(&pucch_class->pris[i][pri], dedicated, i, pri);
	pucch_class->long_pris = (uint8_t)pucch_long_pris(pucch);
	pucch_class->short_pris = (uint8_t)(bit_run(0, pucch->count) & ~pucch_long_pris(pucch));
	pucch_class->short_snr_db =
		sinr_required_db(2 * dedicated->pucch_rate_x100 / 100.0) + pucch_gap_db;
	pucch_class->has_usual_resources =
		!ue_class->config->stated.ack_count && dedicated_subslots(dedicated) == 1;
	pucch_class->periodic_bits =
		(uint16_t)(1 + MAX(csi_bits(&dedicated->csi), csi_bits(&dedicated->sp_csi)));
	pucch_class->csi_goes_alone =
		!rrm_has_feature(ue_class->cell, ue_class->config, FEATURE_SHARED_CSI_SLOT);

	/* An SR in the slot is a second PUCCH. */
	if (!rrm_has_feature(ue_class->cell, ue_class->config, FEATURE_TWO_PUCCHS) ||
	    !rrm_has_feature(ue_class->cell, ue_class->config, FEATURE_LONG_PUCCH))
		pucch_class->long_pris = 0;
}

void pucch_allocator_follow_class(struct pucch_allocator *allocator, uint32_t class_index)
{
	init_class(&allocator->classes[class_index], &allocator->params->classes[class_index]);
}

static uint32_t report_item(const struct ue *ue, enum report_kind kind)
{
	return (uint32_t)ue->index * REPORT_KINDS + kind;
}

void pucch_allocator_attach(struct pucch_allocator *allocator, struct ue *ue)
{
	*ue->pucch = (struct pucch_state){.listed = LONG_AGO};
	pucch_allocator_resume(allocator, ue);
}

void pucch_allocator_resume(struct pucch_allocator *allocator, struct ue *ue)
{
	ue->pucch->pucch_class = &allocator->classes[ue->ue_class->index];
	ue->pucch->ack_subslot = -1;
	ul_grid_reserve_periodic(allocator->grid, &ue->resources);
	calendar_add(&allocator->reports, report_item(ue, REPORT_SR), ue->resources.sr.when);
	calendar_add(&allocator->reports, report_item(ue, REPORT_CSI), ue->resources.csi.when);
	calendar_add(&allocator->soundings, ue->index, ue->resources.srs.when);
}

void pucch_allocator_detach(struct pucch_allocator *allocator, const struct ue *ue)
{
	calendar_remove(&allocator->reports, report_item(ue, REPORT_SR), ue->resources.sr.when);
	calendar_remove(&allocator->reports, report_item(ue, REPORT_CSI), ue->resources.csi.when);
	calendar_remove(&allocator->soundings, ue->index, ue->resources.srs.when);
}

uint16_t pucch_allocator_periodic_symbols(const struct ue *ue, struct slot slot)
{
	const struct ue_resources *resources = &ue->resources;
	struct uci_due due = pucch_allocator_periodic_uci(ue, slot);

	return (due.sr ? pucch_symbols(&resources->sr.resource) : 0) |
	       (due.csi ? pucch_symbols(&resources->csi.resource) : 0) |
	       (slot_is_due(slot, resources->srs.when) ? ue->ue_class->srs_symbols : 0);
}

uint16_t pucch_allocator_pusch_symbols(const struct pucch_allocator *allocator, const struct ue *ue,
				       struct slot slot)
{
	const struct ul_lists *lists;
	uint16_t symbols =
		ue_has_occasion(ue, UPLINK, slot) && ue_dedicated(ue)->pxsch[UPLINK].mini_slot
			? ue->occasions[UPLINK].symbols
			: 0;

	if (ue_is_free_from(ue, UPLINK, slot, 0))
		return symbols;
	lists = result_find_uplink(allocator->result, slot);
	for (size_t i = 0; lists && i < lists->pusch_count; i++)
		if (lists->puschs[i].transmission.ue_index == ue->index)
			symbols |= lists->puschs[i].transmission.symbols;
	return symbols;
}
