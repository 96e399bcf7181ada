/* What a UE sends: uplink HARQ (TS 38.321 5.4.2) and control information (TS 38.213 9). */
#include <stdlib.h>
#include <string.h>

#include "sim/match.h"
#include "sim/outbox.h"
#include "sim/ue/terminal.h"

static bool make_room(struct outgoing_block *block, uint32_t size)
{
	if (size > block->capacity) {
		free(block->bytes);
		block->bytes = malloc(size);
		block->capacity = block->bytes ? size : 0;
	}
	return size <= block->capacity;
}

/* An occasion is for its bearer alone. A later PUSCH leaves it the data that it can carry. */
static uint32_t withheld_bearers(struct terminal *terminal, const struct ue_grant *grant,
				 int64_t now_ns)
{
	const struct standing_grant *standing = &terminal->standing[UPLINK];
	uint32_t bearer = terminal->member->dedicated->grant_free.bearer;

	if (grant->kind == UE_GRANT_OCCASION)
		return ~(1U << bearer);
	if (!standing->is_active || standing->is_released ||
	    !slot_before(standing->next, grant->footprint.slot))
		return 0;
	outflow_catch_up(terminal->outflow, now_ns);
	return 8 * outflow_backlog_bytes(terminal->outflow, bearer) <= standing->activation.tbs_bits
		       ? 1U << bearer
		       : 0;
}

static void build_block(struct terminal *terminal, struct outgoing_block *block,
			const struct ue_grant *grant, int64_t now_ns)
{
	struct outflow_grant fill = {now_ns,
				     symbols_ns(ue_grant_end(grant) + OUTBOX_DELAY_SYMBOLS,
						terminal->member->dedicated->mu),
				     transmitter_headroom(&terminal->transmitter),
				     .withheld = withheld_bearers(terminal, grant, now_ns),
				     .confirms = terminal->owes_confirmation};
	struct mac_pdu_writer writer;

	if (!make_room(block, grant->tbs_bits / 8))
		return;
	block->size = grant->tbs_bits / 8;
	block->blocks = ue_grant_code_blocks(grant);
	block->arrived = false;
	block->serial = ++terminal->serial;
	writer = (struct mac_pdu_writer){.block = block->bytes, .size = block->size};
	outflow_fill(terminal->outflow, &block->load, &writer, &fill);
	if (fill.confirms)
		terminal_confirm(terminal);
}

static void flush(struct terminal *terminal, struct outgoing_block *block, int64_t now_ns)
{
	outflow_catch_up(terminal->outflow, now_ns);
	outflow_resolve(terminal->outflow, &block->load, false, now_ns);
	block->size = 0;
}

/* `serial` is that of the process's block before this grant. */
static void send_block(struct terminal *terminal, struct outgoing_block *block,
		       const struct ue_grant *grant, uint64_t serial)
{
	terminal->last_pusch.count = MAX(terminal->last_pusch.count, grant->footprint.slot.count);
	block->ndi = grant->dci.ndi;
	block->grant = *grant;
	block->exposure = transmitter_exposure(&terminal->transmitter, TRANSMITTER_PUSCH,
					       grant->footprint.slot);
	if (grant->footprint.codeword) {
		block->exposure.gain *= terminal->second_gain;
		block->exposure.distortion *= terminal->second_gain;
	}
	if (block->size && ue_uci_is_multiplexed(terminal->member->dedicated))
		ue_uci_note(terminal->member->dedicated, grant, block->size * 8, block->blocks,
			    block->serial != serial, &block->codeword);
}

/* The MAC PDU is put together as soon as the grant is read. The CS-RNTI's never makes a new one. */
static void take_codeword(struct terminal *terminal, const struct ue_grant *grant)
{
	struct outgoing_block *block = &terminal->outgoing[grant->dci.harq];
	int64_t now_ns = symbols_ns(air_end(grant->dci_slot, grant->pdcch_symbols),
				    terminal->member->dedicated->mu);
	bool is_dynamic = grant->kind == UE_GRANT_DYNAMIC;
	uint64_t serial = block->serial;

	if ((is_dynamic && block->ndi != grant->dci.ndi) ||
	    (grant->tbs_bits && grant->tbs_bits != block->size * 8))
		flush(terminal, block, now_ns);
	if (is_dynamic && !block->size && grant->tbs_bits)
		build_block(terminal, block, grant, now_ns);
	send_block(terminal, block, grant, serial);
}

/* It skips an occasion for which it has neither data nor a confirmation: TS 38.321 5.4.3.1.3. */
void terminal_use_occasion(struct terminal *terminal, const struct ue_grant *grant, int64_t now_ns)
{
	struct outgoing_block *block = &terminal->outgoing[grant->dci.harq];
	uint64_t serial = block->serial;

	flush(terminal, block, now_ns);
	if (!grant->tbs_bits ||
	    !(terminal->owes_confirmation ||
	      outflow_backlog_bytes(terminal->outflow,
				    terminal->member->dedicated->grant_free.bearer)))
		return;
	build_block(terminal, block, grant, now_ns);
	send_block(terminal, block, grant, serial);
	terminal->truth->stats->link[UPLINK].grant_free++;
}

