/* Hands each channel to its receiver, when its last symbol has ended. */
#pragma once

#include "sim/phy/ra_population.h"

struct receivers {
	const struct carrier *carrier;
	const struct rrc_table *rrc_table;
	struct population *population;
	struct ra_population *ra_population;
};

/* `before` is the slot before `air`, to which DCI 2_1 refers. */
void receivers_run_downlink(const struct receivers *receivers, const struct air_slot *air,
			    const struct air_slot *before, uint32_t symbol);

/* Fills `indications` afresh, and returns whether there is any. */
bool receivers_run_uplink(const struct receivers *receivers, const struct air_slot *air,
			  uint32_t symbol, struct ul_indications *indications);

/* NULL if no UE has the RNTI, or that UE is switched off. */
struct sim_ue *receivers_find_ue(const struct receivers *receivers, uint16_t rnti);
