/* What a UE sends: uplink HARQ (TS 38.321 5.4.2) and control information (TS 38.213 9). */
#include <stdlib.h>
#include <string.h>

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
	struct mac_pdu_writer writer;

	if (!make_room(block, grant->tbs_bits / 8))
		return;
	block->size = grant->tbs_bits / 8;
	block->blocks = ue_grant_code_blocks(grant);
	block->arrived = false;
	block->serial = ++terminal->serial;
	writer = (struct mac_pdu_writer){.block = block->bytes, .size = block->size};
	outflow_fill(terminal->outflow, &block->load, &writer, now_ns);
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
}

struct outgoing_block *terminal_sent_pusch(struct terminal *terminal, struct slot slot,
					   const struct air_pusch *pusch)
{
	struct outgoing_block *block = &terminal->outgoing[pusch->pdu.data.harq % HARQ_PROCESSES];

	if (!block->size || !slot_equal(block->grant.footprint.slot, slot) ||
	    ue_grant_pusch_difference(&block->grant, pusch))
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

static bool plans_pucch(const struct member *member, struct slot slot,
			const struct codebook_report *report, const struct pucch *pucch)
{
	struct uci_due due = roster_uci_due(member, slot);
	struct pucch planned[PUCCH_MAX_PER_SLOT];
	size_t count;

	if (report->resource < member->radio->ack_banks[member->seat.ack_bank].count) {
		due.ack_bits = report->bits.count;
		due.ack_resource = report->resource;
	}
	count = pucch_resolve(member->radio, &member->seat, due, planned);
	for (size_t i = 0; i < count; i++)
		if (air_same_pucch(&planned[i], pucch))
			return true;
	return false;
}

static struct bits report_csi(struct terminal *terminal, struct slot slot)
{
	struct csi_report report = meter_report(terminal->meter, terminal->fading[DOWNLINK], slot);

	terminal->stats.cqi = report.cqi;
	return csi_pack(&terminal->member->radio->csi, &report);
}

bool terminal_sent_pucch(struct terminal *terminal, struct slot slot, const struct pucch *pucch,
			 struct terminal_uci *uci)
{
	const struct radio *radio = terminal->member->radio;
	struct codebook_report report = codebook_report(
		&terminal->codebook, slot.count * SLOT_SYMBOLS, radio->link[DOWNLINK].cbgs);

	*uci = (struct terminal_uci){0};
	if (!plans_pucch(terminal->member, slot, &report, pucch))
		return false;
	if (pucch->ack_bits)
		uci->acks = report.bits;
	if (pucch->csi_bits)
		uci->csi = report_csi(terminal, slot);
	uci->sr =
		pucch->sr &&
		outflow_wants_grant(terminal->outflow,
				    slot_symbol_ns(slot, pucch->resource.start_symbol, radio->mu));
	return pucch->ack_bits || pucch->csi_bits || uci->sr;
}
