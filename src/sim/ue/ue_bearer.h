/* One of a simulated UE's bearers, as its uplink buffer and its demultiplexers are told of it. */
#pragma once

#include "config/config.h"
#include "nr/rlc_config.h"

enum {
	UE_BEARER_INDICES = 32
};

/* A bearer's index in calls and masks. DRBs count from 0 as in a file, and the SRBs come last. */
static inline uint32_t ue_bearer_index(uint32_t lcid)
{
	return (lcid - LCID_FIRST_DRB) % UE_BEARER_INDICES;
}

/* The UE's RRC, which embeds this. It may offer SDUs in a call, but must not change bearers. */
struct ue_bearer_listener {
	/* A downlink SDU of an SRB, with its PDCP header. It lasts only for the call. */
	void (*deliver)(struct ue_bearer_listener *listener, uint8_t lcid, const uint8_t *sdu,
			size_t size, int64_t now_ns);
	/* An uplink SDU has reached maxRetxThreshold. */
	void (*fail)(struct ue_bearer_listener *listener, int64_t now_ns);
};

struct ue_bearer_settings {
	struct rlc_bearer_config config;
	struct ue_bearer_listener *listener; /* optional */

	/* DRBs only. */
	uint8_t service;			   /* counts its packets, and limits its queue */
	uint8_t pdcp_sn_bits;			   /* 18, or 0 if its SDUs are bare packets */
	const struct traffic *traffic[DIRECTIONS]; /* NULL or TRAFFIC_NONE for a user's packets */
};

/* A bearer as the file describes it, for a cell without a CU. */
struct ue_bearer_settings ue_bearer_of_class(const struct config *config, uint32_t class_index,
					     uint32_t bearer);

static inline bool ue_bearer_is_synthetic(const struct ue_bearer_settings *settings,
					  enum direction direction)
{
	return settings->traffic[direction] && settings->traffic[direction]->kind != TRAFFIC_NONE;
}
