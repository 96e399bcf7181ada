#include "sim/phy/pusch_receiver.h"

#include "sim/phy/uci_receiver.h"

void pusch_receiver_free(struct pusch_receiver *receiver)
{
	for (size_t i = 0; i < HARQ_PROCESSES; i++)
		soft_buffer_free(&receiver->processes[i].soft);
}

static void start_tb(struct pusch_process *process, const struct sim_ue_ul_harq *sent)
{
	soft_buffer_start(&process->soft, sent->size * 8, sent->code_blocks, 0);
	process->serial = sent->serial;
	process->round = 0;
}

static bool decode(struct pusch_process *process, struct sim_ue *ue,
		   const struct sim_ue_ul_harq *sent, struct losses losses)
{
	const struct ue_grant *grant = &sent->grant;
	struct exposure exposure = sent->exposure;
	struct soft_input input = sim_ue_soft_input(ue, grant, &exposure);
	struct attempt attempt = {
		{sent->bytes, sent->size}, grant->table, .mcs = (uint8_t)grant->dci.mcs};

	if (process->soft.tbs_bits && process->serial != sent->serial) {
		bool spoiled = !soft_buffer_is_decoded(&process->soft);

		/*
		 * Soft bits of two different TBs decode neither. A decoded TB leaves none behind.
		 */
		process->soft.tbs_bits = 0;
		if (spoiled)
			return false;
	}
	if (!process->soft.tbs_bits)
		start_tb(process, sent);
	if (soft_buffer_is_decoded(&process->soft))
		return true;
	exposure.losses = losses;
	soft_buffer_receive(&process->soft, &input, &ue->context->information, ue->fading[UPLINK],
			    &ue->rng);
	attempt.round = process->round;
	attempt.failed = !soft_buffer_is_decoded(&process->soft);
	process->round++;
	demux_count_attempt(ue->demux[UPLINK], &attempt);
	return !attempt.failed;
}

struct p7_crc_pdu *pusch_receiver_report(struct ul_indications *indications,
					 const struct p7_pusch *pdu, struct p7_quality quality,
					 struct p7_bytes decoded)
{
	struct p7_crc_pdu *crc = p7_add_crc_pdu(&indications->crc.crc);
	struct p7_rx_pdu *data = NULL;

	if (decoded.size)
		data = ul_indications_add_data(indications, decoded);
	if (data)
		*data = (struct p7_rx_pdu){pdu->handle, pdu->rnti, pdu->data.harq, quality,
					   data->payload};
	if (crc)
		*crc = (struct p7_crc_pdu){pdu->handle, pdu->rnti, pdu->data.harq, .failed = !data,
					   .quality = quality};
	return crc;
}

/* The code blocks' CRCs. There are none if nothing of the TB was received. */
static void list_failed_code_blocks(const struct soft_buffer *soft, struct p7_code_blocks *failed)
{
	if (!soft->tbs_bits || !soft->undecoded)
		return;
	failed->count = soft->blocks.count;
	for (uint32_t i = 0; i < failed->count; i++)
		if (!soft_buffer_has_code_block(soft, i))
			p7_flag_code_block(failed, i);
}

static void receive_codeword(struct pusch_receiver *receiver, struct sim_ue *ue, struct slot slot,
			     const struct air_pusch *pusch, const struct uci_impact *impact,
			     struct ul_indications *indications)
{
	const struct p7_pusch *pdu = &pusch->pdu;
	const struct sim_ue_ul_harq *sent;
	struct pusch_process *process;
	struct p7_crc_pdu *crc;
	bool decoded;

	if (!ue) {
		pusch_receiver_report(indications, pdu, sim_ue_pusch_quality(NULL, NULL),
				      (struct p7_bytes){0});
		return;
	}
	process = &receiver->processes[pdu->data.harq % HARQ_PROCESSES];
	if (pdu->data.new_data)
		process->soft.tbs_bits = 0;
	sent = sim_ue_sent_pusch(ue, slot, pusch);
	decoded = sent && !impact->displaced[pusch->is_second] &&
		  sent->size == pdu->data.tb_bytes &&
		  sent->code_blocks.base_graph == pdu->base_graph &&
		  decode(process, ue, sent, impact->losses[pusch->is_second]);
	crc = pusch_receiver_report(indications, pdu, sim_ue_pusch_quality(ue, sent),
				    decoded ? (struct p7_bytes){sent->bytes, sent->size}
					    : (struct p7_bytes){0});
	if (crc && ue->rrc->dedicated->pxsch[UPLINK].cbgs)
		list_failed_code_blocks(&process->soft, &crc->failed_code_blocks);
}

void pusch_receiver_run(struct pusch_receiver *receiver, struct sim_ue *ue, struct slot slot,
			const struct air_pusch *pusch, struct ul_indications *indications)
{
	struct uci_impact impact = {0};

	if (pusch->pdu.parts & P7_PUSCH_UCI || (ue && ue_uci_is_multiplexed(ue->rrc->dedicated)))
		impact = uci_receiver_run(ue, slot, pusch, indications);
	receive_codeword(receiver, ue, slot, pusch, &impact, indications);
	if (pusch->second)
		receive_codeword(receiver, ue, slot, pusch->second, &impact, indications);
}
