/* Warnings that are logged once for each cause, so that a peer cannot flood the log. */
#pragma once

#include "util/base.h"

/* A zeroed one has logged nothing. Once it is full, it logs no more. */
struct complaints {
	size_t count;
	struct {
		const char *event, *cause;
	} logged[64];
};

/* Logs "EVENT: CAUSE", unless it has before. Both texts must last. */
void complaints_log(struct complaints *complaints, const char *event, const char *cause);
