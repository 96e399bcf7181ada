/* Each DCI of an attached UE against the PDSCH or PUSCH PDU that it describes. */
#include "sim/checker/internal.h"

static void count_grant(struct checker *checker, const struct grant_due *due)
{
	const struct ue_grant *grant = &due->grant;
	struct link_stats *link = &checker->stats->link[grant->direction];
	uint32_t res = footprint_width(&grant->footprint) * PRB_SUBCARRIERS *
		       count_bits(grant->footprint.symbols);
	uint32_t all_cbgs = bit_run(0, MIN(grant->max_cbgs, due->tb.code_blocks.count));

	/* Codewords share the resource elements in proportion to their layers. */
	res = res * grant->footprint.layers /
	      (grant->footprint.layers + grant->footprint.other_layers);
	link->grants += grant->kind != UE_GRANT_OCCASION;
	link->resource_elements += res;
	if (due->first)
		return;
	link->retransmissions++;
	link->retransmitted_resource_elements += res;
	link->partial_retransmissions += (grant->cbg_mask & all_cbgs) != all_cbgs;
}

static uint32_t known_code_blocks(const struct grant_due *due)
{
	return due->tb.doubtful ? 0 : due->tb.code_blocks.count;
}

/* The TB size and base graph. If the DCI keeps the size, they follow from an earlier DCI. */
static const char *tb_difference(const struct grant_due *due, uint64_t bytes, uint32_t base_graph)
{
	if (due->tb.doubtful || !due->tb.tbs_bits)
		return NULL;
	if (bytes * 8 != due->tb.tbs_bits)
		return "size";
	return base_graph != due->tb.code_blocks.base_graph ? "base graph" : NULL;
}

void checker_report_difference(struct checker *checker, const struct ue_grant *grant,
			       const char *difference)
{
	if (difference)
		violation_report(checker->violations, VIOLATION_PDU_MISMATCH, grant->rnti,
				 "%s and its DCI differ in %s",
				 grant->direction == DOWNLINK ? "PDSCH" : "PUSCH", difference);
}

static bool claim(struct checker *checker, const struct checked_ue *ue, enum direction direction,
		  size_t index, uint16_t rnti)
{
	bool *claimed = &checker->claimed[direction][index];

	if (*claimed || checker_find_ue(checker, rnti) != ue)
		return false;
	*claimed = true;
	return true;
}

/* The UE's next PDSCH that has no DCI yet, preferring one on the TDRA's symbols. */
static const struct air_pdsch *claim_pdsch(struct checker *checker, const struct checked_ue *ue,
					   const struct tdra *tdra)
{
	for (int exact = 1; exact >= 0; exact--) {
		for (size_t i = 0; i < checker->air->pdsch_count; i++) {
			const struct air_pdsch *pdsch = &checker->air->pdschs[i];

			if ((!exact || match_tdra(tdra, &pdsch->pdu.allocation)) &&
			    claim(checker, ue, DOWNLINK, i, pdsch->pdu.rnti))
				return pdsch;
		}
	}
	return NULL;
}

static const struct air_pusch *claim_pusch(struct checker *checker, const struct grant_due *due)
{
	for (int exact = 1; exact >= 0; exact--) {
		for (size_t i = 0; i < checker->air->pusch_count; i++) {
			const struct air_pusch *pusch = &checker->air->puschs[i];

			if ((!exact || pusch->area.symbols == due->grant.footprint.symbols) &&
			    claim(checker, due->ue, UPLINK, i, pusch->pdu.rnti))
				return pusch;
		}
	}
	return NULL;
}

static void check_payload(struct checker *checker, const struct grant_due *due,
			  const struct air_tb *payload)
{
	struct seen_tb *tb = &due->ue->tbs[DOWNLINK][due->grant.dci.harq];

	if (!payload)
		return;
	if (tb->has_checksum && !due->tb.doubtful && tb->checksum != payload->checksum)
		violation_report(checker->violations, VIOLATION_TB_CHANGED, due->grant.rnti,
				 "other bytes in a retransmission on process %u",
				 due->grant.dci.harq);
	checker_csi_activation(due->ue, &due->grant, payload->bytes);
	tb->has_checksum = true;
	tb->checksum = payload->checksum;
}

