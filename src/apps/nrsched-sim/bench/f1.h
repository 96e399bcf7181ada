/* Times a DU from socket to socket: F1-U, through RLC AM, to nFAPI. */
#pragma once

#include "apps/nrsched-sim/bench/result.h"
#include "config/config.h"

/* Attaches `result->ues` UEs, and then times the slots. False, with the cause logged. */
bool f1_run(const struct config *config, uint64_t slots, struct result *result);
