/* Booking the PUCCH that acknowledges a PDSCH. */
#pragma once

#include "sched/state.h"

/*
 * Books the earliest feedback for a PDSCH in this slot, on HARQ process `harq`, and writes its
 * K1, resource and DAI into the DCI. False, with nothing booked, if no PUCCH has room.
 */
bool ack_book(struct cell *cell, struct ue *ue, const struct route *route, const struct tdra *tdra,
	      uint32_t harq, struct pdcch *control);

/* The length of a group's codebook. */
uint32_t ack_bits(const struct ack_group *group, const struct dedicated_config *dedicated);

/* The symbols in which the UE may send HARQ-ACK in that slot. */
uint16_t ack_symbols(const struct uplink_slot *uplink, const struct ue *ue);

/* The first of the UE's groups in that slot, or NULL. */
const struct ack_group *ack_find(const struct uplink_slot *uplink, const struct ue *ue);

/* For a semi-persistent PDSCH in this slot. */
bool ack_book_occasion(struct cell *cell, struct ue *ue, uint32_t k1, uint32_t harq);

/* For at most this many UEs like this one, in this slot, ack_book() can still succeed. */
uint32_t ack_room(const struct cell *cell, const struct ue *ue, const struct route *route);

/* Whether no bank at all has a PUCCH left for a PDSCH of this slot. */
bool ack_is_sold_out(const struct cell *cell, const struct route *route);
