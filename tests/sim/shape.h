/* What follows from an order of a script, as a MAC works it out. */
#pragma once

#include "nr/dmrs.h"
#include "nr/tbs.h"
#include "sim/script.h"

struct shape {
	const struct order *order;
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

static inline struct dedicated_config *radio_of(const struct script *script)
{
	return &script->config->cell.rrm->dedicated[0];
}

static inline struct ue_resources seat_of(const struct script *script, uint32_t ue)
{
	return rrm_ue_resources(&script->config->cell, 0, ue, (uint16_t)(SCRIPT_RNTI + ue));
}

struct shape shape_of(const struct script *script, const struct order *order);
struct bits shape_pack(const struct script *script, const struct shape *shape);

/* The sub-slot of its HARQ-ACK, counted from slot 0; -1 if it has none. */
int64_t shape_occasion(const struct script *script, const struct order *order);
