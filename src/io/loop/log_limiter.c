#include "io/loop/log_limiter.h"

#include <inttypes.h>
#include <string.h>

#include "io/loop/clock.h"
#include "util/log.h"

/* NULL if the cause is new and has room. */
static struct limited_warning *find(struct log_limiter *limiter, const char *event,
				    const char *cause)
{
	for (size_t i = 0; i < limiter->count; i++)
		if (strcmp(limiter->logged[i].cause, cause) == 0 &&
		    strcmp(limiter->logged[i].event, event) == 0)
			return &limiter->logged[i];
	if (limiter->count < COUNT_OF(limiter->logged))
		return NULL;
	return &limiter->logged[limiter->count - 1];
}

static void settle(struct limited_warning *warning, uint32_t quiet_s)
{
	int64_t now_ns = clock_now_ns();

	if (!warning->left_out || now_ns - warning->logged_ns < quiet_s * NS_PER_SECOND)
		return;
	log_warning("%s: %s (%" PRIu64 " more since this was last logged)", warning->event,
		    warning->cause, warning->left_out);
	warning->logged_ns = now_ns;
	warning->left_out = 0;
}

void log_limiter_warn(struct log_limiter *limiter, const char *event, const char *cause)
{
	struct limited_warning *warning = find(limiter, event, cause);

	if (warning) {
		warning->left_out++;
		settle(warning, LOG_LIMITER_QUIET_SECONDS);
		return;
	}
	log_warning("%s: %s", event, cause);
	warning = &limiter->logged[limiter->count++];
	*warning = (struct limited_warning){event, cause, .logged_ns = clock_now_ns()};
	if (limiter->count == COUNT_OF(limiter->logged)) {
		warning->event = "other faults";
		warning->cause = "too many causes to tell apart";
	}
}

void log_limiter_flush(struct log_limiter *limiter, uint32_t quiet_s)
{
	for (size_t i = 0; i < limiter->count; i++)
		settle(&limiter->logged[i], quiet_s);
}
