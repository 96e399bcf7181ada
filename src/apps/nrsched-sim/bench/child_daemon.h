/* An nrschedd of the benchmark's own: another process, with its own directory and free ports. */
#pragma once

#include <limits.h>
#include <netinet/in.h>
#include <stdio.h>
#include <sys/types.h>

#include "util/options.h"

struct child_daemon {
	pid_t pid;
	FILE *log;
	char run_dir[PATH_MAX];
	struct sockaddr_in p5;
};

/*
 * Runs the nrschedd beside this program, or else the installed one, on a configuration's text and
 * `settings`, and waits until it listens. False, with the cause logged. Stop it in any case.
 */
bool child_daemon_start(struct child_daemon *child, const char *cell, const struct words *settings);
void child_daemon_stop(struct child_daemon *child);
