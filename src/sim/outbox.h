/* The indications about the uplink channels that end in one symbol, while the PHY works on them. */
#pragma once

#include "fapi/p7.h"
#include "nr/tbs.h"

enum {
	OUTBOX_DELAY_SYMBOLS = 4 /* from the end of an uplink channel to its indication */
};

struct outbox {
	struct p7_message rx_data, crc, uci, srs, rach;
	uint32_t byte_count;
	uint8_t bytes[TBS_MAX_BYTES]; /* the payloads of `rx_data` */
};

void outbox_open(struct outbox *outbox, uint16_t sfn, uint16_t slot);

/* With a copy of the payload. NULL if there is no room. */
struct p7_rx_pdu *outbox_add_data(struct outbox *outbox, struct p7_bytes payload);

/* Both take a linear SINR, which is 0 if nothing was sent; the timing then counts as aligned. */
uint8_t outbox_snr(double sinr);
struct p7_quality outbox_quality(double sinr, uint16_t timing_advance);
