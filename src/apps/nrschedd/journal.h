/* The daemon's log: its level, its limits, and the counts of what those left out. */
#pragma once

#include "io/slot_path.h"

struct journal {
	struct slot_path *path;
	struct event *tick;
};

void journal_set_level(const struct config *config);

/* False, with the cause logged. Close it in any case, before `path` goes; a zeroed one too. */
bool journal_open(struct journal *journal, struct event_base *loop, struct slot_path *path);
void journal_close(struct journal *journal);
