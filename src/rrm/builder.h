/* What the files of RRM share: the steps of rrm_configure_cell(), and their helpers. */
#pragma once

#include "rrm/rrm.h"

enum {
	/* HARQ-ACK and SR use the last symbols, so that a UE's PUSCH never overlaps them. */
	RRM_PUCCH_START = 12,
	RRM_PUCCH_SYMBOLS = SLOT_SYMBOLS - RRM_PUCCH_START,
	RRM_SUBSLOT_PUCCH_PRBS = 1, /* at each edge, which PUSCH leaves to sub-slot HARQ-ACK */
	RRM_PUCCH_RATE_X100 = 25,   /* the default of radio.pucch.max_code_rate_percent */
};

/* Where the SSB may go. RRM tries each in turn, until the cell's common channels work. */
enum ssb_policy {
	SSB_AVOIDS_BARRED, /* on the raster, with the fewest barred PRBs in CORESET 0 */
	SSB_ON_RASTER,	   /* with the widest CORESET 0, barred or not */
	SSB_CENTERED,	   /* in the middle of the BWP, where no UE looks */
	SSB_POLICIES,
};

/* The state of one call of rrm_configure_cell(). */
struct rrm_builder {
	const struct cell_config *config;
	struct rrm_config *rrm;
	struct rrm_error *error;
	uint8_t pdcch_symbols;
	bool subband_csi;
	enum ssb_policy ssb_policy;
};

/* Fills in the error and returns false. Each step that returns false has called it. */
bool rrm_refuse(struct rrm_builder *builder, const char *key, const char *format, ...)
	PRINTF_LIKE(3);
/* The same, for a `key` below ues.N.radio. */
bool rrm_refuse_stated(struct rrm_builder *builder, uint32_t class_index, const char *key,
		       const char *format, ...) PRINTF_LIKE(4);

/* For a value that the cell can run with, but no standard UE. The text names the nearest legal one.
 */
void rrm_warn(struct rrm_builder *builder, const char *key, const char *format, ...) PRINTF_LIKE(3);

/* The file asks for `what`, which needs the feature. A class that lacks it gets it, with a warning.
 */
void rrm_demand_feature(struct rrm_builder *builder, uint32_t class_index, enum feature feature,
			const char *what);

/* ---- The cell's steps, in their order ---- */

/* After the carrier: its least K1 and K2, and its timing advance. */
void rrm_configure_processing(struct rrm_builder *builder);

bool rrm_configure_carrier(struct rrm_builder *builder);
bool rrm_configure_sr(struct rrm_builder *builder);
bool rrm_configure_csi_reports(struct rrm_builder *builder);
bool rrm_configure_csi_rs(struct rrm_builder *builder);
bool rrm_configure_dch(struct rrm_builder *builder);
bool rrm_configure_common(struct rrm_builder *builder);
bool rrm_configure_prach(struct rrm_builder *builder); /* a part of the one above */
void rrm_configure_srs(struct rrm_builder *builder);
/* The ports on which a UE of this cell may sound. */
uint8_t rrm_most_srs_ports(const struct cell_config *config);
bool rrm_configure_dedicated(struct rrm_builder *builder, uint32_t class_index);
void rrm_configure_harq_ack_pucch(struct rrm_builder *builder);
void rrm_configure_trs(struct rrm_builder *builder);
void rrm_add_trs_tdra(const struct rrm_builder *builder, uint32_t class_index); /* a part of that */
bool rrm_check_stated(struct rrm_builder *builder, uint32_t class_index);
void rrm_warn_of_pdcch(struct rrm_builder *builder, uint32_t class_index); /* a part of that */
bool rrm_check_collisions(struct rrm_builder *builder, uint32_t class_index);

/* ---- A DU ---- */

/* Before all other steps: the profiles for which the cell is planned. */
void rrm_draft_templates(const struct cell_config *config);
bool rrm_finish_du(struct rrm_builder *builder);
/* Moves the blame from a template to the service that it stands for. */
void rrm_blame_template(const struct cell_config *config, struct rrm_error *error);
/* Fits a profile into the running cell. False if that would need a refusal or a warning. */
bool rrm_configure_profile(const struct cell_config *config, uint32_t class_index);

static inline bool rrm_is_interim(const struct cell_config *config, size_t class_index)
{
	return config->f1.enabled && config->rrm->du.profiles[class_index].is_interim;
}

/* ---- Parts of rrm_configure_dedicated(). They fill in what the file has not stated. ---- */

void rrm_configure_uci(const struct rrm_builder *builder, const struct ue_class_config *ue_class,
		       struct dedicated_config *dedicated);
bool rrm_configure_mcs_tables(struct rrm_builder *builder, uint32_t class_index,
			      bool *with_fallback);
void rrm_configure_pdsch_tdras(const struct rrm_builder *builder, uint32_t class_index);
bool rrm_configure_k1(struct rrm_builder *builder, struct dedicated_config *dedicated,
		      bool with_subslots);
bool rrm_configure_pusch_tdras(struct rrm_builder *builder, uint32_t class_index);
bool rrm_configure_space_zero(struct rrm_builder *builder, uint32_t class_index);
void rrm_configure_pdcch(struct rrm_builder *builder, uint32_t class_index, bool with_fallback);
bool rrm_releases_by_fallback(const struct cell_config *config, uint32_t class_index);
bool rrm_configure_grant_free(struct rrm_builder *builder, uint32_t class_index);
bool rrm_configure_drx(struct rrm_builder *builder, uint32_t class_index);
bool rrm_configure_extension(struct rrm_builder *builder, uint32_t class_index);

