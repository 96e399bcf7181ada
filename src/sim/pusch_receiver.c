#include "sim/pusch_receiver.h"

#include "sim/uci_receiver.h"

void pusch_receiver_free(struct pusch_receiver *receiver)
{
	for (size_t i = 0; i < HARQ_PROCESSES; i++)
		soft_buffer_free(&receiver->processes[i].soft);
}

static void start_block(struct pusch_process *process, const struct outgoing_block *sent)
{
	soft_buffer_start(&process->soft, sent->size * 8, sent->blocks, 0);
	process->serial = sent->serial;
	process->round = 0;
}

static bool decode(struct pusch_process *process, struct terminal *terminal,
		   const struct outgoing_block *sent, struct losses losses)
{
	const struct ue_grant *grant = &sent->grant;
	struct exposure exposure = sent->exposure;
	struct soft_input input = terminal_soft_input(terminal, grant, &exposure);
	struct attempt attempt = {
		{sent->bytes, sent->size}, grant->table, .mcs = (uint8_t)grant->dci.mcs};

	if (process->soft.tbs_bits && process->serial != sent->serial) {
		bool spoiled = !soft_buffer_is_decoded(&process->soft);

		/* The soft bits of two different blocks make neither. A decoded block has none. */
		process->soft.tbs_bits = 0;
		if (spoiled)
			return false;
	}
	if (!process->soft.tbs_bits)
		start_block(process, sent);
	if (soft_buffer_is_decoded(&process->soft))
		return true;
	exposure.losses = losses;
	soft_buffer_receive(&process->soft, &input, &terminal->truth->information,
			    terminal->fading[UPLINK], &terminal->rng);
	attempt.round = process->round;
	attempt.failed = !soft_buffer_is_decoded(&process->soft);
	process->round++;
	inbox_count_attempt(terminal->inbox[UPLINK], &attempt);
	return !attempt.failed;
}

struct p7_crc_pdu *pusch_receiver_report(struct outbox *outbox, const struct p7_pusch *pdu,
					 struct p7_quality quality, struct p7_bytes decoded)
{
	struct p7_crc_pdu *crc = p7_add_crc_pdu(&outbox->crc.crc);
	struct p7_rx_pdu *data = NULL;

	if (decoded.size)
		data = outbox_add_data(outbox, decoded);
	if (data)
		*data = (struct p7_rx_pdu){pdu->handle, pdu->rnti, pdu->data.harq, quality,
					   data->payload};
	if (crc)
		*crc = (struct p7_crc_pdu){pdu->handle, pdu->rnti, pdu->data.harq, .failed = !data,
					   .quality = quality};
	return crc;
}

/* A receiver that has heard nothing of the block says nothing of its code blocks. */
static void list_failed_blocks(const struct soft_buffer *soft, struct p7_code_blocks *failed)
{
	if (!soft->tbs_bits || !soft->undecoded)
		return;
	failed->count = soft->blocks.count;
	for (uint32_t i = 0; i < failed->count; i++)
		if (!soft_buffer_has_block(soft, i))
			p7_flag_code_block(failed, i);
}

static void receive_codeword(struct pusch_receiver *receiver, struct terminal *terminal,
			     struct slot slot, const struct air_pusch *pusch,
			     const struct uci_toll *toll, struct outbox *outbox)
{
	const struct p7_pusch *pdu = &pusch->pdu;
	const struct outgoing_block *sent;
	struct pusch_process *process;
	struct p7_crc_pdu *crc;
	bool decoded;

	if (!terminal) {
		pusch_receiver_report(outbox, pdu, terminal_pusch_quality(NULL, NULL),
				      (struct p7_bytes){0});
		return;
	}
	process = &receiver->processes[pdu->data.harq % HARQ_PROCESSES];
	if (pdu->data.new_data)
		process->soft.tbs_bits = 0;
	sent = terminal_sent_pusch(terminal, slot, pusch);
	decoded = sent && !toll->displaced[pusch->is_second] && sent->size == pdu->data.tb_bytes &&
		  sent->blocks.base_graph == pdu->base_graph &&
		  decode(process, terminal, sent, toll->losses[pusch->is_second]);
	crc = pusch_receiver_report(outbox, pdu, terminal_pusch_quality(terminal, sent),
				    decoded ? (struct p7_bytes){sent->bytes, sent->size}
					    : (struct p7_bytes){0});
	if (crc && terminal->member->dedicated->pxsch[UPLINK].cbgs)
		list_failed_blocks(&process->soft, &crc->failed_blocks);
}

void pusch_receiver_run(struct pusch_receiver *receiver, struct terminal *terminal,
			struct slot slot, const struct air_pusch *pusch, struct outbox *outbox)
{
	struct uci_toll toll = {0};

	if (pusch->pdu.parts & P7_PUSCH_UCI ||
	    (terminal && ue_uci_is_multiplexed(terminal->member->dedicated)))
		toll = uci_receiver_run(terminal, slot, pusch, outbox);
	receive_codeword(receiver, terminal, slot, pusch, &toll, outbox);
	if (pusch->second)
		receive_codeword(receiver, terminal, slot, pusch->second, &toll, outbox);
}
