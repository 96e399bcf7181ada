/* The directory of a daemon's sockets. It belongs to one daemon at a time. */
#pragma once

#include <limits.h>

#include "util/base.h"

struct run_dir {
	char path[PATH_MAX];
	int lock; /* -1 when it is not held */
};

/* Creates it if need be. A `path` of NULL is the default. False, with the cause logged. */
bool run_dir_claim(struct run_dir *dir, const char *path);
void run_dir_release(struct run_dir *dir);
