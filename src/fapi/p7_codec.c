#include "fapi/p7_codec.h"

#include "nr/slot.h"

enum {
	MAX_MU = 4
};

void p7_codec_bytes(struct wire *wire, struct p7_bytes *bytes, uint32_t size)
{
	uint8_t *first = wire_take(wire, size);

	if (!wire->writing)
		*bytes = (struct p7_bytes){first, first ? size : 0};
	else if (first && size)
		memcpy(first, bytes->data, size);
}

static void slot_number(struct wire *wire, struct p7_message *message)
{
	size_t size = message->id == P7_TIMING_INFO ? 4 : 2;
	uint32_t sfn = wire_number(wire, size, message->sfn);
	uint32_t slot = wire_number(wire, size, message->slot);

	wire_require(wire, sfn < SLOT_FRAME_NUMBERS && slot < slots_per_frame(MAX_MU),
		     "the frame or slot number is out of range");
	if (!wire->writing) {
		message->sfn = (uint16_t)sfn;
		message->slot = (uint16_t)slot;
	}
}

static void timing_info(struct wire *wire, struct p7_timing_info *info)
{
	wire_u32(wire, &info->since_last);
	for (size_t i = 0; i < COUNT_OF(info->jitter); i++)
		wire_u32(wire, &info->jitter[i]);
	for (size_t i = 0; i < COUNT_OF(info->latest_delay); i++)
		wire_i32(wire, &info->latest_delay[i]);
	for (size_t i = 0; i < COUNT_OF(info->earliest_arrival); i++)
		wire_i32(wire, &info->earliest_arrival[i]);
}

static void fields(struct wire *wire, struct p7_message *message)
{
	switch (message->id) {
	case P7_DL_TTI:
		p7_codec_dl_tti(wire, &message->dl_tti);
		break;
	case P7_UL_TTI:
		p7_codec_ul_tti(wire, &message->ul_tti);
		break;
	case P7_UL_DCI:
		p7_codec_ul_dci(wire, &message->ul_dci);
		break;
	case P7_TX_DATA:
		p7_codec_tx_data(wire, &message->tx_data);
		break;
	case P7_RX_DATA:
		p7_codec_rx_data(wire, &message->rx_data);
		break;
	case P7_CRC:
		p7_codec_crc(wire, &message->crc);
		break;
	case P7_UCI:
		p7_codec_uci(wire, &message->uci);
		break;
	case P7_SRS_INDICATION:
		p7_codec_srs(wire, &message->srs);
		break;
	case P7_RACH:
		p7_codec_rach(wire, &message->rach);
		break;
	case P7_TIMING_INFO:
		timing_info(wire, &message->timing_info);
		break;
	case P7_SLOT:
		break;
	}
}

void p7_codec_body(struct wire *wire, struct p7_message *message)
{
	if (!wire_require(wire, p7_name(message->id), "the message's type is unknown"))
		return;
	slot_number(wire, message);
	fields(wire, message);
	p7_codec_vendor_tlvs(wire, message);
}
