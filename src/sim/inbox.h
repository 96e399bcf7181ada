/* The receiving end of one UE's link in one direction: transport blocks in, counted packets out. */
#pragma once

#include "fapi/p7.h"
#include "sim/roster.h"
#include "sim/truth.h"

struct inbox;

/* It counts in `truth` and in `stats`. NULL if memory is short. */
struct inbox *inbox_create(struct truth *truth, const struct member *member,
			   enum direction direction, struct ue_link_stats *stats);
void inbox_destroy(struct inbox *inbox);

/* One try at decoding a block. It counts for the service of the block's first SDU. */
struct attempt {
	struct p7_bytes block;
	const struct mcs_table *table;
	uint8_t mcs;
	uint32_t round; /* from 0, of those that the receiver has heard */
	bool failed;
};

void inbox_count_attempt(struct inbox *inbox, const struct attempt *attempt);

/* Takes a decoded block, once. */
void inbox_take(struct inbox *inbox, struct p7_bytes block, int64_t decoded_ns);

/* The sender no longer holds this packet. */
void inbox_released(struct inbox *inbox, uint32_t bearer, uint64_t packet);

/* What one service's receivers know beyond their deliveries. */
struct inbox_totals {
	uint64_t dropped;
	uint64_t delivered_held; /* by a sender that is in sight */
	uint64_t pending;	 /* overtaken lately, from a sender that is not */
};

void inbox_add_totals(const struct inbox *inbox, int64_t now_ns,
		      struct inbox_totals by_service[CONFIG_MAX_SERVICES]);
