#include "sched/feedback.h"

#include "sched/backlog/backlog.h"
#include "sched/backlog/buffer_status.h"
#include "sched/class_change.h"
#include "sched/link_adaptation/link.h"
#include "sched/link_adaptation/probe.h"
#include "sched/pucch/harq_ack.h"
#include "sched/result/awaited.h"
#include "sched/sps/configured_grant.h"
#include "sched/sps/sps.h"
#include "sched/state.h"
#include "sched/ue/drx.h"

enum {
	FAINTEST_SR_DB = -10
};

static bool count_unexpected(struct cell *cell)
{
	cell->stats->unexpected_feedback++;
	return false;
}

/* ---- The outcome of a round, in either direction ---- */

/* A punctured round, and a retransmission, tell nothing of the MCS that was chosen. */
static void adapt_link(struct cell *cell, const struct harq_tb *tb, bool failed)
{
	const struct harq_process *process = tb->process;
	const struct bearer *bearer = tb->bearer;

	harq_count_bler(tb,
			&cell->stats->services[bearer->service_index].flow[bearer->direction].bler,
			failed);
	if (process->rounds == 1 && !process->punctured_cbgs)
		link_receive_first_outcome(tb->ue, bearer, &process->first, process->olla_steps,
					   failed);
}

/* Hands it to DRX, OLLA and link probing, and last to HARQ, which frees or queues the TB. */
static void receive_outcome(struct cell *cell, const struct harq_tb *tb, enum harq_outcome outcome)
{
	const struct harq_process *process = tb->process;

	if (process->rounds == 1 && (outcome == HARQ_ACK || process->ue_knows_tbs))
		drx_restart_inactivity_timer(tb->ue, process->dci_slot);
	if (outcome != HARQ_DTX)
		adapt_link(cell, tb, outcome == HARQ_NACK);
	if (outcome == HARQ_ACK) {
		float share = probe_receive_success(tb->ue, tb->bearer);

		if (share < 1)
			backlog_scale_served(tb->ue, tb->bearer->direction, share);
		ue_note_heard(tb->ue);
	} else {
		probe_receive_failure(tb->ue, tb->bearer, process->dci_slot);
	}
	retx_queue_receive_outcome(&cell->retx, tb, outcome);
	if (outcome != HARQ_ACK && tb->bearer->direction == UPLINK && !process->is_grant_free &&
	    !harq_is_busy(tb->ue, UPLINK, tb->id))
		buffer_status_lose_tb(tb->ue, tb->id, tb->bearer->index);
}

/* ---- UCI ---- */

/* The uplink DAI makes a UE answer on a PUSCH even a lone DCI that it has missed. */
static void receive_harq_ack(struct cell *cell, struct ue *ue,
			     const struct codebook_answers *answers, bool on_pusch)
{
	bool is_alone = answers->dci_count == 1 && !on_pusch;

	for (const struct codebook_answer *answer = answers->list;
	     answer < answers->list + answers->count; answer++) {
		struct harq_tb tb;

		if (answer->acked_cbgs)
			sps_receive_ack(&cell->grant_free, ue, answer->id);
		if (answer->id >= HARQ_PROCESSES)
			continue;
		tb = harq_tb_of(ue, DOWNLINK, answer->id);
		receive_outcome(cell, &tb,
				answers->is_heard
					? harq_receive_ack_bits(&tb, answer->acked_cbgs, is_alone)
					: HARQ_DTX);
	}
}

/* A false SR: noise passes for a lone one now and then, and an urgent grant for it might pre-empt.
 */
static bool is_false_sr(const struct ue *ue, const struct reception *reception,
			const struct uci_report *report)
{
	return !report->has_acks && !report->has_csi && reception->has_snr &&
	       reception->snr_db <= FAINTEST_SR_DB &&
	       ul_channel_is_dtx(&ue->link->ul, reception->snr_db);
}

static void follow_csi_activation(struct ue *ue, const struct codebook_answers *answers,
				  struct slot slot)
{
	for (const struct codebook_answer *answer = answers->list;
	     !ue->pucch->sp_csi.is_believed && answer < answers->list + answers->count; answer++)
		if (answer->acked_cbgs && answer->id < HARQ_PROCESSES &&
		    !harq_is_busy(ue, DOWNLINK, answer->id))
			sp_csi_receive_ack(&ue->pucch->sp_csi, ue, answer->id, slot);
}

static void receive_csi(struct ue *ue, const struct scheduled_pucch *scheduled, struct slot slot,
			const struct uci_report *report)
{
	const struct dedicated_config *dedicated = ue_dedicated(ue);
	bool semi_persistent = scheduled->pucch.semi_persistent;

	if (!scheduled->aperiodic)
		sp_csi_receive_report(&ue->pucch->sp_csi, slot, semi_persistent,
				      report->csi.count > 0);
	link_receive_csi(ue,
			 scheduled->aperiodic ? &dedicated->uci.aperiodic
					      : dedicated_pucch_csi(dedicated, semi_persistent),
			 &report->csi, &report->csi_2);
}

