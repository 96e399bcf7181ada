/* The state of a DU's F1 interface and of its UE contexts. nrschedctl(1) explains each field. */
#pragma once

#include "nr/allocation.h"

enum {
	STATS_MAX_DRBS = 8
};

enum f1_state {
	F1_ABSENT,     /* the cell is no DU */
	F1_CONNECTING, /* there is no association */
	F1_SETTING_UP, /* the CU has not answered F1SetupRequest */
	F1_REFUSED,    /* by F1SetupFailure; the DU will ask again */
	F1_INACTIVE,   /* the CU has not activated the cell */
	F1_ACTIVE,
	F1_STATES,
};

enum context_state {
	CONTEXT_NONE,
	CONTEXT_SETTING_UP, /* until the UE's first message on SRB1 */
	CONTEXT_CONNECTED,
	CONTEXT_RECONFIGURING, /* a CellGroupConfig is on its way to it */
	CONTEXT_RELEASING,
	CONTEXT_STATES,
};

struct drb_stats {
	uint8_t id, lcid;
	uint8_t service; /* an index */
	uint8_t five_qi; /* 0 if its QoS has none */
	bool is_am;
};

struct ue_context_stats {
	enum context_state state;
	uint32_t du_ue_id;
	int64_t cu_ue_id; /* negative until the CU has named it */
	struct drb_stats drbs[STATS_MAX_DRBS];
	uint8_t drb_count;
};

struct f1_stats {
	enum f1_state state;

	/* F1-C */
	uint64_t setups, losses, resets, timeouts;
	uint64_t received_messages, sent_messages, bad_messages;
	uint64_t received_errors, sent_errors; /* ErrorIndication */
	uint64_t attaches, rejections, releases, reconfigurations, radio_link_failures;
	uint64_t drb_setups, drb_refusals, dropped_pages;

	/* F1-U */
	uint64_t packets[DIRECTIONS], status_reports;
	uint64_t bad_packets, unknown_teids, foreign_packets, dropped_packets, missing_packets;
};

static inline const char *f1_state_name(enum f1_state state)
{
	static const char *const names[F1_STATES] = {
		[F1_ABSENT] = "absent",		[F1_CONNECTING] = "connecting",
		[F1_SETTING_UP] = "setting_up", [F1_REFUSED] = "refused",
		[F1_INACTIVE] = "inactive",	[F1_ACTIVE] = "active",
	};

	return names[state];
}

static inline const char *context_state_name(enum context_state state)
{
	static const char *const names[CONTEXT_STATES] = {
		[CONTEXT_NONE] = "none",	   [CONTEXT_SETTING_UP] = "setting_up",
		[CONTEXT_CONNECTED] = "connected", [CONTEXT_RECONFIGURING] = "reconfiguring",
		[CONTEXT_RELEASING] = "releasing",
	};

	return names[state];
}
