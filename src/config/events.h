/* A scenario's events: keys that change at a given time. */
#pragma once

#include "config/key.h"

/* Reads an event's `set` into the event. */
key_reader events_read_changes;

/* Whether the configured cell can follow each event. */
bool events_check(struct document *document, const struct config *config);
