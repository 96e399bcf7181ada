/* The NR user plane protocol, TS 38.425: frames that ride in GTP-U's NR RAN Container. */
#pragma once

#include "util/base.h"

enum {
	NR_U_MAX_FRAME_BYTES = 50, /* of those that we write */
	NR_U_MAX_LOST_RANGES = 4,
	NR_U_MAX_DISCARD_BLOCKS = 8,
	NR_U_SN_MASK = 0xffffff,
};

struct nr_u_discard_block {
	uint32_t first_pdcp_sn;
	uint8_t count;
};

/* DL USER DATA, 5.5.2.1 */
struct nr_u_user_data {
	uint32_t sn; /* NR-U's own, of 24 bits */
	bool polls;  /* for a delivery status at once */
	bool is_retransmission;
	bool flushes; /* discard every PDU up to and including `flush_pdcp_sn` */
	uint32_t flush_pdcp_sn;
	bool wants_report; /* a delivery status when `report_pdcp_sn` is delivered */
	uint32_t report_pdcp_sn;
	uint32_t discard_count; /* a reader keeps the first NR_U_MAX_DISCARD_BLOCKS */
	struct nr_u_discard_block discards[NR_U_MAX_DISCARD_BLOCKS];
};

/* NR-U sequence numbers, both included. */
struct nr_u_range {
	uint32_t first, last;
};

enum nr_u_cause {
	NR_U_NO_CAUSE,
	NR_U_RADIO_LINK_OUTAGE,
	NR_U_RADIO_LINK_RESUME,
};

/* DL DATA DELIVERY STATUS, 5.5.2.2 */
struct nr_u_delivery_status {
	uint32_t desired_buffer_bytes;
	bool is_final;
	bool has_delivered, has_transmitted; /* in sequence, by RLC AM; to the lower layers */
	uint32_t highest_delivered_pdcp_sn, highest_transmitted_pdcp_sn;
	enum nr_u_cause cause;
	uint32_t lost_count; /* a reader keeps the first NR_U_MAX_LOST_RANGES */
	struct nr_u_range lost[NR_U_MAX_LOST_RANGES];
};

/* A reader returns false for a frame of another type, or one that ends early. */
bool nr_u_read_user_data(const uint8_t *frame, size_t size, struct nr_u_user_data *data);
bool nr_u_read_delivery_status(const uint8_t *frame, size_t size,
			       struct nr_u_delivery_status *status);

/* A writer returns the frame's size, which is padded to 4n - 2 octets. */
size_t nr_u_write_user_data(uint8_t frame[NR_U_MAX_FRAME_BYTES], const struct nr_u_user_data *data);
size_t nr_u_write_delivery_status(uint8_t frame[NR_U_MAX_FRAME_BYTES],
				  const struct nr_u_delivery_status *status);
