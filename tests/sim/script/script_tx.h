/* The transmission that follows from a scripted grant, as a MAC works it out. */
#pragma once

#include "nr/dmrs.h"
#include "nr/tbs.h"
#include "sim/script/script.h"

struct script_tx {
	const struct script_grant *scripted;
	const struct tdra *tdra;
	uint16_t rnti;
	struct dmrs_ports ports;
	struct p7_dmrs dmrs;
	struct p7_modulation modulation;
	struct p7_allocation allocation;
	struct p7_extension extension;
	uint32_t bytes;
	struct code_blocks blocks;
	bool keeps_size;
};

static inline struct dedicated_config *dedicated_of(const struct script *script)
{
	return &script->config->cell.rrm->dedicated[0];
}

static inline struct ue_resources resources_of(const struct script *script, uint32_t ue)
{
	return rrm_ue_resources(&script->config->cell, 0, ue, (uint16_t)(SCRIPT_RNTI + ue));
}

struct script_tx script_tx_of(const struct script *script, const struct script_grant *scripted);
struct bits script_tx_pack(const struct script *script, const struct script_tx *tx);

/* The sub-slot of its HARQ-ACK, counted from slot 0; -1 if it has none. */
int64_t script_tx_occasion(const struct script *script, const struct script_grant *scripted);
