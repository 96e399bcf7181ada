/* The daemon's log: its level, its rate limits, and the counts of suppressed lines. */
#pragma once

#include "io/slot_path/slot_path.h"

struct logger {
	struct slot_path *path;
	struct event *tick;
};

void logger_set_level(const struct config *config);

/* False, with the cause logged. Close it in any case, before `path` goes; a zeroed struct too. */
bool logger_open(struct logger *logger, struct event_base *loop, struct slot_path *path);
void logger_close(struct logger *logger);
