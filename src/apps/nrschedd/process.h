/* Keeps other work and page faults from delaying a slot. */
#pragma once

#include "config/config.h"

/*
 * Pins and raises the calling thread, and locks the process's memory, as far as `config` asks.
 * Threads that start later would inherit the first two. False, with the cause logged.
 */
bool process_tune(const struct process_config *config);
