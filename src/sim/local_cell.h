/* Changes a cell whose MAC and PHY are in one process, and keeps the two in step. */
#pragma once

#include "io/picture/recorder.h"
#include "mac/mac.h"
#include "reload/reload.h"
#include "sim/timeline.h"

struct local_cell {
	struct timeline_cell changes;
	struct reload_listener reloads;
	const struct config *config;
	struct mac *mac;
	struct phy *phy;
	struct recorder *recorder;
};

struct local_cell local_cell_of(const struct config *config, struct mac *mac, struct phy *phy,
				struct recorder *recorder);
