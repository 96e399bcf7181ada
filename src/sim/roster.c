#include "sim/roster.h"

#include <stdlib.h>

enum {
	NOBODY,
	LEFT,
	FIRST_SEAT,
};

struct roster {
	const struct config *config;
	struct dci_layout layouts[CONFIG_MAX_GROUPS][DCI_FORMATS];
	uint16_t holder[UINT16_MAX + 1]; /* of each RNTI */
	struct member members[];	 /* a free seat has no radio */
};

struct roster *roster_create(const struct config *config)
{
	struct roster *roster =
		calloc(1, sizeof(*roster) + config->plan->seats * sizeof(struct member));

	if (!roster)
		return NULL;
	roster->config = config;
	roster_follow_config(roster);
	return roster;
}

void roster_follow_config(struct roster *roster)
{
	for (size_t group = 0; group < roster->config->group_count; group++)
		for (enum dci_format format = 0; format < DCI_FORMATS; format++)
			dci_layout_init(&roster->layouts[group][format],
					&roster->config->plan->radios[group], format);
}

void roster_destroy(struct roster *roster)
{
	free(roster);
}

static void set_holder(struct roster *roster, const struct seat *seat, uint32_t holder)
{
	roster->holder[seat->rnti] = (uint16_t)holder;
	if (seat->mcs_rnti)
		roster->holder[seat->mcs_rnti] = (uint16_t)holder;
	if (seat->cs_rnti)
		roster->holder[seat->cs_rnti] = (uint16_t)holder;
}

const struct member *roster_add(struct roster *roster, uint32_t group, uint32_t seat, uint16_t rnti)
{
	const struct config *config = roster->config;
	struct seat settings;

	if (group >= config->group_count || seat >= config->plan->seats ||
	    roster->members[seat].radio || !rnti || roster_find(roster, rnti))
		return NULL;
	settings = plan_seat(config, group, seat, rnti);
	if (settings.mcs_rnti == rnti || roster_find(roster, settings.mcs_rnti) ||
	    settings.cs_rnti == rnti || roster_find(roster, settings.cs_rnti))
		return NULL;
	roster->members[seat] = (struct member){
		.index = (uint16_t)seat,
		.group = (uint8_t)group,
		.features = config->phy.features & config->groups[group].features,
		.seat = settings,
		.radio = &config->plan->radios[group],
		.layouts = roster->layouts[group],
	};
	set_holder(roster, &settings, FIRST_SEAT + seat);
	return &roster->members[seat];
}

void roster_remove(struct roster *roster, const struct member *member)
{
	set_holder(roster, &member->seat, LEFT);
	roster->members[member->index].radio = NULL;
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
	return (struct uci_due){.sr = slot_is_due(slot, member->seat.sr.when),
				.csi = radio_csi_is_due(member->radio, &member->seat, slot)};
}
