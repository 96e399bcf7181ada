#include "sched/backlog.h"

#include "sched/reach.h"
#include "sched/waiting.h"

enum {
	SR_GRANT_BYTES = 56, /* enough for a small packet, and otherwise for a buffer report */
	SMALL_PACKET_BYTES = 128,

	/* A report leaves out the RLC and MAC headers, and the next report needs room too. */
	HEADER_SHARE = 32,
	HEADER_BYTES = 8,
	SEGMENT_HEADER_BYTES = 5, /* all that the rest of a small packet needs */
};

void cell_receive_packet_size(struct cell *cell, uint32_t ue_index, uint32_t bearer, uint32_t bytes)
{
	cell->ues[ue_index].link[UPLINK].flows[bearer].usual_bytes =
		(uint16_t)(bytes <= SMALL_PACKET_BYTES ? MAX(bytes, (uint32_t)HEADER_BYTES) : 0);
}

/*
 * A UE whose buffer never empties sends no new SR, so what a grant leaves behind may wait for a
 * periodic report. An urgent bearer's grants leave room for reports, and for a packet in the
 * meantime.
 */
static uint32_t spare_bytes(const struct ue *ue, uint32_t bearer, uint32_t packets)
{
	if (ue_route(ue, UPLINK, bearer)->tier != TIER_MINI)
		return 0;
	return HEADER_BYTES + packets * ue->link[UPLINK].flows[bearer].usual_bytes;
}

void backlog_take_sr(struct cell *cell, struct ue *ue, struct slot slot, uint32_t symbol)
{
	uint32_t bearer = ue->group->by_priority[0],
		 usual = ue->link[UPLINK].flows[bearer].usual_bytes;

	reach_take_sign(cell, ue, UPLINK);
	/* A PUSCH after it has brought a buffer report, or will. */
	if (!ue_is_free_from(ue, UPLINK, slot, SLOT_SYMBOLS) ||
	    ue->link[UPLINK].waiting >> bearer & 1)
		return;
	waiting_set_backlog(ue, UPLINK, bearer,
			    usual ? usual + spare_bytes(ue, bearer, 0) : SR_GRANT_BYTES,
			    slot_symbol_ns(slot, symbol, cell->carrier->mu));
	waiting_update(cell, ue, UPLINK);
}

static uint32_t header_bytes(uint32_t reported_bytes)
{
	return reported_bytes < HEADER_SHARE ? SEGMENT_HEADER_BYTES
					     : reported_bytes / HEADER_SHARE + HEADER_BYTES;
}

/* The report is as old as its block, so the blocks granted since then come off it. */
void cell_receive_bsr(struct cell *cell, const struct transmission *carrier,
		      const struct bsr *report)
{
	struct ue *ue = &cell->ues[carrier->ue_index];
	struct ue_link *link = &ue->link[UPLINK];
	uint64_t mark = link->harq.block[carrier->harq].granted_mark;
	uint64_t granted = ue->granted_bytes - mark;

	if (mark < ue->reported_mark)
		return;
	ue->reported_mark = mark;
	for (size_t i = 0; i < ue->group->config->bearer_count; i++) {
		uint32_t bearer = ue->group->by_priority[i], group = bearer + 1;
		uint32_t bytes = report->bytes[group], covered = (uint32_t)MIN(granted, bytes);
		bool waited = link->waiting >> bearer & 1;

		if (!(report->known >> group & 1)) {
			if (waited || !(report->waiting >> group & 1))
				continue;
			bytes = SR_GRANT_BYTES;
		}
		granted -= covered;
		bytes -= covered;
		if (bytes)
			bytes += header_bytes(bytes) + spare_bytes(ue, bearer, 1);
		waiting_set_backlog(ue, UPLINK, bearer, bytes,
				    waited ? link->flows[bearer].oldest_ns : cell->now_ns);
	}
	waiting_update(cell, ue, UPLINK);
}

void cell_receive_crnti_msg3(struct cell *cell, uint32_t ue_index)
{
	backlog_take_sr(cell, &cell->ues[ue_index], cell->now, 0);
}
