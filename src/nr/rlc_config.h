/* RLC-BearerConfig, TS 38.331: what both ends of one of a UE's bearers agree on. */
#pragma once

#include "util/base.h"

enum {
	RLC_INFINITY = 0, /* as pollPDU or pollByte */
	LCID_SRB1 = 1,
	LCID_SRB2 = 2,
	LCID_FIRST_DRB = 4,
	LCID_LAST_DRB = 32,
};

enum rlc_mode {
	RLC_UM,
	RLC_AM,
};

/* RLC-Config, the same in both directions. Each value is one that its enumeration has. */
struct rlc_config {
	enum rlc_mode mode;
	uint8_t sn_bits; /* 6 or 12 in UM; 12 or 18 in AM */
	uint16_t t_reassembly_ms;

	/* AM only. */
	uint16_t t_poll_retransmit_ms, t_status_prohibit_ms;
	uint32_t poll_pdu, poll_kbytes;
	uint8_t max_retx;
};

/* LogicalChannelConfig */
struct logical_channel_config {
	uint8_t priority; /* 1 is served first, and 16 last */
	uint8_t lcg;
	uint32_t prioritised_kbytes_per_s; /* UINT32_MAX is infinity */
	uint16_t bucket_ms;
};

struct rlc_bearer_config {
	uint8_t lcid;
	bool is_srb;
	uint8_t id; /* srb-Identity or drb-Identity */
	struct rlc_config rlc;
	struct logical_channel_config channel;
};