void terminal_take_grant(struct terminal *terminal, const struct ue_grant *grant)
{
	struct ue_grant second;

	take_codeword(terminal, grant);
	if (ue_grant_second(terminal->member, grant, &second))
		take_codeword(terminal, &second);
}

struct outgoing_block *terminal_sent_pusch(struct terminal *terminal, struct slot slot,
					   const struct air_pusch *pusch)
{
	struct outgoing_block *block = &terminal->outgoing[pusch->pdu.data.harq % HARQ_PROCESSES];

	if (!block->size || !slot_equal(block->grant.footprint.slot, slot) ||
	    match_pusch(&block->grant, block->blocks.count, pusch))
		return NULL;
	return block;
}

struct p7_quality terminal_pusch_quality(struct terminal *terminal,
					 const struct outgoing_block *sent)
{
	const struct footprint *footprint;

	if (!sent)
		return outbox_quality(0, 0);
	footprint = &sent->grant.footprint;
	return outbox_quality(footprint_sinr(footprint, &sent->exposure, terminal->fading[UPLINK]),
			      transmitter_timing(&terminal->transmitter, footprint->slot));
}

void terminal_block_arrived(struct terminal *terminal, uint32_t harq, struct p7_bytes bytes,
			    int64_t now_ns)
{
	struct outgoing_block *block = &terminal->outgoing[harq % HARQ_PROCESSES];

	if (block->arrived || !block->size || bytes.size != block->size ||
	    memcmp(bytes.data, block->bytes, bytes.size) != 0)
		return;
	block->arrived = true;
	inbox_take(terminal->inbox[UPLINK], bytes, now_ns);
	if (terminal->outflow)
		outflow_resolve(terminal->outflow, &block->load, true, now_ns);
}

/* The PUCCHs that a UE sends in a slot, for the DCIs that it has heard so far. */
struct uci_plan {
	struct bits acks[PUCCH_MAX_SUBSLOTS];
	struct pucch pucchs[PUCCH_MAX_PER_SLOT];
	size_t count;

	const struct outgoing_block *codewords[2]; /* of a PUSCH that can take UCI, or NULL */
	struct ue_uci_taken taken;
};

static void find_pusch(const struct terminal *terminal, struct slot slot, struct uci_plan *plan)
{
	plan->codewords[0] = plan->codewords[1] = NULL;
	if (!ue_uci_is_multiplexed(terminal->member->dedicated) ||
	    slot_before(terminal->last_pusch, slot))
		return;
	for (size_t i = 0; i < HARQ_PROCESSES; i++) {
		const struct outgoing_block *block = &terminal->outgoing[i];

		if (block->size && slot_equal(block->grant.footprint.slot, slot))
			plan->codewords[block->grant.footprint.codeword] = block;
	}
}

static void plan_uci(const struct terminal *terminal, struct slot slot, struct uci_plan *plan)
{
	const struct member *member = terminal->member;
	const struct dedicated_config *dedicated = member->dedicated;
	struct uci_due due = roster_uci_due(member, slot);

	due.csi = due.csi && !terminal_had_uplink_occasion(terminal, slot);
	plan->acks[0] = (struct bits){0};
	for (uint32_t i = 0, start = 0; start < SLOT_SYMBOLS;
	     i++, start += dedicated->subslot_symbols) {
		int64_t occasion = slot.count * SLOT_SYMBOLS + start;
		struct codebook_report report;

		if (occasion > terminal->codebook.last_occasion)
			break;
		report = codebook_report(&terminal->codebook, occasion,
					 dedicated->pxsch[DOWNLINK].cbgs, NULL);
		plan->acks[i] = report.bits;
		if (report.resource == PUCCH_SPS_RESOURCE ||
		    report.resource <
			    dedicated->pucch_configs[member->resources.pucch_config].count)
			due.acks[i] = (struct ack_due){report.bits.count, report.resource};
	}
	plan->count = pucch_resolve(dedicated, &member->resources, due, plan->pucchs);
	find_pusch(terminal, slot, plan);
	if (plan->codewords[0])
		plan->taken = ue_uci_take(plan->pucchs, &plan->count,
					  plan->codewords[0]->grant.footprint.symbols);
}

static const struct pucch *find_pucch(const struct uci_plan *plan, const struct pucch *pucch)
{
	for (size_t i = 0; i < plan->count; i++)
		if (air_same_pucch(&plan->pucchs[i], pucch))
			return &plan->pucchs[i];
	return NULL;
}

