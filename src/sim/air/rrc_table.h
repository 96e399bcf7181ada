/* The attached UEs by RNTI, each with its RRC configuration. */
#pragma once

#include "config/config.h"
#include "nr/dci.h"
#include "nr/pucch.h"
#include "rrm/rrm.h"

struct rrc_context {
	uint16_t index;		     /* the UE index; in a DU's cell, not the MAC's */
	uint8_t ue_class;	     /* of the file */
	struct feature_set features; /* that the cell may use */
	bool is_overbooked; /* its file has had a warning, and it monitors beyond the limits */
	bool omits_advance; /* the same, and its K1 and K2 leave no room for a timing advance */
	struct ue_resources resources;
	const struct dedicated_config *dedicated;
	const struct dci_layout *layouts; /* by format */
};

struct rrc_table;

/* Empty at first. NULL if memory is short. */
struct rrc_table *rrc_table_create(const struct config *config);
void rrc_table_destroy(struct rrc_table *rrc_table);
void rrc_table_follow_config(struct rrc_table *rrc_table); /* after UE classes were added */

/* NULL if the UE class or index does not exist, or the index or the RNTI is in use. */
const struct rrc_context *rrc_table_add(struct rrc_table *rrc_table, uint32_t class_index,
					uint32_t ue_index, uint16_t rnti);

/* For a DU's cell: these copy what a UE has read. Its RNTIs must be free. NULL if no index is. */
const struct rrc_context *rrc_table_connect(struct rrc_table *rrc_table, uint32_t class_index,
					    const struct dedicated_config *dedicated,
					    const struct ue_resources *resources);
void rrc_table_reconfigure(struct rrc_table *rrc_table, const struct rrc_context *rrc,
			   const struct dedicated_config *dedicated,
			   const struct ue_resources *resources);

void rrc_table_remove(struct rrc_table *rrc_table, const struct rrc_context *rrc);

/* By C-RNTI, MCS-C-RNTI or CS-RNTI. NULL if there is none. */
const struct rrc_context *rrc_table_find(const struct rrc_table *rrc_table, uint16_t rnti);

/* Whether a UE that has left had this RNTI. The MAC may not know yet. */
bool rrc_table_has_left(const struct rrc_table *rrc_table, uint16_t rnti);

/* The SR and CSI that are due in a slot, without HARQ-ACK. */
struct uci_due rrc_table_uci_due(const struct rrc_context *rrc, struct slot slot);
