/* A timer to the microsecond. libevent's own would cost every turn of the loop a system call. */
#pragma once

#include <event2/event.h>

#include "util/base.h"

/* Its owner embeds it. */
struct alarm {
	void (*ring)(struct alarm *alarm);
	struct event *expired;
	int64_t due_ns;
};

/* False if it cannot be had. Close it in any case; a zeroed struct may be closed too. */
bool alarm_open(struct alarm *alarm, struct event_base *loop, void (*ring)(struct alarm *alarm));
void alarm_close(struct alarm *alarm);

/* By clock_now_ns(), in place of any earlier setting. INT64_MAX is never. */
void alarm_set(struct alarm *alarm, int64_t due_ns);
