/* Planning the uplink's control information: HARQ-ACK, scheduling requests and CSI. */
#pragma once

#include "sched/state.h"

/*
 * Books the earliest feedback for a PDSCH in this slot, on HARQ process `harq`, and writes its
 * K1, resource and DAI into the DCI. False, with nothing booked, if no PUCCH has room.
 */
bool uci_book_ack(struct cell *cell, struct ue *ue, const struct route *route,
		  const struct time_row *row, uint32_t harq, struct dci *dci);

/* The length of a group's codebook. */
uint32_t uci_ack_bits(const struct ack_group *group, const struct radio *radio);

/* The symbols of the UE's periodic PUCCHs in a slot. */
uint16_t uci_periodic_symbols(const struct ue *ue, struct slot slot);

/* Keeps PUSCH off the SR and CSI resources of a seat. */
void uci_reserve(struct cell *cell, const struct seat *seat);
void uci_attach(struct cell *cell, const struct ue *ue);
void uci_detach(struct cell *cell, const struct ue *ue);

/* Lists this slot's PUCCHs. */
void uci_schedule(struct cell *cell);
