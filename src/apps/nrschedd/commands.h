/* What anyone may ask the daemon. These run in the monitor's thread, and see the cell by errands.
 */
#pragma once

#include "apps/nrschedd/server.h"
#include "apps/nrschedd/snapshot.h"

struct commands {
	struct server_spec stats_socket; /* only reads, so it is open to all */
	struct errands *errands;
	struct snapshot *snapshot;
};

struct commands commands_for(struct errands *errands, struct snapshot *snapshot);

/* Prometheus text, to be freed. NULL if memory is short or the daemon is stopping. */
char *commands_metrics(const struct commands *commands);
