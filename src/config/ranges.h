/* Sets of PRBs as people write them: "7 10-19", or "none". */
#pragma once

#include <sched.h>

#include "nr/prb.h"

struct ranges_text {
	char text[4 * PRB_MAX];
};

/* Adds ranges, divided by spaces or commas, to a set. Returns NULL, or what is wrong with them. */
const char *ranges_read(const char *text, struct prb_set *prbs);

/* The same for CPUs, where the empty set is written "any". */
const char *ranges_read_cpus(const char *text, cpu_set_t *cpus);

struct ranges_text ranges_write(const struct prb_set *prbs);
