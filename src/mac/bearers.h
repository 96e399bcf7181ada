/* A UE's packets: into downlink blocks, and out of uplink ones. */
#pragma once

#include "mac/state.h"

/* NULL if memory is short. */
struct mac_ue *bearers_create(struct mac *mac, uint32_t ue_index, uint32_t group, uint16_t rnti);
void bearers_destroy(struct mac_ue *ue);

/* For a PHY that has just come: starts the traffic sources, and forgets half-received packets. */
void bearers_restart(struct mac_ue *ue);

/* After its services or its sources have changed. */
void bearers_follow_config(struct mac_ue *ue);

/* Queues the packets that all traffic sources have made by now, and drops those that can no longer
 * be on time. */
void bearers_take_arrivals(struct mac *mac);

enum sender_verdict bearers_offer(struct mac_ue *ue, uint32_t bearer, struct p7_bytes packet,
				  int64_t arrival_ns);

/* Takes the timing advance that the PHY measured on a block, and queues a command if need be. */
void bearers_take_timing(struct mac_ue *ue, struct slot slot, uint32_t command);

/* Starts to bring into the cache what writing this block will touch. */
void bearers_prefetch(const struct mac_ue *ue, const struct transmission *sent);

/* Writes the MAC PDU of a downlink transmission. A retransmission gets the same bytes again. */
void bearers_write_block(struct mac_ue *ue, const struct transmission *sent,
			 struct mac_pdu_writer writer);
void bearers_delivered(struct mac_ue *ue, uint32_t harq, int64_t decoded_ns);
void bearers_lost(struct mac_ue *ue, uint32_t harq);

/* Takes the MAC PDU of an uplink transmission. */
void bearers_read_block(struct mac_ue *ue, const struct transmission *sent, struct slot slot,
			struct p7_bytes block);

/* Counts the uplink packets that will never be whole. */
void bearers_count_abandoned(struct mac_ue *ue);
