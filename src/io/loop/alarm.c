#include "io/loop/alarm.h"

#include <sys/timerfd.h>
#include <unistd.h>

#include "io/loop/callback.h"
#include "io/loop/clock.h"

static void on_expired(evutil_socket_t fd, short what UNUSED, void *context)
{
	struct alarm *alarm = context;
	uint64_t times;

	if (read(fd, &times, sizeof(times)) < 0)
		return; /* it has been set anew meanwhile */
	alarm->due_ns = INT64_MAX;
	alarm->ring(alarm);
}

bool alarm_open(struct alarm *alarm, struct event_base *loop, void (*ring)(struct alarm *alarm))
{
	int fd = timerfd_create(CLOCK_MONOTONIC, TFD_NONBLOCK | TFD_CLOEXEC);

	if (fd < 0)
		return false;
	*alarm = (struct alarm){ring, event_new(loop, fd, EV_READ | EV_PERSIST, on_expired, alarm),
				INT64_MAX};
	if (!alarm->expired)
		close(fd);
	return alarm->expired && event_add(alarm->expired, NULL) == 0;
}

void alarm_close(struct alarm *alarm)
{
	int fd;

	if (!alarm->expired)
		return;
	fd = event_get_fd(alarm->expired);
	event_free(alarm->expired);
	close(fd);
}

void alarm_set(struct alarm *alarm, int64_t due_ns)
{
	struct itimerspec setting = {.it_value = clock_span(due_ns == INT64_MAX ? 0 : due_ns)};

	if (due_ns == alarm->due_ns)
		return;
	alarm->due_ns = due_ns;
	timerfd_settime(event_get_fd(alarm->expired), TFD_TIMER_ABSTIME, &setting, NULL);
}
