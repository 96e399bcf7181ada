/* The simulated PHY on real sockets, as nrsched-phy runs it. */
#pragma once

#include "reload/revision.h"
#include "sim/checker/breach.h"
#include "stats/stats.h"

struct station;

/* In lockstep the air waits for the daemon, and for nothing else. NULL, with the cause logged. */
struct station *station_connect(const struct config *config, uint64_t seed, bool in_lockstep);
void station_destroy(struct station *station);

/*
 * Follows the UEs and the reloads of the daemon there, and opens their socket. False, with the
 * cause logged. Events that change the cell need this.
 */
bool station_join(struct station *station, struct config *config, struct config_source source,
		  const char *run_dir);

/* Until this air time, a signal, or the daemon's stop. False, with the cause logged, on a failure.
 */
bool station_run(struct station *station, int64_t end_ns);

const struct stats *station_stats(struct station *station);
const struct breaches *station_breaches(const struct station *station);
