/* Times the daemon's slot path from socket to socket, in turns with a loop that only moves bytes.
 */
#pragma once

#include "apps/nrsched-sim/bench/result.h"
#include "config/config.h"

/* Adds to a zeroed result. It listens on `phy.p7`. False, with the cause logged. */
bool wire_run(const struct config *config, uint64_t slots, struct result *result);
