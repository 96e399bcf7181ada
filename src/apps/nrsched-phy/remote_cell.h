/* Changes the daemon's cell through its control socket. The PHY is notified as of any change. */
#pragma once

#include "io/control/client.h"
#include "sim/timeline.h"

struct remote_cell {
	struct timeline_cell changes;
	const struct config *config;
	struct client client;
};

void remote_cell_init(struct remote_cell *cell, const struct config *config, const char *run_dir);
