/* Two clients of a stats socket, in a thread: one asks ten times a second, and one never reads. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>

#include "util/base.h"

/* Set `run_dir`, and zero the rest. Read `polls` and `fault` only while the thread is stopped. */
struct stats_clients {
	const char *run_dir;
	uint64_t polls;	   /* whole answers so far */
	const char *fault; /* why they gave up, or NULL */
	pthread_t thread;
	atomic_bool is_leaving;
};

/* False if the thread cannot be had. */
bool stats_clients_start(struct stats_clients *clients);

/* Asks the clients to stop after their present poll, and returns whether they have. */
bool stats_clients_try_stop(struct stats_clients *clients);
void stats_clients_stop(struct stats_clients *clients);
