/* Random access, from the preamble to the HARQ-ACK of Msg4: TS 38.213 8 and TS 38.321 5.1. */
#include <string.h>

#include "nr/mac_pdu.h"
#include "nr/processing.h"
#include "sim/checker/steps.h"

/* Until RRC has spoken, a UE has capability 1 and the fallback formats' DMRS. */
void checker_access_init(struct checker *checker)
{
	struct access *access = &checker->access;

	access->dedicated.mu = checker->carrier->mu;
	access->dedicated.processing = 1;
	access->dedicated.pxsch[DOWNLINK].dmrs_additional = DMRS_FALLBACK_ADDITIONAL;
	for (uint32_t i = 0; i < COMMON_PUSCH_TDRAS; i++)
		access->tdras[i] = common_pusch_tdra(i);
}

static void renew(const struct checker *checker, struct contender *contender, struct slot msg3)
{
	contender->granted = true;
	contender->expires = slot_add(msg3, checker->carrier->common.contention_slots);
}

/* The RNTI outlasts the timer by as much again, in which an RRC layer may attach the UE. */
struct contender *checker_contender(struct checker *checker, uint16_t rnti)
{
	const struct common_channels *common = &checker->carrier->common;
	struct contender *contender = &checker->access.contenders[rnti];
	struct slot slot = checker->air->slot, earlier = slot_add(slot, -common->contention_slots);

	if (!common->enabled || !rrm_is_c_rnti(checker->config->cell.rrm, rnti))
		return NULL;
	if (contender->granted && !slot_before(contender->expires, earlier))
		return contender;
	if (roster_find(checker->roster, rnti) || roster_has_left(checker->roster, rnti) ||
	    !checker_has_lost(checker, slot_add(earlier, -MAX_K2)))
		return NULL;
	*contender = (struct contender){.doubtful = true}; /* its response may have been missed */
	renew(checker, contender, slot);
	return contender;
}

static struct heard_occasion *occasion_of(struct checker *checker, struct slot slot)
{
	return &checker->access.occasions[slot.count / checker->carrier->common.prach.period %
					  CHECKER_PRACH_OCCASIONS];
}

void checker_hear_preambles(struct checker *checker, struct slot slot, const struct p7_rach *rach)
{
	struct heard_occasion *occasion;

	if (!slot_is_due(slot, checker->carrier->common.prach))
		return;
	occasion = occasion_of(checker, slot);
	*occasion = (struct heard_occasion){slot, 0};
	for (const struct p7_rach_pdu *pdu = rach->pdus; pdu < rach->pdus + rach->count; pdu++)
		for (size_t i = 0; i < pdu->preamble_count; i++)
			occasion->preambles |= UINT64_C(1)
					       << pdu->preambles[i].index % COMMON_PREAMBLES;
}

void checker_hear_msg3(struct checker *checker, const struct p7_rx_pdu *pdu)
{
	struct contender *contender = &checker->access.contenders[pdu->rnti];
	struct mac_pdu_reader reader = mac_pdu_read(UPLINK, pdu->payload.data, pdu->payload.size);
	struct mac_subpdu subpdu;

	while (contender->granted && !contender->has_identity && mac_pdu_next(&reader, &subpdu)) {
		if (subpdu.lcid == LCID_CCCH || subpdu.lcid == LCID_UL_CCCH_48) {
			memcpy(contender->identity, subpdu.bytes, sizeof(contender->identity));
			contender->has_identity = true;
		}
	}
}

static void expect_msg3(struct checker *checker, const struct ue_grant *grant, bool first)
{
	struct agenda *agenda = checker_agenda(checker, grant->footprint.slot);

	renew(checker, &checker->access.contenders[grant->rnti], grant->footprint.slot);
	checker_clear_of_blocked(checker, &grant->footprint.prbs, grant->rnti, "Msg3");
	if (agenda->msg3_count < COUNT_OF(agenda->msg3s))
		agenda->msg3s[agenda->msg3_count++] = (struct msg3_due){*grant, first};
}

static void check_ready(struct checker *checker, const struct ue_grant *msg3, int64_t ready_halves)
{
	int64_t early = ready_halves - 2 * ue_grant_start(msg3);

	if (early > 0)
		breach_report(checker->breaches, BREACH_N2, msg3->rnti,
			      "Msg3 is %.1f symbols too early", (double)early / 2);
}

/* N1, N2 and half a millisecond after the response's PDSCH, TS 38.213 8.3. */
static int64_t msg3_ready_halves(const struct dedicated_config *dedicated,
				 const struct ue_grant *response)
{
	return 2 * ue_grant_end(response) +
	       processing_pdsch_halves(dedicated, &common_pdsch_tdras[0], 0) +
	       processing_pusch_halves(dedicated, true) + (SLOT_SYMBOLS << dedicated->mu);
}

