/* A UE's downlink HARQ, TS 38.321 5.3.2. */
#include "sim/match.h"
#include "sim/ue/terminal.h"

static void start_block(const struct terminal *terminal, struct incoming_block *block,
			uint32_t tbs_bits, struct code_blocks blocks)
{
	const struct dedicated_config *dedicated = terminal->member->dedicated;
	const struct pxsch_config *pxsch = &dedicated->pxsch[DOWNLINK];

	block->round = 0;
	soft_buffer_start(&block->soft, tbs_bits, blocks,
			  tbs_lbrm_bits(dedicated->prbs, pxsch->max_layers,
					pxsch->mcs_table->id == MCS_QAM256));
}

static uint8_t acks_of(const struct incoming_block *block)
{
	return (uint8_t)soft_buffer_decoded_groups(&block->soft, MAX(block->grant.max_groups, 1U));
}

struct assignment *terminal_note_assignment(struct terminal *terminal, const struct ue_grant *grant,
					    uint8_t acks)
{
	struct assignment assignment = {
		.occasion = ue_grant_occasion(terminal->member->dedicated, grant),
		.dai = (uint8_t)grant->dci.dai,
		.resource = (uint8_t)grant->dci.pri,
		.per_group = grant->max_groups > 0,
		.lacks_dci = grant->kind == UE_GRANT_OCCASION,
		.acks = acks,
	};

	return codebook_add(&terminal->codebook, assignment);
}

static bool toggles_ndi(const struct incoming_block *block, const struct ue_grant *grant)
{
	if (grant->kind != UE_GRANT_DYNAMIC)
		return grant->kind != UE_GRANT_RETRANSMISSION;
	return !block->used || block->ndi != grant->dci.ndi;
}

/* Another size under the same NDI means that the UE has missed a whole block in between. */
void terminal_take_assignment(struct terminal *terminal, const struct ue_grant *grant)
{
	struct incoming_block *block = &terminal->incoming[grant->dci.harq];
	uint16_t process = (uint16_t)(1U << grant->dci.harq);

	if (toggles_ndi(block, grant))
		block->soft.tbs_bits = 0;
	if (grant->tbs_bits && grant->tbs_bits != block->soft.tbs_bits)
		start_block(terminal, block, grant->tbs_bits, ue_grant_code_blocks(grant));
	block->used = true;
	block->ndi = grant->dci.ndi;
	block->grant = *grant;
	block->assignment = terminal_note_assignment(terminal, grant, acks_of(block));
	terminal->erasable &= (uint16_t)~process;
	terminal->awaited &= (uint16_t)~process;
	if (block->soft.tbs_bits &&
	    !ue_grant_narrow(terminal->member, &block->grant, block->soft.blocks.count,
			     (uint8_t)~block->assignment->acks))
		terminal->awaited |= process;
}

/* The process that looks for just this PDSCH. One that looked elsewhere has heard only noise. */
static struct incoming_block *find_process(struct terminal *terminal, struct slot slot,
					   const struct air_pdsch *pdsch)
{
	FOR_EACH_BIT(harq, terminal->awaited) {
		struct incoming_block *block = &terminal->incoming[harq];
		bool now = slot_equal(block->grant.footprint.slot, slot);

		if (now && match_pdsch(&block->grant, block->soft.blocks.count, pdsch))
			continue;
		terminal->awaited &= (uint16_t) ~(1U << harq);
		if (now)
			return block;
	}
	return NULL;
}

static struct exposure exposure_of(const struct terminal *terminal, const struct air_pdsch *pdsch)
{
	struct exposure exposure = {.gain = bearing_gain(&terminal->bearing, air_precoder(pdsch))};

	if (pdsch->partner) {
		exposure.shared = pdsch->partner->area;
		exposure.leak = bearing_gain(&terminal->bearing, air_precoder(pdsch->partner));
	}
	return exposure;
}

