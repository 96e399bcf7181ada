/* Hands each channel to its receiver, when its last symbol has ended. */
#pragma once

#include "sim/lobby.h"

struct receivers {
	const struct carrier *carrier;
	const struct roster *roster;
	struct crowd *crowd;
	struct lobby *lobby;
};

/* `before` is the slot before `air`, of which DCI 2_1 speaks. */
void receivers_run_downlink(const struct receivers *receivers, const struct air_slot *air,
			    const struct air_slot *before, uint32_t symbol);

/* Opens the outbox, and returns whether there is anything in it. */
bool receivers_run_uplink(const struct receivers *receivers, const struct air_slot *air,
			  uint32_t symbol, struct outbox *outbox);

/* NULL if no UE has the RNTI, or that UE has fallen silent. */
struct terminal *receivers_terminal(const struct receivers *receivers, uint16_t rnti);
