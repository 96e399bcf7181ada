#include <stdlib.h>
#include <string.h>

#include "sim/checker/internal.h"

enum {
	FALLBACK_LONGEST_K1 = 8,
	SETTLING_MS = 1000, /* for RRCReconfigurationComplete to reach the CU, and word to return */
};

struct checker *checker_create(const struct config *config, const struct rrc_table *rrc_table,
			       struct violations *violations, struct stats *stats)
{
	struct checker *checker = calloc(1, sizeof(*checker) + config->cell.rrm->ue_capacity *
								       sizeof(struct checked_ue));

	if (!checker)
		return NULL;
	checker->config = config;
	checker->carrier = &config->cell.rrm->carrier;
	checker->rrc_table = rrc_table;
	checker->violations = violations;
	checker->stats = stats;
	checker->last_lost = checker->last_sib1 = checker->last_si = (struct slot){-1};
	checker_ra_init(checker);
	return checker;
}

void checker_destroy(struct checker *checker)
{
	free(checker);
}

static void find_longest_delays(struct checked_ue *ue, const struct dedicated_config *dedicated)
{
	const struct pxsch_config *uplink = &dedicated->pxsch[UPLINK];

	for (size_t i = 0; i < dedicated->search_space_count; i++)
		if (dedicated->search_spaces[i].fallback)
			ue->longest_k1 = FALLBACK_LONGEST_K1;
	for (size_t i = 0; i < dedicated->k1_count; i++)
		ue->longest_k1 = MAX(ue->longest_k1, dedicated->k1[i]);
	ue->longest_k1 = (uint8_t)div_ceil(ue->longest_k1, dedicated_subslots(dedicated));
	for (size_t i = 0; i < uplink->tdra_count; i++)
		ue->longest_k2 = MAX(ue->longest_k2, uplink->tdras[i].k2);
}

static struct checked_ue **csi_list(struct checker *checker, const struct rrc_context *rrc)
{
	return &checker->with_csi[rrc->resources.csi.when.offset % CHECKER_CSI_OFFSETS];
}

static struct checked_ue **srs_list(struct checker *checker, const struct rrc_context *rrc)
{
	return &checker->with_srs[rrc->resources.srs.when.offset % CHECKER_CSI_OFFSETS];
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

/* Takes on the UE's configuration, and lists it by what it sends unasked. */
static void enlist(struct checker *checker, struct checked_ue *ue)
{
	const struct rrc_context *rrc = ue->rrc;

	if (rrc->dedicated->preemption.rnti)
		checker->preempted = *rrc->dedicated;
	find_longest_delays(ue, rrc->dedicated);
	checker_uci_config(checker, rrc);
	if (rrc->resources.cs_rnti)
		checker_sps_attach(checker, ue);
	if (rrc->resources.csi.when.period) {
		note_csi_period(checker, rrc->resources.csi.when.period);
		ue->next_with_csi = *csi_list(checker, rrc);
		*csi_list(checker, rrc) = ue;
	}
	if (rrc->resources.srs.when.period) {
		ue->next_with_srs = *srs_list(checker, rrc);
		*srs_list(checker, rrc) = ue;
	}
}

void checker_attach(struct checker *checker, const struct rrc_context *rrc,
		    struct slot unknown_until)
{
	struct checked_ue *ue = &checker->ues[rrc->index];

	*ue = (struct checked_ue){.rrc = rrc,
				  .unknown_until = unknown_until,
				  .unsure_until = {-1},
				  .sp_csi_from = {INT64_MAX},
				  .pusch.slot = {-1},
				  .pucch_checked = {-1},
				  .last_listened = {-1},
				  .sps[UPLINK].first = slot_add(unknown_until, 1)};
	enlist(checker, ue);
}

static void cancel(struct expectation *expectation, const struct checked_ue *ue)
{
	for (size_t i = 0; i < expectation->ack_count; i++)
		if (expectation->acks[i].ue == ue)
			expectation->acks[i].ue = NULL;
	for (size_t i = 0; i < expectation->pusch_count; i++)
		if (expectation->puschs[i].ue == ue)
			expectation->puschs[i].ue = NULL;
}

static void delist(struct checker *checker, const struct checked_ue *ue)
{
	const struct rrc_context *rrc = ue->rrc;
	struct checked_ue **link = csi_list(checker, rrc);

	while (*link && *link != ue)
		link = &(*link)->next_with_csi;
	if (*link)
		*link = ue->next_with_csi;
	link = srs_list(checker, rrc);
	while (*link && *link != ue)
		link = &(*link)->next_with_srs;
	if (*link)
		*link = ue->next_with_srs;
	checker_sps_detach(checker, ue);
}

void checker_begin_reconfiguration(struct checker *checker, const struct rrc_context *rrc)
{
	delist(checker, &checker->ues[rrc->index]);
}

void checker_end_reconfiguration(struct checker *checker, const struct rrc_context *rrc,
				 const struct dedicated_config *old)
{
	struct checked_ue *ue = &checker->ues[rrc->index];

	ue->settled_from = slot_add(checker->checked, SETTLING_MS << checker->carrier->mu);
	ue->unheard_since = (struct slot){0};
	ue->unknown_until.count = MIN(ue->unknown_until.count, checker->checked.count);
	ue->dcis.formats = 0; /* the next DCI has the configuration checked */
	if (rrc->dedicated->sp_csi.quantity == CSI_NONE)
		ue->sp_csi_from = (struct slot){INT64_MAX};
	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		ue->sps[direction].was_served = ue->sps[direction].was_missed = false;
		if (!ue_grant_free_lasts(old, rrc->dedicated, direction))
			ue->sps[direction] = (struct seen_sps){0};
	}
	enlist(checker, ue);
}

