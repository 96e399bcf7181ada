/*
 * RRC messages in UPER, TS 38.331 6.2. The DU itself writes only Paging and RRCReject. The others
 * are for the simulated CU and UEs, and have the fields that those use. None has a PDCP header.
 */
#pragma once

#include "nr/rlc_config.h"

enum {
	RRC_MAX_CONTAINER_BYTES = 2048,
	RRC_MAX_MESSAGE_BYTES = RRC_MAX_CONTAINER_BYTES + 256,
	RRC_MAX_PAGING_RECORDS = 32,
	RRC_MAX_DRBS = 29,
	RRC_SETUP_REQUEST_BYTES = 6,
};

enum rrc_channel {
	RRC_UL_CCCH,
	RRC_DL_CCCH,
	RRC_UL_DCCH,
	RRC_DL_DCCH,
};

enum rrc_message_type {
	RRC_SETUP_REQUEST,
	RRC_REJECT,
	RRC_SETUP,
	RRC_SETUP_COMPLETE,
	RRC_CAPABILITY_ENQUIRY,
	RRC_CAPABILITY_INFORMATION,
	RRC_RECONFIGURATION,
	RRC_RECONFIGURATION_COMPLETE,
	RRC_RELEASE,
};

/* RadioBearerConfig. Each DRB is the default one of a PDU session with its own number, with 18-bit
 * PDCP SNs and no SDAP header. Bit i of a mask stands for identity i. */
struct rrc_radio_bearers {
	uint64_t added_srbs, added_drbs, released_drbs;
};

struct rrc_message {
	enum rrc_message_type type;
	uint8_t transaction;
	uint64_t ue_identity;		  /* RRCSetupRequest's randomValue, of 39 bits */
	bool answers_paging;		  /* its establishmentCause is mt-Access */
	uint8_t wait_s;			  /* RRCReject's, from 1 to 16 */
	struct rrc_radio_bearers bearers; /* RRCSetup and RRCReconfiguration */

	/* Their CellGroupConfig, RRCSetupComplete's NAS message, or the capability container list.
	 */
	uint8_t container[RRC_MAX_CONTAINER_BYTES];
	uint16_t container_size;
};

/* Returns the size, or 0 if it does not fit. */
size_t rrc_write_message(const struct rrc_message *message, uint8_t *bytes, size_t capacity);

/* Returns NULL, or why the message is none of the above. Bytes after it are ignored. */
const char *rrc_read_message(enum rrc_channel channel, const uint8_t *bytes, size_t size,
			     struct rrc_message *message);

struct rrc_paging {
	struct rrc_paging_record {
		uint64_t identity; /* a 5G-S-TMSI of 48 bits, or an I-RNTI of 40 */
		bool is_i_rnti, is_non_3gpp;
	} records[RRC_MAX_PAGING_RECORDS];
	uint8_t count; /* at least 1 */
};

/* The PCCH message. They return what the two above do. */
size_t rrc_write_paging(const struct rrc_paging *paging, uint8_t *bytes, size_t capacity);
const char *rrc_read_paging(const uint8_t *bytes, size_t size, struct rrc_paging *paging);
