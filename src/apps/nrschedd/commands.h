/* The stats socket's commands. They run in the monitor's thread, and read the cell by queries. */
#pragma once

#include "apps/nrschedd/server.h"
#include "apps/nrschedd/snapshot.h"

struct commands {
	struct server_spec stats_socket; /* only reads, so it is open to all */
	struct query_runner *runner;
	struct snapshot *snapshot;
};

struct commands commands_for(struct query_runner *runner, struct snapshot *snapshot);

/* Prometheus text, to be freed. NULL if memory is short or the daemon is stopping. */
char *commands_metrics(const struct commands *commands);
