/* A UE's downlink HARQ, TS 38.321 5.3.2. */
#include "nr/processing.h"
#include "sim/ue/terminal.h"

static void start_block(const struct terminal *terminal, struct incoming_block *block,
			uint32_t tbs_bits, struct code_blocks blocks)
{
	const struct radio *radio = terminal->member->radio;
	const struct link_radio *link = &radio->link[DOWNLINK];

	block->round = 0;
	soft_buffer_start(
		&block->soft, tbs_bits, blocks,
		tbs_lbrm_bits(radio->prbs, link->max_layers, link->mcs_table->id == MCS_QAM256));
}

static uint8_t acks_of(const struct incoming_block *block)
{
	return (uint8_t)soft_buffer_decoded_groups(&block->soft, MAX(block->grant.max_groups, 1U));
}

/* Another size under the same NDI means that the UE has missed a whole block in between. */
void terminal_take_assignment(struct terminal *terminal, const struct ue_grant *grant)
{
	struct incoming_block *block = &terminal->incoming[grant->dci.harq];

	if (!block->used || block->ndi != grant->dci.ndi)
		block->soft.tbs_bits = 0;
	if (grant->tbs_bits && grant->tbs_bits != block->soft.tbs_bits)
		start_block(terminal, block, grant->tbs_bits, ue_grant_code_blocks(grant));
	block->used = true;
	block->ndi = grant->dci.ndi;
	block->grant = *grant;
	block->assignment = codebook_add(
		&terminal->codebook, (struct assignment){
					     .occasion = grant->feedback_slot.count * SLOT_SYMBOLS,
					     .dai = (uint8_t)grant->dci.dai,
					     .resource = (uint8_t)grant->dci.pucch_resource,
					     .per_group = grant->max_groups > 0,
					     .acks = acks_of(block),
				     });
	terminal->awaited |= (uint16_t)(1U << grant->dci.harq);
}

/* The process that looks for just this PDSCH. One that looked elsewhere has heard only noise. */
static struct incoming_block *find_process(struct terminal *terminal, struct slot slot,
					   const struct air_pdsch *pdsch)
{
	FOR_EACH_BIT(harq, terminal->awaited) {
		struct incoming_block *block = &terminal->incoming[harq];
		bool now = slot_equal(block->grant.footprint.slot, slot);

		if (now && ue_grant_pdsch_difference(&block->grant, pdsch))
			continue;
		terminal->awaited &= (uint16_t) ~(1U << harq);
		if (now)
			return block;
	}
	return NULL;
}

static int64_t decoded_ns(const struct terminal *terminal, const struct ue_grant *grant)
{
	const struct radio *radio = terminal->member->radio;
	uint32_t halves = processing_pdsch_halves(radio, grant->row, grant->pdcch_symbols);

	return symbols_ns(2 * ue_grant_end(grant) + halves, radio->mu) / 2;
}

static void decode(struct terminal *terminal, struct incoming_block *block,
		   const struct air_block *sent)
{
	const struct ue_grant *grant = &block->grant;
	struct soft_input input = {&grant->footprint, (uint8_t)grant->dci.rv,
				   MAX(grant->max_groups, 1U), grant->groups, grant->flush};
	struct attempt attempt = {sent->bytes, grant->table, (uint8_t)grant->dci.mcs,
				  .round = block->round};

	/* The soft bits of two different blocks make neither, and the UE starts again. */
	if (block->round && block->checksum != sent->checksum) {
		start_block(terminal, block, block->soft.tbs_bits, block->soft.blocks);
		return;
	}
	soft_buffer_receive(&block->soft, &input, &terminal->truth->information,
			    terminal->fading[DOWNLINK], &terminal->rng);
	block->checksum = sent->checksum;
	block->round++;
	attempt.failed = !soft_buffer_is_decoded(&block->soft);
	inbox_count_attempt(terminal->inbox[DOWNLINK], &attempt);
	if (!attempt.failed)
		inbox_take(terminal->inbox[DOWNLINK], sent->bytes, decoded_ns(terminal, grant));
}

void terminal_hear_pdsch(struct terminal *terminal, struct slot slot, const struct air_pdsch *pdsch,
			 const struct air_block *block)
{
	struct incoming_block *process = find_process(terminal, slot, pdsch);

	if (!process || !block || !process->soft.tbs_bits ||
	    soft_buffer_is_decoded(&process->soft) ||
	    block->bytes.size * 8 != process->soft.tbs_bits ||
	    pdsch->pdu.base_graph != process->soft.blocks.base_graph)
		return;
	decode(terminal, process, block);
	process->assignment->acks = acks_of(process);
}
