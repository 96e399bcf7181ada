/* Warnings that come once a minute at most for each cause, so that a peer cannot flood the log. */
#pragma once

#include "util/base.h"

enum {
	LOG_LIMITER_QUIET_SECONDS = 60
};

/* A zeroed struct has logged nothing. Once it is full, new causes count as one. */
struct log_limiter {
	size_t count;
	struct limited_warning {
		const char *event, *cause;
		int64_t logged_ns;
		uint64_t left_out;
	} logged[64];
};

/* Logs "EVENT: CAUSE", or counts it for the next such line. Both texts must last. */
void log_limiter_warn(struct log_limiter *limiter, const char *event, const char *cause);

/* Logs the counts of the causes that were last logged at least `quiet_s` ago. */
void log_limiter_flush(struct log_limiter *limiter, uint32_t quiet_s);
