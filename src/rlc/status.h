/* The STATUS PDU of RLC AM, TS 38.322 6.2.2.5. */
#pragma once

#include "rlc/rlc.h"

enum {
	STATUS_HEAD_BYTES = 3,
	STATUS_MAX_BYTES = 1024, /* that we write; what it omits follows in a later one */
	STATUS_MAX_RANGE = 255,
	STATUS_TO_THE_END = 0xffff,
};

/* The missing bytes from `so_start` in one SDU, to and with `so_end` in the last of `range`. */
struct status_nack {
	uint32_t sn, range;
	uint16_t so_start, so_end;
};

/* Set the first three members and a `used` of STATUS_HEAD_BYTES to start. */
struct status_writer {
	const struct rlc_config *config;
	uint8_t *pdu;
	uint32_t size, used;
	uint32_t last_nack; /* where it starts; 0 for none */
};

uint32_t status_nack_bytes(const struct rlc_config *config, struct status_nack nack);

/* False if it does not fit. */
bool status_add_nack(struct status_writer *writer, struct status_nack nack);

/* Writes the head, and returns the PDU's size. */
uint32_t status_finish(const struct status_writer *writer, uint32_t ack_sn);

struct status_reader {
	const struct rlc_config *config;
	const uint8_t *next, *end;
	uint32_t ack_sn;
	bool has_nack;
};

/* Checks the whole PDU. Returns NULL, or what is wrong with it. */
const char *status_read(const struct rlc_config *config, const uint8_t *pdu, size_t length,
			struct status_reader *reader);

/* The NACKs come in rising order, and none starts after ACK_SN. False after the last. */
bool status_next_nack(struct status_reader *reader, struct status_nack *nack);
