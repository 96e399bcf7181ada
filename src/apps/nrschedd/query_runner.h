/*
 * Runs another thread's query on the live cell. The slots' thread runs it in short steps, each just
 * after a slot's requests have gone, and takes no lock and never waits.
 */
#pragma once

#include "io/slot_path/slot_path.h"

/* Its owner embeds it beside the query's arguments and result. */
struct cell_query {
	/* Runs in the slots' thread, for a few microseconds, until it returns true. */
	bool (*step)(struct cell_query *query, struct slot_path *path);
};

struct query_runner;

/* `loop` runs the slots. NULL with errno set. */
struct query_runner *query_runner_create(struct event_base *loop, struct slot_path *path);
void query_runner_destroy(struct query_runner *runner);

/* For one other thread, which sleeps until the query is done. False if it never will be. */
bool query_runner_run(struct query_runner *runner, struct cell_query *query);

/* For the slots' thread, once it has left its loop: every query_runner_run() then fails. */
void query_runner_refuse(struct query_runner *runner);