void checker_excuse(struct checker *checker, const struct rrc_context *rrc)
{
	checker->ues[rrc->index].unknown_until = (struct slot){INT64_MAX};
}

void checker_detach(struct checker *checker, const struct rrc_context *rrc)
{
	const struct checked_ue *ue = &checker->ues[rrc->index];

	delist(checker, ue);
	for (size_t i = 0; i < CHECKER_EXPECTATION_SLOTS; i++)
		cancel(&checker->expectations[i], ue);
}

/* But for the uplink that earlier DCIs have asked for. */
static bool is_empty(const struct air_slot *air)
{
	return !(air->dci_count | air->pdsch_count | air->ssb_count | air->csi_rs_count |
		 air->trs_count | air->srs_count | air->prach_count);
}

/* A DU's cell sends nothing at all while it is inactive, which it may become at any time. */
static bool is_inactive(struct checker *checker, const struct air_slot *air)
{
	const struct carrier *carrier = checker->carrier;
	struct checked_occasion occasions[PRACH_MAX_OCCASIONS];

	if (!checker_is_du(checker) || !is_empty(air))
		checker->is_inactive = false;
	else if (slot_is_due(air->slot, carrier->ssb.when) ||
		 slot_is_due(air->slot, carrier->common.sib1) ||
		 slot_is_due(air->slot, carrier->csi_rs.when) ||
		 carrier_trs_symbols(carrier, air->slot) ||
		 checker_prach_occasions(checker, air->slot, occasions))
		checker->is_inactive = true;
	return checker->is_inactive;
}

void checker_check(struct checker *checker, const struct air_slot *air)
{
	struct expectation *expectation = checker_expectation(checker, air->slot);

	checker->air = air;
	checker->checked = checker->violations->slot = air->slot;
	if (air_is_complete(air) && !air->torn && !is_inactive(checker, air)) {
		memset(checker->claimed, 0, sizeof(checker->claimed));
		memset(checker->claimed_pucchs, 0, sizeof(checker->claimed_pucchs));
		checker_layout(checker);
		checker_cell_search(checker);
		checker_pdu_features(checker);
		checker_pdu_fields(checker);
		checker_pdcch(checker);
		checker_preemption(checker);
		checker_common(checker);
		checker_dcis(checker);
		checker_puschs(checker);
		checker_pucchs(checker);
		checker_srs(checker);
	} else {
		checker->last_lost = air->slot;
	}
	expectation->ack_count = expectation->pusch_count = expectation->msg3_count =
		expectation->msg4_count = 0;
}

static bool reports_sr(const struct p7_uci_pdu *pdu)
{
	if (!(pdu->parts & P7_UCI_SR))
		return false;
	if (pdu->type == P7_UCI_PUCCH_01)
		return pdu->sequence.sr_seen;
	return pdu->coded.sr.count && bits_read(&pdu->coded.sr, 0, 1);
}

/* A pending SR is Active Time, TS 38.321 5.7. The cell cannot know a false one from a true one. */
static void observe_uci(struct checker *checker, const struct p7_uci *uci)
{
	for (const struct p7_uci_pdu *pdu = uci->pdus; pdu < uci->pdus + uci->count; pdu++) {
		struct checked_ue *ue =
			reports_sr(pdu) ? checker_find_ue(checker, pdu->rnti) : NULL;

		if (ue)
			ue->has_pending_sr = true;
	}
}

void checker_observe(struct checker *checker, const struct p7_message *indication)
{
	struct slot slot = slot_nearest_numbered(checker->checked, checker->carrier->mu,
						 indication->sfn, indication->slot);

	if (indication->id == P7_UCI)
		observe_uci(checker, &indication->uci);
	if (indication->id == P7_RACH)
		checker_observe_preambles(checker, slot, &indication->rach);
	for (size_t i = 0; indication->id == P7_RX_DATA && i < indication->rx_data.count; i++) {
		const struct p7_rx_pdu *pdu = &indication->rx_data.pdus[i];
		struct checked_ue *ue = checker_find_ue(checker, pdu->rnti);

		if (ue)
			checker_observe_confirmation(checker, ue, slot, pdu->payload);
		else
			checker_observe_msg3(checker, pdu);
	}
}

void checker_doubt(struct checker *checker, struct slot slot)
{
	checker->last_lost.count = MAX(checker->last_lost.count, slot.count);
}
