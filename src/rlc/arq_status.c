/* What a STATUS PDU does to the sender, TS 38.322 5.2.3.1.1, 5.3.2 and 5.3.3.3. */
#include "rlc/sender_state.h"
#include "rlc/status.h"

/* One pass over the packets that await acknowledgement, in the order of their SNs. */
struct walk {
	struct sender *sender;
	int64_t now_ns;
	uint32_t position;
	uint32_t nacked_end; /* the SN after the latest NACK's last */
	uint32_t acknowledged_bytes;
};

/* The next such packet if its SN is before `end_sn`, or NULL. */
static struct packet *next_before(struct walk *walk, uint32_t end_sn)
{
	for (; walk->position != sender_sent_end(walk->sender); walk->position++) {
		struct packet *packet = queue_at(&walk->sender->queue, walk->position);

		if (!packet->settled)
			return rlc_before(packet->sn, end_sn) ? packet : NULL;
	}
	return NULL;
}

/* Where HARQ has not told when a packet was decoded, its latency runs until now. */
static void acknowledge(struct walk *walk, struct packet *packet)
{
	if (packet->lost || packet->resends > 0 || packet->segments_on_air > 0)
		packet->decoded_ns = walk->now_ns;
	packet->lost = false;
	walk->acknowledged_bytes += packet->length;
	arq_set_pending(walk->sender, packet, 0, 0);
	sender_settle(walk->sender, packet);
}

/* A packet that is not sent in full cannot have arrived, whatever the peer says. */
static void acknowledge_before(struct walk *walk, uint32_t end_sn)
{
	for (struct packet *packet; (packet = next_before(walk, end_sn)); walk->position++)
		if (!rlc_before(packet->sn, walk->nacked_end) &&
		    walk->position != walk->sender->next)
			acknowledge(walk, packet);
}

/* The walk stays at the NACK's last SDU, since the next NACK may name it too. */
static void apply_nack(struct walk *walk, struct status_nack nack)
{
	uint32_t last_sn = nack.sn + nack.range - 1;

	acknowledge_before(walk, nack.sn);
	walk->nacked_end = last_sn + 1;
	for (const struct packet *packet; (packet = next_before(walk, last_sn + 1));
	     walk->position++) {
		arq_resend(walk->sender, walk->position, packet->sn == nack.sn ? nack.so_start : 0,
			   packet->sn == last_sn ? nack.so_end + 1U : PACKET_MAX_BYTES);
		if (packet->sn == last_sn)
			return;
	}
}

static void move_window(struct sender *sender)
{
	struct walk walk = {.sender = sender, .position = sender->queue.head};
	const struct packet *first = next_before(&walk, sender->next_sn);

	sender->arq->next_ack = first ? first->sn : sender->next_sn;
}

static uint32_t apply(struct sender *sender, struct status_reader *reader, uint32_t ack_sn,
		      int64_t now_ns)
{
	struct walk walk = {sender, now_ns, sender->queue.head, sender->arq->next_ack, 0};
	struct status_nack nack;

	while (status_next_nack(reader, &nack)) {
		nack.sn = ack_sn - ((ack_sn - nack.sn) & rlc_sn_mask(reader->config));
		apply_nack(&walk, nack);
	}
	acknowledge_before(&walk, ack_sn);
	if (rlc_before(sender->arq->poll_sn, ack_sn))
		sender->arq->poll_ns = PACKET_NEVER;
	queue_trim(&sender->queue);
	move_window(sender);
	return walk.acknowledged_bytes;
}

const char *sender_receive_status(struct sender *sender, const uint8_t *pdu, size_t length,
				  int64_t now_ns, uint32_t *delivered_bytes)
{
	const struct rlc_config *config = &sender->settings.rlc;
	uint32_t next_ack = sender->arq->next_ack, ahead;
	struct status_reader reader;
	const char *error = status_read(config, pdu, length, &reader);

	*delivered_bytes = 0;
	if (error)
		return error;
	ahead = (reader.ack_sn - next_ack) & rlc_sn_mask(config);
	if (ahead > rlc_window(config))
		return NULL; /* HARQ has let a later report overtake it */
	if (ahead > sender->next_sn - next_ack)
		return "an RLC status report acknowledges an SDU that was never sent";
	*delivered_bytes = apply(sender, &reader, next_ack + ahead, now_ns);
	return NULL;
}
