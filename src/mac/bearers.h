/* A UE's bearers: multiplexing into downlink TBs, and demultiplexing of uplink ones. */
#pragma once

#include "mac/context.h"

/* NULL if memory is short. */
struct mac_ue *bearers_create(struct mac *mac, uint32_t ue_index, uint32_t class_index,
			      uint16_t rnti);
void bearers_destroy(struct mac_ue *ue);

/*
 * Restarts the traffic sources and discards partly received SDUs, for a PHY that has just
 * connected.
 */
void bearers_restart(struct mac_ue *ue);

/* Applies a reload's changes to its services and its sources. */
void bearers_follow_config(struct mac_ue *ue);

/* Queues the packets that all traffic sources have made by now, and drops those that can no longer
 * be on time. */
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
