/* The bytes of a P7 message after its header. Each function reads or writes, as its wire does. */
#pragma once

#include "fapi/p7.h"
#include "fapi/wire.h"

/*
 * Goes by `message->id`. A reader must span the body exactly; it leaves the payloads in its bytes,
 * turned to plain order.
 */
void p7_codec_body(struct wire *wire, struct p7_message *message);

enum {
	/* The most of a TX_DATA.request that is not payload, up to its last: 16 bytes and padding
	 * each. */
	P7_CODEC_TX_DATA_OVERHEAD_BYTES = 6 + P7_MAX_PDUS * (16 + 3),
};

/* The rest is for the codec's own files. */

enum {
	P7_SRS_BEAM_MANAGEMENT = 0, /* a usage */
	P7_SRS_SNR_REPORT = 1,	    /* its type of report */
};

void p7_codec_dl_tti(struct wire *wire, struct p7_dl_request *request);
void p7_codec_ul_dci(struct wire *wire, struct p7_dl_request *request);
void p7_codec_ul_tti(struct wire *wire, struct p7_ul_tti *request);
void p7_codec_tx_data(struct wire *wire, struct p7_tx_data *request);

void p7_codec_rx_data(struct wire *wire, struct p7_rx_data *indication);
void p7_codec_crc(struct wire *wire, struct p7_crc *indication);
void p7_codec_uci(struct wire *wire, struct p7_uci *indication);
void p7_codec_srs(struct wire *wire, struct p7_srs_indication *indication);
void p7_codec_rach(struct wire *wire, struct p7_rach *indication);

void p7_codec_vendor_tlvs(struct wire *wire, struct p7_message *message);

/* A reader points `bytes` at the wire's next `size`; a writer copies that many from it. */
void p7_codec_bytes(struct wire *wire, struct p7_bytes *bytes, uint32_t size);
