#include "sim/roster.h"

#include <stdlib.h>

enum {
	NOBODY,
	LEFT,
	FIRST_SEAT,
};

struct roster {
	const struct config *config;
	struct dci_layout layouts[CONFIG_MAX_UE_CLASSES][DCI_FORMATS];
	uint16_t holder[UINT16_MAX + 1]; /* of each RNTI */
	struct member members[];	 /* a free seat has no radio */
};

struct roster *roster_create(const struct config *config)
{
	struct roster *roster =
		calloc(1, sizeof(*roster) + config->cell.rrm->ue_capacity * sizeof(struct member));

	if (!roster)
		return NULL;
	roster->config = config;
	roster_follow_config(roster);
	return roster;
}

void roster_follow_config(struct roster *roster)
{
	for (size_t group = 0; group < roster->config->cell.ue_class_count; group++)
		for (enum dci_format format = 0; format < DCI_FORMATS; format++)
			dci_layout_init(&roster->layouts[group][format],
					&roster->config->cell.rrm->dedicated[group], format);
}

void roster_destroy(struct roster *roster)
{
	free(roster);
}

static void set_holder(struct roster *roster, const struct ue_resources *resources, uint32_t holder)
{
	roster->holder[resources->rnti] = (uint16_t)holder;
	if (resources->mcs_rnti)
		roster->holder[resources->mcs_rnti] = (uint16_t)holder;
	if (resources->cs_rnti)
		roster->holder[resources->cs_rnti] = (uint16_t)holder;
}

const struct member *roster_add(struct roster *roster, uint32_t group, uint32_t ue_index,
				uint16_t rnti)
{
	const struct config *config = roster->config;
	struct ue_resources settings;

	if (group >= config->cell.ue_class_count || ue_index >= config->cell.rrm->ue_capacity ||
	    roster->members[ue_index].dedicated || !rnti || roster_find(roster, rnti))
		return NULL;
	settings = rrm_ue_resources(&config->cell, group, ue_index, rnti);
	if (settings.mcs_rnti == rnti || roster_find(roster, settings.mcs_rnti) ||
	    settings.cs_rnti == rnti || roster_find(roster, settings.cs_rnti))
		return NULL;
	roster->members[ue_index] = (struct member){
		.index = (uint16_t)ue_index,
		.group = (uint8_t)group,
		.features = config->cell.phy.features & config->cell.ue_classes[group].features,
		.resources = settings,
		.dedicated = &config->cell.rrm->dedicated[group],
		.layouts = roster->layouts[group],
	};
	set_holder(roster, &settings, FIRST_SEAT + ue_index);
	return &roster->members[ue_index];
}

void roster_remove(struct roster *roster, const struct member *member)
{
	set_holder(roster, &member->resources, LEFT);
	roster->members[member->index].dedicated = NULL;
}

const struct member *roster_find(const struct roster *roster, uint16_t rnti)
{
	uint32_t holder = roster->holder[rnti];

	return holder >= FIRST_SEAT ? &roster->members[holder - FIRST_SEAT] : NULL;
}

bool roster_has_left(const struct roster *roster, uint16_t rnti)
{
	return roster->holder[rnti] == LEFT;
}

struct uci_due roster_uci_due(const struct member *member, struct slot slot)
{
	return (struct uci_due){
		.sr = slot_is_due(slot, member->resources.sr.when),
		.csi = dedicated_csi_is_due(member->dedicated, &member->resources, slot)};
}
