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

static void build_block(struct terminal *terminal, struct outgoing_block *block,
			const struct ue_grant *grant, int64_t now_ns)
{
	struct outflow_grant fill = {
		now_ns,
		symbols_ns(ue_grant_end(grant) + OUTBOX_DELAY_SYMBOLS, terminal->member->radio->mu),
		transmitter_headroom(&terminal->transmitter)};
	struct mac_pdu_writer writer;

	if (!make_room(block, grant->tbs_bits / 8))
		return;
	block->size = grant->tbs_bits / 8;
	block->blocks = ue_grant_code_blocks(grant);
	block->arrived = false;
	block->serial = ++terminal->serial;
	writer = (struct mac_pdu_writer){.block = block->bytes, .size = block->size};
	outflow_fill(terminal->outflow, &block->load, &writer, &fill);
}

/* The MAC PDU is put together as soon as the grant is read. */
void terminal_take_grant(struct terminal *terminal, const struct ue_grant *grant)
{
	struct outgoing_block *block = &terminal->outgoing[grant->dci.harq];
	int64_t now_ns = symbols_ns(air_end(grant->dci_slot, grant->pdcch_symbols),
				    terminal->member->radio->mu);

	if (block->ndi != grant->dci.ndi ||
	    (grant->tbs_bits && grant->tbs_bits != block->size * 8)) {
		outflow_catch_up(terminal->outflow, now_ns);
		outflow_resolve(terminal->outflow, &block->load, false, now_ns);
		block->size = 0;
	}
	if (!block->size && grant->tbs_bits)
		build_block(terminal, block, grant, now_ns);
	block->ndi = grant->dci.ndi;
	block->grant = *grant;
	block->exposure = transmitter_exposure(&terminal->transmitter, TRANSMITTER_PUSCH,
					       grant->footprint.slot);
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

void terminal_block_arrived(struct terminal *terminal, uint32_t harq, struct p7_bytes bytes,
			    int64_t now_ns)
{
	struct outgoing_block *block = &terminal->outgoing[harq % HARQ_PROCESSES];

	if (block->arrived || !block->size || bytes.size != block->size ||
	    memcmp(bytes.data, block->bytes, bytes.size) != 0)
		return;
	block->arrived = true;
	inbox_take(terminal->inbox[UPLINK], bytes, now_ns);
	outflow_resolve(terminal->outflow, &block->load, true, now_ns);
}

/* The PUCCHs that a UE sends in a slot, for the DCIs that it has heard so far. */
struct uci_plan {
	struct bits acks[PUCCH_MAX_SUBSLOTS];
	struct pucch pucchs[PUCCH_MAX_PER_SLOT];
	size_t count;
};

static void plan_uci(const struct terminal *terminal, struct slot slot, struct uci_plan *plan)
{
	const struct member *member = terminal->member;
	const struct radio *radio = member->radio;
	struct uci_due due = roster_uci_due(member, slot);

	for (uint32_t i = 0, start = 0; start < SLOT_SYMBOLS;
	     i++, start += radio->subslot_symbols) {
		int64_t occasion = slot.count * SLOT_SYMBOLS + start;
		struct codebook_report report;

		if (occasion > terminal->codebook.last_occasion)
			break;
		report = codebook_report(&terminal->codebook, occasion, radio->link[DOWNLINK].cbgs);
		plan->acks[i] = report.bits;
		if (report.resource < radio->ack_banks[member->seat.ack_bank].count)
			due.acks[i] = (struct ack_due){report.bits.count, report.resource};
	}
	plan->count = pucch_resolve(radio, &member->seat, due, plan->pucchs);
}

static const struct pucch *find_pucch(const struct uci_plan *plan, const struct pucch *pucch)
{
	for (size_t i = 0; i < plan->count; i++)
		if (air_same_pucch(&plan->pucchs[i], pucch))
			return &plan->pucchs[i];
	return NULL;
}

static struct bits report_csi(struct terminal *terminal, struct slot slot)
{
	struct csi_report report = meter_report(terminal->meter, terminal->fading[DOWNLINK], slot);

	report.beam = terminal->bearing.best;
	terminal->stats.cqi = report.cqi;
	return csi_pack(&terminal->member->radio->csi, &report);
}

static bool wants_grant(struct terminal *terminal, struct slot slot, const struct pucch *pucch)
{
	return pucch->sr && outflow_wants_grant(terminal->outflow,
						slot_symbol_ns(slot, pucch->resource.start_symbol,
							       terminal->member->radio->mu));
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
	return air_is_sounding(pdu, &terminal->truth->config->plan->carrier,
			       &terminal->member->seat.srs, slot) &&
	       !(busy_symbols(terminal, slot) >> pdu->symbol & 1);
}
