#include "sched/feedback.h"

#include "sched/access.h"
#include "sched/ack.h"
#include "sched/backlog.h"
#include "sched/outcome.h"
#include "sched/reach.h"
#include "sched/standing.h"
#include "sched/waiting.h"

enum {
	FAINTEST_SR_DB = -10
};

/* What a codebook says of one PDSCH. */
struct answer {
	bool heard, alone;
	uint32_t acked; /* a bit for each group */
};

static bool count_unexpected(struct cell *cell)
{
	cell->stats->unexpected_feedback++;
	return false;
}

/* The record of a slot that has been scheduled and whose feedback is not overdue. */
static struct uplink_slot *awaited_slot(const struct cell *cell, struct slot slot)
{
	if (slot_before(slot, cell->unexpired) || slot_before(cell->now, slot))
		return NULL;
	return cell_find_uplink(cell, slot);
}

/*
 * `acked` has a bit for each group. A UE also fills the place of a DCI that it missed with NACKs,
 * so only an ACK proves that it has the DCI, or a PUCCH that answers nothing else.
 */
static void take_ack(struct cell *cell, struct ue *ue, uint32_t harq, uint32_t acked, bool alone)
{
	struct harq_block *block = &ue->link[DOWNLINK].harq.block[harq];
	uint32_t cbgs = ue_route(ue, DOWNLINK, block->bearer)->cbgs;
	uint8_t all = harq_all_cbgs(block, cbgs);

	if (acked & all)
		block->pending_cbgs = (uint8_t)(all & ~acked);
	if (cbgs && (acked & all || alone))
		block->size_known = true;
	outcome_apply(cell, ue, DOWNLINK, harq,
		      block->pending_cbgs ? OUTCOME_FAILED : OUTCOME_DECODED);
}

/* An ACK proves that the UE has an activation or a release, but a retransmission's ACK does not. */
static bool confirms_standing(const struct ue_link *link, uint32_t harq)
{
	if (harq >= HARQ_PROCESSES)
		return harq == ACK_RELEASE && link->standing.state == STANDING_RELEASED;
	return link->standing.state == STANDING_ACTIVATED && link->harq.block[harq].grant_free &&
	       link->harq.block[harq].rounds == 1;
}

static void take_answer(struct cell *cell, struct ue *ue, uint32_t harq,
			const struct answer *answer)
{
	if (answer->acked && ue->resources.cs_rnti && confirms_standing(&ue->link[DOWNLINK], harq))
		standing_confirm(cell, ue, DOWNLINK);
	if (harq >= HARQ_PROCESSES)
		return;
	if (answer->heard)
		take_ack(cell, ue, harq, answer->acked, answer->alone);
	else
		outcome_apply(cell, ue, DOWNLINK, harq, OUTCOME_UNHEARD);
}

/* A codebook of the wrong length is lost, never misread. */
static void take_acks(struct cell *cell, struct ack_group *group, const struct bits *acks,
		      bool on_pusch)
{
	struct ue *ue = &cell->ues[group->ue];
	/* The DAI of an uplink grant makes the UE answer even a lone DCI that it has missed. */
	struct answer answer = {.heard = acks && acks->count == ack_bits(group, ue_radio(ue)),
				.alone = !on_pusch && group->count[CODEBOOK_BLOCKS] +
								      group->count[CODEBOOK_CBGS] ==
							      1};
	uint32_t at = 0;

	group->answered = true;
	for (size_t codebook = 0; codebook < CODEBOOKS; codebook++) {
		uint32_t width = codebook == CODEBOOK_CBGS ? ue_radio(ue)->pxsch[DOWNLINK].cbgs : 1;

		for (size_t i = 0; i < group->count[codebook]; i++, at += width) {
			answer.acked =
				answer.heard ? bits_mirror(bits_read(acks, at, width), width) : 0;
			take_answer(cell, ue, group->harq[codebook][i], &answer);
		}
	}
	answer.acked = answer.heard && group->has_sps ? bits_read(acks, at, 1) : 0;
	if (group->has_sps)
		take_answer(cell, ue, group->sps_harq, &answer);
}

