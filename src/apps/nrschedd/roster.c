#include "apps/nrschedd/roster.h"

#include <stdlib.h>

#include "io/ue_json/ue_json.h"
#include "rrm/rrm.h"

struct roster {
	struct server_rows rows;
	json_t *examples[CONFIG_MAX_UE_CLASSES]; /* the entry of one UE of each group */
	struct mac_member ues[];
};

static json_t *row_at(struct server_rows *rows, size_t index)
{
	const struct roster *roster = CONTAINER_OF(rows, struct roster, rows);
	struct mac_member ue = roster->ues[index];

	return ue_json_merge(json_copy(roster->examples[ue.ue_class]),
			     json_pack("{si si}", "rnti", ue.rnti, "seat", ue.ue_index));
}

static void destroy(struct server_rows *rows)
{
	struct roster *roster = CONTAINER_OF(rows, struct roster, rows);

	for (size_t i = 0; i < COUNT_OF(roster->examples); i++)
		json_decref(roster->examples[i]);
	free(roster);
}

struct server_rows *roster_take(const struct config *config, const struct mac *mac)
{
	uint32_t seats = config->cell.rrm->ue_capacity;
	struct roster *roster = calloc(1, sizeof(*roster) + seats * sizeof(roster->ues[0]));
	struct mac_member ue;

	if (!roster)
		return NULL;
	roster->rows = (struct server_rows){"ues", 0, row_at, destroy};
	for (uint32_t ue_index = 0; ue_index < seats; ue_index++) {
		if (!mac_ue_at(mac, ue_index, &ue))
			continue;
		roster->ues[roster->rows.count++] = ue;
		if (!roster->examples[ue.ue_class])
			roster->examples[ue.ue_class] = ue_json_entry(config, ue);
	}
	return &roster->rows;
}
