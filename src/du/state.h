/* The DU's state, for the files of this folder. */
#pragma once

#include "du/du.h"
#include "du/pdcp_sns.h"
#include "f1/f1ap.h"
#include "f1/nr_u.h"
#include "mac/upper.h"
#include "rrc/cell_group/cell_group.h"
#include "rrc/measurement_timing.h"
#include "rrm/profiles.h"
#include "util/heap.h"

#define DU_NS(ms) ((int64_t)(ms)*1000000)

enum {
	DU_SRBS = 2,
	DU_MAX_DRBS = PROFILE_MAX_DRBS,
	DU_MAX_DELIVERY_REPORTS = 8, /* that the CU may await on one SRB */
	DU_MAX_USER_PLANES = 16,     /* addresses of the CU that are remembered */

	DU_ANSWER_MS = 5000, /* for the CU to answer a request */
	DU_UE_MS = 5000,     /* for a UE to answer an RRC message: over twice the longest T300 */
};

/* The downlink of an F1-U bearer, TS 38.425 5.4. */
struct delivery {
	struct pdcp_sns sns;
	uint64_t next_sdu;
	uint32_t desired_bytes;	   /* as last reported */
	uint64_t unreported_bytes; /* that waited then, or have come since */
	int64_t due_ns;		   /* of the next report, while its timer runs */

	bool has_nr_u_sn, awaits_report;
	uint32_t next_nr_u_sn, report_pdcp_sn;
	struct nr_u_range lost[NR_U_MAX_LOST_RANGES];
	uint8_t lost_count;
	enum nr_u_cause cause; /* for the next report */
};

struct drb {
	uint32_t teid; /* ours; 0 if there is no such DRB */
	uint32_t cu_teid;
	struct gtpu_peer cu;
	struct drb_request request;
	struct upper_rates rates;
	struct rlc_bearer_config config;
	uint8_t service;
	struct delivery delivery;
};

struct srb {
	bool exists;
	struct awaited_delivery {
		uint64_t sdu;
		uint16_t pdcp_sn;
	} reports[DU_MAX_DELIVERY_REPORTS];
	uint8_t report_count;
};

/* An RRC message in the queue of an SRB. */
struct queued_message {
	uint8_t lcid; /* 0 for none */
	uint64_t sdu;
};

/* A UE's radio configuration. It holds a reference to its profile. */
struct configuration {
	uint32_t class_index;
	struct rrc_cell_group group;
};

/* See du/reconfiguration.h. */
struct reconfiguration {
	struct configuration confirmed, told, proposed;
	size_t proposal_bytes; /* of its CellGroupConfig; 0 if `proposed` is `told` */
	uint32_t unanswered;   /* RRCReconfigurations since `confirmed` */
	bool is_interim;       /* the MAC has the UE on `interim_class` */
	uint32_t interim_class;
	struct queued_message carrier; /* the latest of them */
	bool has_other_answer;	       /* the UE has said something longer since it got that */
};

/* What happens when a UE's timer expires. */
enum ue_timer {
	TIMER_SETUP,	       /* no RRCSetupComplete has come: ask for its release */
	TIMER_RECONFIGURATION, /* likewise, no RRCReconfigurationComplete */
	TIMER_COMMIT,	       /* it has come: use the new configuration */
	TIMER_RELEASE_REQUEST, /* the CU has not answered: remove the UE anyway */
	TIMER_RELEASE,	       /* RRCRelease has had its time: remove the UE, and say so */
};

struct ue_context {
	enum context_state state; /* never CONTEXT_RECONFIGURING, which `reconfiguration` tells */
	uint32_t index;		  /* the MAC's */
	uint16_t rnti;
	uint32_t du_ue_id, cu_ue_id;
	bool has_cu_ue_id;
	bool is_set_up;	 /* by UEContextSetupRequest */
	bool is_stopped; /* its DRBs take no downlink data */
	enum ue_timer timer;
	struct queued_message rrc_release;

	struct ue_capability capability;
	uint64_t ul_ambr_bps;
	struct srb srbs[DU_SRBS]; /* by identity, from 1 */
	struct drb drbs[DU_MAX_DRBS];
	uint64_t former_lcids; /* of its released DRBs, by bit */
	struct reconfiguration reconfiguration;
};

/* What the CU is told of the cell. */
struct cell_description {
	uint8_t mib[RRC_MIB_BYTES], sib1[RRC_SIB1_MAX_BYTES];
	uint8_t timing[RRC_MEASUREMENT_TIMING_MAX_BYTES];
	size_t sib1_size, timing_size;
	struct f1ap_snssai slices[CONFIG_MAX_SLICES + 1];
	uint32_t slice_count;
};

/* The DU has one request of its own open at a time. */
struct interface {
	enum f1ap_type request; /* F1AP_UNKNOWN for none */
	uint8_t transaction;
	int64_t deadline_ns; /* of that request, or to repeat one that failed; 0 for none */
	bool owes_status, owes_description;
	bool has_asked_with_description;
};

/*
 * F1's timers run on the host's time. A UE's run on the air's, which an emulated radio makes
 * slower, and on the host's while the air's stands still.
 */
struct du_clocks {
	int64_t f1_ns, ue_ns;
	bool has_ticked;
	int64_t last_host_ns, last_air_ns, still_ns;
};

struct du {
	struct upper_listener listener;
	const struct cell_config *config;
	struct mac *mac;
	struct du_host *host;
	struct f1_stats *stats;
	struct du_clocks clocks;
	struct interface interface;
	struct cell_description description;

	struct ue_context *ues; /* by UE index */
	uint32_t ue_capacity;
	uint32_t ue_serial, teid_serial;
	struct heap ue_timers;	   /* by UE index */
	struct heap status_timers; /* by UE index and DRB */

	struct gtpu_peer user_planes[DU_MAX_USER_PLANES];
	uint32_t user_plane_count;
	int64_t next_gtpu_error_ns;

	struct f1ap_message received, outgoing;
	uint8_t cell_group[RRC_CELL_GROUP_MAX_BYTES]; /* of the outgoing message */
	uint8_t encoded[F1AP_MAX_BYTES];
};

#define FOR_EACH_DRB(each, ue) \
	for (__typeof__ (&(ue)->drbs[0])(each) = (ue)->drbs; (each) < (ue)->drbs + DU_MAX_DRBS; \
	     (each)++) \
		if ((each)->teid)

#define FOR_EACH_CONTEXT(each, du) \
	for (struct ue_context * (each) = (du)->ues; (each) < (du)->ues + (du)->ue_capacity; \
	     (each)++) \
		if ((each)->state != CONTEXT_NONE)