/* Control elements come before the SDUs. */
static void take_block(struct terminal *terminal, const struct ue_grant *grant,
		       struct p7_bytes bytes)
{
	const struct dedicated_config *dedicated = terminal->member->dedicated;
	struct mac_pdu_reader reader = mac_pdu_read(DOWNLINK, bytes.data, bytes.size);
	struct mac_subpdu element;

	while (mac_pdu_next(&reader, &element) && element.lcid > LCID_LAST_CHANNEL)
		if (element.lcid == LCID_DL_TIMING_ADVANCE)
			transmitter_take_advance(&terminal->transmitter, grant->footprint.slot,
						 element.bytes[0]);
	inbox_take(terminal->inbox[DOWNLINK], bytes,
		   symbols_ns(ue_grant_decoded_halves(dedicated, grant), dedicated->mu) / 2);
}

static void decode(struct terminal *terminal, struct incoming_block *block,
		   const struct air_block *sent, const struct overlay *punctures)
{
	const struct ue_grant *grant = &block->grant;
	struct exposure exposure = block->exposure;
	struct soft_input input = terminal_soft_input(terminal, grant, &exposure);
	struct attempt attempt = {sent->bytes, grant->table, (uint8_t)grant->dci.mcs,
				  .round = block->round};

	/* The soft bits of two different blocks make neither, and the UE starts again. */
	if (block->round && block->checksum != sent->checksum) {
		start_block(terminal, block, block->soft.tbs_bits, block->soft.blocks);
		return;
	}
	exposure.punctures = punctures;
	soft_buffer_receive(&block->soft, &input, &terminal->truth->information,
			    terminal->fading[DOWNLINK], &terminal->rng);
	block->checksum = sent->checksum;
	block->round++;
	attempt.failed = !soft_buffer_is_decoded(&block->soft);
	inbox_count_attempt(terminal->inbox[DOWNLINK], &attempt);
	if (attempt.failed)
		terminal->erasable |= (uint16_t)(1U << grant->dci.harq);
	else
		take_block(terminal, grant, sent->bytes);
}

static bool has_sdu(struct p7_bytes block)
{
	struct mac_pdu_reader reader = mac_pdu_read(DOWNLINK, block.data, block.size);
	struct mac_subpdu subpdu;

	while (mac_pdu_next(&reader, &subpdu))
		if (subpdu.lcid <= LCID_LAST_CHANNEL)
			return true;
	return false;
}

void terminal_hear_pdsch(struct terminal *terminal, const struct air_slot *air,
			 const struct air_pdsch *pdsch)
{
	struct incoming_block *process = find_process(terminal, air->slot, pdsch);
	const struct air_block *block = air_block_of(air, &pdsch->pdu);
	bool punctured = !pdsch->amends && overlay_meets(&air->overlay, &pdsch->area);

	if (!process || !block || soft_buffer_is_decoded(&process->soft) ||
	    block->bytes.size * 8 != process->soft.tbs_bits ||
	    pdsch->pdu.base_graph != process->soft.blocks.base_graph)
		return;
	terminal->truth->stats->link[DOWNLINK].grant_free +=
		process->grant.kind == UE_GRANT_OCCASION && has_sdu(block->bytes);
	process->exposure = exposure_of(terminal, pdsch);
	decode(terminal, process, block, punctured ? &air->overlay : NULL);
	process->assignment->acks = acks_of(process);
}

/* DCI 2_1 names whole symbols, so the UE also loses what was its own in them. TS 38.213 11.2 */
void terminal_erase(struct terminal *terminal, struct slot slot, uint16_t symbols)
{
	FOR_EACH_BIT(harq, terminal->erasable) {
		struct incoming_block *block = &terminal->incoming[harq];
		const struct footprint *footprint = &block->grant.footprint;
		struct soft_input input =
			terminal_soft_input(terminal, &block->grant, &block->exposure);

		terminal->erasable &= (uint16_t) ~(1U << harq);
		block->exposure.erased = symbols;
		if (slot_equal(footprint->slot, slot) && footprint->symbols & symbols)
			soft_buffer_erase(&block->soft, &input, &terminal->truth->information,
					  terminal->fading[DOWNLINK]);
	}
}
