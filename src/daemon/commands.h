/* What clients may ask the daemon. */
#pragma once

#include "daemon/server.h"
#include "daemon/slot_path.h"

struct commands {
	struct server_spec stats_socket; /* only reads, so it is open to all */
	struct slot_path *path;
};

struct commands commands_for(struct slot_path *path);
