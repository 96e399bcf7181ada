/* How a group's UEs are told of their services' MCS tables, and the rest of the extended profile.
 */
#include <stdio.h>

#include "rrm/steps.h"

/* The group's different tables, that of its least important service first. Returns their number. */
static size_t list_tables(const struct cell_config *config, const struct ue_class_config *ue_class,
			  struct service_table tables[CONFIG_MAX_BEARERS])
{
	uint32_t first_priority = 0;
	size_t count = 0;

	for (size_t i = 0; i < ue_class->bearer_count; i++) {
		const struct service_config *service =
			&config->services[ue_class->bearers[i].service];
		struct service_table table = config_service_table(service);
		size_t at = 0;

		while (at < count && !extension_same_table(&tables[at], &table))
			at++;
		count += at == count;
		tables[at] = table;
		if (service->priority > first_priority) {
			first_priority = service->priority;
			tables[at] = tables[0];
			tables[0] = table;
		}
	}
	return count;
}

static bool has_table(const struct service_table *tables, size_t count, enum mcs_table_id id)
{
	while (count && tables[count - 1].table->id != id)
		count--;
	return count > 0;
}

/*
 * In NR a UE can have all three tables at once: qam256 is configured, the MCS-C-RNTI selects
 * qam64lowse, and the fallback formats select qam64.
 */
static bool plan_nr_tables(struct planner *planner, struct dedicated_config *dedicated,
			   const struct service_table *tables, size_t count, bool *with_fallback)
{
	enum table_way way = planner->config->scheduler.table_way;
	bool qam256 = has_table(tables, count, MCS_QAM256),
	     lowse = has_table(tables, count, MCS_QAM64_LOWSE);

	dedicated->has_mcs_rnti = lowse && (way == TABLE_WAY_AUTO || way == TABLE_WAY_DCI_FIELD);
	*with_fallback = qam256 && has_table(tables, count, MCS_QAM64);
	dedicated->pxsch[DOWNLINK].mcs_table = dedicated->pxsch[UPLINK].mcs_table =
		count == 1 && !dedicated->has_mcs_rnti
			? tables[0].table
			: &mcs_tables[qam256 ? MCS_QAM256 : MCS_QAM64];
	if (count > 1 && lowse && !dedicated->has_mcs_rnti)
		return plan_refuse(planner, "scheduler.table_signal",
				   "in NR only the RNTI tells qam64lowse from a UE's other tables; "
				   "use dci-field or auto");
	return !*with_fallback || way != TABLE_WAY_DCI_FIELD ||
	       plan_refuse(planner, "scheduler.table_signal",
			   "in NR only the format tells qam64 from qam256; use dci-format or auto");
}

bool plan_tables(struct planner *planner, uint32_t index, bool *with_fallback)
{
	const struct cell_config *config = planner->config;
	struct dedicated_config *dedicated = &planner->rrm->dedicated[index];
	struct extension *extension = &planner->rrm->extensions[index];
	struct service_table tables[CONFIG_MAX_BEARERS] = {0};
	size_t count = list_tables(config, &config->ue_classes[index], tables);
	enum table_way way = config->scheduler.table_way;
	char key[32];

	snprintf(key, sizeof(key), "ues.%u.bearers", index);
	if (count > 1 && way == TABLE_WAY_CONFIGURATION)
		return plan_refuse(
			planner, key,
			"their services have %zu tables or size rules, and table_signal: "
			"configuration gives a UE one; use dci-field or dci-format",
			count);
	if (config->profile == PROFILE_NR)
		return plan_nr_tables(planner, dedicated, tables, count, with_fallback);
	if (count > COUNT_OF(extension->tables))
		return plan_refuse(planner, key,
				   "their services have %zu tables or size rules, and a DCI can "
				   "tell two apart; let some services share one",
				   count);
	dedicated->extension = extension;
	dedicated->pxsch[DOWNLINK].mcs_table = dedicated->pxsch[UPLINK].mcs_table = tables[0].table;
	extension->tables[0] = tables[0];
	extension->tables[1] = tables[count - 1];
	extension->table_count = (uint8_t)count;
	extension->table_way = count == 1	       ? TABLE_WAY_CONFIGURATION
			       : way == TABLE_WAY_AUTO ? TABLE_WAY_DCI_FIELD
						       : way;
	*with_fallback = extension->table_way == TABLE_WAY_DCI_FORMAT;
	return true;
}

/* A table is for the row of a whole slot. */
static bool check_layout_table(struct planner *planner, const struct dedicated_config *dedicated)
{
	const struct extension *extension = dedicated->extension;
	const struct pxsch_config *pxsch = &dedicated->pxsch[DOWNLINK];
	const struct named_layout *layout;
	uint32_t units = 0;
	char key[CONFIG_NAME_SIZE + 16];

	if (extension->layout < LAYOUT_TABLE || !pxsch->cbgs)
		return true;
	layout = &planner->config->layouts[extension->layout - LAYOUT_TABLE];
	for (size_t i = 0; i < pxsch->tdra_count; i++)
		units = MAX(units, layout_unit_count(&pxsch->tdras[i], extension->unit_symbols));
	snprintf(key, sizeof(key), "layouts.%s", layout->name);
	return layout->table.units == units ||
	       plan_refuse(planner, key,
			   "its rows have %u units, and this cell's slots %u, of %u symbols each; "
			   "write rows of %u",
			   layout->table.units, units, extension->unit_symbols, units);
}

bool plan_extension(struct planner *planner, uint32_t index)
{
	const struct scheduler_config *scheduler = &planner->config->scheduler;
	struct rrm_plan *rrm = planner->rrm;
	struct dedicated_config *dedicated = &rrm->dedicated[index];
	struct extension *extension = &rrm->extensions[index];
	bool has_cbgs = dedicated->pxsch[DOWNLINK].cbgs > 0;

	if (!dedicated->extension)
		return true;
	extension->mapping = has_cbgs ? scheduler->mapping : MAPPING_FORM_NONE;
	extension->layout = has_cbgs ? scheduler->layout : LAYOUT_FRONT;
	extension->resent = has_cbgs ? scheduler->resent : RESENT_FORM_BITMAP;
	extension->split = scheduler->split;
	extension->unit_symbols = MAX(rrm->mini_slot, 1);
	extension->layout_tables = rrm->layout_tables;
	extension->layout_table_count = planner->config->layout_count;
	if (scheduler->frequency == FREQUENCY_AUTO || scheduler->frequency == FREQUENCY_DCH)
		for (size_t direction = 0; direction < DIRECTIONS; direction++)
			extension->dch[direction] = rrm->dch[direction];
	plan_codewords(planner->config, extension);
	extension_size_fields(extension, scheduler->per_group, dedicated);
	return check_layout_table(planner, dedicated);
}
