/* Messages on standard error, with journal priorities when systemd is listening. */
#pragma once

#include "util/base.h"

/* The values are syslog's. */
enum log_level {
	LOG_LEVEL_ERROR = 3,
	LOG_LEVEL_WARNING = 4,
	LOG_LEVEL_INFO = 6,
};

enum {
	LOG_BURST = 20, /* messages of one format in a window */
	LOG_WINDOW_SECONDS = 10,
};

/* Control characters are replaced, so that users' text cannot forge a line. */
void log_message(enum log_level level, const char *format, ...) PRINTF_LIKE(2);

/* Drops the messages that matter less than `level`. */
void log_set_level(enum log_level level);

/*
 * Guards a daemon's log. From now on no message waits for a reader of standard error, and those
 * past LOG_BURST of one format are left out until log_settle() ends its window. Lost and omitted
 * messages are counted.
 */
void log_guard(void);

/* Ends the windows that are at least so old, and logs the counts. */
void log_settle(uint32_t window_s);

#define log_error(...) log_message(LOG_LEVEL_ERROR, __VA_ARGS__)
#define log_warning(...) log_message(LOG_LEVEL_WARNING, __VA_ARGS__)
#define log_info(...) log_message(LOG_LEVEL_INFO, __VA_ARGS__)
