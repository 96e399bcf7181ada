/* Each DCI against its PDU. */
#include "sim/checker/steps.h"

static void count_grant(struct checker *checker, const struct grant_due *due)
{
	const struct ue_grant *grant = &due->grant;
	struct link_stats *link = &checker->stats->link[grant->direction];
	uint32_t res = footprint_width(&grant->footprint) * PRB_SUBCARRIERS *
		       count_bits(grant->footprint.symbols);
	uint32_t all_groups = bit_run(0, MIN(grant->max_groups, due->block.blocks.count));

	/* Codewords share the elements by their layers. */
	res = res * grant->footprint.layers /
	      (grant->footprint.layers + grant->footprint.other_layers);
	link->grants += grant->kind != UE_GRANT_OCCASION;
	link->resource_elements += res;
	if (due->first)
		return;
	link->retransmissions++;
	link->retransmitted_resource_elements += res;
	link->partial_retransmissions += (grant->groups & all_groups) != all_groups;
}

static uint32_t known_code_blocks(const struct grant_due *due)
{
	return due->block.doubtful ? 0 : due->block.blocks.count;
}

/* If the DCI keeps the size, these follow from an earlier one. */
static const char *block_difference(const struct grant_due *due, uint64_t bytes,
				    uint32_t base_graph)
{
	if (due->block.doubtful || !due->block.tbs_bits)
		return NULL;
	if (bytes * 8 != due->block.tbs_bits)
		return "size";
	return base_graph != due->block.blocks.base_graph ? "base graph" : NULL;
}

void checker_report_difference(struct checker *checker, const struct ue_grant *grant,
			       const char *difference)
{
	if (difference)
		breach_report(checker->breaches, BREACH_PDU_MISMATCH, grant->rnti,
			      "%s and its DCI differ in %s",
			      grant->direction == DOWNLINK ? "PDSCH" : "PUSCH", difference);
}

static bool claim(struct checker *checker, const struct record *record, enum direction direction,
		  size_t index, uint16_t rnti)
{
	bool *claimed = &checker->claimed[direction][index];

	if (*claimed || checker_record(checker, rnti) != record)
		return false;
	*claimed = true;
	return true;
}

/* Of several for one UE, one on the right symbols goes first. */
static const struct air_pdsch *claim_pdsch(struct checker *checker, const struct record *record,
					   const struct tdra *tdra)
{
	for (int exact = 1; exact >= 0; exact--) {
		for (size_t i = 0; i < checker->air->pdsch_count; i++) {
			const struct air_pdsch *pdsch = &checker->air->pdschs[i];

			if ((!exact || match_row(tdra, &pdsch->pdu.allocation)) &&
			    claim(checker, record, DOWNLINK, i, pdsch->pdu.rnti))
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
			    claim(checker, due->record, UPLINK, i, pusch->pdu.rnti))
				return pusch;
		}
	}
	return NULL;
}

static void check_payload(struct checker *checker, const struct grant_due *due,
			  const struct air_block *payload)
{
	struct seen_block *block = &due->record->blocks[DOWNLINK][due->grant.dci.harq];

	if (!payload)
		return;
	if (block->has_checksum && !due->block.doubtful && block->checksum != payload->checksum)
		breach_report(checker->breaches, BREACH_BLOCK_CHANGED, due->grant.rnti,
			      "other bytes in a retransmission on process %u", due->grant.dci.harq);
	block->has_checksum = true;
	block->checksum = payload->checksum;
}

static void check_pdsch(struct checker *checker, const struct grant_due *due,
			const struct air_pdsch *pdsch)
{
	const char *difference;

	if (!pdsch) {
		breach_report(checker->breaches, BREACH_DCI_WITHOUT_PDU, due->grant.rnti,
			      "no PDSCH");
		return;
	}
	/* Its symbols may follow from a DCI that the checker has missed. */
	if (due->grant.dci.keeps_size && !known_code_blocks(due))
		return;
	difference = match_pdsch(&due->grant, known_code_blocks(due), pdsch);
	if (!difference)
		difference = block_difference(due, pdsch->pdu.codewords[0].tb_bytes,
					      pdsch->pdu.base_graph);
	checker_report_difference(checker, &due->grant, difference);
	check_payload(checker, due, air_block_of(checker->air, &pdsch->pdu));
}

static void note_codeword(struct checker *checker, const struct grant_due *due,
			  const struct air_pusch *pusch)
{
	const struct footprint *footprint = &due->grant.footprint;
	struct seen_pusch *seen = &due->record->pusch;
	bool may_have_uci =
		!footprint->codeword && ue_uci_is_multiplexed(due->record->member->dedicated);

	if (footprint->codeword) {
		seen->codewords[1] = due;
	} else {
		checker_occupy(checker, due->record, &due->grant);
		*seen = (struct seen_pusch){footprint->slot, {due}, &pusch->pdu};
	}
	if (!may_have_uci && pusch->pdu.parts & P7_PUSCH_UCI &&
	    due->record->member->features & FEATURE_UCI_ON_PUSCH)
		breach_report(checker->breaches, BREACH_UCI_MISMATCH, due->grant.rnti,
			      "the UE puts no UCI there");
}

