/* The host's time, as against the air's. */
#pragma once

#include <time.h>

#include "nr/slot.h"

static inline int64_t clock_now_ns(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * NS_PER_SECOND + now.tv_nsec;
}

/* A span below 0 counts as 0. */
static inline struct timespec clock_span(int64_t span_ns)
{
	span_ns = MAX(span_ns, 0);
	return (struct timespec){span_ns / NS_PER_SECOND, span_ns % NS_PER_SECOND};
}