static const char *answer_fault(struct checker *checker, const struct rar *rar, uint64_t preambles)
{
	const struct contender *contender = &checker->access.contenders[rar->rnti];

	if (!(preambles >> rar->preamble & 1) && checker_trusts_indications(checker))
		return "a response to a preamble that was not heard";
	if (!rrm_is_c_rnti(checker->config->cell.rrm, rar->rnti) ||
	    roster_find(checker->roster, rar->rnti))
		return "a temporary RNTI that is reserved or a UE's";
	if (contender->granted && !contender->answered && !contender->doubtful &&
	    slot_before(checker->air->slot, contender->expires))
		return "a temporary RNTI that is in use";
	return NULL;
}

static void check_answer(struct checker *checker, const struct ue_grant *response,
			 const struct rar *rar, uint64_t preambles)
{
	const char *fault = answer_fault(checker, rar, preambles);
	struct ue_grant msg3 = {
		.direction = UPLINK,
		.rnti = rar->rnti,
		.dci = {.frequency = rar->riv, .tdra_index = rar->tdra_index, .mcs = rar->mcs},
		.dci_slot =
			slot_add(response->dci_slot, common_msg3_delta_slots(checker->carrier->mu)),
	};

	if (fault)
		breach_report(checker->breaches, BREACH_RANDOM_ACCESS, rar->rnti, "%s", fault);
	fault = checker_read_common(checker, &msg3);
	if (fault) {
		breach_report(checker->breaches, BREACH_RANDOM_ACCESS, rar->rnti,
			      "a response's grant has %s", fault);
		return;
	}
	checker->access.contenders[rar->rnti] = (struct contender){.msg3_bits = msg3.tbs_bits};
	check_ready(checker, &msg3, msg3_ready_halves(&checker->access.dedicated, response));
	expect_msg3(checker, &msg3, true);
}

/* The occasion with this RA-RNTI in whose window the slot lies. False if there is none. */
static bool find_occasion(const struct checker *checker, uint16_t rnti, struct slot *occasion)
{
	const struct common_channels *common = &checker->carrier->common;

	for (int64_t age = 1; age <= common->rar_window_slots; age++) {
		*occasion = slot_add(checker->air->slot, -age);
		if (occasion->count >= 0 && slot_is_due(*occasion, common->prach) &&
		    common_ra_rnti(*occasion, common->mu) == rnti)
			return true;
	}
	return false;
}

void checker_response(struct checker *checker, const struct ue_grant *grant,
		      const struct air_block *block)
{
	uint64_t preambles = UINT64_MAX;
	struct slot occasion;
	struct rar_pdu pdu;

	if (!find_occasion(checker, grant->rnti, &occasion))
		breach_report(checker->breaches, BREACH_RANDOM_ACCESS, grant->rnti,
			      "a response outside the window of any occasion with this RA-RNTI");
	else if (slot_equal(occasion_of(checker, occasion)->slot, occasion))
		preambles = occasion_of(checker, occasion)->preambles;
	else
		preambles = 0;
	if (!block)
		return;
	if (!rar_read(block->bytes.data, block->bytes.size, &pdu)) {
		breach_report(checker->breaches, BREACH_RANDOM_ACCESS, grant->rnti,
			      "a malformed response");
		return;
	}
	for (size_t i = 0; i < pdu.count; i++)
		check_answer(checker, grant, &pdu.responses[i], preambles);
}

/* A lost slot may have held a grant that restarted the timer. */
static void check_timer(struct checker *checker, const struct contender *contender, uint16_t rnti)
{
	struct slot started =
		slot_add(contender->expires, -checker->carrier->common.contention_slots);

	if (slot_before(contender->expires, checker->air->slot) &&
	    !checker_has_lost(checker, started))
		breach_report(checker->breaches, BREACH_RANDOM_ACCESS, rnti,
			      "a DCI after the contention resolution timer has run out");
}

void checker_msg3_again(struct checker *checker, const struct ue_grant *grant)
{
	const struct contender *contender = &checker->access.contenders[grant->rnti];
	struct ue_grant msg3 = *grant;

	msg3.dci.harq = 0; /* the field is reserved */
	check_timer(checker, contender, grant->rnti);
	if (!contender->doubtful && grant->tbs_bits != contender->msg3_bits)
		breach_report(checker->breaches, BREACH_BLOCK_CHANGED, grant->rnti,
			      "%u bits in place of %u for Msg3", grant->tbs_bits,
			      contender->msg3_bits);
	check_ready(checker, grant, ue_grant_prepared_halves(&checker->access.dedicated, grant));
	expect_msg3(checker, &msg3, false);
}

