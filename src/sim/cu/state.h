/* What the parts of the simulated CU share. */
#pragma once

#include "f1/f1ap.h"
#include "rrc/capability.h"
#include "rrc/message.h"
#include "sim/air/nas.h"
#include "sim/cu/cu.h"
#include "sim/traffic/traffic.h"
#include "sim/ue/packet_tracker.h"

/*
 * The downlink queue stores no packet: two copies of one source run the same course, one as the
 * packets arrive and the other as they leave.
 */
struct cu_drb {
	bool is_set_up; /* in the DU */
	bool is_open;	/* the UE has it too, so packets flow */
	bool is_am, has_ul_source;
	uint8_t service;
	uint32_t du_teid;
	struct gtpu_peer du;

	struct traffic_source head, tail;
	uint64_t arrived, left;	  /* packets; those that left were sent or dropped */
	uint64_t sent, confirmed; /* PDCP COUNTs */
	uint32_t nr_u_sn;
	uint32_t desired_bytes; /* that may follow the confirmed ones, TS 38.425 5.4.2.1 */
	int64_t polled_ns;

	struct packet_tracker uplink;
};

/* Each is named for what the CU waits for. */
enum cu_ue_state {
	CU_UE_FREE,
	CU_UE_SETUP_COMPLETE,
	CU_UE_CAPABILITIES,
	CU_UE_CONTEXT_RESPONSE,
	CU_UE_RECONFIGURATION_COMPLETE,
	CU_UE_INDICATOR_RESPONSE,
	CU_UE_CONNECTED, /* nothing */
	CU_UE_RELEASE_COMPLETE,
	CU_UE_PAGING_RESPONSE,
};

struct cu_ue {
	enum cu_ue_state state;
	int64_t deadline_ns;
	uint32_t cu_ue_id, du_ue_id; /* the first is its place in the table, modulo the size */
	uint16_t rnti;
	bool is_registered, has_attached;
	struct nas_registration registration;
	uint32_t srb1_count;
	uint8_t transaction;
	uint8_t pages_left;
	struct rrc_radio_bearers changes;	/* that the next RRCReconfiguration tells */
	struct cu_drb drbs[CONFIG_MAX_BEARERS]; /* by the bearer of its class */
};

struct cu_flow {
	uint64_t offered;
	uint64_t abandoned; /* not confirmed when their bearer ended */
};

struct cu {
	const struct config *config;
	struct cu_host *host;
	uint64_t seed, sources_started;
	int64_t now_ns;
	int64_t next_packet_ns, next_timer_ns;
	bool are_sources_stopped;
	struct f1ap_cgi cgi;
	uint8_t transaction;
	struct cu_counters counters;
	struct cu_flow flows[CONFIG_MAX_SERVICES];
	struct f1ap_message in, out;
	uint32_t next_ue_id, ue_capacity;
	struct cu_ue ues[];
};

static inline const struct ue_class_config *cu_class_of(const struct cu *cu, const struct cu_ue *ue)
{
	return &cu->config->cell.ue_classes[ue->registration.ue_class];
}

/* NULL if the CU has no such context, or has had its last word on it. */
static inline struct cu_ue *cu_find_ue(struct cu *cu, uint32_t cu_ue_id)
{
	struct cu_ue *ue = &cu->ues[cu_ue_id % cu->ue_capacity];
	bool has_context = ue->state != CU_UE_FREE && ue->state != CU_UE_PAGING_RESPONSE;

	return has_context && ue->cu_ue_id == cu_ue_id ? ue : NULL;
}
