/* nrsched-phy's stand-in for RRC: its UEs, barred PRBs and reloads are the daemon's. */
#pragma once

#include "reload/revision.h"
#include "sim/phy/phy.h"

struct rrc;

/* Makes the PHY's UEs those of the daemon in `run_dir`. NULL, with the cause logged. */
struct rrc *rrc_create(const char *run_dir, struct config *config, struct config_source source,
		       struct phy *phy);
void rrc_destroy(struct rrc *rrc);

/*
 * Applies the changes so far, without waiting. The daemon announces each before it schedules the
 * next slot, so after this call the PHY knows every UE in the requests that it has received.
 */
void rrc_follow(struct rrc *rrc);
