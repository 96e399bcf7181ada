#include "apps/nrschedd/ue_list.h"

#include <stdlib.h>

#include "io/ue_json/ue_json.h"
#include "rrm/rrm.h"

struct ue_list {
	struct server_rows rows;
	json_t *examples[CONFIG_MAX_UE_CLASSES]; /* the entry of one UE of each class */
	struct mac_ue_id ues[];
};

static json_t *row_at(struct server_rows *rows, size_t index)
{
	const struct ue_list *ue_list = CONTAINER_OF(rows, struct ue_list, rows);
	struct mac_ue_id ue = ue_list->ues[index];

	return ue_json_merge(json_copy(ue_list->examples[ue.ue_class]),
			     json_pack("{si si}", "rnti", ue.rnti, "seat", ue.ue_index));
}

static void destroy(struct server_rows *rows)
{
	struct ue_list *ue_list = CONTAINER_OF(rows, struct ue_list, rows);

	for (size_t i = 0; i < COUNT_OF(ue_list->examples); i++)
		json_decref(ue_list->examples[i]);
	free(ue_list);
}

struct server_rows *ue_list_copy(const struct config *config, const struct mac *mac)
{
	uint32_t ue_capacity = config->cell.rrm->ue_capacity;
	struct ue_list *ue_list =
		calloc(1, sizeof(*ue_list) + ue_capacity * sizeof(ue_list->ues[0]));
	struct mac_ue_id ue;

	if (!ue_list)
		return NULL;
	ue_list->rows = (struct server_rows){"ues", 0, row_at, destroy};
	for (uint32_t ue_index = 0; ue_index < ue_capacity; ue_index++) {
		if (!mac_ue_at(mac, ue_index, &ue))
			continue;
		ue_list->ues[ue_list->rows.count++] = ue;
		if (!ue_list->examples[ue.ue_class])
			ue_list->examples[ue.ue_class] = ue_json_entry(config, ue);
	}
	return &ue_list->rows;
}
