#include "mac/indications.h"

#include "mac/admission.h"
#include "mac/bearers.h"

static struct reception reception_of(struct slot slot, uint16_t rnti, uint32_t handle,
				     const struct p7_quality *quality)
{
	return (struct reception){
		.slot = slot,
		.rnti = rnti,
		.handle = handle,
		.has_snr = quality->ul_cqi != P7_UL_CQI_UNKNOWN,
		.snr_db = (float)(quality->ul_cqi - P7_UL_CQI_0_DB) / 2,
	};
}

static void read_sequence(const struct p7_uci_pdu *pdu, struct uci_report *report)
{
	const struct p7_uci_sequence *sequence = &pdu->sequence;
	bool heard = !report->has_acks || sequence->harq_confidence == P7_HEARD;

	/* The SR is ignored if the HARQ-ACK beside it is DTX: the PHY then only guesses it. */
	report->sr = heard && pdu->parts & P7_UCI_SR && sequence->sr_seen;
	if (!report->has_acks || !heard)
		return;
	for (size_t i = 0; i < sequence->harq_count && sequence->harq[i] != P7_DTX; i++)
		bits_append(&report->acks, sequence->harq[i] == P7_ACK, 1);
}

static void read_coded(const struct p7_uci_pdu *pdu, struct uci_report *report)
{
	const struct p7_uci_coded *coded = &pdu->coded;

	if (report->has_acks && coded->harq.crc != P7_UCI_CRC_FAIL)
		report->acks = coded->harq.bits;
	if (report->has_csi && coded->csi1.crc != P7_UCI_CRC_FAIL)
		report->csi = coded->csi1.bits;
	if (pdu->parts & P7_UCI_CSI2 && coded->csi2.crc != P7_UCI_CRC_FAIL)
		report->csi_2 = coded->csi2.bits;
	/*
	 * The SR bit is coded with HARQ-ACK and CSI (TS 38.212 6.3.1.1), and has no CRC result of
	 * its own.
	 */
	report->sr = pdu->parts & P7_UCI_SR && (report->acks.count || report->csi.count) &&
		     coded->sr.count && bits_read(&coded->sr, 0, 1);
}

void indications_receive_uci(struct mac *mac, struct slot slot, const struct p7_uci *uci)
{
	for (const struct p7_uci_pdu *pdu = uci->pdus; pdu < uci->pdus + uci->count; pdu++) {
		struct reception reception =
			reception_of(slot, pdu->rnti, pdu->handle, &pdu->quality);
		struct uci_report report = {.has_acks = pdu->parts & P7_UCI_HARQ,
					    .has_csi = pdu->parts & P7_UCI_CSI1};

		if (pdu->type == P7_UCI_PUCCH_01)
			read_sequence(pdu, &report);
		else
			read_coded(pdu, &report);
		cell_receive_uci(mac->cell, &reception, &report);
	}
}

/* Only failed CRCs matter here: a TB counts as received when RX_DATA brings its bytes. */
void indications_receive_crc(struct mac *mac, struct slot slot, const struct p7_crc *crc)
{
	for (const struct p7_crc_pdu *pdu = crc->pdus; pdu < crc->pdus + crc->count; pdu++) {
		struct reception reception =
			reception_of(slot, pdu->rnti, pdu->handle, &pdu->quality);

		if (pdu->failed)
			cell_receive_crc_failure(
				mac->cell, &reception, pdu->harq,
				(struct code_block_crcs){pdu->failed_code_blocks.count,
							 pdu->failed_code_blocks.flags});
	}
}

/* A configured grant has no NDI to toggle. */
static bool is_duplicate(struct mac *mac, const struct transmission *sent, struct p7_bytes tb)
{
	struct mac_ue *ue = mac->ues[sent->ue_index];

	return sent->rnti == ue->rnti && !sent->grant_free &&
	       duplicates_check(&ue->last_ul_tbs[sent->harq], cell_uplink_ndi(mac->cell, sent), tb);
}

void indications_receive_rx_data(struct mac *mac, struct slot slot,
				 const struct p7_rx_data *rx_data)
{
	for (const struct p7_rx_pdu *pdu = rx_data->pdus; pdu < rx_data->pdus + rx_data->count;
	     pdu++) {
		struct reception reception =
			reception_of(slot, pdu->rnti, pdu->handle, &pdu->quality);
		const struct transmission *sent =
			pdu->payload.size ? cell_receive_tb(mac->cell, &reception, pdu->harq)
					  : NULL;

		if (sent)
			mac_tap(mac, UPLINK, slot, sent, pdu->payload);
		if (sent && sent->common)
			admission_receive_msg3(mac, sent, slot, pdu->payload);
		if (!sent || sent->common)
			continue;
		bearers_receive_timing(mac->ues[sent->ue_index], slot, pdu->quality.timing_advance);
		if (is_duplicate(mac, sent, pdu->payload))
			cell_poll(mac->cell, sent->ue_index);
		else
			bearers_read_tb(mac->ues[sent->ue_index], sent, slot, pdu->payload);
	}
}

void indications_receive_srs(struct mac *mac, struct slot slot, const struct p7_srs_indication *srs)
{
	for (const struct p7_srs_pdu *pdu = srs->pdus; pdu < srs->pdus + srs->count; pdu++) {
		struct reception reception = reception_of(slot, pdu->rnti, pdu->handle,
							  &(struct p7_quality){.ul_cqi = pdu->snr});

		cell_receive_srs(mac->cell, &reception, pdu->prb_snr, pdu->prb_count);
	}
}