static void check_pusch(struct checker *checker, const struct grant_due *due)
{
	const struct air_pusch *pusch = claim_pusch(checker, due);
	const char *difference;

	if (!pusch) {
		breach_report(checker->breaches, BREACH_DCI_WITHOUT_PDU, due->grant.rnti,
			      "no PUSCH");
		return;
	}
	note_codeword(checker, due, pusch);
	difference = match_pusch(&due->grant, known_code_blocks(due), pusch);
	if (!difference)
		difference = block_difference(due, pusch->pdu.data.tb_bytes, pusch->pdu.base_graph);
	/* A receiver may start afresh on any transmission, but must on the first. */
	if (!difference && due->first && !due->block.doubtful && !pusch->pdu.data.new_data)
		difference = "new data";
	checker_report_difference(checker, &due->grant, difference);
}

/* The checker cannot know what the UE has reported, so it takes the PDU's groups for that. */
static void narrow(struct checker *checker, const struct record *record, struct ue_grant *grant,
		   const struct air_pdsch *pdsch)
{
	const struct seen_block *block = &record->blocks[DOWNLINK][grant->dci.harq];
	struct ue_grant narrowed = *grant;
	const char *fault;

	if (!pdsch || !block->tbs_bits)
		return;
	fault = ue_grant_narrow(record->member, &narrowed, block->blocks.count,
				match_sent_groups(&pdsch->pdu.extension.resent));
	if (block->doubtful || checker_is_blind(checker, record, block->dci_slot)) {
		grant->footprint.symbols =
			pdsch->area.symbols ? pdsch->area.symbols : grant->footprint.symbols;
		grant->groups = narrowed.groups;
	} else if (fault) {
		breach_report(checker->breaches, BREACH_BAD_DCI, grant->rnti, "%s", fault);
	} else {
		*grant = narrowed;
	}
}

/* TS 38.321 5.7. A DCI that may be for new data counts as one. */
static void stay_awake(const struct grant_due *due)
{
	if (due->grant.kind != UE_GRANT_OCCASION && (due->first || due->block.doubtful))
		due->record->awake_until =
			slot_add(due->grant.dci_slot,
				 due->record->member->dedicated->drx.inactivity_slots + 1);
}

static void check_awake(struct checker *checker, const struct record *record)
{
	const struct member *member = record->member;
	struct slot slot = checker->air->slot;

	if (!drx_is_on_duration(member->dedicated, &member->resources, slot) &&
	    !slot_before(slot, record->awake_until) &&
	    !checker_is_blind(checker, record,
			      slot_add(slot, -member->dedicated->drx.inactivity_slots)))
		breach_report(checker->breaches, BREACH_ASLEEP, member->resources.rnti,
			      "a DCI outside the UE's active time");
}

void checker_assignment(struct checker *checker, struct record *record, struct ue_grant *grant)
{
	const struct air_pdsch *pdsch = claim_pdsch(checker, record, grant->tdra);
	struct grant_due due;

	if (grant->dci.keeps_size)
		narrow(checker, record, grant, pdsch);
	due = checker_block(checker, record, grant);
	stay_awake(&due);
	checker_order(checker, record, grant);
	checker_occupy(checker, record, grant);
	count_grant(checker, &due);
	if (grant->kind == UE_GRANT_OCCASION)
		checker_expect_sps_ack(checker, record, grant);
	else
		checker_expect_ack(checker, record, grant,
				   ue_grant_decoded_halves(record->member->dedicated, grant));
	check_pdsch(checker, &due, pdsch);
}

/* NULL if the slot has too many. */
static const struct grant_due *expect_codeword(struct checker *checker, struct record *record,
					       const struct ue_grant *grant)
{
	struct grant_due due = checker_block(checker, record, grant);
	struct agenda *agenda = checker_agenda(checker, grant->footprint.slot);

	stay_awake(&due);
	count_grant(checker, &due);
	if (agenda->pusch_count == COUNT_OF(agenda->puschs))
		return NULL;
	agenda->puschs[agenda->pusch_count] = due;
	return &agenda->puschs[agenda->pusch_count++];
}

void checker_configured_pusch(struct checker *checker, struct record *record,
			      const struct ue_grant *grant)
{
	const struct grant_due *due = expect_codeword(checker, record, grant);

	if (due)
		check_pusch(checker, due);
}

