/* The indications for the uplink channels that end in one symbol, until the PHY sends them. */
#pragma once

#include "fapi/p7.h"
#include "nr/tbs.h"

enum {
	UL_INDICATIONS_DELAY_SYMBOLS = 4 /* from the end of an uplink channel to its indication */
};

struct ul_indications {
	struct p7_message rx_data, crc, uci, srs, rach;
	uint32_t byte_count;
	uint8_t bytes[TBS_MAX_BYTES]; /* the payloads of `rx_data` */
};

void ul_indications_open(struct ul_indications *indications, uint16_t sfn, uint16_t slot);

/* Adds a PDU to RX_DATA.indication, with a copy of the payload. NULL if there is no room. */
struct p7_rx_pdu *ul_indications_add_data(struct ul_indications *indications,
					  struct p7_bytes payload);

/* Both take a linear SINR, which is 0 if nothing was sent; the timing then counts as aligned. */
uint8_t ul_indications_snr(double sinr);
struct p7_quality ul_indications_quality(double sinr, uint16_t timing_advance);