static void receive_ue_uci(struct cell *cell, const struct scheduled_pucch *scheduled,
			   const struct reception *reception, const struct uci_report *report)
{
	struct ue *ue = &cell->ues[scheduled->ue_index];
	struct codebook_answers answers;

	if (is_false_sr(ue, reception, report))
		return;

	/* Only CSI shows that the UE is there. Noise can pass for an SR or a few bits. */
	if (report->csi.count)
		ue_note_heard(ue);
	if (reception->has_snr && !scheduled->on_pusch &&
	    (report->acks.count || report->csi.count || report->sr))
		link_receive_pucch_snr(ue, reception->snr_db);
	else if (report->has_acks && !report->acks.count && !scheduled->on_pusch)
		link_miss_pucch(ue);
	if (report->has_acks) {
		harq_ack_receive(&cell->pucch, reception->slot, scheduled, &report->acks, &answers);
		receive_harq_ack(cell, ue, &answers, scheduled->on_pusch);
		follow_csi_activation(ue, &answers, reception->slot);
	}
	if (report->has_csi &&
	    !slot_before(reception->slot, cell->class_changes[ue->index].changed))
		receive_csi(ue, scheduled, reception->slot, report);
	if (report->sr && scheduled->pucch.sr) {
		buffer_status_receive_sr(ue, reception->slot,
					 scheduled->pucch.resource.start_symbol);
		forecast_receive_sr(&cell->forecaster, ue);
		cg_receive_sr(&cell->grant_free, ue, reception->slot);
	}
}

bool cell_receive_uci(struct cell *cell, const struct reception *reception,
		      const struct uci_report *report)
{
	const struct uci_identity identity = {reception->slot, reception->rnti, reception->handle,
					      report->has_acks, report->has_csi};
	const struct scheduled_pucch *scheduled = awaited_claim_pucch(&cell->result, &identity);

	if (!scheduled)
		return count_unexpected(cell);
	if (scheduled->ue_index == NO_UE)
		ra_receive_msg4_ack(&cell->ra, scheduled->rnti,
				    report->acks.count == 1 && bits_read(&report->acks, 0, 1));
	else
		receive_ue_uci(cell, scheduled, reception, report);
	return true;
}

bool cell_receive_srs(struct cell *cell, const struct reception *reception, const uint8_t *half_db,
		      uint32_t prbs)
{
	const struct scheduled_srs *srs = NULL;

	if (prbs == cell->params.carrier->srs.prbs.count)
		srs = awaited_claim_srs(&cell->result, reception->slot, reception->rnti);
	if (!srs)
		return count_unexpected(cell);
	link_receive_srs(&cell->ues[srs->ue_index], reception->slot, reception->snr_db, half_db);
	return true;
}

/* ---- PUSCH ---- */

static struct harq_tb uplink_tb(struct cell *cell, const struct transmission *sent)
{
	return harq_tb_of(&cell->ues[sent->ue_index], UPLINK, sent->harq);
}

/* The UE has skipped a configured grant's occasion, so there is nothing to resend. */
static void skip_occasion(struct cell *cell, const struct harq_tb *tb)
{
	harq_release(tb);
	cg_receive_occasion(&cell->grant_free, tb->ue, false);
}

static void receive_pusch(struct cell *cell, const struct transmission *sent,
			  const struct reception *reception, enum harq_outcome outcome)
{
	struct harq_tb tb = uplink_tb(cell, sent);
	bool failed = outcome == HARQ_NACK;

	forecast_receive_tb(&cell->forecaster, sent->ue_index, tb.process->dci_slot);
	if (sent->grant_free && failed && ul_channel_is_dtx(&tb.ue->link->ul, reception->snr_db)) {
		skip_occasion(cell, &tb);
		return;
	}
	if (sent->grant_free)
		cg_receive_occasion(&cell->grant_free, tb.ue, true);
	if (reception->has_snr) {
		if (!link_receive_pusch_snr(tb.ue, sent, reception->snr_db, failed))
			outcome = HARQ_DTX;
		else if (failed && count_bits(sent->ports.ports) + sent->other_layers > 1)
			harq_note_dci_received(&tb);
	}
	receive_outcome(cell, &tb, outcome);
}

bool cell_receive_crc_failure(struct cell *cell, const struct reception *reception, uint32_t harq,
			      struct code_block_crcs crcs)
{
	const struct transmission *sent =
		awaited_claim_pusch(&cell->result, reception->slot, reception->rnti, harq);
	struct harq_tb tb;

	if (!sent)
		return count_unexpected(cell);
	if (sent->common) {
		ra_receive_msg3_failure(&cell->ra, sent->rnti);
		return true;
	}
	tb = uplink_tb(cell, sent);
	harq_receive_code_block_crcs(&tb, crcs.count, crcs.failed);
	receive_pusch(cell, sent, reception, HARQ_NACK);
	return true;
}