/* Blocks that are blocked after the DCI has gone out do not count against its PUSCH. */
static void check_grant(struct checker *checker, struct record *record,
			const struct ue_grant *grant)
{
	struct ue_grant second;

	checker_order(checker, record, grant);
	checker_clear_of_blocked(checker, &grant->footprint.prbs, grant->rnti, "PUSCH");
	expect_codeword(checker, record, grant);
	if (ue_grant_second(record->member, grant, &second))
		expect_codeword(checker, record, &second);
}

static bool has_punctured(const struct checker *checker, const struct air_dci *dci,
			  const struct ue_grant *grant)
{
	const struct overlay *victims = &checker->punctures.victims;
	struct area data = {grant->footprint.prbs, grant->footprint.symbols};

	return dci->amends && (overlay_meets(victims, &dci->area) ||
			       (grant->direction == DOWNLINK && overlay_meets(victims, &data)));
}

static void follow(struct checker *checker, struct record *record, struct ue_grant *grant)
{
	if (grant->kind == UE_GRANT_DYNAMIC || grant->kind == UE_GRANT_RETRANSMISSION)
		checker_process(checker, record, grant);
	if (grant->kind == UE_GRANT_RELEASE)
		checker_release(checker, record, grant);
	else if (grant->kind == UE_GRANT_ACTIVATION)
		checker_activation(checker, record, grant);
	else if (grant->direction == DOWNLINK)
		checker_assignment(checker, record, grant);
	else
		check_grant(checker, record, grant);
}

static void check_dci(struct checker *checker, struct record *record, const struct air_dci *dci)
{
	uint32_t spaces = ue_grant_search(record->member, checker->air->slot, dci);
	struct ue_grant grant;
	const char *fault;

	check_awake(checker, record);
	if (!spaces) {
		breach_report(checker->breaches, BREACH_ILLEGAL_CCE, dci->pdu.rnti,
			      "level %u from CCE %u is not a candidate", dci->pdu.level,
			      dci->pdu.cce);
		return;
	}
	fault = ue_grant_read(record->member, checker->air->slot, dci, spaces, &grant);
	if (fault) {
		breach_report(checker->breaches, BREACH_BAD_DCI, dci->pdu.rnti, "%s", fault);
		return;
	}
	follow(checker, record, &grant);
	checker->stats->dl.punctures += has_punctured(checker, dci, &grant);
}

/* One on a CS-RNTI has been held against the UE's occasions. */
static bool needs_dci(struct checker *checker, enum direction direction, uint16_t rnti)
{
	const struct record *record = checker_record(checker, rnti);

	if (!record)
		return checker_is_ungranted(checker, rnti);
	return rnti != record->member->resources.cs_rnti &&
	       !checker_is_blind(
		       checker, record,
		       slot_add(checker->air->slot, direction == UPLINK ? -record->longest_k2 : 0));
}

static void check_claimed(struct checker *checker, enum direction direction, size_t index,
			  uint16_t rnti)
{
	if (!checker->claimed[direction][index] && needs_dci(checker, direction, rnti))
		breach_report(checker->breaches, BREACH_PDU_WITHOUT_DCI, rnti, "%s",
			      direction == DOWNLINK ? "PDSCH" : "PUSCH");
}

/* One that is not on air counts as the first. */
static uint32_t last_symbol(const struct air_dci *dci)
{
	return highest_bit(dci->area.symbols | 1U);
}

/* In the order in which UEs hear them. */
void checker_dcis(struct checker *checker)
{
	const struct air_slot *air = checker->air;
	uint32_t endings = 0;

	for (size_t i = 0; i < air->dci_count; i++)
		endings |= 1U << last_symbol(&air->dcis[i]);
	FOR_EACH_BIT(symbol, endings) {
		for (size_t i = 0; i < air->dci_count; i++) {
			struct record *record = checker_record(checker, air->dcis[i].pdu.rnti);

			if (record && last_symbol(&air->dcis[i]) == symbol &&
			    !checker_is_common_dci(checker, &air->dcis[i]))
				check_dci(checker, record, &air->dcis[i]);
		}
	}
	checker_occasions(checker, DOWNLINK);
	for (size_t i = 0; i < air->pdsch_count; i++)
		check_claimed(checker, DOWNLINK, i, air->pdschs[i].pdu.rnti);
}

void checker_puschs(struct checker *checker)
{
	const struct air_slot *air = checker->air;
	const struct agenda *agenda = checker_agenda(checker, air->slot);

	for (size_t i = 0; i < agenda->pusch_count; i++)
		if (agenda->puschs[i].record)
			check_pusch(checker, &agenda->puschs[i]);
	checker_occasions(checker, UPLINK);
	for (size_t i = 0; i < air->pusch_count; i++)
		check_claimed(checker, UPLINK, i, air->puschs[i].pdu.rnti);
}