/* ---- Parts of rrm_ue_resources() ---- */

struct periodic_pucch rrm_pooled_sr(const struct cell_config *config, uint32_t ue_index);
struct periodic_pucch rrm_pooled_csi(const struct rrm_config *rrm, uint32_t ue_index);
struct srs_resource rrm_pooled_srs(const struct rrm_config *rrm, uint32_t ue_index);
void rrm_assign_grant_free(const struct cell_config *config, uint32_t class_index,
			   uint32_t ue_index, struct ue_resources *resources);
/* The configured grant of type 1; all zeros if the UE has none. */
struct configured_grant rrm_configured_grant(const struct cell_config *config, uint32_t class_index,
					     uint32_t ue_index);
uint16_t rrm_drx_offset(const struct cell_config *config, const struct dedicated_config *dedicated,
			struct periodic csi, uint32_t ue_index);

/* Whether SIB1, the other system information and Msg4 each fit this many PRBs of CORESET 0. */
bool rrm_common_messages_fit(const struct cell_config *config, const struct carrier *carrier,
			     uint32_t prbs);

/* ---- UE classes ---- */

/* How many UE indices below `ue_index` are for classes of a kind. Spare ones are, if any class is.
 */
uint32_t rrm_count_ues_below(const struct cell_config *config, uint32_t ue_index,
			     bool (*is_of_kind)(const struct cell_config *,
						const struct ue_class_config *));
uint32_t rrm_grant_free_ues_below(const struct cell_config *config, uint32_t ue_index);
/* Whether the class has the features that the service's expected traffic needs for it. */
bool rrm_can_be_grant_free(const struct cell_config *config, const struct ue_class_config *ue_class,
			   const struct service_config *service);
/* The PRBs of the configured grants of type 1 below `ue_index`, in the first `class_count` classes.
 */
uint32_t rrm_configured_grant_prbs(const struct cell_config *config, uint32_t class_count,
				   uint32_t ue_index);
/* The length of the class's mini-slots; 0 if it has none. */
uint8_t rrm_mini_slot_symbols(const struct cell_config *config,
			      const struct ue_class_config *ue_class);
/* The symbols at which a downlink mini-slot may start. Those after the first have a PDCCH. */
uint16_t rrm_mini_slot_starts(const struct rrm_builder *builder);
/* Whether the class has a service that may be pre-empted, and retransmitted by CBG. */
bool rrm_has_bulk(const struct cell_config *config, const struct ue_class_config *ue_class);
/* The most PDSCHs whose earliest HARQ-ACK falls in one slot or sub-slot. */
uint32_t rrm_acks_per_slot(const struct rrm_builder *builder,
			   const struct dedicated_config *dedicated);

/* Whether the class's CSI reports come from the cell's pool. */
static inline bool rrm_has_pooled_csi(const struct ue_class_config *ue_class)
{
	return ue_class->stated.csi_quantity != CSI_NONE && !ue_class->stated.csi.when.period;
}

/* Whether those are of format 2, and whether the cell has such resources that are wide enough. */
bool rrm_needs_short_csi(const struct cell_config *config, const struct ue_class_config *ue_class);
bool rrm_fits_short_csi(const struct rrm_builder *builder, const struct ue_class_config *ue_class);

/* For any other class: warns if its reports do not suit it. False if it must do without them. */
bool rrm_check_long_csi(struct rrm_builder *builder, uint32_t class_index);

/* The class's periodic report at the cell's highest rank, without its CQI table. */
struct csi_format rrm_wideband_csi(const struct cell_config *config,
				   const struct ue_class_config *ue_class);
uint8_t rrm_csi_rs_ports(const struct carrier_config *cell);

/* ---- The PUCCH's region ---- */

/* The PRBs at each edge of the band for SR, for SPS HARQ-ACK, and for both with short CSI. */
uint32_t rrm_sr_edge_prbs(const struct rrm_config *rrm);
uint32_t rrm_sps_edge_prbs(const struct rrm_config *rrm);
uint32_t rrm_fixed_edge_prbs(const struct rrm_config *rrm);
/* The same for long CSI reports, which come in earlier symbols. */
uint32_t rrm_csi_edge_prbs(const struct rrm_config *rrm);
/* The uplink symbols before RRM_PUCCH_START, in the slot that has most. */
uint32_t rrm_long_pucch_symbols(const struct carrier *carrier);
/* A resource that hops between the band's edges, `inset` PRBs in, starting at edge 0 or 1. */
struct pucch_resource rrm_edge_resource(uint32_t band_prbs, uint32_t inset, uint32_t prbs,
					uint32_t edge);

static inline bool rrm_has_symbols(const struct carrier *carrier, uint32_t slot,
				   enum direction direction, uint16_t symbols)
{
	return (carrier_symbols(carrier, (struct slot){slot}, direction) & symbols) == symbols;
}

static inline bool rrm_has_pucch(const struct carrier *carrier, uint32_t slot)
{
	return rrm_has_symbols(carrier, slot, UPLINK,
			       symbol_run(RRM_PUCCH_START, RRM_PUCCH_SYMBOLS));
}
