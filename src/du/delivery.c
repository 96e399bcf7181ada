#include "du/delivery.h"

#include "du/tunnels.h"

/*
 * A CU that obeys the status sends one buffer's worth beyond it. So that the queue never runs dry,
 * a bearer that takes a good part of that reports its progress soon. Any other reports seldom.
 */
enum {
	BUSY_SHARE = 4, /* a quarter of the buffer */
	BUSY_MS = 2,
	CALM_MS = 50,
};

static uint32_t timer_of(const struct ue_context *ue, const struct drb *drb)
{
	return ue->index * DU_MAX_DRBS + (uint32_t)(drb - ue->drbs);
}

static void report_within(struct du *du, const struct ue_context *ue, struct drb *drb, uint32_t ms)
{
	int64_t due_ns = du->clocks.ue_ns + DU_NS(ms);

	if (heap_has(&du->status_timers, timer_of(ue, drb)) && drb->delivery.due_ns <= due_ns)
		return;
	drb->delivery.due_ns = due_ns;
	heap_put(&du->status_timers, timer_of(ue, drb), due_ns);
}

/* The desired buffer size counts from the highest SN that is reported, so what waits is part of it.
 */
static struct nr_u_delivery_status status_of(const struct ue_context *ue, const struct drb *drb,
					     const struct upper_queue *queue)
{
	const struct delivery *delivery = &drb->delivery;
	struct nr_u_delivery_status status = {
		.desired_buffer_bytes =
			ue->is_stopped ? 0 : queue->waiting_bytes + queue->free_bytes,
		.cause = delivery->cause,
		.lost_count = delivery->lost_count,
	};

	status.has_transmitted = pdcp_sns_before(&delivery->sns, queue->transmitted,
						 &status.highest_transmitted_pdcp_sn);
	status.has_delivered =
		drb->request.mode == RLC_AM && pdcp_sns_before(&delivery->sns, queue->delivered,
							       &status.highest_delivered_pdcp_sn);
	for (size_t i = 0; i < delivery->lost_count; i++)
		status.lost[i] = delivery->lost[i];
	return status;
}

static bool has_reached(const struct drb *drb, const struct nr_u_delivery_status *status,
			uint32_t sn)
{
	const struct pdcp_sns *sns = &drb->delivery.sns;
	bool is_am = drb->request.mode == RLC_AM;
	uint32_t highest =
		is_am ? status->highest_delivered_pdcp_sn : status->highest_transmitted_pdcp_sn;

	return (is_am ? status->has_delivered : status->has_transmitted) &&
	       pdcp_sns_wrap(sns, highest - sn) < pdcp_sns_window(sns);
}

static void send_status(struct du *du, const struct ue_context *ue, struct drb *drb, bool is_final)
{
	struct upper_queue queue = upper_queue(du->mac, ue->index, drb->request.lcid);
	struct nr_u_delivery_status status = status_of(ue, drb, &queue);
	struct delivery *delivery = &drb->delivery;
	uint8_t frame[NR_U_MAX_FRAME_BYTES];

	status.is_final = is_final;
	tunnel_send(du, drb,
		    (struct f1ap_octets){frame, nr_u_write_delivery_status(frame, &status)},
		    (struct f1ap_octets){0});
	du->stats->status_reports++;
	heap_remove(&du->status_timers, timer_of(ue, drb));
	delivery->awaits_report &= !has_reached(drb, &status, delivery->report_pdcp_sn);
	delivery->desired_bytes = status.desired_buffer_bytes;
	delivery->unreported_bytes = queue.waiting_bytes;
	delivery->lost_count = 0;
	delivery->cause = NR_U_NO_CAUSE;
}

void delivery_report(struct du *du, const struct ue_context *ue, struct drb *drb)
{
	send_status(du, ue, drb, false);
}

/* A CU that is lost is told nothing. */
void delivery_end(struct du *du, const struct ue_context *ue, struct drb *drb)
{
	if (du->stats->state != F1_CONNECTING && drb->delivery.next_sdu)
		send_status(du, ue, drb, true);
	heap_remove(&du->status_timers, timer_of(ue, drb));
}

void delivery_run_timers(struct du *du)
{
	const struct heap_entry *top;

	while ((top = heap_top(&du->status_timers)) && top->key <= du->clocks.ue_ns) {
		struct ue_context *ue = &du->ues[top->item / DU_MAX_DRBS];

		delivery_report(du, ue, &ue->drbs[top->item % DU_MAX_DRBS]);
	}
}