static void check_pdsch(struct checker *checker, const struct grant_due *due,
			const struct air_pdsch *pdsch)
{
	const char *difference;

	if (!pdsch) {
		violation_report(checker->violations, VIOLATION_DCI_WITHOUT_PDU, due->grant.rnti,
				 "no PDSCH");
		return;
	}
	/* Its symbols may follow from a DCI that the checker has missed. */
	if (due->grant.dci.keeps_size && !known_code_blocks(due))
		return;
	difference = match_pdsch(&due->grant, known_code_blocks(due), pdsch);
	if (!difference)
		difference =
			tb_difference(due, pdsch->pdu.codewords[0].tb_bytes, pdsch->pdu.base_graph);
	if (!difference)
		difference = match_configured(due->ue->rrc->dedicated,
					      due->tb.doubtful ? 0 : due->tb.tbs_bits,
					      due->tb.code_blocks, pdsch);
	checker_report_difference(checker, &due->grant, difference);
	check_payload(checker, due, air_tb_of(checker->air, &pdsch->pdu));
}

static void note_codeword(struct checker *checker, const struct grant_due *due,
			  const struct air_pusch *pusch)
{
	const struct footprint *footprint = &due->grant.footprint;
	struct seen_pusch *seen = &due->ue->pusch;
	bool may_have_uci = !footprint->codeword && ue_uci_is_multiplexed(due->ue->rrc->dedicated);

	if (footprint->codeword) {
		seen->codewords[1] = due;
	} else {
		checker_occupy(checker, due->ue, &due->grant);
		*seen = (struct seen_pusch){footprint->slot, {due}, &pusch->pdu};
	}
	if (!may_have_uci && pusch->pdu.parts & P7_PUSCH_UCI &&
	    feature_in(due->ue->rrc->features, FEATURE_UCI_ON_PUSCH))
		violation_report(checker->violations, VIOLATION_UCI_MISMATCH, due->grant.rnti,
				 "the UE puts no UCI there");
}

static void check_pusch(struct checker *checker, const struct grant_due *due)
{
	const struct air_pusch *pusch = claim_pusch(checker, due);
	const char *difference;

	if (!pusch) {
		violation_report(checker->violations, VIOLATION_DCI_WITHOUT_PDU, due->grant.rnti,
				 "no PUSCH");
		return;
	}
	due->ue->last_listened = checker->air->slot;
	note_codeword(checker, due, pusch);
	difference = match_pusch(&due->grant, known_code_blocks(due), pusch);
	if (!difference)
		difference = tb_difference(due, pusch->pdu.data.tb_bytes, pusch->pdu.base_graph);
	/* New data may be signalled on any transmission, and must be on the first. */
	if (!difference && due->first && !due->tb.doubtful && !pusch->pdu.data.new_data)
		difference = "new data";
	checker_report_difference(checker, &due->grant, difference);
}

/* The CBGs of a retransmission come from the PDU: the checker cannot know the UE's NACKs. */
static void narrow(struct checker *checker, const struct checked_ue *ue, struct ue_grant *grant,
		   const struct air_pdsch *pdsch)
{
	const struct seen_tb *tb = &ue->tbs[DOWNLINK][grant->dci.harq];
	struct ue_grant narrowed = *grant;
	const char *fault;

	if (!pdsch || !tb->tbs_bits)
		return;
	fault = ue_grant_narrow(ue->rrc, &narrowed, tb->code_blocks.count,
				match_sent_cbgs(&pdsch->pdu.extension.resent));
	if (tb->doubtful || checker_is_blind(checker, ue, tb->dci_slot)) {
		grant->footprint.symbols =
			pdsch->area.symbols ? pdsch->area.symbols : grant->footprint.symbols;
		grant->cbg_mask = narrowed.cbg_mask;
	} else if (fault) {
		violation_report(checker->violations, VIOLATION_BAD_DCI, grant->rnti, "%s", fault);
	} else {
		*grant = narrowed;
	}
}

