#include "sched/backlog/buffer_status.h"

#include "sched/harq/harq.h"
#include "sched/link_adaptation/probe.h"
#include "sched/ue/drx.h"

enum {
	SR_GRANT_BYTES = 56, /* enough for a small packet, and otherwise for a BSR */
	SMALL_PACKET_BYTES = 128,
	URGENT_PACKET_BYTES = 1600, /* an Ethernet frame and its headers */

	/* A BSR leaves out the RLC and MAC headers, and the next BSR needs room too. */
	HEADER_SHARE = 32,
	HEADER_BYTES = 8,
	SEGMENT_HEADER_BYTES = 5, /* all that the rest of a small packet needs */
};

void buffer_status_reset(struct ue *ue)
{
	backlog_set_uplink(ue, bit_run(0, ue_bearer_count(ue)),
			   (const uint32_t[CONFIG_MAX_BEARERS]){0});
}

/* Whether the round trip of a BSR costs the bearer more than a grant that is too large. */
static bool needs_one_grant(const struct ue *ue, uint32_t index)
{
	const struct bearer *bearer = ue_bearer(ue, UPLINK, index);

	return bearer->tier == TIER_MINI || (bearer->reliable && bearer->service->deadline_ms > 0);
}

void buffer_status_note_packet(struct ue *ue, uint32_t bearer_index, uint32_t bytes)
{
	uint32_t most =
		needs_one_grant(ue, bearer_index) ? URGENT_PACKET_BYTES : SMALL_PACKET_BYTES;

	ue->backlog[UPLINK]->bearers[bearer_index].usual_packet_bytes =
		(uint16_t)(bytes <= most ? MAX(bytes, (uint32_t)HEADER_BYTES) : 0);
}

void buffer_status_note_tb(struct ue *ue, uint32_t harq_id, uint32_t bytes)
{
	struct backlog *backlog = ue->backlog[UPLINK];
	const struct dedicated_config *dedicated = ue_dedicated(ue);
	bool is_due = dedicated->mac.periodic_bsr_ms != MAC_INFINITY &&
		      slot_since(ue->clock->now, backlog->last_tb) > dedicated->mac.periodic_bsr_ms
									     << dedicated->mu;

	backlog->bsr_due = (backlog->bsr_due & ~(1U << harq_id)) | (uint32_t)is_due << harq_id;
	backlog->last_tb = ue->clock->now;
	backlog->granted_bytes += bytes;
	backlog->granted_at_tb[harq_id] = backlog->granted_bytes;
	drx_note_uplink_tb(ue);
}

/* The spare room in a mini-slot bearer's grant: for a BSR, and small packets yet to come. */
static uint32_t spare_bytes(const struct ue *ue, uint32_t index, uint32_t packets)
{
	uint32_t usual = ue->backlog[UPLINK]->bearers[index].usual_packet_bytes;

	if (ue_bearer(ue, UPLINK, index)->tier != TIER_MINI)
		return 0;
	return HEADER_BYTES + (usual <= SMALL_PACKET_BYTES ? packets * usual : 0);
}

/*
 * For data of unknown size: the bearer's usual packet, and the BSR that tells if more has come.
 * The extended profile's TB sizes may be cut to the packet, so that the next is far larger.
 */
static uint32_t guessed_bytes(const struct ue *ue, uint32_t index)
{
	uint32_t usual = ue->backlog[UPLINK]->bearers[index].usual_packet_bytes;
	uint32_t bsr_bytes = ue_dedicated(ue)->extension ? 0 : BSR_SHORT_BYTES;

	return usual ? usual + MAX(spare_bytes(ue, index, 0), bsr_bytes) : SR_GRANT_BYTES;
}

void buffer_status_receive_sr(struct ue *ue, struct slot slot, uint32_t symbol)
{
	uint32_t index = ue->ue_class->sr_bearer;

	probe_hasten(ue, UPLINK);

	/* A PUSCH after the SR has brought a BSR, or will. */
	if (!ue_is_free_from(ue, UPLINK, slot, SLOT_SYMBOLS))
		return;
	drx_receive_sr(ue);
	if (!backlog_has_data(ue, UPLINK, index))
		backlog_set(ue, ue_bearer(ue, UPLINK, index), guessed_bytes(ue, index),
			    slot_symbol_ns(slot, symbol, ue->clock->carrier->mu));
}