static struct csi_report measure(struct terminal *terminal, const struct meter *meter,
				 struct slot slot)
{
	struct csi_report report = meter_report(meter, terminal->fading[DOWNLINK], slot);

	report.beam = terminal->bearing.best;
	terminal->stats.cqi = report.cqi;
	return report;
}

static struct bits report_csi(struct terminal *terminal, struct slot slot)
{
	struct csi_report report = measure(terminal, terminal->meter, slot);

	return csi_pack(terminal->meter->format, &report);
}

/* The grant's DAI makes the UE answer assignments that it has missed, even all of them. */
static struct bits acks_on_pusch(const struct terminal *terminal, const struct uci_plan *plan)
{
	const struct ue_grant *grant = &plan->codewords[0]->grant;
	const uint32_t totals[] = {grant->dci.dai, grant->dci.second_dai};

	if (plan->acks[0].count && !plan->taken.acks)
		return (struct bits){0};
	if (dci_is_fallback(grant->format) || grant->kind == UE_GRANT_OCCASION)
		return plan->acks[0];
	return codebook_report(&terminal->codebook, grant->footprint.slot.count * SLOT_SYMBOLS,
			       terminal->member->dedicated->pxsch[DOWNLINK].cbgs, totals)
		.bits;
}

static void fill_pusch(struct terminal *terminal, const struct uci_plan *plan,
		       struct terminal_pusch_uci *sent)
{
	const struct ue_grant *grant = &plan->codewords[0]->grant;
	const struct meter *meter =
		grant->dci.csi_request ? terminal->aperiodic_meter : terminal->meter;
	struct uci_codeword codewords[2] = {plan->codewords[0]->codeword};
	struct csi_report report = {.rank = 1};

	if (plan->codewords[1])
		codewords[1] = plan->codewords[1]->codeword;
	sent->payloads[UCI_ACK] = acks_on_pusch(terminal, plan);
	if (grant->dci.csi_request || plan->taken.csi) {
		report = measure(terminal, meter, grant->footprint.slot);
		sent->payloads[UCI_CSI_1] = csi_pack(meter->format, &report);
		sent->payloads[UCI_CSI_2] = csi_pack_part_2(meter->format, &report);
	}
	sent->uci = ue_uci_plan(terminal->member->dedicated, grant, codewords,
				sent->payloads[UCI_ACK].count, plan->taken.csi, report.rank);
}

void terminal_sent_uci(struct terminal *terminal, struct slot slot, struct terminal_pusch_uci *sent)
{
	struct uci_plan plan;

	plan_uci(terminal, slot, &plan);
	*sent = (struct terminal_pusch_uci){.payloads[UCI_ACK] = plan.acks[0]};
	if (plan.codewords[0])
		fill_pusch(terminal, &plan, sent);
}

static bool wants_grant(struct terminal *terminal, struct slot slot, const struct pucch *pucch)
{
	return pucch->sr && outflow_wants_grant(terminal->outflow,
						slot_symbol_ns(slot, pucch->resource.start_symbol,
							       terminal->member->dedicated->mu));
}

bool terminal_sent_pucch(struct terminal *terminal, struct slot slot, const struct pucch *pucch,
			 struct terminal_uci *uci)
{
	const struct pucch *planned;
	struct uci_plan plan;

	*uci = (struct terminal_uci){0};
	if (!pucch->ack_bits && !pucch->csi_bits && !wants_grant(terminal, slot, pucch))
		return false;
	plan_uci(terminal, slot, &plan);
	planned = find_pucch(&plan, pucch);
	if (!planned)
		return false;
	if (pucch->ack_bits)
		uci->acks = plan.acks[planned->subslot];
	if (pucch->csi_bits)
		uci->csi = report_csi(terminal, slot);
	uci->sr = wants_grant(terminal, slot, pucch);
	return true;
}

/* The symbols of its PUSCHs, and of its PUCCHs other than a lone SR. */
static uint16_t busy_symbols(const struct terminal *terminal, struct slot slot)
{
	struct uci_plan plan;
	uint16_t symbols = 0;

	plan_uci(terminal, slot, &plan);
	for (size_t i = 0; i < plan.count; i++)
		if (plan.pucchs[i].ack_bits || plan.pucchs[i].csi_bits)
			symbols |= pucch_symbols(&plan.pucchs[i].resource);
	for (size_t i = 0; i < HARQ_PROCESSES; i++) {
		const struct outgoing_block *block = &terminal->outgoing[i];

		if (block->size && slot_equal(block->grant.footprint.slot, slot))
			symbols |= block->grant.footprint.symbols;
	}
	return symbols;
}

bool terminal_sent_srs(const struct terminal *terminal, struct slot slot, const struct p7_srs *pdu)
{
	return air_is_sounding(pdu, &terminal->truth->config->cell.rrm->carrier,
			       &terminal->member->resources.srs, slot) &&
	       !(busy_symbols(terminal, slot) >> pdu->symbol & 1);
}
