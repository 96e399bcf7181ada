/* The messages of P5, which sets a PHY up and stops it: SCF 225 3.1 and SCF 222.10.02 3.3. */
#pragma once

#include "fapi/wire.h"

enum {
	P5_HEADER_BYTES = 10,
	P5_MAX_MESSAGE_BYTES = 32768,
	P5_CAUSE_SIZE = 200,
};

enum p5_id {
	P5_PARAM_REQUEST = 0x00,
	P5_PARAM_RESPONSE = 0x01,
	P5_CONFIG_REQUEST = 0x02,
	P5_CONFIG_RESPONSE = 0x03,
	P5_START_REQUEST = 0x04,
	P5_STOP_REQUEST = 0x05,
	P5_STOP_INDICATION = 0x06,
	P5_ERROR_INDICATION = 0x07,
	P5_PNF_PARAM_REQUEST = 0x100,
	P5_PNF_PARAM_RESPONSE = 0x101,
	P5_PNF_CONFIG_REQUEST = 0x102,
	P5_PNF_CONFIG_RESPONSE = 0x103,
	P5_PNF_START_REQUEST = 0x104,
	P5_PNF_START_RESPONSE = 0x105,
	P5_PNF_STOP_REQUEST = 0x106,
	P5_PNF_STOP_RESPONSE = 0x107,
	P5_START_RESPONSE = 0x108,
	P5_STOP_RESPONSE = 0x10f,
};

enum p5_error {
	P5_OK,
	P5_INVALID_STATE,
	P5_INVALID_CONFIG,
};

/* The tags of the handshake itself; p5_cell.c has the cell's. */
enum p5_tag {
	P5_TAG_PHY_STATE = 0x0002,
	P5_TAG_DL_SPACINGS = 0x0007,
	P5_TAG_VNF_ADDRESS = 0x0100,
	P5_TAG_VNF_PORT = 0x0102,
	P5_TAG_PNF_ADDRESS = 0x0103,
	P5_TAG_PNF_PORT = 0x0105,
	P5_TAG_TIMING_WINDOW = 0x011e,
	P5_TAG_TIMING_INFO_MODE = 0x011f,
	P5_TAG_TIMING_INFO_PERIOD = 0x0120,
	P5_TAG_PNF_PARAMS = 0x1000,
	P5_TAG_PNF_PHYS = 0x1001,
	P5_TAG_PNF_PHY_RF = 0x1003,
	P5_TAG_LOCKSTEP = 0xf510, /* ours: see nrsched-extended(7) */
};

/* Where messages go, one whole message a call. Its owner embeds it. */
struct p5_sink {
	void (*send)(struct p5_sink *sink, const uint8_t *bytes, size_t size);
};

/* A received message. */
struct p5_message {
	enum p5_id id;
	struct wire body;
};

/* A message being written. */
struct p5_draft {
	enum p5_id id;
	struct wire body;
	uint8_t *tlv_count_field;
	uint32_t tlv_count;
	uint8_t bytes[P5_MAX_MESSAGE_BYTES];
};

struct p5_tlv {
	uint16_t tag;
	struct wire value;
};

/* "CONFIG.request"; NULL for an unknown number. */
const char *p5_name(enum p5_id id);

/* "invalid state", for the codes of responses and of ERROR.indication. */
const char *p5_error_name(uint32_t code);

/* The size of the whole message that starts with these P5_HEADER_BYTES. */
uint64_t p5_size(uint8_t *header);

/* Returns NULL, or why this is no message. `message` points into `bytes`. */
const char *p5_read(struct p5_message *message, uint8_t *bytes, size_t size);

/* False at the end of `tlvs`, and on a fault, which `tlvs` then holds. */
bool p5_next_tlv(struct wire *tlvs, struct p5_tlv *tlv);

/* The first TLV with this tag, as a number. False if there is none of this size. */
bool p5_find_number(struct wire tlvs, uint16_t tag, size_t size, uint32_t *value);

void p5_begin(struct p5_draft *draft, enum p5_id id);

/* Puts the field that counts the TLVs added from now on. */
void p5_count_tlvs(struct p5_draft *draft);

/* Returns a writer for the TLV's value, which starts as zeros. */
struct wire p5_add_tlv(struct p5_draft *draft, uint16_t tag, size_t size);
void p5_add_number(struct p5_draft *draft, uint16_t tag, size_t size, uint32_t value);

/* A reader for what has been written after the header. */
struct wire p5_written(struct p5_draft *draft);

void p5_send(struct p5_draft *draft, struct p5_sink *sink);

/* A message whose body is one number of `size` bytes, which may be 0. */
void p5_send_number(struct p5_sink *sink, enum p5_id id, size_t size, uint32_t value);
