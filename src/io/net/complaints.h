/* Warnings that come once a minute at most for each cause, so that a peer cannot flood the log. */
#pragma once

#include "util/base.h"

enum {
	COMPLAINTS_QUIET_SECONDS = 60
};

/* A zeroed one has logged nothing. Once it is full, new causes count as one. */
struct complaints {
	size_t count;
	struct complaint {
		const char *event, *cause;
		int64_t logged_ns;
		uint64_t left_out;
	} logged[64];
};

/* Logs "EVENT: CAUSE", or counts it for the next such line. Both texts must last. */
void complaints_log(struct complaints *complaints, const char *event, const char *cause);

/* Logs the counts of the causes that were last logged at least `quiet_s` ago. */
void complaints_settle(struct complaints *complaints, uint32_t quiet_s);
