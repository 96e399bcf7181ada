/*
 * Radio resource management: from a cell's configuration to its carrier, each UE class's dedicated
 * configuration and each UE's resources. The daemon and the simulated UEs both start from it.
 */
#pragma once

#include "nr/carrier.h"
#include "nr/dedicated.h"
#include "rrm/cell_config.h"

/*
 * SR, CSI or SRS resources, assigned by UE index: first over a period's slots, then over the band.
 */
struct pucch_pool {
	uint16_t period_slots; /* 0 if there is no pool */
	uint16_t first_resource, resources;
	uint16_t pattern_occasions; /* the slots of the TDD pattern that it can use */
	uint8_t occasion[TDD_MAX_SLOTS];
	uint8_t start_symbol, symbols;
	uint8_t per_slot; /* resources that follow each other in time */
};

/* CSI reports on PUCCH format 2. */
struct short_csi_pool {
	struct pucch_pool pool;
	uint8_t prbs;
	uint8_t step_prbs; /* each resource starts at a multiple of this */
	bool spares_msg4_ack;
};

enum {
	RRM_MAX_WARNINGS = 16
};

/* Why a cell cannot be scheduled, or why no standard UE could use it. */
struct rrm_error {
	char key[128];	/* the dotted key to blame, which the file need not contain */
	char text[384]; /* the cause; the cure */
};

/* What a file asks of a UE class beyond its abilities. Each has had a warning. */
struct rrm_overreach {
	struct feature_set features;
	bool omits_advance;   /* its stated K1 or K2 leaves no room for the timing advance */
	bool overbooks_pdcch; /* its search spaces exceed the blind decodes or the CCEs */
};

/* A DU's UE class: see rrm/profiles.h. */
struct rrm_profile {
	struct ue_class_config ue_class;
	struct service_config services[CONFIG_MAX_BEARERS]; /* by bearer */
	uint32_t references;
	uint32_t serial; /* not 0; it changes when the index is given to another profile */
	bool is_interim; /* it has only fallback DCIs, and no CSI reports */
	bool drx_follows_short_csi; /* an interim's on-duration is that of a class with such reports
				     */
};

/* What a DU has promised to the UE with an index. */
struct rrm_admission {
	uint32_t guaranteed_kbps[DIRECTIONS];
	uint16_t sps_place; /* from 1; 0 for none */
};

/* What changes while a DU runs. */
struct rrm_profiles {
	struct rrm_profile profiles[CONFIG_MAX_UE_CLASSES];
	uint8_t count;
	uint32_t last_serial;
	struct rrm_admission admissions[CONFIG_MAX_UES];
};

struct rrm_config {
	struct carrier carrier;
	struct rbg_layout rbgs;
	struct dch_layout dch[DIRECTIONS];
	struct prb_run pusch_prbs; /* what the PUCCH leaves in the middle of the band */
	uint8_t mini_slot;	   /* the length that UEs use; 0 if none does */
	struct dedicated_config dedicated[CONFIG_MAX_UE_CLASSES];
	struct extension extensions[CONFIG_MAX_UE_CLASSES];
	struct rrm_overreach overreach[CONFIG_MAX_UE_CLASSES];
	struct layout_table layout_tables[LAYOUT_MAX_TABLES];
	uint16_t ue_capacity;	 /* the file's UEs in their order, then the spare ones */
	uint16_t sps_ues;	 /* the most UEs that can have SPS */
	uint16_t first_mcs_rnti; /* one for each UE index, then the INT-RNTI, then the CS-RNTIs */
	struct pucch_pool urgent_sr, sr, csi, srs;
	uint8_t srs_per_symbol;
	struct short_csi_pool short_csi;
	struct rrm_error warnings[RRM_MAX_WARNINGS]; /* the first for each key */
	uint8_t warning_count;
	uint8_t pdcch_symbols;
	bool subband_csi;
	uint8_t most_cbgs; /* that the HARQ-ACK resources were sized for */
	struct rrm_profiles du;
};

/* The class that the scheduler means by an index: a group of the file, or in a DU a profile. */
static inline const struct ue_class_config *rrm_class(const struct cell_config *config,
						      size_t class_index)
{
	return config->f1.enabled ? &config->rrm->du.profiles[class_index].ue_class
				  : &config->ue_classes[class_index];
}

