/* One cell in one event loop. */
#pragma once

#include "config/config.h"

/* Runs until SIGTERM or SIGINT. False, with the cause logged, if it cannot. `run_dir` may be NULL.
 */
bool daemon_run(const struct config *config, const char *run_dir);