/* The DRX inactivity timer, TS 38.321 5.7. A DCI that may be for new data restarts it. */
static void restart_inactivity_timer(const struct grant_due *due)
{
	if (due->grant.kind != UE_GRANT_OCCASION && (due->first || due->tb.doubtful))
		due->ue->active_until = slot_add(due->grant.dci_slot,
						 due->ue->rrc->dedicated->drx.inactivity_slots + 1);
}

static void check_active_time(struct checker *checker, const struct checked_ue *ue)
{
	const struct rrc_context *rrc = ue->rrc;
	struct slot slot = checker->air->slot;

	if (!drx_is_on_duration(rrc->dedicated, &rrc->resources, slot) && !ue->has_pending_sr &&
	    !slot_before(slot, ue->active_until) &&
	    !checker_is_blind(checker, ue, slot_add(slot, -rrc->dedicated->drx.inactivity_slots)))
		violation_report(checker->violations, VIOLATION_ASLEEP, rrc->resources.rnti,
				 "a DCI outside the UE's active time");
}

void checker_assignment(struct checker *checker, struct checked_ue *ue, struct ue_grant *grant)
{
	const struct air_pdsch *pdsch = claim_pdsch(checker, ue, grant->tdra);
	struct grant_due due;

	if (grant->dci.keeps_size)
		narrow(checker, ue, grant, pdsch);
	due = checker_harq(checker, ue, grant);
	restart_inactivity_timer(&due);
	checker_timing(checker, ue, grant);
	checker_occupy(checker, ue, grant);
	count_grant(checker, &due);
	if (grant->kind == UE_GRANT_OCCASION)
		checker_expect_sps_ack(checker, ue, grant);
	else
		checker_expect_ack(checker, ue, grant,
				   checker_ack_ready_halves(checker, ue, grant));
	check_pdsch(checker, &due, pdsch);
}

/* Notes a PUSCH codeword as due in its slot. NULL if the slot has too many. */
static const struct grant_due *expect_codeword(struct checker *checker, struct checked_ue *ue,
					       const struct ue_grant *grant)
{
	struct grant_due due = checker_harq(checker, ue, grant);
	struct expectation *expectation = checker_expectation(checker, grant->footprint.slot);

	restart_inactivity_timer(&due);
	if (due.first && !due.tb.doubtful)
		ue->has_pending_sr = false;
	count_grant(checker, &due);
	if (expectation->pusch_count == COUNT_OF(expectation->puschs))
		return NULL;
	expectation->puschs[expectation->pusch_count] = due;
	return &expectation->puschs[expectation->pusch_count++];
}

void checker_configured_pusch(struct checker *checker, struct checked_ue *ue,
			      const struct ue_grant *grant)
{
	const struct grant_due *due = expect_codeword(checker, ue, grant);

	if (due)
		check_pusch(checker, due);
}

/* An uplink grant. PRBs that are barred after the DCI has gone out do not count against it. */
static void check_grant(struct checker *checker, struct checked_ue *ue,
			const struct ue_grant *grant)
{
	struct ue_grant second;

	checker_timing(checker, ue, grant);
	checker_clear_of_barred(checker, &grant->footprint.prbs, grant->rnti, "PUSCH");
	expect_codeword(checker, ue, grant);
	if (ue_grant_second(ue->rrc, grant, &second))
		expect_codeword(checker, ue, &second);
}

static bool has_punctured(const struct checker *checker, const struct air_dci *dci,
			  const struct ue_grant *grant)
{
	const struct overlay *victims = &checker->punctures.victims;
	struct area data = {grant->footprint.prbs, grant->footprint.symbols};

	return dci->amends && (overlay_meets(victims, &dci->area) ||
			       (grant->direction == DOWNLINK && overlay_meets(victims, &data)));
}

