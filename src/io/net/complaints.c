#include "io/net/complaints.h"

#include <inttypes.h>
#include <string.h>

#include "io/net/clock.h"
#include "util/log.h"

/* NULL if the cause is new and has room. */
static struct complaint *find(struct complaints *complaints, const char *event, const char *cause)
{
	for (size_t i = 0; i < complaints->count; i++)
		if (strcmp(complaints->logged[i].cause, cause) == 0 &&
		    strcmp(complaints->logged[i].event, event) == 0)
			return &complaints->logged[i];
	if (complaints->count < COUNT_OF(complaints->logged))
		return NULL;
	return &complaints->logged[complaints->count - 1];
}

static void settle(struct complaint *complaint, uint32_t quiet_s)
{
	int64_t now_ns = clock_now_ns();

	if (!complaint->left_out || now_ns - complaint->logged_ns < quiet_s * NS_PER_SECOND)
		return;
	log_warning("%s: %s (%" PRIu64 " more since this was last logged)", complaint->event,
		    complaint->cause, complaint->left_out);
	complaint->logged_ns = now_ns;
	complaint->left_out = 0;
}

void complaints_log(struct complaints *complaints, const char *event, const char *cause)
{
	struct complaint *complaint = find(complaints, event, cause);

	if (complaint) {
		complaint->left_out++;
		settle(complaint, COMPLAINTS_QUIET_SECONDS);
		return;
	}
	log_warning("%s: %s", event, cause);
	complaint = &complaints->logged[complaints->count++];
	*complaint = (struct complaint){event, cause, .logged_ns = clock_now_ns()};
	if (complaints->count == COUNT_OF(complaints->logged)) {
		complaint->event = "other faults";
		complaint->cause = "too many causes to tell apart";
	}
}

void complaints_settle(struct complaints *complaints, uint32_t quiet_s)
{
	for (size_t i = 0; i < complaints->count; i++)
		settle(&complaints->logged[i], quiet_s);
}
