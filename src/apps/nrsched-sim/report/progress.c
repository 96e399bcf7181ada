#include "apps/nrsched-sim/report/progress.h"

#include <math.h>
#include <stdio.h>
#include <unistd.h>

#include "io/loop/clock.h"
#include "nr/slot.h"

enum {
	DELAY_MS = 1000,
	PERIOD_MS = 250,
};

struct progress progress_start(double total_s)
{
	return (struct progress){.total_s = total_s,
				 .start_ns = clock_now_ns(),
				 .is_watched = isatty(STDERR_FILENO)};
}

static void show(const struct progress *progress, double spent_s)
{
	double share = fmin(progress->done_s / progress->total_s, 1);

	fprintf(stderr, "\r%3.0f%%: %.1f of %g s on air, %.1f times real time, %.0f s to go\033[K",
		floor(100 * share), progress->done_s, progress->total_s, progress->done_s / spent_s,
		ceil(spent_s / share - spent_s));
}

void progress_add(struct progress *progress, double seconds)
{
	int64_t spent_ns = clock_now_ns() - progress->start_ns;

	progress->done_s += seconds;
	if (progress->is_watched && spent_ns > DELAY_MS * NS_PER_MS &&
	    spent_ns - progress->shown_ns > PERIOD_MS * NS_PER_MS) {
		show(progress, (double)spent_ns / (double)NS_PER_SECOND);
		progress->shown_ns = spent_ns;
	}
}

void progress_wipe(struct progress *progress)
{
	if (progress->shown_ns)
		fputs("\r\033[K", stderr);
	progress->shown_ns = 0;
}