/* Noise passes for a lone SR now and then, and an urgent grant for it might puncture others. */
static bool is_false_alarm(const struct ue *ue, const struct reception *reception,
			   const struct uci_report *report)
{
	return !report->has_acks && !report->has_csi && reception->has_snr &&
	       reception->snr_db <= FAINTEST_SR_DB &&
	       sight_was_silent(&ue->uplink, reception->snr_db);
}

/* A report without its second part still has its CQI. */
static void take_csi(struct cell *cell, struct ue *ue, const struct csi_format *format,
		     const struct uci_report *uci)
{
	float rate = waiting_rate(cell, ue, DOWNLINK);
	struct csi_report report;

	if (format->quantity != CSI_CQI || !csi_unpack(format, &uci->csi, &report))
		return;
	if (!csi_unpack_part_2(format, &uci->csi_2, &report))
		report.beam = ue->downlink.beam;
	sight_take_report(&ue->downlink, &cell->rbgs, &format->subbands, &ue->group->cqi_scale,
			  &report);
	if (slot_before(ue->csi_slot, cell->now))
		ue->csi_slot = cell->now;
	if (waiting_rate(cell, ue, DOWNLINK) != rate)
		waiting_update(cell, ue, DOWNLINK);
	reach_follow_sight(cell, ue);
	if (!(ue->link[DOWNLINK].probed | ue->link[UPLINK].probed) || ue->downlink.distrust ||
	    report.cqi == 0)
		return;
	for (enum direction direction = 0; direction < DIRECTIONS; direction++)
		reach_take_sign(cell, ue, direction);
}

static bool awaits(const struct scheduled_pucch *planned, const struct reception *reception,
		   const struct uci_report *report)
{
	return planned->rnti == reception->rnti && !planned->answered &&
	       report->has_acks == (planned->pucch.ack_bits > 0) &&
	       report->has_csi == (planned->pucch.csi_bits > 0);
}

static struct scheduled_pucch *find_pucch(struct uplink_slot *uplink,
					  const struct reception *reception,
					  const struct uci_report *report)
{
	size_t count = uplink ? uplink->pucch_count : 0;

	if (reception->handle < count &&
	    awaits(&uplink->pucchs[reception->handle], reception, report))
		return &uplink->pucchs[reception->handle];
	for (size_t i = 0; i < count; i++)
		if (awaits(&uplink->pucchs[i], reception, report))
			return &uplink->pucchs[i];
	return NULL;
}

bool cell_receive_uci(struct cell *cell, const struct reception *reception,
		      const struct uci_report *report)
{
	struct uplink_slot *uplink = awaited_slot(cell, reception->slot);
	struct scheduled_pucch *planned = find_pucch(uplink, reception, report);
	struct ue *ue;

	if (!planned)
		return count_unexpected(cell);
	planned->answered = true;
	if (planned->ue_index == NO_UE) {
		access_take_ack(cell, planned->rnti,
				report->acks.count == 1 && bits_read(&report->acks, 0, 1));
		return true;
	}
	ue = &cell->ues[planned->ue_index];
	if (is_false_alarm(ue, reception, report))
		return true;
	/* Noise can pass for an SR or a few bits, but seldom for a report. */
	if (report->csi.count)
		ue->heard = cell->now;
	if (reception->has_snr && !planned->on_pusch &&
	    (report->acks.count || report->csi.count || report->sr)) {
		sight_take_snr(&ue->uplink, reception->snr_db);
		power_measure(&ue->pucch_power, reception->snr_db);
	}
	if (report->has_acks)
		take_acks(cell, &uplink->acks[planned->ack_group], &report->acks,
			  planned->on_pusch);
	if (report->has_csi)
		take_csi(cell, ue,
			 planned->aperiodic ? &ue_radio(ue)->uci.aperiodic : &ue_radio(ue)->csi,
			 report);
	if (report->sr && planned->pucch.sr)
		backlog_take_sr(cell, ue, reception->slot, planned->pucch.resource.start_symbol);
	return true;
}

