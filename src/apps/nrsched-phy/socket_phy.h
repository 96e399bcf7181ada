/* The simulated PHY on real sockets, as nrsched-phy runs it. */
#pragma once

#include "reload/revision.h"
#include "sim/air/violation.h"
#include "stats/stats.h"

struct socket_phy;

/* In lockstep the air waits for the daemon, and for nothing else. NULL, with the cause logged. */
struct socket_phy *socket_phy_connect(const struct config *config, uint64_t seed, bool in_lockstep);
void socket_phy_destroy(struct socket_phy *socket_phy);

/*
 * Follows the UEs and the reloads of the daemon there, and opens their socket. False, with the
 * cause logged. Events that change the cell need this.
 */
bool socket_phy_join(struct socket_phy *socket_phy, struct config *config,
		     struct config_source source, const char *run_dir);

/* Listens for the daemon as its CU. False, with the cause logged. */
bool socket_phy_host_cu(struct socket_phy *socket_phy, const struct config *config, uint64_t seed);

/* Until this air time, a signal, or the daemon's stop. False, with the cause logged, on a failure.
 */
bool socket_phy_run(struct socket_phy *socket_phy, int64_t end_ns);

const struct stats *socket_phy_stats(struct socket_phy *socket_phy);
const struct violations *socket_phy_violations(const struct socket_phy *socket_phy);
