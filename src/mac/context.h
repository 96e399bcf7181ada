/* The MAC's context and each UE's, for the files of this folder. */
#pragma once

#include "mac/duplicates.h"
#include "mac/mac.h"
#include "mac/requests.h"
#include "mac/timing_advance.h"
#include "mac/upper.h"
#include "nr/tbs.h"
#include "rlc/mux.h"
#include "rlc/queue.h"
#include "rlc/receiver.h"
#include "sched/cell.h"
#include "util/heap.h"

enum {
	/* A slot's payloads. TX_DATA has the whole TB even if only some CBGs are sent. */
	MAC_PAYLOAD_BYTES = SLOT_MAX_GRANTS * TBS_MAX_BYTES,
	MAC_CCCH_REQUESTS = 128,
	MAC_CE_BEARER = 0,	   /* the bearer whose TBs carry the downlink's MAC CEs */
	MAC_NO_BEARER = UINT8_MAX, /* the index of a bearer that the UE's class does not list */
};

struct mac_ue;

/* A bearer's RLC entity. A zeroed one is a free place. */
struct mac_bearer {
	struct mac_ue *ue;
	struct sender *sender;
	uint8_t lcid, service;
	uint8_t index;	     /* in the UE's class, which is the scheduler's name for it */
	bool has_failed;     /* it has reached maxRetxThreshold */
	int64_t deadline_ns; /* 0 for none */
	struct rlc_config rlc;
	struct sender_listener sent;
	struct receiver_listener received;
	struct receiver *receiver;
	uint64_t abandoned; /* SDUs, as far as the stats have counted them */
};

struct mac_ue {
	struct mac *mac;
	const struct ue_class_config *ue_class;
	uint16_t ue_index, rnti;
	bool leaving;
	struct timing_advance timing_advance;
	uint64_t delivered_bytes[DIRECTIONS];
	struct packet_stats packets[DIRECTIONS];
	uint8_t place_of[CONFIG_MAX_BEARERS];	    /* by index in the class */
	struct sender *senders[CONFIG_MAX_BEARERS]; /* the same; NULL where it has no entity */
	struct mac_bearer
		bearers[CONFIG_MAX_BEARERS]; /* by place; without a CU, that is the index */
	struct sender *retired_senders;	     /* of removed bearers, while HARQ needs them */
	uint64_t removed_lcids;		     /* a mask; the UE may not know yet */
	struct mux_load loads[HARQ_PROCESSES];
	struct last_tb last_ul_tbs[HARQ_PROCESSES];
};

struct admission {
	uint16_t rnti; /* the latest TC-RNTI */

	/* A ring of the latest Msg3s' CCCH SDUs, kept until their UEs are announced. */
	struct ccch_request {
		uint16_t rnti;
		uint8_t size, bytes[8];
	} ccch_requests[MAC_CCCH_REQUESTS];
	uint32_t ccch_request_count;
};

struct mac {
	const struct cell_config *config;
	struct mac_host *host;
	struct upper_listener *upper; /* NULL unless it is a DU's */
	struct upper_ue *upper_ues;   /* the same; by UE index */
	struct mac_traffic *traffic;
	struct stats *stats;
	struct cell *cell;
	struct cell_listener listener;
	struct mac_ue **ues;	 /* by UE index; NULL where it is free */
	struct heap arrivals[2]; /* the traffic sources by their next packet; the second for
				    mini-slots */
	struct heap deadlines;	 /* the bearers, by their next RLC timer or packet deadline */
	struct heap leaving_ues; /* removed UEs whose indices are not free yet */
	uint16_t ue_index_plus_one[UINT16_MAX + 1]; /* by C-RNTI; 0 for no UE */

	struct admission admission;
	struct queue_budget budget;

	bool has_phy;
	struct slot now;	  /* the latest slot scheduled */
	int64_t indicated_ns;	  /* when that was: the PHY's lead before the slot */
	int64_t now_ns;		  /* that, or the time of its latest amendment */
	struct slot suspect_slot; /* the latest indication that seemed to lie in the past */

	struct requests requests;
	struct p7_message message;
	uint8_t payload[MAC_PAYLOAD_BYTES];
};

static inline struct flow_stats *mac_flow_stats(const struct mac_ue *ue, uint32_t bearer,
						enum direction direction)
{
	return &ue->mac->stats->services[ue->ue_class->bearers[bearer].service].flow[direction];
}

static inline void mac_tap(const struct mac *mac, enum direction direction, struct slot slot,
			   const struct transmission *sent, struct p7_bytes tb)
{
	if (!mac->host->tap)
		return;

	uint16_t rnti = sent->common ? sent->rnti : mac->ues[sent->ue_index]->rnti;

	mac->host->tap(mac->host, &(struct mac_tapped_pdu){direction, slot, sent->ue_index, rnti,
							   sent->harq, sent->round, tb.data,
							   tb.size, sent->common, false});
}
