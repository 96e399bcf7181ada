/* How a UE class's MCS tables are configured and selected: TS 38.214 5.1.3.1 and 6.1.4.1. */
#include <stdio.h>

#include "rrm/builder.h"

/*
 * Lists the class's different tables, that of its least important service first. Returns their
 * number.
 */
static size_t list_tables(const struct cell_config *config, const struct ue_class_config *ue_class,
			  struct service_table tables[CONFIG_MAX_BEARERS])
{
	uint32_t first_priority = 0;
	size_t count = 0;

	for (size_t i = 0; i < ue_class->bearer_count; i++) {
		const struct service_config *service = rrm_service(config, ue_class, i);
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

/* The uplink falls back from qam256 to qam64, unless a service counts on the table's indices. */
static void fit_tables_to_features(struct rrm_builder *builder, uint32_t class_index, bool lowse)
{
	const struct ue_class_config *ue_class = rrm_class(builder->config, class_index);
	struct dedicated_config *dedicated = &builder->rrm->dedicated[class_index];

	if (dedicated->has_mcs_rnti)
		rrm_demand_feature(builder, class_index, FEATURE_MCS_C_RNTI,
				   "qam64lowse by the RNTI");
	if (lowse)
		rrm_demand_feature(builder, class_index, FEATURE_LOW_SE, "the table qam64lowse");
	for (size_t i = 0; i < ue_class->bearer_count; i++) {
		const struct service_config *service = rrm_service(builder->config, ue_class, i);

		if (service->mcs_table->id == MCS_QAM256 &&
		    (service->mcs != CONFIG_AUTO || service->grant_free))
			rrm_demand_feature(builder, class_index, FEATURE_UL_QAM256,
					   "qam256 with a fixed mcs or grant_free");
	}
	if (dedicated->pxsch[UPLINK].mcs_table->id == MCS_QAM256 &&
	    !feature_in(rrm_features(builder->config, class_index), FEATURE_UL_QAM256))
		dedicated->pxsch[UPLINK].mcs_table = &mcs_tables[MCS_QAM64];
}

/*
 * In NR a UE can have all three tables at once: qam256 is configured, the MCS-C-RNTI selects
 * qam64lowse, and the fallback formats select qam64.
 */
static bool configure_nr_tables(struct rrm_builder *builder, uint32_t class_index,
				const struct service_table *tables, size_t count,
				bool *with_fallback)
{
	struct dedicated_config *dedicated = &builder->rrm->dedicated[class_index];
	enum table_way way = builder->config->scheduler.table_way;
	bool qam256 = has_table(tables, count, MCS_QAM256),
	     lowse = has_table(tables, count, MCS_QAM64_LOWSE);

	dedicated->has_mcs_rnti =
		lowse && (way == TABLE_WAY_DCI_FIELD ||
			  (way == TABLE_WAY_AUTO &&
			   (count > 1 || feature_in(rrm_features(builder->config, class_index),
						    FEATURE_MCS_C_RNTI))));
	*with_fallback = qam256 && has_table(tables, count, MCS_QAM64);
	dedicated->pxsch[DOWNLINK].mcs_table = dedicated->pxsch[UPLINK].mcs_table =
		count == 1 && !dedicated->has_mcs_rnti
			? tables[0].table
			: &mcs_tables[qam256 ? MCS_QAM256 : MCS_QAM64];
	fit_tables_to_features(builder, class_index, lowse);
	if (count > 1 && lowse && !dedicated->has_mcs_rnti)
		return rrm_refuse(builder, "scheduler.table_signal",
				  "in NR only the RNTI tells qam64lowse from a UE's other tables; "
				  "use dci-field or auto");
	return !*with_fallback || way != TABLE_WAY_DCI_FIELD ||
	       rrm_refuse(builder, "scheduler.table_signal",
			  "in NR only the format tells qam64 from qam256; use dci-format or auto");
}

bool rrm_configure_mcs_tables(struct rrm_builder *builder, uint32_t class_index,
			      bool *with_fallback)
{
	const struct cell_config *config = builder->config;
	struct dedicated_config *dedicated = &builder->rrm->dedicated[class_index];
	struct extension *extension = &builder->rrm->extensions[class_index];
	struct service_table tables[CONFIG_MAX_BEARERS] = {0};
	size_t count = list_tables(config, rrm_class(config, class_index), tables);
	enum table_way way = config->scheduler.table_way;
	char key[32];

	snprintf(key, sizeof(key), "ues.%u.bearers", class_index);
	if (count > 1 && way == TABLE_WAY_CONFIGURATION)
		return rrm_refuse(builder, key,
				  "their services have %zu tables or size rules, and table_signal: "
				  "configuration gives a UE one; use dci-field or dci-format",
				  count);
	if (config->profile == PROFILE_NR)
		return configure_nr_tables(builder, class_index, tables, count, with_fallback);
	if (count > COUNT_OF(extension->tables))
		return rrm_refuse(builder, key,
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
