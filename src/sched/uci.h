/* What the UEs send beside their data: PUCCH and sounding signals. */
#pragma once

#include "sched/state.h"

struct uci_due uci_periodic(const struct ue *ue, struct slot slot);

/* The symbols of the UE's SR, CSI report and SRS in a slot. */
uint16_t uci_periodic_symbols(const struct ue *ue, struct slot slot);

/* The symbols of its PUSCHs. */
uint16_t uci_pusch_symbols(const struct uplink_slot *uplink, const struct ue *ue);

void uci_take_pucch(struct grid *grid, const struct pucch_resource *resource);

/* Keeps PUSCH off what the plan has set aside for all seats. */
void uci_reserve(struct cell *cell);
void uci_attach(struct cell *cell, const struct ue *ue);
void uci_detach(struct cell *cell, const struct ue *ue);

/* Lists this slot's PUCCHs and soundings. */
void uci_schedule(struct cell *cell);

/* Adds the PUCCHs of this slot's groups of HARQ-ACK from `first_group` on. */
void uci_amend(struct cell *cell, uint32_t first_group);
