#include "mac/admission.h"

#include <string.h>

#include "mac/members.h"
#include "nr/mac_pdu.h"
#include "nr/rar.h"

enum {
	WATCH_ROUND_SLOTS = 64, /* in which each seat is looked at */
	FIRST_RNTI = 0x4601,
};

void admission_take_rach(struct mac *mac, struct slot slot, const struct p7_rach *rach)
{
	for (const struct p7_rach_pdu *pdu = rach->pdus; pdu < rach->pdus + rach->count; pdu++)
		for (size_t i = 0; i < pdu->preamble_count; i++)
			cell_receive_preamble(mac->cell, slot, pdu->preambles[i].index,
					      pdu->preambles[i].timing_advance);
}

/* They go round, so that no two contenders have the same one. */
uint16_t admission_new_rnti(struct mac *mac)
{
	mac->admission.rnti =
		members_free_rnti(mac, mac->admission.rnti ? mac->admission.rnti + 1 : FIRST_RNTI);
	return mac->admission.rnti;
}

static void resolve_contention(struct mac *mac, uint16_t rnti, const struct mac_subpdu *request)
{
	const struct opaque *setup = &mac->config->common.setup;
	struct applicant *applicant =
		&mac->admission.applicants[mac->admission.applications++ % MAC_APPLICANTS];
	uint8_t block[COMMON_MAX_BYTES], *message;
	struct mac_pdu_writer writer = {block, sizeof(block), 0};

	*applicant = (struct applicant){
		rnti, (uint8_t)MIN(request->length, sizeof(applicant->request)), {0}};
	memcpy(applicant->request, request->bytes, applicant->size);
	memcpy(mac_pdu_add_fixed(&writer, LCID_DL_CONTENTION_RESOLUTION, RAR_CONTENTION_BYTES),
	       request->bytes, RAR_CONTENTION_BYTES);
	if (setup->size && (message = mac_pdu_add(&writer, LCID_CCCH, setup->size)))
		memcpy(message, setup->bytes, setup->size);
	cell_answer_msg3(mac->cell, rnti, block, writer.used);
}

void admission_take_msg3(struct mac *mac, uint16_t rnti, struct p7_bytes block)
{
	struct mac_pdu_reader reader = mac_pdu_read(UPLINK, block.data, block.size);
	struct mac_subpdu subpdu;
	struct mac_member ue;

	while (mac_pdu_next(&reader, &subpdu)) {
		if (subpdu.lcid == LCID_CCCH || subpdu.lcid == LCID_UL_CCCH_48) {
			resolve_contention(mac, rnti, &subpdu);
			return;
		}
		if (subpdu.lcid == LCID_UL_C_RNTI &&
		    mac_find_ue(mac, (uint16_t)(subpdu.bytes[0] << 8 | subpdu.bytes[1]), &ue))
			cell_receive_crnti_msg3(mac->cell, ue.ue_index);
	}
	mac->stats->ul.malformed_pdus += reader.error != NULL;
	cell_answer_msg3(mac->cell, rnti, NULL, 0);
}

/* The first group that lacks members, or else the first. False if none comes by random access. */
static bool choose_group(const struct mac *mac, uint32_t *chosen)
{
	const struct cell_config *config = mac->config;
	uint32_t members[CONFIG_MAX_UE_CLASSES] = {0};
	uint64_t open = 0, lacking = 0;

	for (size_t ue_index = 0; ue_index < config->rrm->ue_capacity; ue_index++)
		members[mac->requests.group_of[ue_index]] +=
			mac->ues[ue_index] && !mac->ues[ue_index]->leaving;
	for (uint32_t group = 0; group < config->ue_class_count; group++) {
		open |= (uint64_t)(config->ue_classes[group].attach == ATTACH_RANDOM_ACCESS)
			<< group;
		lacking |= (uint64_t)(members[group] < config->ue_classes[group].count) << group;
	}
	if (open)
		*chosen = lowest_bit(open & lacking ? open & lacking : open);
	return open != 0;
}

static void announce(const struct mac *mac, const struct mac_event *event)
{
	if (mac->host->announce)
		mac->host->announce(mac->host, event);
}

void admission_admit(struct mac *mac, uint16_t rnti)
{
	struct applicant *applicants = mac->admission.applicants;
	struct mac_event event = {.kind = MAC_UE_ARRIVED};
	uint32_t group;

	if (!choose_group(mac, &group) || mac_add_ue(mac, group, &rnti) != MAC_DONE) {
		mac->stats->access.refusals++;
		return;
	}
	mac->stats->access.arrivals++;
	mac_find_ue(mac, rnti, &event.ue);
	for (struct applicant *applicant = applicants; applicant < applicants + MAC_APPLICANTS;
	     applicant++) {
		if (applicant->rnti == rnti) {
			event.request = applicant->request;
			event.request_size = applicant->size;
			applicant->rnti = 0;
		}
	}
	announce(mac, &event);
}

void admission_watch_silence(struct mac *mac)
{
	const struct cell_config *config = mac->config;
	struct mac_event event = {.kind = MAC_UE_LOST};

	for (uint32_t ue_index = slot_in_period(mac->now, WATCH_ROUND_SLOTS);
	     ue_index < config->rrm->ue_capacity; ue_index += WATCH_ROUND_SLOTS) {
		int64_t limit_slots;

		if (!mac_ue_at(mac, ue_index, &event.ue))
			continue;
		limit_slots = (int64_t)config->ue_classes[event.ue.ue_class].silence_ms
			      << config->rrm->carrier.mu;
		if (!limit_slots || cell_silent_slots(mac->cell, ue_index) <= limit_slots)
			continue;
		mac_remove_ue(mac, event.ue.rnti);
		mac->stats->access.losses++;
		announce(mac, &event);
	}
}
