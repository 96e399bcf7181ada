#include "fapi/p7.h"

#include <string.h>

const char *p7_name(enum p7_id id)
{
	switch (id) {
	case P7_DL_TTI:
		return "DL_TTI.request";
	case P7_UL_TTI:
		return "UL_TTI.request";
	case P7_SLOT:
		return "SLOT.indication";
	case P7_UL_DCI:
		return "UL_DCI.request";
	case P7_TX_DATA:
		return "TX_DATA.request";
	case P7_RX_DATA:
		return "RX_DATA.indication";
	case P7_CRC:
		return "CRC.indication";
	case P7_UCI:
		return "UCI.indication";
	case P7_SRS_INDICATION:
		return "SRS.indication";
	case P7_RACH:
		return "RACH.indication";
	case P7_TIMING_INFO:
		return "TIMING.info";
	}
	return NULL;
}

bool p7_is_request(enum p7_id id)
{
	return id == P7_DL_TTI || id == P7_UL_TTI || id == P7_UL_DCI || id == P7_TX_DATA;
}

void p7_begin(struct p7_message *message, enum p7_id id, uint16_t sfn, uint16_t slot)
{
	message->id = id;
	message->phy_id = P7_PHY_ID;
	message->sfn = sfn;
	message->slot = slot;
	message->amendment = false;
	message->vendor_tlvs = (struct p7_bytes){0};
	switch (id) {
	case P7_DL_TTI:
	case P7_UL_DCI:
		message->dl_tti.count = 0;
		message->dl_tti.dci_count = 0;
		message->dl_tti.groups.count = 0;
		break;
	case P7_UL_TTI:
		message->ul_tti.count = 0;
		message->ul_tti.groups.count = 0;
		break;
	case P7_TX_DATA:
		message->tx_data.count = 0;
		break;
	case P7_RX_DATA:
		message->rx_data.count = 0;
		break;
	case P7_CRC:
		message->crc.count = 0;
		break;
	case P7_UCI:
		message->uci.count = 0;
		break;
	case P7_SRS_INDICATION:
		message->srs.count = 0;
		break;
	case P7_RACH:
		message->rach.count = 0;
		break;
	case P7_TIMING_INFO:
		message->timing_info = (struct p7_timing_info){0};
		break;
	case P7_SLOT:
		break;
	}
}

/* The next of an array's items, zeroed, or NULL. */
#define ADD(array, count) \
	((count) < COUNT_OF(array) ? memset(&(array)[(count)++], 0, sizeof((array)[0])) : NULL)

struct p7_dl_pdu *p7_add_dl_pdu(struct p7_dl_request *request, enum p7_dl_pdu_type type)
{
	struct p7_dl_pdu *pdu = ADD(request->pdus, request->count);

	if (pdu)
		pdu->type = type;
	return pdu;
}

struct p7_ul_pdu *p7_add_ul_pdu(struct p7_ul_tti *request, enum p7_ul_pdu_type type)
{
	struct p7_ul_pdu *pdu = ADD(request->pdus, request->count);

	if (pdu)
		pdu->type = type;
	return pdu;
}

struct p7_tx_pdu *p7_add_tx_pdu(struct p7_tx_data *request)
{
	return ADD(request->pdus, request->count);
}

struct p7_rx_pdu *p7_add_rx_pdu(struct p7_rx_data *indication)
{
	return ADD(indication->pdus, indication->count);
}

struct p7_crc_pdu *p7_add_crc_pdu(struct p7_crc *indication)
{
	return ADD(indication->pdus, indication->count);
}

struct p7_srs_pdu *p7_add_srs_pdu(struct p7_srs_indication *indication)
{
	return ADD(indication->pdus, indication->count);
}

struct p7_uci_pdu *p7_add_uci_pdu(struct p7_uci *indication, enum p7_uci_type type)
{
	struct p7_uci_pdu *pdu = ADD(indication->pdus, indication->count);

	if (pdu)
		pdu->type = type;
	return pdu;
}

struct p7_dci *p7_add_dci(struct p7_dl_request *request, struct p7_pdcch *pdcch)
{
	if (pdcch->dci_count == 0)
		pdcch->first_dci = request->dci_count;
	assert(pdcch->first_dci + pdcch->dci_count == request->dci_count);
	if (request->dci_count < P7_MAX_DCIS)
		pdcch->dci_count++;
	return ADD(request->dcis, request->dci_count);
}
