/* HARQ rules: when a process is free, and what a retransmission must keep of its TB. */
#include "sim/checker/internal.h"

#define HIGHEST_CODE_RATE 0.95 /* above it a UE may skip decoding, TS 38.214 5.1.3 */

/* A HARQ process is busy until its HARQ-ACK or PUSCH has ended, TS 38.214 5.1 and 6.1. */
static void check_free(struct checker *checker, const struct dedicated_config *dedicated,
		       struct seen_tb *tb, const struct ue_grant *grant)
{
	bool downlink = grant->direction == DOWNLINK;
	int64_t start = downlink || grant->kind == UE_GRANT_OCCASION
				? ue_grant_start(grant)
				: air_start(grant->dci_slot, grant->pdcch_symbols);

	if (start < tb->busy_until)
		violation_report(checker->violations, VIOLATION_HARQ_BUSY, grant->rnti,
				 "process %u before its %s", grant->dci.harq,
				 downlink ? "feedback" : "PUSCH");
	tb->busy_until = downlink ? ue_grant_occasion(dedicated, grant) + dedicated->subslot_symbols
				  : ue_grant_end(grant);
}

void checker_code_rate(struct checker *checker, const struct seen_tb *tb,
		       const struct ue_grant *grant, uint32_t lost_res)
{
	const struct footprint *footprint = &grant->footprint;
	uint32_t res = footprint_res(footprint) - MIN(lost_res, footprint_res(footprint));
	double bits = (double)tb->code_blocks.count * tb->code_blocks.bits;
	double coded_bits = (double)res * footprint->layers * footprint->qm;

	if (bits > HIGHEST_CODE_RATE * coded_bits)
		violation_report(checker->violations, VIOLATION_CODE_RATE, grant->rnti,
				 "%.0f bits in %.0f at MCS %u%s", bits, coded_bits, grant->dci.mcs,
				 lost_res ? ", beside UCI" : "");
}

static void check_new_tb(struct checker *checker, const struct seen_tb *tb,
			 const struct ue_grant *grant)
{
	uint32_t all_cbgs = bit_run(0, MIN(grant->max_cbgs, tb->code_blocks.count));

	if (!grant->tbs_bits)
		violation_report(checker->violations, VIOLATION_RESERVED_MCS, grant->rnti,
				 "MCS %u for a new block", grant->dci.mcs);
	else
		checker_code_rate(checker, tb, grant, 0);
	if ((grant->cbg_mask & all_cbgs) != all_cbgs)
		violation_report(checker->violations, VIOLATION_CBG, grant->rnti,
				 "a new block lacks some of its groups");
}

static void check_retransmission(struct checker *checker, const struct seen_tb *tb,
				 const struct ue_grant *grant)
{
	if (!tb->tbs_bits)
		return;
	if (grant->tbs_bits && grant->tbs_bits != tb->tbs_bits)
		violation_report(checker->violations, VIOLATION_TB_CHANGED, grant->rnti,
				 "%u bits in place of %u on process %u", grant->tbs_bits,
				 tb->tbs_bits, grant->dci.harq);
	if (!(grant->cbg_mask & bit_run(0, MIN(tb->code_blocks.count, CBG_MAX))))
		violation_report(checker->violations, VIOLATION_CBG, grant->rnti,
				 "a retransmission of no group");
}

static void note_size(struct seen_tb *tb, const struct ue_grant *grant)
{
	tb->tbs_bits = grant->tbs_bits;
	tb->code_blocks = grant->tbs_bits ? ue_grant_code_blocks(grant) : (struct code_blocks){0};
	tb->has_checksum = false;
}

struct grant_due checker_harq(struct checker *checker, struct checked_ue *ue,
			      const struct ue_grant *grant)
{
	struct seen_tb *tb = &ue->tbs[grant->direction][grant->dci.harq];
	/* On the CS-RNTI the NDI does not toggle: TS 38.321 5.3.1 and 5.4.1. */
	bool first = grant->kind != UE_GRANT_DYNAMIC ? !grant->dci.ndi
						     : !tb->used || tb->ndi != grant->dci.ndi;
	bool blind = checker_is_blind(checker, ue, tb->dci_slot);

	check_free(checker, ue->rrc->dedicated, tb, grant);
	/* After a DCI that may have been missed, the TB stays doubtful until the next new one. */
	tb->doubtful = blind || (!first && tb->doubtful);
	if (first || (tb->doubtful && grant->tbs_bits && grant->tbs_bits != tb->tbs_bits))
		note_size(tb, grant);
	if (!tb->doubtful && first)
		check_new_tb(checker, tb, grant);
	else if (!tb->doubtful)
		check_retransmission(checker, tb, grant);
	if (grant->direction == UPLINK && tb->tbs_bits && ue_uci_is_multiplexed(ue->rrc->dedicated))
		ue_uci_note(ue->rrc->dedicated, grant, tb->tbs_bits, tb->code_blocks, first,
			    &tb->codeword);
	tb->used = true;
	tb->ndi = grant->dci.ndi;
	tb->dci_slot = grant->dci_slot;
	return (struct grant_due){ue, *grant, *tb, first};
}
