/* The indications about the uplink channels that end in one symbol, while the PHY works on them. */
#pragma once

#include "fapi/p7.h"
#include "nr/tbs.h"

struct outbox {
	struct p7_message rx_data, crc, uci;
	uint32_t byte_count;
	uint8_t bytes[TBS_MAX_BYTES]; /* the payloads of `rx_data` */
};

void outbox_open(struct outbox *outbox, uint16_t sfn, uint16_t slot);

/* With a copy of the payload. NULL if there is no room. */
struct p7_rx_pdu *outbox_add_data(struct outbox *outbox, struct p7_bytes payload);

/* For a linear SINR, which is 0 if nothing was sent. */
struct p7_quality outbox_quality(double sinr);
