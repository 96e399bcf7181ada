/*
 * A DU as the daemon wires it, with the simulated CU and PHY at the far ends of its sockets, in
 * lockstep. All that the DU does happens in one event loop, whose time is all that counts.
 */
#pragma once

#include "config/config.h"
#include "sim/cu/cu.h"
#include "sim/phy/phy.h"

struct f1_rig;

/* NULL, with the cause logged. */
struct f1_rig *f1_rig_create(const struct config *config);
void f1_rig_destroy(struct f1_rig *rig);

/* Returns NULL and how long the DU worked in the next slot, or why the run cannot go on. */
const char *f1_rig_run_slot(struct f1_rig *rig, int64_t *spent_ns);

const struct cu *f1_rig_cu(const struct f1_rig *rig);
struct phy *f1_rig_phy(struct f1_rig *rig);