const struct transmission *cell_receive_tb(struct cell *cell, const struct reception *reception,
					   uint32_t harq)
{
	const struct transmission *sent =
		awaited_claim_pusch(&cell->result, reception->slot, reception->rnti, harq);

	if (!sent)
		count_unexpected(cell);
	if (!sent || sent->common)
		return sent;
	if (cell->ues[sent->ue_index].resources.cs_rnti)
		cg_receive_probe(&cell->ues[sent->ue_index],
				 slot_add(reception->slot, -sent->tdra.k2),
				 uplink_tb(cell, sent).process->rounds == 1);
	receive_pusch(cell, sent, reception, HARQ_ACK);
	return sent;
}

/* ---- What a TB held ---- */

void cell_receive_bsr(struct cell *cell, const struct transmission *sent, const struct bsr *report)
{
	struct ue *ue = &cell->ues[sent->ue_index];
	bool has_report = report->known || report->waiting;

	if (has_report && sent->common)
		buffer_status_receive_msg3_bsr(ue, report);
	else if (has_report)
		buffer_status_receive_bsr(ue, sent->harq, report);
	else if (!sent->common && !sent->grant_free)
		buffer_status_miss_bsr(ue, sent->harq, uplink_tb(cell, sent).bearer->index,
				       sent->tb_bytes);
}

void cell_receive_phr(struct cell *cell, uint32_t ue_index, int32_t headroom_db)
{
	link_receive_phr(&cell->ues[ue_index], headroom_db);
}

void cell_receive_cg_confirmation(struct cell *cell, uint32_t ue_index)
{
	grant_free_confirm(&cell->grant_free, &cell->ues[ue_index], UPLINK);
}

void cell_receive_data(struct cell *cell, struct slot slot, uint32_t ue_index, uint32_t bearer)
{
	cg_receive_data(&cell->grant_free, &cell->ues[ue_index], slot, bearer);
	forecast_receive_data(&cell->forecaster, &cell->ues[ue_index], bearer);
}

void cell_receive_packet_size(struct cell *cell, uint32_t ue_index, uint32_t bearer, uint32_t bytes)
{
	buffer_status_note_packet(&cell->ues[ue_index], bearer, bytes);
}

/* ---- Random access ---- */

void cell_receive_preamble(struct cell *cell, struct prach_occasion occasion, uint32_t preamble,
			   uint32_t timing_advance)
{
	if (cell->is_off || !ra_receive_preamble(&cell->ra, occasion, preamble, timing_advance))
		count_unexpected(cell);
}

void cell_answer_msg3(struct cell *cell, uint16_t rnti, const uint8_t *pdu, size_t size,
		      bool awaits_ccch)
{
	ra_answer_msg3(&cell->ra, rnti, pdu, size, awaits_ccch);
}

bool cell_send_ccch(struct cell *cell, uint16_t rnti, const uint8_t *subpdu, size_t size)
{
	return ra_send_ccch(&cell->ra, rnti, subpdu, size);
}

/* Only a grant for new data resolves its contention, and it is awake for that: TS 38.321 5.1.5. */
void cell_receive_crnti_msg3(struct cell *cell, uint32_t ue_index)
{
	struct ue *ue = &cell->ues[ue_index];

	ue_note_heard(ue);
	probe_reset(ue);
	drx_restart_inactivity_timer(ue, cell->clock.now);
	buffer_status_poll(ue);
	ue_changed_both_ways(ue);
}

/* ---- Feedback that never comes ---- */

/* For one UE, or with NO_UE for all. */
static void expire_slot(struct cell *cell, struct slot slot, uint32_t ue_index)
{
	const struct transmission *sent;
	struct codebook_answers answers;
	struct ue *ue;

	while ((ue = harq_ack_claim_overdue(&cell->pucch, slot, ue_index, &answers)))
		receive_harq_ack(cell, ue, &answers, false);
	while ((sent = awaited_claim_overdue_pusch(&cell->result, slot, ue_index))) {
		struct harq_tb tb = uplink_tb(cell, sent);

		if (sent->grant_free && !cg_should_resend(&cell->grant_free, tb.ue, slot))
			skip_occasion(cell, &tb);
		else
			receive_outcome(cell, &tb, HARQ_DTX);
	}
}

void feedback_expire(struct cell *cell, struct slot first)
{
	struct slot oldest = cell->result.first_awaited;
	int64_t overdue = MIN(slot_since(first, oldest), (int64_t)RING_SLOTS);

	for (int64_t i = 0; i < overdue; i++)
		expire_slot(cell, slot_add(oldest, i), NO_UE);
	awaited_expire(&cell->result, first);
}

void feedback_expire_ue(struct cell *cell, const struct ue *ue, struct slot first)
{
	for (struct slot slot = cell->result.first_awaited; slot_before(slot, first); slot.count++)
		expire_slot(cell, slot, ue->index);
}
