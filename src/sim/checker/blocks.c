/* A HARQ process from one DCI to the next. */
#include "sim/checker/steps.h"

#define HIGHEST_CODE_RATE 0.95 /* above it a UE may skip decoding, TS 38.214 5.1.3 */

/* TS 38.214 5.1 and 6.1 */
static void check_free(struct checker *checker, const struct dedicated_config *dedicated,
		       struct seen_block *block, const struct ue_grant *grant)
{
	bool downlink = grant->direction == DOWNLINK;
	int64_t start = downlink || grant->kind == UE_GRANT_OCCASION
				? ue_grant_start(grant)
				: air_start(grant->dci_slot, grant->pdcch_symbols);

	if (start < block->busy_until)
		breach_report(checker->breaches, BREACH_HARQ_BUSY, grant->rnti,
			      "process %u before its %s", grant->dci.harq,
			      downlink ? "feedback" : "PUSCH");
	block->busy_until =
		downlink ? ue_grant_occasion(dedicated, grant) + dedicated->subslot_symbols
			 : ue_grant_end(grant);
}

void checker_code_rate(struct checker *checker, const struct seen_block *block,
		       const struct ue_grant *grant, uint32_t lost_res)
{
	const struct footprint *footprint = &grant->footprint;
	uint32_t res = footprint_res(footprint) - MIN(lost_res, footprint_res(footprint));
	double bits = (double)block->blocks.count * block->blocks.bits;
	double coded_bits = (double)res * footprint->layers * footprint->qm;

	if (bits > HIGHEST_CODE_RATE * coded_bits)
		breach_report(checker->breaches, BREACH_CODE_RATE, grant->rnti,
			      "%.0f bits in %.0f at MCS %u%s", bits, coded_bits, grant->dci.mcs,
			      lost_res ? ", beside UCI" : "");
}

static void check_first(struct checker *checker, const struct seen_block *block,
			const struct ue_grant *grant)
{
	uint32_t groups = bit_run(0, MIN(grant->max_groups, block->blocks.count));

	if (!grant->tbs_bits)
		breach_report(checker->breaches, BREACH_RESERVED_MCS, grant->rnti,
			      "MCS %u for a new block", grant->dci.mcs);
	else
		checker_code_rate(checker, block, grant, 0);
	if ((grant->groups & groups) != groups)
		breach_report(checker->breaches, BREACH_CBG, grant->rnti,
			      "a new block lacks some of its groups");
}

static void check_repeat(struct checker *checker, const struct seen_block *block,
			 const struct ue_grant *grant)
{
	if (!block->tbs_bits)
		return;
	if (grant->tbs_bits && grant->tbs_bits != block->tbs_bits)
		breach_report(checker->breaches, BREACH_BLOCK_CHANGED, grant->rnti,
			      "%u bits in place of %u on process %u", grant->tbs_bits,
			      block->tbs_bits, grant->dci.harq);
	if (!(grant->groups & bit_run(0, MIN(block->blocks.count, CBG_MAX))))
		breach_report(checker->breaches, BREACH_CBG, grant->rnti,
			      "a retransmission of no group");
}

static void take_size(struct seen_block *block, const struct ue_grant *grant)
{
	block->tbs_bits = grant->tbs_bits;
	block->blocks = grant->tbs_bits ? ue_grant_code_blocks(grant) : (struct code_blocks){0};
	block->has_checksum = false;
}

struct grant_due checker_block(struct checker *checker, struct record *record,
			       const struct ue_grant *grant)
{
	struct seen_block *block = &record->blocks[grant->direction][grant->dci.harq];
	/* On the CS-RNTI the NDI does not toggle: TS 38.321 5.3.1 and 5.4.1. */
	bool first = grant->kind != UE_GRANT_DYNAMIC ? !grant->dci.ndi
						     : !block->used || block->ndi != grant->dci.ndi;
	bool blind = checker_is_blind(checker, record, block->dci_slot);

	check_free(checker, record->member->dedicated, block, grant);
	/* Once a DCI may have been missed, what is known of the block stays in doubt to its end. */
	block->doubtful = blind || (!first && block->doubtful);
	if (first || (block->doubtful && grant->tbs_bits && grant->tbs_bits != block->tbs_bits))
		take_size(block, grant);
	if (!block->doubtful && first)
		check_first(checker, block, grant);
	else if (!block->doubtful)
		check_repeat(checker, block, grant);
	if (grant->direction == UPLINK && block->tbs_bits &&
	    ue_uci_is_multiplexed(record->member->dedicated))
		ue_uci_note(record->member->dedicated, grant, block->tbs_bits, block->blocks, first,
			    &block->codeword);
	block->used = true;
	block->ndi = grant->dci.ndi;
	block->dci_slot = grant->dci_slot;
	return (struct grant_due){record, *grant, *block, first};
}