static void follow(struct checker *checker, struct checked_ue *ue, struct ue_grant *grant)
{
	if (grant->kind == UE_GRANT_DYNAMIC || grant->kind == UE_GRANT_RETRANSMISSION)
		checker_cs_rnti_process(checker, ue, grant);
	if (grant->kind == UE_GRANT_RELEASE)
		checker_release(checker, ue, grant);
	else if (grant->kind == UE_GRANT_ACTIVATION)
		checker_activation(checker, ue, grant);
	else if (grant->direction == DOWNLINK)
		checker_assignment(checker, ue, grant);
	else
		check_grant(checker, ue, grant);
}

static void check_dci(struct checker *checker, struct checked_ue *ue, const struct air_dci *dci)
{
	uint32_t spaces = ue_grant_search(ue->rrc, checker->air->slot, dci);
	struct ue_grant grant;
	const char *fault;

	check_active_time(checker, ue);
	if (!spaces) {
		violation_report(checker->violations, VIOLATION_ILLEGAL_CCE, dci->pdu.rnti,
				 "level %u from CCE %u is not a candidate", dci->pdu.level,
				 dci->pdu.cce);
		return;
	}
	fault = ue_grant_read(ue->rrc, checker->air->slot, dci, spaces, &grant);
	if (fault) {
		violation_report(checker->violations, VIOLATION_BAD_DCI, dci->pdu.rnti, "%s",
				 fault);
		return;
	}
	if (!dci_is_fallback(grant.format))
		ue->settled_from = checker->air->slot;
	checker_dci_features(checker, ue, &grant);
	follow(checker, ue, &grant);
	checker->stats->dl.punctures += has_punctured(checker, dci, &grant);
}

/* A PDU on a CS-RNTI needs no DCI: it was checked against the UE's SPS or configured grant. */
static bool needs_dci(struct checker *checker, enum direction direction, uint16_t rnti)
{
	const struct checked_ue *ue = checker_find_ue(checker, rnti);

	if (!ue)
		return checker_is_ungranted(checker, rnti);
	return rnti != ue->rrc->resources.cs_rnti &&
	       !checker_is_blind(
		       checker, ue,
		       slot_add(checker->air->slot, direction == UPLINK ? -ue->longest_k2 : 0));
}

static void check_claimed(struct checker *checker, enum direction direction, size_t index,
			  uint16_t rnti)
{
	if (!checker->claimed[direction][index] && needs_dci(checker, direction, rnti))
		violation_report(checker->violations, VIOLATION_PDU_WITHOUT_DCI, rnti, "%s",
				 direction == DOWNLINK ? "PDSCH" : "PUSCH");
}

/* The last symbol of a PDCCH; 0 for one that is not on air. */
static uint32_t last_symbol(const struct air_dci *dci)
{
	return highest_bit(dci->area.symbols | 1U);
}

/* Checks the DCIs in the order in which UEs receive them. */
void checker_dcis(struct checker *checker)
{
	const struct air_slot *air = checker->air;
	uint32_t endings = 0;

	for (size_t i = 0; i < air->dci_count; i++)
		endings |= 1U << last_symbol(&air->dcis[i]);
	FOR_EACH_BIT(symbol, endings) {
		for (size_t i = 0; i < air->dci_count; i++) {
			struct checked_ue *ue = checker_find_ue(checker, air->dcis[i].pdu.rnti);

			if (ue && last_symbol(&air->dcis[i]) == symbol &&
			    !checker_is_common_dci(checker, &air->dcis[i]))
				check_dci(checker, ue, &air->dcis[i]);
		}
	}
	checker_occasions(checker, DOWNLINK);
	for (size_t i = 0; i < air->pdsch_count; i++)
		check_claimed(checker, DOWNLINK, i, air->pdschs[i].pdu.rnti);
}

void checker_puschs(struct checker *checker)
{
	const struct air_slot *air = checker->air;
	const struct expectation *expectation = checker_expectation(checker, air->slot);

	for (size_t i = 0; i < expectation->pusch_count; i++)
		if (expectation->puschs[i].ue)
			check_pusch(checker, &expectation->puschs[i]);
	checker_occasions(checker, UPLINK);
	for (size_t i = 0; i < air->pusch_count; i++)
		check_claimed(checker, UPLINK, i, air->puschs[i].pdu.rnti);
}