/* Marks the PUSCH as answered. */
static const struct transmission *claim_pusch(struct cell *cell, const struct reception *reception,
					      uint32_t harq)
{
	struct uplink_slot *uplink = awaited_slot(cell, reception->slot);

	for (size_t i = 0; uplink && i < uplink->pusch_count; i++) {
		struct scheduled_pusch *planned = &uplink->puschs[i];
		const struct transmission *sent = &planned->transmission;

		if (sent->rnti == reception->rnti && sent->harq == harq && !planned->answered) {
			planned->answered = true;
			return sent;
		}
	}
	count_unexpected(cell);
	return NULL;
}

/* The UE had nothing to send, so there is nothing to resend. */
static void skip_occasion(struct cell *cell, const struct transmission *sent)
{
	struct ue *ue = &cell->ues[sent->ue_index];

	harq_release(&ue->link[UPLINK].harq, sent->harq);
	standing_take_occasion(cell, ue, false);
}

static void close_pusch(struct cell *cell, const struct transmission *sent,
			const struct reception *reception, enum outcome outcome)
{
	struct ue *ue = &cell->ues[sent->ue_index];
	struct harq_block *block = &ue->link[UPLINK].harq.block[sent->harq];
	uint32_t layers = count_bits(sent->ports.ports) + sent->other_layers;

	if (sent->grant_free && outcome == OUTCOME_FAILED &&
	    sight_was_silent(&ue->uplink, reception->snr_db)) {
		skip_occasion(cell, sent);
		return;
	}
	if (sent->grant_free)
		standing_take_occasion(cell, ue, true);
	if (reception->has_snr) {
		float snr_db = sight_single_layer_db(&ue->uplink, sent->codeword, layers,
						     reception->snr_db);

		if (outcome == OUTCOME_FAILED && sight_was_silent(&ue->uplink, snr_db))
			outcome = OUTCOME_UNHEARD;
		else if (sent->codeword == 0)
			power_measure(&ue->pusch_power, reception->snr_db);
		if (sent->codeword == 0)
			sight_take_snr(&ue->uplink, snr_db);
		/* It was heard, so the UE has the DCI. */
		block->size_known |= outcome == OUTCOME_FAILED && layers > 1;
	}
	outcome_apply(cell, ue, UPLINK, sent->harq, outcome);
}

/* A group that has passed proves that the UE has the DCI, and need not come again. */
static void take_verdicts(struct harq_block *block, uint32_t max_groups,
			  struct code_block_crcs verdicts)
{
	uint8_t all = harq_all_cbgs(block, max_groups), failed = 0;

	if (!max_groups || verdicts.count != block->code_blocks.count)
		return;
	FOR_EACH_BIT(group, all) {
		struct cbg_span span = cbg_span(verdicts.count, max_groups, (uint32_t)group);

		for (uint32_t i = span.first; i < (uint32_t)span.first + span.count; i++)
			failed |= (uint8_t)((verdicts.failed[i / 8] >> (i % 8) & 1) << group);
	}
	if (!failed) {
		harq_start_over(block, max_groups); /* only the block's own CRC has failed */
	} else if (failed != all) {
		block->pending_cbgs = failed;
		block->size_known = true;
	}
}

bool cell_receive_crc_failure(struct cell *cell, const struct reception *reception, uint32_t harq,
			      struct code_block_crcs verdicts)
{
	const struct transmission *sent = claim_pusch(cell, reception, harq);
	struct ue *ue;

