#include "sim/pusch_receiver.h"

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
		   const struct outgoing_block *sent)
{
	const struct ue_grant *grant = &sent->grant;
	struct soft_input input = {&grant->footprint, (uint8_t)grant->dci.rv,
				   MAX(grant->max_groups, 1U), .groups = grant->groups};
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
	soft_buffer_receive(&process->soft, &input, &terminal->truth->information,
			    terminal->fading[UPLINK], &terminal->rng);
	attempt.round = process->round;
	attempt.failed = !soft_buffer_is_decoded(&process->soft);
	process->round++;
	inbox_count_attempt(terminal->inbox[UPLINK], &attempt);
	return !attempt.failed;
}

/* `decoded` is NULL if the block has failed. */
static void report(struct outbox *outbox, const struct p7_pusch *pdu, double sinr,
		   const struct outgoing_block *decoded)
{
	struct p7_crc_pdu *crc = p7_add_crc_pdu(&outbox->crc.crc);
	struct p7_quality quality = outbox_quality(sinr);
	struct p7_rx_pdu *data = NULL;

	if (decoded)
		data = outbox_add_data(outbox, (struct p7_bytes){decoded->bytes, decoded->size});
	if (data)
		*data = (struct p7_rx_pdu){pdu->handle, pdu->rnti, pdu->data.harq, quality,
					   data->payload};
	if (crc)
		*crc = (struct p7_crc_pdu){pdu->handle, pdu->rnti, pdu->data.harq, .failed = !data,
					   .quality = quality};
}

void pusch_receiver_run(struct pusch_receiver *receiver, struct terminal *terminal,
			struct slot slot, const struct air_pusch *pusch, struct outbox *outbox)
{
	const struct p7_pusch *pdu = &pusch->pdu;
	const struct outgoing_block *sent;
	struct pusch_process *process;
	bool decoded;

	if (!terminal) {
		report(outbox, pdu, 0, NULL);
		return;
	}
	process = &receiver->processes[pdu->data.harq % HARQ_PROCESSES];
	if (pdu->data.new_data)
		process->soft.tbs_bits = 0;
	sent = terminal_sent_pusch(terminal, slot, pusch);
	if (!sent) {
		report(outbox, pdu, 0, NULL);
		return;
	}
	decoded = sent->size == pdu->data.tb_bytes && sent->blocks.base_graph == pdu->base_graph &&
		  decode(process, terminal, sent);
	report(outbox, pdu, footprint_sinr(&sent->grant.footprint, terminal->fading[UPLINK]),
	       decoded ? sent : NULL);
}
