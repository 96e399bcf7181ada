#include "mac/admission.h"

#include <string.h>

#include "mac/bearers.h"
#include "mac/ue_table.h"
#include "mac/upper_ue.h"
#include "nr/mac_pdu.h"
#include "nr/rar.h"

enum {
	SILENCE_CHECK_SLOTS = 32, /* the period at which each UE is checked */
	FIRST_RNTI = 0x4601,
};

void admission_receive_rach(struct mac *mac, struct slot slot, const struct p7_rach *rach)
{
	for (const struct p7_rach_pdu *pdu = rach->pdus; pdu < rach->pdus + rach->count; pdu++)
		for (size_t i = 0; i < pdu->preamble_count; i++)
			cell_receive_preamble(mac->cell, (struct prach_occasion){slot, pdu->symbol},
					      pdu->preambles[i].index,
					      pdu->preambles[i].timing_advance);
}

/* TC-RNTIs are given in rotation, so that no two RA contexts have the same one. */
uint16_t admission_new_rnti(struct mac *mac)
{
	mac->admission.rnti =
		ue_table_free_rnti(mac, mac->admission.rnti ? mac->admission.rnti + 1 : FIRST_RNTI);
	return mac->admission.rnti;
}

static void keep_request(struct mac *mac, uint16_t rnti, const struct mac_subpdu *request)
{
	struct ccch_request *saved =
		&mac->admission
			 .ccch_requests[mac->admission.ccch_request_count++ % MAC_CCCH_REQUESTS];

	*saved = (struct ccch_request){
		rnti, (uint8_t)MIN(request->length, sizeof(saved->bytes)), {0}};
	memcpy(saved->bytes, request->bytes, saved->size);
}

/* Msg4's CCCH message is the CU's, or without one the configured one. */
static void resolve_contention(struct mac *mac, uint16_t rnti, const struct mac_subpdu *request)
{
	const struct opaque *setup = &mac->config->common.setup;
	uint8_t tb[COMMON_MAX_BYTES], *message;
	struct mac_pdu_writer writer = {tb, sizeof(tb), 0};

	memcpy(mac_pdu_add_fixed(&writer, LCID_DL_CONTENTION_RESOLUTION, RAR_CONTENTION_BYTES),
	       request->bytes, RAR_CONTENTION_BYTES);
	if (mac->upper) {
		cell_answer_msg3(mac->cell, rnti, tb, writer.used, true);
		mac->upper->ccch(mac->upper, rnti, request->bytes, request->length);
		return;
	}
	keep_request(mac, rnti, request);
	if (setup->size && (message = mac_pdu_add(&writer, LCID_CCCH, setup->size)))
		memcpy(message, setup->bytes, setup->size);
	cell_answer_msg3(mac->cell, rnti, tb, writer.used, false);
}

/* The rest of such a Msg3 is like any TB of the UE. Its BSR must not cancel the grant. */
static void receive_crnti_msg3(struct mac_ue *ue, const struct transmission *sent, struct slot slot,
			       struct p7_bytes tb)
{
	struct transmission own = *sent;

	own.ue_index = ue->ue_index;
	bearers_read_tb(ue, &own, slot, tb);
	cell_receive_crnti_msg3(ue->mac->cell, ue->ue_index);
	if (ue->mac->upper)
		upper_note_return(ue->mac, ue->ue_index);
}

void admission_receive_msg3(struct mac *mac, const struct transmission *sent, struct slot slot,
			    struct p7_bytes tb)
{
	struct mac_pdu_reader reader = mac_pdu_read(UPLINK, tb.data, tb.size);
	struct mac_subpdu subpdu;
	struct mac_ue *ue = NULL;

	while (!ue && mac_pdu_next(&reader, &subpdu)) {
		if (subpdu.lcid == LCID_CCCH || subpdu.lcid == LCID_UL_CCCH_48) {
			resolve_contention(mac, sent->rnti, &subpdu);
			return;
		}
		if (subpdu.lcid == LCID_UL_C_RNTI)
			ue = ue_table_find(mac, (uint16_t)(subpdu.bytes[0] << 8 | subpdu.bytes[1]));
	}
	mac->stats->ul.malformed_pdus += reader.error != NULL;
	cell_answer_msg3(mac->cell, sent->rnti, NULL, 0, false);
	if (ue)
		receive_crnti_msg3(ue, sent, slot, tb);
}

/*
 * The class for a UE that arrives by random access: the first such class that is short of UEs, or
 * else the first. False if there is none.
 */
static bool choose_class(const struct mac *mac, uint32_t *chosen)
{
	const struct cell_config *config = mac->config;
	uint32_t ue_counts[CONFIG_MAX_UE_CLASSES] = {0};
	uint64_t open = 0, lacking = 0;

	for (size_t ue_index = 0; ue_index < config->rrm->ue_capacity; ue_index++)
		ue_counts[mac->requests.class_of[ue_index]] +=
			mac->ues[ue_index] && !mac->ues[ue_index]->leaving;
	for (uint32_t class_index = 0; class_index < config->ue_class_count; class_index++) {
		open |= (uint64_t)(config->ue_classes[class_index].attach == ATTACH_RANDOM_ACCESS)
			<< class_index;
		lacking |=
			(uint64_t)(ue_counts[class_index] < config->ue_classes[class_index].count)
			<< class_index;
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
	struct ccch_request *ccch_requests = mac->admission.ccch_requests;
	struct mac_event event = {.kind = MAC_UE_ARRIVED};
	uint32_t class_index;

	if (!choose_class(mac, &class_index) || mac_add_ue(mac, class_index, &rnti) != MAC_DONE) {
		mac->stats->access.refusals++;
		return;
	}
	mac->stats->access.arrivals++;
	mac_find_ue(mac, rnti, &event.ue);
	for (struct ccch_request *saved = ccch_requests; saved < ccch_requests + MAC_CCCH_REQUESTS;
	     saved++) {
		if (saved->rnti == rnti) {
			event.request = saved->bytes;
			event.request_size = saved->size;
			saved->rnti = 0;
		}
	}
	announce(mac, &event);
}

static bool is_silent(struct mac *mac, const struct mac_ue *ue)
{
	int64_t limit_slots = (int64_t)ue->ue_class->silence_ms << mac->config->rrm->carrier.mu;

	return limit_slots && cell_watch_silence(mac->cell, ue->ue_index, limit_slots);
}

void admission_watch_silence(struct mac *mac)
{
	struct mac_event event = {.kind = MAC_UE_LOST};

	for (uint32_t ue_index = slot_in_period(mac->now, SILENCE_CHECK_SLOTS);
	     ue_index < mac->config->rrm->ue_capacity; ue_index += SILENCE_CHECK_SLOTS) {
		if (!mac_ue_at(mac, ue_index, &event.ue))
			continue;
		if (mac->upper) {
			upper_watch_silence(mac, ue_index, is_silent(mac, mac->ues[ue_index]));
		} else if (is_silent(mac, mac->ues[ue_index])) {
			ue_table_remove(mac, mac->ues[ue_index]);
			mac->stats->access.losses++;
			announce(mac, &event);
		}
	}
}
