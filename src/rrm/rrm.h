/*
 * Plays the planning part of RRC: from a configuration to the carrier and each UE's radio
 * settings. The daemon and the simulated UEs both start from it.
 */
#pragma once

#include "nr/carrier.h"
#include "nr/dedicated.h"
#include "rrm/cell_config.h"

/* SR, CSI or SRS resources, dealt to seats first over a period's slots and then over the band. */
struct pucch_pool {
	uint16_t period_slots; /* 0 if there is no pool */
	uint16_t first_resource, resources;
	uint16_t pattern_occasions; /* the slots of the TDD pattern that it can use */
	uint8_t occasion[TDD_MAX_SLOTS];
	uint8_t start_symbol, symbols;
	uint8_t per_slot; /* resources that follow each other in time */
};

struct rrm_plan {
	struct carrier carrier;
	struct rbg_layout rbgs;
	struct dch_layout dch[DIRECTIONS];
	struct prb_run pusch_prbs; /* what the planned PUCCH leaves in the middle of the band */
	uint8_t mini_slot;	   /* the length that UEs use; 0 if none does */
	struct dedicated_config dedicated[CONFIG_MAX_UE_CLASSES];
	struct extension extensions[CONFIG_MAX_UE_CLASSES];
	struct layout_table layout_tables[LAYOUT_MAX_TABLES];
	uint16_t ue_capacity;	 /* the file's UEs in their order, then the spare ones */
	uint16_t sps_ues;	 /* the most UEs that can have a semi-persistent downlink */
	uint16_t first_mcs_rnti; /* one for each seat, then the INT-RNTI, then a CS-RNTI for each
				    seat */
	struct pucch_pool urgent_sr, sr, csi, srs;
};

/* Why a cell cannot be scheduled. */
struct rrm_error {
	char key[128];	/* the dotted key to blame, which the file need not contain */
	char text[384]; /* the cause; the cure */
};

bool rrm_plan_cell(struct rrm_plan *rrm, const struct cell_config *config, struct rrm_error *error);

/* The settings of the UE with this RNTI, of this group, on seat number `index`. */
struct ue_resources rrm_ue_resources(const struct cell_config *config, uint32_t group,
				     uint32_t index, uint16_t rnti);

/* Whether the seat has frequent scheduling requests just if the group's deadlines need them. */
bool rrm_ue_index_suits(const struct cell_config *config, uint32_t group, uint32_t index);

/* Just the SR, CSI and SRS resources that the pools keep for a seat, whoever takes it. */
struct ue_resources rrm_pooled_resources(const struct cell_config *config, uint32_t index);

/* A stated SR or CSI resource is one UE's, so such a group can have only one at a time. */
static inline bool rrm_class_is_single(const struct ue_class_config *ue_class)
{
	return ue_class->stated.sr.when.period || ue_class->stated.csi.when.period;
}

/* Logs, once each, the methods that fall back because the PHY lacks a feature. */
void rrm_log_fallbacks(const struct cell_config *config);

/* Returns NULL, or why the cell could not run with these blocks blocked. */
const char *rrm_check_barred(const struct cell_config *config, const struct prb_set *blocked);

static inline bool rrm_has_feature(const struct cell_config *config,
				   const struct ue_class_config *ue_class, enum feature feature)
{
	return config->phy.features & ue_class->features & feature;
}

/* Whether a UE can have this as its C-RNTI. */
bool rrm_is_c_rnti(const struct rrm_plan *rrm, uint32_t rnti);

/* The TB that holds a packet of the class's grant-free bearer, its headers, and a small MAC CE. */
uint32_t rrm_grant_free_tb_bytes(const struct cell_config *config, uint32_t ue_class,
				 enum direction direction);
