/* The thread that serves the read-only clients: the stats socket, and the metrics over HTTP. */
#pragma once

#include "apps/nrschedd/run_dir.h"
#include "io/slot_path/slot_path.h"

struct monitor;

/*
 * For the thread whose `loop` runs the slots, before that is pinned or raised.
 * NULL, with the cause logged.
 */
struct monitor *monitor_create(struct event_base *loop, const struct run_dir *dir,
			       struct slot_path *path);
void monitor_destroy(struct monitor *monitor);
