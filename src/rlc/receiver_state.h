/* A receiver's state, for the files of its two modes. */
#pragma once

#include "nr/slot.h"
#include "rlc/packet_source.h"
#include "rlc/reassembly.h"
#include "rlc/receiver.h"

/* TS 38.322 7.1 and 7.3. A timer that is stopped expires at PACKET_NEVER. */
struct am_reception {
	uint32_t next;		 /* RX_Next */
	uint32_t highest_status; /* RX_Highest_Status */
	uint32_t status_trigger; /* RX_Next_Status_Trigger */
	int64_t reassembly_ns;	 /* when t-Reassembly expires */
	int64_t prohibit_ns;	 /* when t-StatusProhibit expires, or did */
	int64_t triggered_ns;	 /* since when a report waits for that */
	uint32_t status_bytes;	 /* of the report that waits only for a TB */
	bool is_polled;		 /* by PDUs from `first_poll` to `last_poll`, not yet answered */
	uint32_t first_poll, last_poll;
};

struct receiver {
	struct receiver_listener *listener;
	struct rlc_config config;
	uint64_t abandoned;
	struct reassemblies reassemblies;
	uint32_t next_highest; /* RX_Next_Highest */
	struct am_reception am;
	uint64_t closed[]; /* by SN: delivered or abandoned */
};

struct rlc_segment {
	struct rlc_header header;
	const uint8_t *data;
	uint32_t length;
};

static inline bool receiver_is_closed(const struct receiver *receiver, uint32_t sn)
{
	return receiver->closed[(sn & rlc_sn_mask(&receiver->config)) / 64] >> sn % 64 & 1;
}

static inline void receiver_set_closed(struct receiver *receiver, uint32_t sn, bool is_closed)
{
	uint64_t *word = &receiver->closed[(sn & rlc_sn_mask(&receiver->config)) / 64];

	*word = (*word & ~(UINT64_C(1) << sn % 64)) | (uint64_t)is_closed << sn % 64;
}

static inline int64_t receiver_reassembly_end_ns(const struct receiver *receiver, int64_t now_ns)
{
	return now_ns + receiver->config.t_reassembly_ms * NS_PER_MS;
}

const char *um_receiver_receive(struct receiver *receiver, struct rlc_segment segment,
				int64_t now_ns);
void um_receiver_expire(struct receiver *receiver, int64_t now_ns);

const char *am_receiver_receive(struct receiver *receiver, struct rlc_segment segment,
				int64_t now_ns);
void am_receiver_expire(struct receiver *receiver, int64_t now_ns);

/* Writes a STATUS PDU of the present state, and returns its size. */
uint32_t am_report_write(const struct receiver *receiver, uint8_t *pdu, uint32_t room);
