#include "io/slot_path/oai.h"

#include <string.h>

#include "rrm/rrm.h"

enum {
	MAX_PRECODED_PORTS = 4
};

static bool has_pdsch(const struct p7_dl_request *request)
{
	for (size_t i = 0; i < request->count; i++)
		if (request->pdus[i].type == P7_PDSCH)
			return true;
	return false;
}

void oai_send(struct oai *oai, const struct p7_message *request)
{
	static const uint8_t filler[4];

	/* OAI logs an error for each UL_TTI in a downlink slot, even an empty one. */
	if (request->id == P7_UL_TTI && request->ul_tti.count == 0)
		return;
	oai->send(oai, request);

	/* OAI drops a DL_TTI that has no TX_DATA, and with it the SSB of an idle cell. */
	if (request->id == P7_DL_TTI && !has_pdsch(&request->dl_tti)) {
		p7_begin(&oai->scratch, P7_TX_DATA, request->sfn, request->slot);
		p7_add_tx_pdu(&oai->scratch.tx_data)->payload =
			(struct p7_bytes){filler, sizeof(filler)};
		oai->send(oai, &oai->scratch);
	}
}

static struct bits reversed(const struct bits *bits)
{
	struct bits result = {0};

	for (uint32_t i = bits->count; i > 0; i--)
		bits_append(&result, bits_read(bits, i - 1, 1), 1);
	return result;
}

static void mend_uci(struct p7_uci *mended, const struct p7_uci *uci, bool reverse)
{
	for (size_t i = 0; i < uci->count; i++) {
		struct p7_uci_pdu *pdu = p7_add_uci_pdu(mended, P7_UCI_PUCCH_234);

		*pdu = uci->pdus[i];
		if (reverse && pdu->type == P7_UCI_PUCCH_234 && pdu->parts & P7_UCI_HARQ)
			pdu->coded.harq.bits = reversed(&pdu->coded.harq.bits);
	}
}

/* For a PUSCH that was not sent, OAI reports exactly 0 dB in place of the noise. */
static void mend_crc(struct p7_crc *mended, const struct p7_crc *crc)
{
	for (size_t i = 0; i < crc->count; i++) {
		struct p7_crc_pdu *pdu = p7_add_crc_pdu(mended);

		*pdu = crc->pdus[i];
		if (pdu->failed && pdu->quality.ul_cqi == P7_UL_CQI_0_DB)
			pdu->quality.ul_cqi = 0;
	}
}

static bool is_all_zeros(struct p7_bytes bytes)
{
	return bytes.size && !bytes.data[0] &&
	       memcmp(bytes.data, bytes.data + 1, bytes.size - 1) == 0;
}

/* DTX can decode as zeros, which pass any CRC. No UE sends such a TB. */
static void mend_rx_data(struct p7_rx_data *mended, const struct p7_rx_data *rx_data)
{
	for (size_t i = 0; i < rx_data->count; i++)
		if (!is_all_zeros(rx_data->pdus[i].payload))
			*p7_add_rx_pdu(mended) = rx_data->pdus[i];
}

const struct p7_message *oai_receive(struct oai *oai, const struct p7_message *indication)
{
	struct p7_message *mended = &oai->scratch;

	p7_begin(mended, indication->id, indication->sfn, indication->slot);
	if (indication->id == P7_UCI)
		mend_uci(&mended->uci, &indication->uci, oai->reversed_acks);
	else if (indication->id == P7_CRC)
		mend_crc(&mended->crc, &indication->crc);
	else if (indication->id == P7_RX_DATA)
		mend_rx_data(&mended->rx_data, &indication->rx_data);
	else
		return indication;
	return mended;
}

static bool aborts_on(const struct pucch_resource *resource)
{
	return resource->format > 2 || (resource->format == 2 && resource->prbs.first % 4);
}

static bool aborts_on_pucch_of(const struct config *config, uint32_t class_index)
{
	const struct dedicated_config *dedicated = &config->cell.rrm->dedicated[class_index];
	struct ue_resources resources = rrm_ue_resources(&config->cell, class_index, 0, 1);

	for (size_t pucch_config = 0; pucch_config < dedicated->pucch_config_count; pucch_config++)
		for (size_t i = 0; i < dedicated->pucch_configs[pucch_config].count; i++)
			if (aborts_on(&dedicated->pucch_configs[pucch_config].set[1][i]))
				return true;
	return resources.csi.when.period && aborts_on(&resources.csi.resource);
}

const char *oai_objection(const struct config *config)
{
	if (config->cell.rrm->carrier.mu > 1)
		return "it has no 60 kHz; set cell.scs_khz to 15 or 30";
	if (config->cell.carrier.antenna_ports > MAX_PRECODED_PORTS)
		return "it aborts on precoders of 8 ports; set cell.antenna_ports to 4 or auto";
	if (config->cell.phy.features.bits & (FEATURE_BIT(FEATURE_FIRST_OF_UE) - 1))
		return "it has none of the optional features; set phy.features to oai";
	for (uint32_t class_index = 0; class_index < config->cell.ue_class_count; class_index++)
		if (aborts_on_pucch_of(config, class_index))
			return "it aborts on PUCCH format 3, and on format 2 unless that starts at "
			       "a "
			       "multiple of 4 blocks; state the UE's PUCCH as in oai.yaml";
	return NULL;
}
