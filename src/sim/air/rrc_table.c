#include "sim/air/rrc_table.h"

#include <stdlib.h>

enum {
	NOBODY,
	LEFT,
	FIRST_UE,
};

struct rrc_table {
	const struct config *config;
	struct dci_layout layouts[CONFIG_MAX_UE_CLASSES][DCI_FORMATS];
	uint16_t holder[UINT16_MAX + 1]; /* of each RNTI */
	struct rrc_context members[];	 /* by UE index; a free one has no `dedicated` */
};

struct rrc_table *rrc_table_create(const struct config *config)
{
	struct rrc_table *rrc_table = calloc(
		1, sizeof(*rrc_table) + config->cell.rrm->ue_capacity * sizeof(struct rrc_context));

	if (!rrc_table)
		return NULL;
	rrc_table->config = config;
	rrc_table_follow_config(rrc_table);
	return rrc_table;
}

void rrc_table_follow_config(struct rrc_table *rrc_table)
{
	for (size_t class_index = 0; class_index < rrc_table->config->cell.ue_class_count;
	     class_index++)
		for (enum dci_format format = 0; format < DCI_FORMATS; format++)
			dci_layout_init(&rrc_table->layouts[class_index][format],
					&rrc_table->config->cell.rrm->dedicated[class_index],
					format);
}

void rrc_table_destroy(struct rrc_table *rrc_table)
{
	free(rrc_table);
}

static void set_holder(struct rrc_table *rrc_table, const struct ue_resources *resources,
		       uint32_t holder)
{
	rrc_table->holder[resources->rnti] = (uint16_t)holder;
	if (resources->mcs_rnti)
		rrc_table->holder[resources->mcs_rnti] = (uint16_t)holder;
	if (resources->cs_rnti)
		rrc_table->holder[resources->cs_rnti] = (uint16_t)holder;
}

const struct rrc_context *rrc_table_add(struct rrc_table *rrc_table, uint32_t class_index,
					uint32_t ue_index, uint16_t rnti)
{
	const struct config *config = rrc_table->config;
	struct ue_resources settings;

	if (class_index >= config->cell.ue_class_count ||
	    ue_index >= config->cell.rrm->ue_capacity || rrc_table->members[ue_index].dedicated ||
	    !rnti || rrc_table_find(rrc_table, rnti))
		return NULL;
	settings = rrm_ue_resources(&config->cell, class_index, ue_index, rnti);
	if (settings.mcs_rnti == rnti || rrc_table_find(rrc_table, settings.mcs_rnti) ||
	    settings.cs_rnti == rnti || rrc_table_find(rrc_table, settings.cs_rnti))
		return NULL;
	rrc_table->members[ue_index] = (struct rrc_context){
		.index = (uint16_t)ue_index,
		.ue_class = (uint8_t)class_index,
		.features = rrm_features(&config->cell, class_index),
		.is_overbooked = config->cell.rrm->overreach[class_index].overbooks_pdcch,
		.resources = settings,
		.dedicated = &config->cell.rrm->dedicated[class_index],
		.layouts = rrc_table->layouts[class_index],
	};
	set_holder(rrc_table, &settings, FIRST_UE + ue_index);
	return &rrc_table->members[ue_index];
}

void rrc_table_remove(struct rrc_table *rrc_table, const struct rrc_context *rrc)
{
	set_holder(rrc_table, &rrc->resources, LEFT);
	rrc_table->members[rrc->index].dedicated = NULL;
}

const struct rrc_context *rrc_table_find(const struct rrc_table *rrc_table, uint16_t rnti)
{
	uint32_t holder = rrc_table->holder[rnti];

	return holder >= FIRST_UE ? &rrc_table->members[holder - FIRST_UE] : NULL;
}

bool rrc_table_has_left(const struct rrc_table *rrc_table, uint16_t rnti)
{
	return rrc_table->holder[rnti] == LEFT;
}

struct uci_due rrc_table_uci_due(const struct rrc_context *rrc, struct slot slot)
{
	return (struct uci_due){.sr = slot_is_due(slot, rrc->resources.sr.when),
				.csi = dedicated_csi_is_due(rrc->dedicated, &rrc->resources, slot)};
}
