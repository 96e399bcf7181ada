/*
 * Times a running nrschedd from its PHY's side, in real time, in turns with and without clients on
 * the stats socket. A slot's time includes the daemon's wait for a CPU.
 */
#pragma once

#include "apps/nrsched-sim/bench/result.h"
#include "config/config.h"
#include "util/options.h"

/*
 * `cell` is the text of `config`, and `settings` change it for the daemon alone. Adds `slots` of
 * each kind to a zeroed result. False, with the cause logged.
 */
bool watched_run(const struct config *config, const char *cell, const struct words *settings,
		 uint64_t slots, struct result *result);
