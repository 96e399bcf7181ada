#include "io/slot_path/pace.h"

#include "nr/slot.h"

enum {
	MEASURED_SECONDS = 5,
	STOPPED_SECONDS = 1, /* a PHY that pauses for longer has stopped, and is not slow */
};

/* The speeds below which a PHY becomes slow, and stays so. */
static const double slow_speed[] = {0.95, 0.99};

double pace_follow(struct pace *pace, int64_t air_ns, int64_t now_ns)
{
	const struct pace before = *pace;
	bool has_run =
		before.latest_ns && now_ns - before.latest_ns <= STOPPED_SECONDS * NS_PER_SECOND;
	double speed;

	pace->latest_ns = now_ns;
	if (has_run && now_ns - before.start_ns < MEASURED_SECONDS * NS_PER_SECOND)
		return 0;
	pace->start_ns = now_ns;
	pace->start_air_ns = air_ns;
	if (!has_run)
		return 0;
	speed = (double)(air_ns - before.start_air_ns) / (double)(now_ns - before.start_ns);
	pace->is_slow = speed < slow_speed[before.is_slow];
	return pace->is_slow && !before.is_slow ? speed : 0;
}
