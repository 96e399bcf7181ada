/* How far a long simulation is: a line on standard error, if that is a terminal. */
#pragma once

#include "util/base.h"

struct progress {
	double total_s, done_s; /* of air time */
	int64_t start_ns, shown_ns;
	bool is_watched;
};

struct progress progress_start(double total_s);
void progress_add(struct progress *progress, double seconds);
void progress_wipe(struct progress *progress);
