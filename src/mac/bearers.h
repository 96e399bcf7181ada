/* A UE's bearers: their RLC entities, their backlogs, and the TBs that carry them. */
#pragma once

#include "mac/context.h"

/* NULL if memory is short. */
struct mac_ue *bearers_create(struct mac *mac, uint32_t ue_index, uint32_t class_index,
			      uint16_t rnti);
void bearers_destroy(struct mac_ue *ue);

/*
 * A DU's UE starts with no bearer. One replaces any with its LCID, and fails if memory is short or
 * the UE has CONFIG_MAX_BEARERS. `service` counts its packets, and gives its queue size and
 * deadline. The others do nothing if no bearer has the LCID.
 */
bool bearers_add(struct mac_ue *ue, const struct rlc_bearer_config *config, uint32_t service);
void bearers_remove(struct mac_ue *ue, uint32_t lcid);
void bearers_reestablish(struct mac_ue *ue, uint32_t lcid);

/*
 * Call it once the scheduler has moved the UE to a class. It matches that class's bearers to the
 * UE's by LCID, and reports each backlog again. A bearer that the class lacks is not scheduled.
 */
void bearers_set_class(struct mac_ue *ue, const struct ue_class_config *ue_class);

/* A bearer's downlink RLC entity, for sender_progress(). NULL if no bearer has the LCID. */
const struct sender *bearers_sender(const struct mac_ue *ue, uint32_t lcid);

/* Queues an SDU. The bearer must exist, and numbers those that it accepts from 0. */
enum sender_verdict bearers_offer_sdu(struct mac_ue *ue, uint32_t lcid, struct p7_bytes sdu,
				      int64_t arrival_ns);

/* Discards the SDUs from `first` to before `end`, unless they are partly sent. */
void bearers_discard(struct mac_ue *ue, uint32_t lcid, uint64_t first, uint64_t end);

/*
 * Restarts the traffic sources and discards partly received SDUs, for a PHY that has just
 * connected with new UEs. AM starts again at SN 0, and keeps what it has not sent. A DU's bearers
 * are left as they are.
 */
void bearers_restart(struct mac_ue *ue);

/* Applies a reload's changes to its services and its sources. */
void bearers_follow_config(struct mac_ue *ue);

/* Queues the packets that all traffic sources have made by now, drops those that can no longer
 * be on time, runs RLC's timers, and announces radio link failures. */
void bearers_queue_arrivals(struct mac *mac);

enum sender_verdict bearers_offer(struct mac_ue *ue, uint32_t bearer, struct p7_bytes packet,
				  int64_t arrival_ns);

/* Receives the timing advance that the PHY measured on a PUSCH, and queues a command if needed. */
void bearers_receive_timing(struct mac_ue *ue, struct slot slot, uint32_t command);

/* Prefetches what bearers_write_tb() will touch. */
void bearers_prefetch(const struct mac_ue *ue, const struct transmission *sent);

/* Writes the MAC PDU of a downlink transmission. A retransmission gets the same bytes again. */
void bearers_write_tb(struct mac_ue *ue, const struct transmission *sent,
		      struct mac_pdu_writer writer);
void bearers_delivered(struct mac_ue *ue, uint32_t harq, int64_t decoded_ns);
void bearers_lost(struct mac_ue *ue, uint32_t harq);

/* Reads the MAC PDU of an uplink transmission. */
void bearers_read_tb(struct mac_ue *ue, const struct transmission *sent, struct slot slot,
		     struct p7_bytes tb);

/* Counts as dropped the uplink SDUs whose reassembly was abandoned. */
void bearers_count_abandoned(struct mac_ue *ue);

/* ---- For multiplexing ---- */

/* NULL if no bearer has the LCID. */
struct mac_bearer *bearers_find(struct mac_ue *ue, uint32_t lcid);

/* Both tell the scheduler a bearer's backlog, and watch its timers. `index` is in the UE's class.
 */
void bearers_report(const struct mac_bearer *bearer);
void bearers_report_backlog(const struct mac_ue *ue, uint32_t index);

static inline void bearers_count_bytes(struct mac_ue *ue, enum direction direction, size_t bytes)
{
	ue->delivered_bytes[direction] += bytes;
	ue->mac->stats->link[direction].delivered_bytes += bytes;
}
