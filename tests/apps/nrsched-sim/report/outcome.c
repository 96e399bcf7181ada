#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "apps/nrsched-sim/report/page.h"
#include "support/cell.h"
#include "support/test.h"
#include "util/rng.h"

TEST_EACH(a_tail_is_the_share_of_slower_and_dropped_packets, 5)
{
	static const size_t counts[] = {1, 2, 150, 1000, 20000};
	static struct histogram histogram;
	static double latencies_ms[20000];
	size_t count = counts[run], dropped = run % 2 ? 3 : 0;
	double all = (double)(count + dropped);
	struct rng rng = rng_seed(run, 0);
	struct curve tail;

	histogram = (struct histogram){0};
	for (size_t i = 0; i < count; i++) {
		int64_t ns = (int64_t)(1e5 * exp(8 * rng_uniform(&rng)));

		histogram_add(&histogram, ns);
		latencies_ms[i] = (double)ns / 1e6;
	}
	curve_of_tail(&tail, &histogram, dropped);
	ck_assert_double_eq(tail.points[tail.count - 1].y, (double)dropped / all);
	for (const struct point *point = tail.points; point < tail.points + tail.count; point++) {
		size_t slower = dropped, nearly = dropped;

		for (size_t i = 0; i < count; i++) {
			slower += latencies_ms[i] > point->x;
			nearly += latencies_ms[i] > point->x / 1.008; /* a bucket's width */
		}
		ck_assert(point->y >= (double)slower / all && point->y <= (double)nearly / all);
	}
}

static void run_cell(struct study *study, double seconds)
{
	*study = (struct study){.path = "cell.yaml",
				.request = {1, seconds, PICTURE_SVG_SLOTS, .wants_rates = true},
				.run_count = 1};
	study->configs[0] = test_config("{cell: {prbs: 24}, ues: [{bearers: [{dl: {kind: "
					"poisson, bytes: 500, per_second: 2000}}]}]}");
	ck_assert(study_run(study));
}

TEST_EACH(the_rate_over_time_adds_up_to_what_was_delivered, 3)
{
	static const double seconds[] = {0.0075, 0.05, 0.1135};
	const struct flow_outcome *flow;
	struct study study;
	double mbits = 0, end_s = seconds[run];

	run_cell(&study, seconds[run]);
	flow = study_next_flow(&study, NULL);
	for (size_t i = flow->rate.count; i-- > 0;) {
		mbits += flow->rate.points[i].y * (end_s - flow->rate.points[i].x);
		end_s = flow->rate.points[i].x;
	}
	ck_assert(flow->delivered > 0 && flow->rate.count >= 5);
	ck_assert_double_eq_tol(mbits, 500 * 8e-6 * (double)flow->delivered, 1e-9);
	study_free(&study);
}

TEST(violations_are_on_the_page_by_kind_and_fail_the_study)
{
	struct study study;
	char *page;
	size_t size;
	FILE *file = open_memstream(&page, &size);

	run_cell(&study, 0.005);
	ck_assert(!study_log_violations(&study));
	study.outcomes[0]->violations =
		(struct violations){7, .count = {[VIOLATION_OVERLAP] = 5, [VIOLATION_DAI] = 2}};
	page_write(&study, file);
	fclose(file);
	ck_assert(strstr(page, "class=\"bad\"><dt>Violations</dt><dd>7 "));
	ck_assert(strstr(page, "overlap (5), dai (2)."));
	ck_assert(study_log_violations(&study));
	free(page);
	study_free(&study);
}
