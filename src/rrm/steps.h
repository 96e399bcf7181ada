/* The steps of rrm_plan_cell(), in their order. Each returns false with the error filled in. */
#pragma once

#include "rrm/rrm.h"

enum {
	/* HARQ-ACK and SR take the last symbols, so that a UE's PUSCH never overlaps them. */
	PLAN_PUCCH_START = 12,
	PLAN_PUCCH_SYMBOLS = SLOT_SYMBOLS - PLAN_PUCCH_START,
	PLAN_SUBSLOT_LANE_PRBS = 1, /* at each edge, which PUSCH leaves to sub-slot HARQ-ACK */
	PLAN_PUCCH_RATE_X100 = 25,  /* the default of radio.pucch.max_code_rate_percent */
};

struct planner {
	const struct cell_config *config;
	struct rrm_plan *rrm;
	struct rrm_error *error;
	uint8_t pdcch_symbols;
	bool subband_csi;
};

bool plan_carrier(struct planner *planner);
bool plan_report_pools(struct planner *planner);
bool plan_csi_rs(struct planner *planner);
void plan_srs(struct planner *planner);
bool plan_dch(struct planner *planner);
bool plan_common(struct planner *planner);
bool plan_radio(struct planner *planner, uint32_t index);
void plan_ack_banks(struct planner *planner);
bool plan_check_stated(struct planner *planner, uint32_t index);
bool plan_check_sharing(struct planner *planner, uint32_t index);

/* Parts of plan_radio(). They fill in what the file has not stated. */
void plan_pdsch_rows(const struct planner *planner, struct pxsch_config *pxsch);
bool plan_k1(struct planner *planner, struct dedicated_config *dedicated, bool with_subslots);
bool plan_pusch_rows(struct planner *planner, struct dedicated_config *dedicated);
bool plan_tables(struct planner *planner, uint32_t index, bool *with_fallback);
void plan_pdcch(struct planner *planner, uint32_t index, bool with_fallback);
bool plan_extension(struct planner *planner, uint32_t index);
void plan_uci(const struct planner *planner, const struct ue_class_config *ue_class,
	      struct dedicated_config *dedicated);
void plan_codewords(const struct cell_config *config, struct extension *extension);

bool plan_grant_free(struct planner *planner, uint32_t index);
bool plan_drx(struct planner *planner, uint32_t index);

/* Parts of rrm_ue_resources(). */
void plan_seat_grant_free(const struct cell_config *config, uint32_t group, uint32_t index,
			  struct ue_resources *resources);
uint16_t plan_drx_offset(const struct cell_config *config, const struct dedicated_config *dedicated,
			 const struct ue_resources *resources, uint32_t index);

/* How many of the seats below `index` are for groups of a kind. Spare seats are, if any group is.
 */
uint32_t plan_seats_below(const struct cell_config *config, uint32_t index,
			  bool (*is_of_kind)(const struct cell_config *,
					     const struct ue_class_config *));

/* The group's grant-free bearer; its `bearer_count` if it has none. */
uint32_t plan_grant_free_bearer(const struct cell_config *config,
				const struct ue_class_config *ue_class);

uint32_t plan_grant_free_seats_below(const struct cell_config *config, uint32_t index);

/* The blocks at each edge of the band that SR and semi-persistent HARQ-ACK take. */
uint32_t plan_fixed_edge_prbs(const struct rrm_plan *rrm);

/* The length of the group's mini-slots; 0 if it has none. */
uint8_t plan_mini_slot(const struct cell_config *config, const struct ue_class_config *ue_class);

/* The symbols at which a downlink mini-slot may start. Those after the first have a PDCCH. */
uint16_t plan_mini_starts(const struct planner *planner);

/* Whether the group has a service that may be punctured, and resent in part. */
bool plan_has_bulk(const struct cell_config *config, const struct ue_class_config *ue_class);

/* The blocks at each edge of the band that CSI reports take, and with them sub-slot HARQ-ACK. */
uint32_t plan_csi_edge_prbs(const struct rrm_plan *rrm);

/* The most PDSCHs whose earliest feedback falls in one slot or sub-slot. */
uint32_t plan_acks_per_slot(const struct planner *planner,
			    const struct dedicated_config *dedicated);

/* Always false. */
bool plan_refuse(struct planner *planner, const char *key, const char *format, ...) PRINTF_LIKE(3);

/* The same, for `key` below ues.GROUP.radio. */
bool plan_refuse_radio(struct planner *planner, uint32_t group, const char *key, const char *format,
		       ...) PRINTF_LIKE(4);

/* Whether the group's CSI reports come from the cell's pool. */
static inline bool plan_pools_csi(const struct ue_class_config *ue_class)
{
	return ue_class->stated.csi_quantity != CSI_NONE && !ue_class->stated.csi.when.period;
}

/* The blocks at each edge of the band that SR takes. */
uint32_t plan_sr_edge_prbs(const struct rrm_plan *rrm);

/* A resource that hops between the band's edges, `inset` blocks in, starting at edge 0 or 1. */
struct pucch_resource plan_edge_resource(uint32_t band_prbs, uint32_t inset, uint32_t prbs,
					 uint32_t edge);

static inline bool plan_has_symbols(const struct carrier *carrier, uint32_t slot,
				    enum direction direction, uint16_t symbols)
{
	return (carrier_symbols(carrier, (struct slot){slot}, direction) & symbols) == symbols;
}

static inline bool plan_has_pucch(const struct carrier *carrier, uint32_t slot)
{
	return plan_has_symbols(carrier, slot, UPLINK,
				symbol_run(PLAN_PUCCH_START, PLAN_PUCCH_SYMBOLS));
}