	if (!sent)
		return false;
	if (sent->common) {
		access_take_msg3_failure(cell, sent->rnti);
		return true;
	}
	ue = &cell->ues[sent->ue_index];
	take_verdicts(&ue->link[UPLINK].harq.block[harq], ue_route(ue, UPLINK, sent->bearer)->cbgs,
		      verdicts);
	close_pusch(cell, sent, reception, OUTCOME_FAILED);
	return true;
}

const struct transmission *cell_receive_tb(struct cell *cell, const struct reception *reception,
					   uint32_t harq)
{
	const struct transmission *sent = claim_pusch(cell, reception, harq);

	if (sent && !sent->common)
		close_pusch(cell, sent, reception, OUTCOME_DECODED);
	return sent;
}

bool cell_receive_srs(struct cell *cell, const struct reception *reception, const uint8_t *half_db,
		      uint32_t prbs)
{
	struct uplink_slot *uplink = awaited_slot(cell, reception->slot);

	for (size_t i = 0;
	     uplink && prbs == cell->carrier->srs.prbs.count && i < uplink->sounding_count; i++) {
		struct scheduled_srs *planned = &uplink->soundings[i];
		struct uplink_sight *sight = &cell->ues[planned->ue_index].uplink;

		if (planned->rnti != reception->rnti || planned->answered)
			continue;
		planned->answered = true;
		if (!sight_was_silent(sight, reception->snr_db)) {
			sight_take_sounding(sight, &cell->rbgs, cell->carrier->srs.prbs, half_db);
			sight->sounded = reception->slot;
		}
		return true;
	}
	return count_unexpected(cell);
}

void cell_receive_phr(struct cell *cell, uint32_t ue_index, int32_t headroom_db)
{
	cell->ues[ue_index].at_full_power = headroom_db <= 0;
}

/* For one UE, or with NULL for all. */
static void expire_slot(struct cell *cell, struct uplink_slot *uplink, const struct ue *ue)
{
	for (size_t i = 0; i < uplink->ack_count; i++)
		if (!uplink->acks[i].answered && (!ue || uplink->acks[i].ue == ue->index))
			take_acks(cell, &uplink->acks[i], NULL, false);
	for (size_t i = 0; i < uplink->pusch_count; i++) {
		const struct transmission *sent = &uplink->puschs[i].transmission;

		if (uplink->puschs[i].answered || sent->common ||
		    (ue && sent->ue_index != ue->index))
			continue;
		uplink->puschs[i].answered = true;
		if (sent->grant_free)
			skip_occasion(cell, sent);
		else
			outcome_apply(cell, &cell->ues[sent->ue_index], UPLINK, sent->harq,
				      OUTCOME_UNHEARD);
	}
}

void feedback_expire_early(struct cell *cell, const struct ue *ue, struct slot first)
{
	for (struct slot slot = cell->unexpired; slot_before(slot, first); slot.count++) {
		struct uplink_slot *uplink = cell_find_uplink(cell, slot);

		if (uplink)
			expire_slot(cell, uplink, ue);
	}
}

void feedback_expire(struct cell *cell, struct slot first)
{
	int64_t overdue = MIN(slot_since(first, cell->unexpired), (int64_t)CELL_HORIZON_SLOTS);

	for (int64_t i = 0; i < overdue; i++) {
		struct uplink_slot *uplink = cell_find_uplink(cell, slot_add(cell->unexpired, i));

		if (uplink)
			expire_slot(cell, uplink, NULL);
	}
	if (overdue > 0)
		cell->unexpired = first;
}

void feedback_forget(struct cell *cell, const struct ue *ue)
{
	for (struct slot slot = cell->unexpired; !slot_before(cell->now, slot); slot.count++) {
		struct uplink_slot *uplink = cell_find_uplink(cell, slot);

		for (size_t i = 0; uplink && i < uplink->pucch_count; i++)
			uplink->pucchs[i].answered |= uplink->pucchs[i].ue_index == ue->index;
		for (size_t i = 0; uplink && i < uplink->sounding_count; i++)
			uplink->soundings[i].answered |= uplink->soundings[i].ue_index == ue->index;
	}
}