/* Whether a BSR has come from a later TB, or may yet. An occasion may be skipped. */
static bool has_later_report(struct ue *ue, uint32_t harq_id)
{
	const struct backlog *backlog = ue->backlog[UPLINK];
	uint64_t granted_then = backlog->granted_at_tb[harq_id];

	FOR_EACH_BIT(id, ue->harq[UPLINK]->busy)
		if (backlog->granted_at_tb[id] > granted_then &&
		    !harq_tb_of(ue, UPLINK, (uint32_t)id).process->is_grant_free)
			return true;
	return backlog->granted_at_bsr > granted_then;
}

/* A link that has failed for long is left to the UE's next SR. */
static void ask_again(struct ue *ue, uint32_t harq_id, uint32_t bearer_index, uint32_t bytes)
{
	if (backlog_has_data(ue, UPLINK, bearer_index) || has_later_report(ue, harq_id) ||
	    probe_is_on(ue, UPLINK, bearer_index))
		return;
	backlog_set(ue, ue_bearer(ue, UPLINK, bearer_index),
		    MAX(bytes, guessed_bytes(ue, bearer_index)), ue->clock->now_ns);
}

/*
 * A BSR that is due is left out only if the TB holds all the data, TS 38.321 5.4.5. Otherwise the
 * grants double until one has room for a padding BSR.
 */
void buffer_status_miss_bsr(struct ue *ue, uint32_t harq_id, uint32_t bearer_index,
			    uint32_t tb_bytes)
{
	if (!(ue->backlog[UPLINK]->bsr_due >> harq_id & 1))
		ask_again(ue, harq_id, bearer_index, 2 * tb_bytes);
}

void buffer_status_lose_tb(struct ue *ue, uint32_t harq_id, uint32_t bearer_index)
{
	ask_again(ue, harq_id, bearer_index, 0);
}

void buffer_status_poll(struct ue *ue)
{
	uint32_t index = ue->ue_class->by_priority[0];

	if (!backlog_has_data(ue, UPLINK, index))
		backlog_set(ue, ue_bearer(ue, UPLINK, index), SR_GRANT_BYTES, ue->clock->now_ns);
}

static uint32_t header_bytes(uint32_t reported_bytes)
{
	return reported_bytes < HEADER_SHARE ? SEGMENT_HEADER_BYTES
					     : reported_bytes / HEADER_SHARE + HEADER_BYTES;
}

/* A packet that an SR's grant cannot hold never comes whole, so the BSR of its rest must tell. */
static void learn_from_rest(struct ue *ue, uint32_t index, uint32_t rest_bytes)
{
	if (!ue->backlog[UPLINK]->bearers[index].usual_packet_bytes && needs_one_grant(ue, index))
		buffer_status_note_packet(ue, index, SR_GRANT_BYTES + rest_bytes);
}

/* A BSR is as old as its TB, so the TBs granted since then come off it, by priority. */
static void receive_bsr(struct ue *ue, uint64_t granted_then, const struct bsr *report)
{
	struct backlog *backlog = ue->backlog[UPLINK];
	uint64_t granted_since = backlog->granted_bytes - granted_then;
	uint32_t bytes[CONFIG_MAX_BEARERS] = {0}, reported = 0;

	if (granted_then < backlog->granted_at_bsr)
		return;
	backlog->granted_at_bsr = granted_then;
	for (size_t i = 0; i < ue_bearer_count(ue); i++) {
		uint32_t index = ue->ue_class->by_priority[i],
			 lcg = ue_bearer(ue, UPLINK, index)->lcg;
		uint32_t covered = (uint32_t)MIN(granted_since, report->bytes[lcg]);

		if (!(ue->ue_class->lcg_leads >> index & 1))
			covered = 0;
		else if (report->known >> lcg & 1)
			bytes[index] = report->bytes[lcg] - covered;
		else if (report->waiting >> lcg & 1 && !backlog_has_data(ue, UPLINK, index))
			bytes[index] =
				SR_GRANT_BYTES; /* a truncated BSR says only that there is data */
		else
			continue;
		granted_since -= covered;
		if (bytes[index]) {
			bytes[index] += header_bytes(bytes[index]) + spare_bytes(ue, index, 1);
			learn_from_rest(ue, index, bytes[index]);
		}
		reported |= 1U << index;
	}
	backlog_set_uplink(ue, reported, bytes);
}

void buffer_status_receive_bsr(struct ue *ue, uint32_t harq_id, const struct bsr *report)
{
	receive_bsr(ue, ue->backlog[UPLINK]->granted_at_tb[harq_id], report);
}

void buffer_status_receive_msg3_bsr(struct ue *ue, const struct bsr *report)
{
	receive_bsr(ue, ue->backlog[UPLINK]->granted_bytes, report);
}
