/* Two clients of a stats socket, in a thread: one asks ten times a second, and one never reads. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>

#include "util/base.h"

/* Set `run_dir`, and zero the rest. Read `polls` and `fault` only while they are away. */
struct onlookers {
	const char *run_dir;
	uint64_t polls;	   /* whole answers so far */
	const char *fault; /* why they gave up, or NULL */
	pthread_t thread;
	atomic_bool is_leaving;
};

/* False if the thread cannot be had. */
bool onlookers_come(struct onlookers *onlookers);

/* Sends them away, and says whether they have gone. They first finish the poll in hand. */
bool onlookers_try_dismiss(struct onlookers *onlookers);
void onlookers_dismiss(struct onlookers *onlookers);
