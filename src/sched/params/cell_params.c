#include "sched/params/cell_params.h"

#include <stdlib.h>

enum {
	FEEDBACK_GRACE_SLOTS = 20 /* after a slot is on air; a software PHY takes 6 to 12 */
};

static uint16_t feedback_timeout_slots(const struct phy_config *phy)
{
	if (phy->feedback_timeout_slots != CONFIG_AUTO)
		return (uint16_t)phy->feedback_timeout_slots;
	return (uint16_t)(div_ceil(phy->lead_symbols, SLOT_SYMBOLS) + FEEDBACK_GRACE_SLOTS);
}

bool cell_params_init(struct cell_params *params, const struct cell_config *config)
{
	const struct carrier *carrier = &config->rrm->carrier;

	*params = (struct cell_params){
		.config = config,
		.carrier = carrier,
		.rbgs = config->rrm->rbgs,
		.ue_capacity = config->rrm->ue_capacity,
		.pdcch_symbols = carrier->common.enabled
					 ? symbol_run(0, carrier->common.coreset.symbols)
					 : 0,
		.pucch_symbols = symbol_run(SLOT_SYMBOLS - 2, 2),
		.feedback_timeout_slots = feedback_timeout_slots(&config->phy),
		.classes = calloc(CONFIG_MAX_UE_CLASSES, sizeof(*params->classes)),
	};
	return params->classes != NULL;
}

void cell_params_free(struct cell_params *params)
{
	free(params->classes);
}

static uint64_t k2s_of(const struct dedicated_config *dedicated, uint32_t tdras)
{
	uint64_t k2s = 0;

	FOR_EACH_BIT(i, tdras)
		k2s |= UINT64_C(1) << dedicated->pxsch[UPLINK].tdras[i].k2;
	return k2s;
}

static void add_class(struct cell_params *params, const struct ue_class *ue_class)
{
	const struct dedicated_config *dedicated = ue_class->dedicated;

	params->has_selective_csi |= dedicated->sp_csi.subbands.count || dedicated->csi.beams ||
				     dedicated->uci.aperiodic.subbands.count;
	for (size_t i = 0; i < ue_class->config->bearer_count; i++) {
		params->pdcch_symbols |= bearer_pdcch_symbols(&ue_class->bearers[DOWNLINK][i]) |
					 bearer_pdcch_symbols(&ue_class->bearers[UPLINK][i]);
		params->has_urgent_tier |= ue_class->bearers[DOWNLINK][i].tier != TIER_BULK;
		params->has_urgent_drbs |= ue_class->bearers[DOWNLINK][i].tier != TIER_BULK &&
					   !bearer_is_srb(&ue_class->bearers[DOWNLINK][i]);
	}
	for (size_t slot = 0; slot < params->carrier->tdd.slots; slot++) {
		params->due_k2s[slot] |= k2s_of(dedicated, ue_class->pusch_timing[slot].due);
		params->early_k2s[slot] |= k2s_of(dedicated, ue_class->pusch_timing[slot].early);
	}
}

void cell_params_follow_class(struct cell_params *params, uint32_t class_index,
			      bool minds_deadlines)
{
	ue_class_init(&params->classes[class_index], params->config, class_index, minds_deadlines);
	add_class(params, &params->classes[class_index]);
	params->known_classes |= UINT64_C(1) << class_index;
}
