/* The parameters that all the UEs of a class share. */
#pragma once

#include "sched/params/bearer.h"
#include "sched/params/pusch_timing.h"

struct ue_class {
	const struct cell_config *cell;
	const struct ue_class_config *config;
	const struct dedicated_config *dedicated;
	uint8_t index;
	uint8_t by_priority[CONFIG_MAX_BEARERS]; /* the bearers, most important first */
	uint8_t sr_bearer;			 /* the one that an SR counts for */

	/* Masks of bearers. */
	uint16_t rate_limited; /* their services have a GBR or an MBR */
	uint16_t lcg_leads; /* each is the most important of its LCG, and has that LCG's backlog */

	uint16_t srs_symbols;
	bool limits_dcis;				 /* any of the next two can be reached */
	uint8_t most_dcis[DIRECTIONS], most_dcis_in_all; /* that a UE processes in a slot */
	float ul_snr_target_db;				 /* of power control */
	uint32_t grant_free_bytes[DIRECTIONS]; /* the TB of SPS and of a configured grant */
	struct sinr_by_cqi cqi_levels;

	struct pusch_timing pusch_timing[TDD_MAX_SLOTS]; /* by slot of the TDD pattern */

	struct bearer bearers[DIRECTIONS][CONFIG_MAX_BEARERS];
	struct bearer
		releasing[DIRECTIONS]; /* the grant-free one, on the format that may release it */
};

_Static_assert(CONFIG_MAX_BEARERS <= 16, "masks of bearers have 16 bits");

void ue_class_init(struct ue_class *ue_class, const struct cell_config *config, uint32_t index,
		   bool minds_deadlines);

/* The index of the bearer with this LCID. False if there is none. */
bool ue_class_find_bearer(const struct ue_class *ue_class, uint32_t lcid, uint32_t *index);
