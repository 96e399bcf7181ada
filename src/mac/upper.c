/* A DU's UEs: their access, their classes and their end. */
#include <string.h>

#include "mac/bearers.h"
#include "mac/ue_table.h"
#include "mac/upper_ue.h"

void upper_open(struct mac *mac, struct upper_listener *listener)
{
	assert(mac->config->f1.enabled);
	mac->upper = listener;
}

void upper_set_active(struct mac *mac, bool is_active)
{
	cell_switch(mac->cell, is_active);
}

int64_t upper_now_ns(const struct mac *mac)
{
	return mac->now_ns;
}

/* RRM may have made this profile, or given its index to another, since the MAC last used it. */
static void follow_profile(struct mac *mac, uint32_t class_index)
{
	if (mac->requests.classes[class_index].serial ==
	    mac->config->rrm->du.profiles[class_index].serial)
		return;
	requests_follow_class(&mac->requests, mac->config, class_index);
	cell_follow_class(mac->cell, class_index);
}

enum mac_verdict upper_reserve_ue(struct mac *mac, uint16_t rnti, uint32_t class_index,
				  uint32_t *ue_index)
{
	enum mac_verdict verdict;

	follow_profile(mac, class_index);
	verdict = ue_table_add(mac, class_index, rnti);
	mac->stats->access.refusals += verdict != MAC_DONE;
	if (verdict != MAC_DONE)
		return verdict;
	*ue_index = ue_table_find(mac, rnti)->ue_index;
	mac->upper_ues[*ue_index] = (struct upper_ue){0};
	cell_await_setup(mac->cell, *ue_index);
	return MAC_DONE;
}

enum mac_verdict upper_send_ccch(struct mac *mac, uint16_t rnti, const uint8_t *message,
				 size_t size)
{
	uint8_t subpdu[COMMON_MAX_BYTES];
	struct mac_pdu_writer writer = {subpdu, sizeof(subpdu), 0};

	if (!size || size > UPPER_MAX_CCCH_BYTES)
		return MAC_BAD_SIZE;
	memcpy(mac_pdu_add(&writer, LCID_CCCH, (uint32_t)size), message, size);
	return cell_send_ccch(mac->cell, rnti, subpdu, writer.used) ? MAC_DONE : MAC_UNKNOWN_UE;
}

/*
 * A UE that has RRCSetup answers a repeated Msg4 on its own PUCCH, where nobody listens yet. So one
 * lost ACK looks like a failure, and the UE is served on trust until it proves silent.
 */
void upper_end_access(struct mac *mac, uint16_t rnti, enum access_outcome outcome)
{
	const struct mac_ue *ue = ue_table_find(mac, rnti);

	if (!ue)
		return;
	if (outcome == ACCESS_FAILED) {
		mac->upper->event(mac->upper, ue->ue_index, UPPER_ACCESS_FAILED);
		return;
	}
	mac->stats->access.arrivals++;
	mac->upper_ues[ue->ue_index].is_connected = true;
	cell_complete_setup(mac->cell, ue->ue_index);
	mac->upper->event(mac->upper, ue->ue_index, UPPER_CONNECTED);
}

void upper_note_return(struct mac *mac, uint32_t ue_index)
{
	if (mac->upper_ues[ue_index].is_connected)
		mac->upper->event(mac->upper, ue_index, UPPER_RETURNED);
}

void upper_watch_silence(struct mac *mac, uint32_t ue_index, bool is_silent)
{
	struct upper_ue *ue = &mac->upper_ues[ue_index];
	bool fell_silent = is_silent && ue->is_connected && !ue->is_silent;

	ue->is_silent = is_silent && ue->is_connected;
	if (fell_silent) {
		mac->stats->access.losses++;
		mac->upper->event(mac->upper, ue_index, UPPER_SILENT);
	}
}

static void drop_next_class(struct mac *mac, struct upper_ue *ue)
{
	if (ue->has_next_class)
		mac->upper->release_class(mac->upper, ue->next_class);
	ue->has_next_class = false;
}

static void set_next_class(struct mac *mac, uint32_t ue_index, uint32_t class_index)
{
	struct upper_ue *ue = &mac->upper_ues[ue_index];

	drop_next_class(mac, ue);
	follow_profile(mac, class_index);
	ue->has_next_class = true;
	ue->next_class = (uint8_t)class_index;
}

void upper_begin_reconfiguration(struct mac *mac, uint32_t ue_index, uint32_t interim_class,
				 uint32_t target_class)
{
	set_next_class(mac, ue_index, interim_class);
	cell_begin_interim(mac->cell, ue_index, interim_class, target_class);
}

void upper_commit_reconfiguration(struct mac *mac, uint32_t ue_index, uint32_t class_index)
{
	set_next_class(mac, ue_index, class_index);
	cell_change_class(mac->cell, ue_index, class_index);
}

/* A profile fits the file's MCS tables to its UEs, and the stats name the latest. */
static void name_mcs_tables(struct mac *mac, uint32_t class_index)
{
	const struct rrm_profile *profile = &mac->config->rrm->du.profiles[class_index];
	const struct pxsch_config *pxsch = mac->config->rrm->dedicated[class_index].pxsch;

	for (size_t i = 0; !profile->is_interim && i < profile->ue_class.bearer_count; i++) {
		const struct mcs_table *table = profile->services[i].mcs_table;
		struct flow_stats *flows =
			mac->stats->services[profile->ue_class.bearers[i].service].flow;

		for (enum direction direction = 0; direction < DIRECTIONS; direction++)
			flows[direction].mcs_table =
				(table->id == MCS_QAM256 ? pxsch[direction].mcs_table : table)
					->name;
	}
}

/* A UE that has just got RRCSetup enters the class that it was reserved with. */
void upper_enter_class(struct mac *mac, uint32_t ue_index)
{
	struct upper_ue *ue = &mac->upper_ues[ue_index];
	uint8_t *present = &mac->requests.class_of[ue_index], old = *present;

	if (ue->has_next_class)
		*present = ue->next_class;
	bearers_set_class(mac->ues[ue_index], rrm_class(mac->config, *present));
	upper_apply_rates(mac, ue_index);
	name_mcs_tables(mac, *present);
	if (ue->has_next_class)
		mac->upper->release_class(mac->upper, old);
	ue->has_next_class = false;
}

void upper_release_ue(struct mac *mac, uint32_t ue_index)
{
	drop_next_class(mac, &mac->upper_ues[ue_index]);
	ue_table_remove(mac, mac->ues[ue_index]);
}

void upper_vacate(struct mac *mac, uint32_t ue_index)
{
	mac->upper->release_class(mac->upper, mac->requests.class_of[ue_index]);
}
