/* The UCI in a PUSCH PDU against what the UE will put there, TS 38.213 9.2.5 and 9.3. */
#include "nr/processing.h"
#include "sim/checker/internal.h"

static void check_dai(struct checker *checker, const struct dedicated_config *dedicated,
		      const struct ue_grant *grant, const struct feedback_due *acks)
{
	const uint32_t stated[] = {grant->dci.dai, grant->dci.second_dai};
	size_t codebooks = dedicated->pxsch[DOWNLINK].cbgs ? 2 : 1;

	for (size_t i = 0; i < codebooks; i++) {
		uint32_t dai = uci_uplink_dai(acks ? acks->dcis[i] : 0);

		if (stated[i] != dai)
			violation_report(checker->violations, VIOLATION_DAI, grant->rnti,
					 "%u in place of %u in an uplink grant", stated[i], dai);
	}
}

/*
 * The timeline of UCI on PUSCH, counted to the first of the overlapping channels, TS 38.213 9.2.5.
 * `acks` is NULL unless HARQ-ACK has moved to the PUSCH.
 */
static const char *timing_fault(const struct checker *checker, const struct checked_ue *ue,
				const struct ue_grant *grant, const struct feedback_due *acks,
				uint16_t pucch_symbols)
{
	const struct footprint *footprint = &grant->footprint;
	int64_t dci_end = air_end(grant->dci_slot, grant->pdcch_symbols);
	int64_t start_halves = 2 * air_start(footprint->slot, footprint->symbols | pucch_symbols);
	int64_t ready_halves = start_halves - PROCESSING_MULTIPLEX_HALVES;

	if (grant->dci.csi_request &&
	    checker_csi_ready_halves(checker, ue, grant, acks != NULL) > start_halves)
		return "too little time to measure the CSI";
	if (pucch_symbols && checker_pusch_ready_halves(checker, ue, grant) > ready_halves)
		return "the grant is too late to take a PUCCH in";
	if (acks && acks->last_dci_end > dci_end)
		return "an assignment after the grant adds to its HARQ-ACK";
	if (acks && acks->ready_halves > ready_halves)
		return "the HARQ-ACK is not ready for the PUSCH";
	return NULL;
}

static void check_rates(struct checker *checker, const struct seen_pusch *pusch,
			const struct dedicated_config *dedicated, const struct ue_uci *uci)
{
	for (uint32_t i = 0; i < COUNT_OF(pusch->codewords); i++) {
		const struct grant_due *due = pusch->codewords[i];
		struct losses losses = ue_uci_losses(dedicated, uci, i);
		uint32_t lost_res = losses.matched_res + losses.punctured_res;

		if (due && due->first && lost_res)
			checker_code_rate(checker, &due->tb, &due->grant, lost_res);
	}
}

/* False if a DCI is missing from which the sizes follow. */
static bool list_codewords(const struct seen_pusch *pusch, struct uci_codeword codewords[2])
{
	for (size_t i = 0; i < COUNT_OF(pusch->codewords); i++) {
		const struct grant_due *due = pusch->codewords[i];

		if (due && (due->tb.doubtful || !due->tb.tbs_bits))
			return false;
		codewords[i] = due ? due->tb.codeword : (struct uci_codeword){0};
	}
	return true;
}

/* The PDU must be right for each rank that the UE may report. */
static void check_pdu(struct checker *checker, const struct checked_ue *ue, uint32_t ack_bits,
		      struct ue_uci_moved moved)
{
	const struct dedicated_config *dedicated = ue->rrc->dedicated;
	const struct ue_grant *grant = &ue->pusch.codewords[0]->grant;
	uint32_t ranks = grant->dci.csi_request ? dedicated->uci.aperiodic.max_rank : 1;
	struct uci_codeword codewords[2];
	const char *difference = NULL;
	struct ue_uci uci = {0};

	if (!list_codewords(&ue->pusch, codewords))
		return;
	for (uint32_t rank = 1; rank <= ranks && !difference; rank++) {
		uci = ue_uci_plan(dedicated, grant, codewords, ack_bits, moved, rank);
		for (enum uci_kind kind = 0; kind < UCI_KINDS && !difference; kind++)
			difference = match_uci(dedicated, &uci, kind, rank, ue->pusch.pdu);
	}
	if (difference)
		violation_report(checker->violations, VIOLATION_UCI_MISMATCH, grant->rnti,
				 "the UE's %u ACK and %u CSI bits differ from the PDU's in %s",
				 ack_bits, uci.load.bits[UCI_CSI_1], difference);
	check_rates(checker, &ue->pusch, dedicated, &uci);
}

void checker_uci_on_pusch(struct checker *checker, const struct checked_ue *ue,
			  const struct feedback_due *acks, struct ue_uci_moved moved)
{
	const struct dedicated_config *dedicated = ue->rrc->dedicated;
	const struct ue_grant *grant = &ue->pusch.codewords[0]->grant;
	const struct feedback_due *moved_acks = moved.acks ? acks : NULL;
	bool has_dci = grant->kind != UE_GRANT_OCCASION;
	const char *fault =
		has_dci ? timing_fault(checker, ue, grant, moved_acks, moved.symbols) : NULL;

	if (fault)
		violation_report(checker->violations, VIOLATION_UCI_TIMING, grant->rnti, "%s",
				 fault);
	if (has_dci && !dci_is_fallback(grant->format))
		check_dai(checker, dedicated, grant, moved_acks);
	check_pdu(checker, ue, moved_acks ? checker_ack_bits(moved_acks) : 0, moved);
}
