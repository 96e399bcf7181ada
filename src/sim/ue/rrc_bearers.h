/* Gives a connected UE the RLC bearers of its CellGroupConfig, TS 38.331 5.3.5.5.3 and 4. */
#pragma once

#include "rrc/cell_group/cell_group.h"
#include "sim/ue/sim_ue.h"

/* DRB i + 1 carries the traffic of bearer i of the UE's class. False if memory is short. */
bool ue_rrc_change_bearers(struct sim_ue *ue, const struct rrc_cell_group *group,
			   struct rrc_bearer_changes changes, struct ue_bearer_listener *listener,
			   int64_t now_ns);