static bool resolves(const struct contender *contender, const struct air_block *block)
{
	struct mac_pdu_reader reader = mac_pdu_read(DOWNLINK, block->bytes.data, block->bytes.size);
	struct mac_subpdu subpdu;

	return contender->has_identity && mac_pdu_next(&reader, &subpdu) &&
	       subpdu.lcid == LCID_DL_CONTENTION_RESOLUTION &&
	       memcmp(subpdu.bytes, contender->identity, sizeof(contender->identity)) == 0;
}

static void expect_ack(struct checker *checker, const struct ue_grant *grant, uint32_t first_cce)
{
	struct slot slot = slot_add(grant->dci_slot, grant->dci.k1_index + 1);
	struct agenda *agenda = checker_agenda(checker, slot);
	struct pucch pucch = {
		common_ack_resource(&checker->carrier->common, first_cce, grant->dci.pri),
		.ack_bits = 1};
	int64_t early = ue_grant_decoded_halves(&checker->access.dedicated, grant) -
			2 * air_start(slot, pucch_symbols(&pucch.resource));

	if (early > 0)
		breach_report(checker->breaches, BREACH_N1, grant->rnti,
			      "Msg4's feedback is %.1f symbols too early", (double)early / 2);
	if (agenda->msg4_count < COUNT_OF(agenda->msg4s))
		agenda->msg4s[agenda->msg4_count++] = (struct msg4_due){grant->rnti, pucch};
}

void checker_msg4(struct checker *checker, const struct ue_grant *grant, uint32_t first_cce,
		  const struct air_block *block)
{
	struct contender *contender = &checker->access.contenders[grant->rnti];

	check_timer(checker, contender, grant->rnti);
	if (block && !contender->doubtful && checker_trusts_indications(checker) &&
	    !resolves(contender, block))
		breach_report(checker->breaches, BREACH_RANDOM_ACCESS, grant->rnti,
			      "Msg4 does not return the start of a Msg3");
	contender->answered = true;
	expect_ack(checker, grant, first_cce);
}

static void check_msg3(struct checker *checker, const struct msg3_due *due)
{
	for (size_t i = 0; i < checker->air->pusch_count; i++) {
		const struct air_pusch *pusch = &checker->air->puschs[i];
		const char *difference;

		if (checker->claimed[UPLINK][i] || pusch->pdu.rnti != due->grant.rnti)
			continue;
		checker->claimed[UPLINK][i] = true;
		difference = match_pusch(&due->grant, 1, pusch);
		if (!difference && due->first && !pusch->pdu.data.new_data)
			difference = "new data";
		checker_report_difference(checker, &due->grant, difference);
		return;
	}
	breach_report(checker->breaches, BREACH_DCI_WITHOUT_PDU, due->grant.rnti,
		      "no PUSCH for Msg3");
}

static void check_ack(struct checker *checker, const struct msg4_due *due)
{
	for (size_t i = 0; i < checker->air->pucch_count; i++) {
		const struct air_pucch *pucch = &checker->air->pucchs[i];

		if (checker->claimed_pucchs[i] || pucch->pdu.rnti != due->rnti)
			continue;
		checker->claimed_pucchs[i] = true;
		if (!air_same_pucch(&pucch->pucch, &due->pucch))
			breach_report(checker->breaches, BREACH_PUCCH_MISMATCH, due->rnti,
				      "the UE answers Msg4 with one bit on block %u, shift %u",
				      due->pucch.resource.prbs.first,
				      due->pucch.resource.cyclic_shift);
		return;
	}
	breach_report(checker->breaches, BREACH_DCI_WITHOUT_PDU, due->rnti, "no PUCCH for Msg4");
}

bool checker_is_ungranted(struct checker *checker, uint16_t rnti)
{
	const struct contender *contender =
		roster_find(checker->roster, rnti) ? NULL : checker_contender(checker, rnti);

	if (checker_is_shared_rnti(checker, rnti))
		return true;
	/* After Msg4, the MAC may serve a UE that the PHY has not yet been told of. */
	return contender && !contender->answered && !contender->doubtful &&
	       !checker_has_lost(checker, slot_add(checker->air->slot, -MAX_K2));
}

void checker_access_due(struct checker *checker)
{
	const struct air_slot *air = checker->air;
	const struct agenda *agenda = checker_agenda(checker, air->slot);

	for (size_t i = 0; i < agenda->msg3_count; i++)
		check_msg3(checker, &agenda->msg3s[i]);
	for (size_t i = 0; i < agenda->msg4_count; i++)
		check_ack(checker, &agenda->msg4s[i]);
	for (size_t i = 0; i < air->pucch_count; i++)
		if (!checker->claimed_pucchs[i] &&
		    checker_is_ungranted(checker, air->pucchs[i].pdu.rnti))
			breach_report(checker->breaches, BREACH_PDU_WITHOUT_DCI,
				      air->pucchs[i].pdu.rnti, "PUCCH");
}