/* In a DU it grows, and each index below it stays a valid class. */
static inline uint32_t rrm_class_count(const struct cell_config *config)
{
	return config->f1.enabled ? config->rrm->du.count : config->ue_class_count;
}

/* A profile's bearer has its service as fitted to the UE, the 5QI and the S-NSSAI. */
static inline const struct service_config *
rrm_service(const struct cell_config *config, const struct ue_class_config *ue_class, size_t bearer)
{
	return ue_class->services ? &ue_class->services[bearer]
				  : &config->services[ue_class->bearers[bearer].service];
}

bool rrm_configure_cell(struct rrm_config *rrm, const struct cell_config *config,
			struct rrm_error *error);

/* Whether RRM has warned of this key. */
bool rrm_has_warned(const struct rrm_config *rrm, const char *key);

/* The resources of the UE with this class, UE index and C-RNTI. */
struct ue_resources rrm_ue_resources(const struct cell_config *config, uint32_t class_index,
				     uint32_t ue_index, uint16_t rnti);

/* Whether the UE index has the kinds of SR and CSI resource that the class needs. */
bool rrm_ue_index_suits(const struct cell_config *config, uint32_t class_index, uint32_t ue_index);

/* Just the SR, CSI and SRS resources that the pools keep for a UE index, whichever UE has it. */
struct ue_resources rrm_pooled_resources(const struct cell_config *config, uint32_t ue_index);

/* The resource of format 2 that the index has as well, for the classes that need one; or zeros. */
struct periodic_pucch rrm_pooled_short_csi(const struct cell_config *config, uint32_t ue_index);

/* Whether the class can have only one UE at a time, because it states an SR or CSI resource. */
static inline bool rrm_class_is_single(const struct ue_class_config *ue_class)
{
	return ue_class->stated.sr.when.period || ue_class->stated.csi.when.period;
}

/* Logs, once each, the methods that fall back because the PHY lacks a feature. */
void rrm_log_fallbacks(const struct cell_config *config);

/* Returns NULL, or why the cell could not run with these PRBs barred. */
const char *rrm_check_barred(const struct cell_config *config, const struct prb_set *barred);
/* Its two halves: for the attached UEs, and for system information and random access. */
const char *rrm_check_barred_ues(const struct cell_config *config, const struct prb_set *barred);
const char *rrm_check_barred_common(const struct cell_config *config, const struct rrm_config *rrm,
				    const struct prb_set *barred);

static inline bool rrm_has_feature(const struct cell_config *config,
				   const struct ue_class_config *ue_class, enum feature feature)
{
	return feature_in(feature_common(config->phy.features, ue_class->features), feature);
}

/* What the cell may use for a class: what both it and the PHY have, and what its file demands. */
static inline struct feature_set rrm_features(const struct cell_config *config,
					      uint32_t class_index)
{
	struct feature_set set =
		feature_common(config->phy.features, rrm_class(config, class_index)->features);

	set.bits |= config->rrm->overreach[class_index].features.bits;
	return set;
}

/* The timing advance that a class's K1 and K2 leave room for, in half symbols. */
static inline uint32_t rrm_advance_halves(const struct rrm_config *rrm, uint32_t class_index)
{
	return rrm->overreach[class_index].omits_advance ? 0 : rrm->carrier.advance_halves;
}

/* The most DCIs of a direction that a UE of the class processes in a slot. */
uint32_t rrm_dcis_per_slot(const struct cell_config *config, uint32_t class_index,
			   enum direction direction);

/* Whether the PHY and every UE class have it, as what all UEs share must ask. */
bool rrm_all_have_feature(const struct cell_config *config, enum feature feature);

/* Whether a UE can have this as its C-RNTI. */
bool rrm_is_c_rnti(const struct rrm_config *rrm, uint32_t rnti);

/* The TB that holds a packet of the class's grant-free bearer, its headers, and a small MAC CE. */
uint32_t rrm_grant_free_tb_bytes(const struct cell_config *config, uint32_t class_index,
				 enum direction direction);
