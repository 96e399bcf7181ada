/* What the scheduler works out once for all the UEs of a group. */
#pragma once

#include "nr/dci.h"
#include "nr/dmrs.h"
#include "rrm/cell_config.h"
#include "sched/lane.h"
#include "sched/link.h"
#include "sched/sight.h"

/* Who is served first in a slot. */
enum tier {
	TIER_MINI,   /* in mini-slots, and between slots too */
	TIER_URGENT, /* before others' retransmissions */
	TIER_BULK,
	TIERS,
};

/* How one bearer is sent in one direction. */
struct route {
	const struct dedicated_config *dedicated;
	const struct pxsch_config *pxsch;
	enum direction direction;
	const struct service_config *service;
	uint8_t bearer, service_index;
	enum tier tier;
	bool reliable;	/* its error target asks for diversity more than for rate */
	uint8_t riders; /* the bearers, as a mask, that may share its blocks */
	uint8_t equals; /* those of them that have its priority */

	struct table_signal signal;
	enum dci_format format;
	const struct search_space *space, *mini_space; /* the second may be NULL */
	bool bitmaps, runs, interleaves;	       /* the shapes that its DCI can name */
	const struct dch_layout *dch;		       /* for FDRA_DCH, or NULL */
	bool pairs;				       /* by MU-MIMO */
	uint8_t max_layers;
	uint8_t cbgs;
	uint16_t mini_rows;	/* a mask */
	int64_t least_delay_ns; /* downlink: from a PDSCH's start to the end of its decoding */
	uint16_t dmrs_symbols[MAX_TDRAS];
	uint16_t row_symbols[MAX_TDRAS];
	uint8_t by_length[MAX_TDRAS]; /* the rows, longest first */
	/* By slot of the TDD pattern: the indices of K1, as a mask, that may reach uplink symbols.
	 */
	uint8_t k1_choices[TDD_MAX_SLOTS];

	struct service_table table;
	struct link_ladder ladder;
	uint32_t least_res; /* for a block that is worth a DCI */
	struct link_margin margin, control_margin;
	float level_db[PDCCH_LEVELS]; /* the SINR that its DCI needs at each aggregation level */
};

struct group {
	const struct ue_class_config *config;
	const struct dedicated_config *dedicated;
	struct route routes[DIRECTIONS][CONFIG_MAX_BEARERS];
	uint8_t by_priority[CONFIG_MAX_BEARERS]; /* the bearers, best first */
	struct sight_scale cqi_scale;
	uint8_t rated; /* the bearers, as a mask, that have a guaranteed or a maximum rate */
	uint32_t standing_bytes[DIRECTIONS]; /* of a grant-free block */
	float ul_snr_target_db;
	uint16_t srs_symbols;
	struct lane lanes[MAX_PUCCH_CONFIGS][PUCCH_RESOURCES_PER_SET];
	bool has_usual_lanes; /* the plan's for whole slots, which all such groups have in common */
	uint16_t periodic_bits; /* the most that an SR and a CSI report add to its HARQ-ACK */

	/* By slot of the TDD pattern: the mask of PUSCH rows for which this is the last chance. */
	uint16_t pusch_rows[TDD_MAX_SLOTS];
};

void group_init(struct group *group, const struct cell_config *config, uint32_t index);

/* The symbols of the PDCCH at the start of a slot. */
static inline uint16_t route_pdcch_symbols(const struct route *route)
{
	return symbol_run(0, route->dedicated->coresets[route->space->coreset].symbols);
}

/* The longest row within these symbols; false if none fits. */
static inline bool route_longest_row(const struct route *route, uint16_t symbols, uint8_t *row)
{
	for (size_t i = 0; i < route->pxsch->tdra_count; i++) {
		if (!(route->row_symbols[route->by_length[i]] & ~symbols)) {
			*row = route->by_length[i];
			return true;
		}
	}
	return false;
}
