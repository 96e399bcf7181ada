#include "sim/air/rrc_table.h"

#include <stdlib.h>

enum {
	NOBODY,
	LEFT,
	FIRST_UE,
};

/* A UE's own settings, in a DU's cell. */
struct told_config {
	struct dedicated_config dedicated;
	struct dci_layout layouts[DCI_FORMATS];
};

struct rrc_table {
	struct told_config *told; /* by UE index; NULL unless the cell is a DU */
	uint32_t next_index;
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
	if (!config->cell.f1.enabled) {
		rrc_table_follow_config(rrc_table);
		return rrc_table;
	}
	rrc_table->told = calloc(config->cell.rrm->ue_capacity, sizeof(*rrc_table->told));
	if (rrc_table->told)
		return rrc_table;
	free(rrc_table);
	return NULL;
}

void rrc_table_follow_config(struct rrc_table *rrc_table)
{
	if (rrc_table->told)
		return;
	for (size_t class_index = 0; class_index < rrc_table->config->cell.ue_class_count;
	     class_index++)
		for (enum dci_format format = 0; format < DCI_FORMATS; format++)
			dci_layout_init(&rrc_table->layouts[class_index][format],
					&rrc_table->config->cell.rrm->dedicated[class_index],
					format);
}

void rrc_table_destroy(struct rrc_table *rrc_table)
{
	if (rrc_table)
		free(rrc_table->told);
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

	if (rrc_table->told || class_index >= config->cell.ue_class_count ||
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
		.omits_advance = config->cell.rrm->overreach[class_index].omits_advance,
		.resources = settings,
		.dedicated = &config->cell.rrm->dedicated[class_index],
		.layouts = rrc_table->layouts[class_index],
	};
	set_holder(rrc_table, &settings, FIRST_UE + ue_index);
	return &rrc_table->members[ue_index];
}

/*
 * RRC has no word for a mini-slot. A UE that monitors within the slot has them, and they are the
 * first TDRAs of type B.
 */
static uint8_t mini_slot_symbols(const struct dedicated_config *dedicated)
{
	const struct pxsch_config *pdsch = &dedicated->pxsch[DOWNLINK];

	if (!dedicated_search_space(dedicated, false, true) &&
	    !dedicated_search_space(dedicated, true, true))
		return 0;
	for (size_t i = 0; i < pdsch->tdra_count; i++)
		if (pdsch->tdras[i].mapping == MAPPING_B)
			return pdsch->tdras[i].length;
	return 0;
}

void rrc_table_reconfigure(struct rrc_table *rrc_table, const struct rrc_context *rrc,
			   const struct dedicated_config *dedicated,
			   const struct ue_resources *resources)
{
	struct told_config *told = &rrc_table->told[rrc->index];

	told->dedicated = *dedicated;
	for (enum direction direction = 0; direction < DIRECTIONS; direction++)
		told->dedicated.pxsch[direction].mini_slot = mini_slot_symbols(dedicated);
	for (enum dci_format format = 0; format < DCI_FORMATS; format++)
		dci_layout_init(&told->layouts[format], &told->dedicated, format);
	set_holder(rrc_table, &rrc->resources, LEFT);
	rrc_table->members[rrc->index].resources = *resources;
	set_holder(rrc_table, resources, FIRST_UE + rrc->index);
}

/* Indices are taken in turn, so that the last packets of a UE that has left still count. */
const struct rrc_context *rrc_table_connect(struct rrc_table *rrc_table, uint32_t class_index,
					    const struct dedicated_config *dedicated,
					    const struct ue_resources *resources)
{
	const struct cell_config *cell = &rrc_table->config->cell;

	for (uint32_t i = 0; i < cell->rrm->ue_capacity; i++) {
		uint32_t index = (rrc_table->next_index + i) % cell->rrm->ue_capacity;
		struct rrc_context *rrc = &rrc_table->members[index];

		if (rrc->dedicated)
			continue;
		*rrc = (struct rrc_context){
			.index = (uint16_t)index,
			.ue_class = (uint8_t)class_index,
			.features = feature_common(cell->phy.features,
						   cell->ue_classes[class_index].features),
			.resources = *resources,
			.dedicated = &rrc_table->told[index].dedicated,
			.layouts = rrc_table->told[index].layouts,
		};
		rrc_table_reconfigure(rrc_table, rrc, dedicated, resources);
		rrc_table->next_index = index + 1;
		return rrc;
	}
	return NULL;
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
