#include <stdlib.h>
#include <string.h>

#include "sim/checker/steps.h"

enum {
	FALLBACK_LONGEST_K1 = 8
};

struct checker *checker_create(const struct config *config, const struct roster *roster,
			       struct breaches *breaches, struct stats *stats)
{
	struct checker *checker =
		calloc(1, sizeof(*checker) + config->cell.rrm->ue_capacity * sizeof(struct record));

	if (!checker)
		return NULL;
	checker->config = config;
	checker->carrier = &config->cell.rrm->carrier;
	checker->roster = roster;
	checker->breaches = breaches;
	checker->stats = stats;
	checker->last_lost = checker->last_sib1 = checker->last_si = (struct slot){-1};
	checker_access_init(checker);
	return checker;
}

void checker_destroy(struct checker *checker)
{
	free(checker);
}

static void find_longest_delays(struct record *record, const struct dedicated_config *dedicated)
{
	const struct pxsch_config *uplink = &dedicated->pxsch[UPLINK];

	for (size_t i = 0; i < dedicated->search_space_count; i++)
		if (dedicated->search_spaces[i].fallback)
			record->longest_k1 = FALLBACK_LONGEST_K1;
	for (size_t i = 0; i < dedicated->k1_count; i++)
		record->longest_k1 = MAX(record->longest_k1, dedicated->k1[i]);
	record->longest_k1 = (uint8_t)div_ceil(record->longest_k1, dedicated_subslots(dedicated));
	for (size_t i = 0; i < uplink->tdra_count; i++)
		record->longest_k2 = MAX(record->longest_k2, uplink->tdras[i].k2);
}

static struct record **csi_list(struct checker *checker, const struct member *member)
{
	return &checker->with_csi[member->resources.csi.when.offset % CHECKER_CSI_OFFSETS];
}

static struct record **srs_list(struct checker *checker, const struct member *member)
{
	return &checker->with_srs[member->resources.srs.when.offset % CHECKER_CSI_OFFSETS];
}

static void note_csi_period(struct checker *checker, uint16_t period)
{
	for (size_t i = 0; i < CHECKER_CSI_PERIODS; i++) {
		if (!checker->csi_periods[i] || checker->csi_periods[i] == period) {
			checker->csi_periods[i] = period;
			return;
		}
	}
}

void checker_attach(struct checker *checker, const struct member *member, struct slot unknown_until)
{
	struct record *record = &checker->records[member->index];

	*record = (struct record){.member = member,
				  .unknown_until = unknown_until,
				  .unsure_until = {-1},
				  .configured_slot = {-1},
				  .pusch.slot = {-1},
				  .pucch_checked = {-1}};
	find_longest_delays(record, member->dedicated);
	if (member->resources.cs_rnti)
		checker_standing_attach(checker, record);
	if (member->resources.csi.when.period) {
		note_csi_period(checker, member->resources.csi.when.period);
		record->next_with_csi = *csi_list(checker, member);
		*csi_list(checker, member) = record;
	}
	if (member->resources.srs.when.period) {
		record->next_with_srs = *srs_list(checker, member);
		*srs_list(checker, member) = record;
	}
}

static void cancel(struct agenda *agenda, const struct record *record)
{
	for (size_t i = 0; i < agenda->ack_count; i++)
		if (agenda->acks[i].record == record)
			agenda->acks[i].record = NULL;
	for (size_t i = 0; i < agenda->pusch_count; i++)
		if (agenda->puschs[i].record == record)
			agenda->puschs[i].record = NULL;
}

void checker_detach(struct checker *checker, const struct member *member)
{
	struct record *record = &checker->records[member->index];
	struct record **link = csi_list(checker, member);

	while (*link && *link != record)
		link = &(*link)->next_with_csi;
	if (*link)
		*link = record->next_with_csi;
	link = srs_list(checker, member);
	while (*link && *link != record)
		link = &(*link)->next_with_srs;
	if (*link)
		*link = record->next_with_srs;
	checker_standing_detach(checker, record);
	for (size_t i = 0; i < CHECKER_AGENDA_SLOTS; i++)
		cancel(&checker->agendas[i], record);
}

void checker_check(struct checker *checker, const struct air_slot *air)
{
	struct agenda *agenda = checker_agenda(checker, air->slot);

	checker->air = air;
	checker->checked = checker->breaches->slot = air->slot;
	if (air_is_complete(air) && !air->torn) {
		memset(checker->claimed, 0, sizeof(checker->claimed));
		memset(checker->claimed_pucchs, 0, sizeof(checker->claimed_pucchs));
		checker_layout(checker);
		checker_punctures(checker);
		checker_common(checker);
		checker_dcis(checker);
		checker_puschs(checker);
		checker_pucchs(checker);
		checker_sounding(checker);
	} else {
		checker->last_lost = air->slot;
	}
	agenda->ack_count = agenda->pusch_count = agenda->msg3_count = agenda->msg4_count = 0;
}

void checker_hear(struct checker *checker, const struct p7_message *indication)
{
	struct slot slot = slot_nearest_numbered(checker->checked, checker->carrier->mu,
						 indication->sfn, indication->slot);

	if (indication->id == P7_RACH)
		checker_hear_preambles(checker, slot, &indication->rach);
	for (size_t i = 0; indication->id == P7_RX_DATA && i < indication->rx_data.count; i++) {
		const struct p7_rx_pdu *pdu = &indication->rx_data.pdus[i];
		struct record *record = checker_record(checker, pdu->rnti);

		if (record)
			checker_hear_confirmation(checker, record, slot, pdu->payload);
		else
			checker_hear_msg3(checker, pdu);
	}
}

void checker_doubt(struct checker *checker, struct slot slot)
{
	checker->last_lost.count = MAX(checker->last_lost.count, slot.count);
}