void delivery_see_progress(struct du *du, const struct ue_context *ue, struct drb *drb)
{
	const struct delivery *delivery = &drb->delivery;
	bool is_busy = delivery->unreported_bytes >= delivery->desired_bytes / BUSY_SHARE;

	report_within(du, ue, drb, is_busy || delivery->awaits_report ? BUSY_MS : CALM_MS);
}

void delivery_stop(struct du *du, struct ue_context *ue, bool stops, enum nr_u_cause cause)
{
	if (ue->is_stopped == stops)
		return;
	ue->is_stopped = stops;
	FOR_EACH_DRB(drb, ue) {
		drb->delivery.cause = cause;
		delivery_report(du, ue, drb);
		if (stops)
			upper_discard(du->mac, ue->index, drb->request.lcid, 0,
				      drb->delivery.next_sdu);
	}
}

/* A packet that comes late, after one with a higher SN, stays reported as lost. */
static void follow_nr_u_sn(struct du *du, const struct ue_context *ue, struct drb *drb, uint32_t sn)
{
	struct delivery *delivery = &drb->delivery;
	uint32_t gap = delivery->has_nr_u_sn ? (sn - delivery->next_nr_u_sn) & NR_U_SN_MASK : 0;

	if (gap > NR_U_SN_MASK / 2)
		return;
	if (gap) {
		du->stats->missing_packets += gap;
		if (delivery->lost_count < NR_U_MAX_LOST_RANGES)
			delivery->lost[delivery->lost_count++] = (struct nr_u_range){
				delivery->next_nr_u_sn, (sn - 1) & NR_U_SN_MASK};
		report_within(du, ue, drb, BUSY_MS);
	}
	delivery->has_nr_u_sn = true;
	delivery->next_nr_u_sn = (sn + 1) & NR_U_SN_MASK;
}

static void discard(struct du *du, const struct ue_context *ue, const struct drb *drb,
		    uint32_t first_sn, uint32_t count)
{
	struct sdu_range ranges[PDCP_SN_RUNS];
	size_t found = pdcp_sns_find(&drb->delivery.sns, first_sn, count, ranges);

	for (size_t i = 0; i < found; i++)
		upper_discard(du->mac, ue->index, drb->request.lcid, ranges[i].first,
			      ranges[i].end);
}

static void obey(struct du *du, const struct ue_context *ue, struct drb *drb,
		 const struct nr_u_user_data *data)
{
	uint32_t window = pdcp_sns_window(&drb->delivery.sns);

	follow_nr_u_sn(du, ue, drb, data->sn);
	if (data->flushes)
		discard(du, ue, drb, data->flush_pdcp_sn + 1 - window, window);
	for (size_t i = 0; i < MIN(data->discard_count, NR_U_MAX_DISCARD_BLOCKS); i++)
		discard(du, ue, drb, data->discards[i].first_pdcp_sn, data->discards[i].count);
	if (data->wants_report) {
		drb->delivery.awaits_report = true;
		drb->delivery.report_pdcp_sn = data->report_pdcp_sn;
	}
	if (data->polls)
		report_within(du, ue, drb, 0);
}

static void queue_pdu(struct du *du, const struct ue_context *ue, struct drb *drb,
		      const uint8_t *pdu, size_t size)
{
	struct delivery *delivery = &drb->delivery;

	if (ue->is_stopped ||
	    upper_offer(du->mac, ue->index, drb->request.lcid, pdu, size) != MAC_DONE) {
		du->stats->dropped_packets++;
		return;
	}
	du->stats->packets[DOWNLINK]++;
	pdcp_sns_note(&delivery->sns, delivery->next_sdu++, pdu, size);
	delivery->unreported_bytes += size;
}

bool delivery_receive(struct du *du, struct ue_context *ue, struct drb *drb,
		      const struct gtpu_packet *packet)
{
	if (packet->nr_u) {
		struct nr_u_user_data data;

		if (!nr_u_read_user_data(packet->nr_u, packet->nr_u_size, &data))
			return false;
		obey(du, ue, drb, &data);
	}
	if (packet->payload_size)
		queue_pdu(du, ue, drb, packet->payload, packet->payload_size);
	return true;
}
