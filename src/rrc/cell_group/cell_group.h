/* CellGroupConfig in UPER, TS 38.331 6.3.2, from and to the structs that the scheduler uses. */
#pragma once

#include "nr/carrier.h"
#include "nr/dedicated.h"
#include "nr/rlc_config.h"

enum {
	RRC_CELL_GROUP_MAX_BYTES = 1024, /* no configuration's is longer */
	RRC_MAX_RLC_BEARERS = 16,
};

/*
 * All that CellGroupConfigs have told a UE. It points only to `mcs_tables`, so it may be copied.
 *
 * A UE is told only its own PUCCH config, which a reader makes number 0. A reader keeps
 * `resources.rnti`, and zeroes what RRC has no field for: each `mini_slot` and `beams`,
 * and `grant_free.bearer`.
 */
struct rrc_cell_group {
	struct dedicated_config dedicated;
	struct ue_resources resources;
	struct rlc_bearer_config bearers[RRC_MAX_RLC_BEARERS];
	uint8_t bearer_count;
	uint8_t grant_free_lcid; /* the bearer that the configured grant is for, or 0 */
	int16_t pusch_dbm;	 /* SIB1's, which the SRS and configured grants aim for as well */

	/* In this message alone: reestablishRLC. Bit i stands for LCID i. */
	uint64_t reestablished_lcids;
};

/*
 * Writes what takes a UE from `old` to `next`; `old` is NULL for a UE that has only SIB1. The
 * carrier gives the CSI-RS, the TRS and the SRS. A bearer whose LCID has another identity, RLC
 * mode or SN length than in `old` is released and added. Returns NULL, or why RRC cannot say it.
 */
const char *rrc_write_cell_group(const struct carrier *carrier, const struct rrc_cell_group *old,
				 const struct rrc_cell_group *next,
				 uint8_t bytes[RRC_CELL_GROUP_MAX_BYTES], size_t *size);

/* What a message did to the bearers. Bit i stands for LCID i, which may be in both masks. */
struct rrc_bearer_changes {
	uint64_t released_lcids, added_lcids;
};

/*
 * Applies what rrc_write_cell_group() wrote to `group`, which is zeroed before the first message.
 * `carrier` is the one from SIB1, and gains its `csi_rs`, `trs` and `srs`. Returns NULL, or why it
 * cannot, and then changes nothing.
 */
const char *rrc_read_cell_group(const uint8_t *bytes, size_t size, struct carrier *carrier,
				struct rrc_cell_group *group, struct rrc_bearer_changes *changes);
