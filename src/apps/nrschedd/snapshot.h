/*
 * A copy of the cell's stats that shares nothing with the cell. All counters of the cell and its
 * services are of one instant; the UEs and the latencies may be some slots older.
 */
#pragma once

#include "apps/nrschedd/query_runner.h"

struct snapshot;

/* NULL if memory is short. */
struct snapshot *snapshot_create(void);
void snapshot_destroy(struct snapshot *snapshot);

/* As query_runner_run(); NULL if that fails. The stats last until the next call. */
const struct stats *snapshot_copy(struct snapshot *snapshot, struct query_runner *runner);

/* What `metrics.ues` was then. */
size_t snapshot_metrics_ues(const struct snapshot *snapshot);
