/* The attached UEs, and what RRC has told each of them. */
#pragma once

#include "config/config.h"
#include "nr/dci.h"
#include "nr/pucch.h"
#include "rrm/rrm.h"

struct member {
	uint16_t index; /* of its seat */
	uint8_t group;
	uint32_t features; /* that both it and the PHY have */
	struct ue_resources resources;
	const struct dedicated_config *dedicated;
	const struct dci_layout *layouts; /* by format */
};

struct roster;

/* Empty at first. NULL if memory is short. */
struct roster *roster_create(const struct config *config);
void roster_destroy(struct roster *roster);
void roster_follow_config(struct roster *roster); /* after groups were added */

/* NULL if the group or the seat does not exist, or the seat or the RNTI is taken. */
const struct member *roster_add(struct roster *roster, uint32_t group, uint32_t ue_index,
				uint16_t rnti);
void roster_remove(struct roster *roster, const struct member *member);

/* By C-RNTI, MCS-C-RNTI or CS-RNTI. NULL if there is none. */
const struct member *roster_find(const struct roster *roster, uint16_t rnti);

/* Whether a UE that has left had this RNTI. The MAC may not know yet. */
bool roster_has_left(const struct roster *roster, uint16_t rnti);

/* The SR and CSI that are due in a slot, without HARQ-ACK. */
struct uci_due roster_uci_due(const struct member *member, struct slot slot);
