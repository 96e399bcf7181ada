/* nrsched-sim: the scheduler and the simulated PHY in one process, in virtual time. */
#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "bench/bench.h"
#include "net/clock.h"
#include "plan/plan.h"
#include "sim/run.h"
#include "stats/report.h"
#include "util/log.h"
#include "util/options.h"

#define MAX_SECONDS 1e6

enum {
	STEP_SLOTS = 100, /* between looks at the clock */
	PROGRESS_DELAY_MS = 1000,
	PROGRESS_PERIOD_MS = 250,
};

struct arguments {
	const char *path, *grid_path;
	struct words settings;
	double seconds;
	uint64_t seed;
	bool json;
};

static void parse_arguments(struct arguments *arguments, int argc, char **argv)
{
	const struct option_spec options[] = {
		{"config", 'c', "FILE", "the cell's configuration", .text = &arguments->path},
		{"set", 0, "KEY=VALUE", "change a key, as in ues.0.count=32",
		 .list = &arguments->settings},
		{"seconds", 0, "S", "air time to simulate (5)", .positive = &arguments->seconds},
		{"seed", 0, "N", "the same seed gives the same run (1)",
		 .integer = &arguments->seed},
		{"grid", 0, "FILE", "draw the last slots there, as SVG",
		 .text = &arguments->grid_path},
		{"json", 0, NULL, "print the stats as JSON", .flag = &arguments->json},
	};
	const struct command_line line = {
		.usage = "-c FILE [OPTION]...",
		.description =
			"Runs the scheduler against the simulated PHY in virtual time, and\n"
			"prints what the cell did. Fails if a rule of the air interface broke.\n"
			"To time the scheduler, see nrsched-sim bench --help.",
		.options = options,
		.option_count = COUNT_OF(options),
	};

	options_parse(&line, argc, argv);
	if (!arguments->path)
		options_fail("name the cell's configuration with -c FILE");
	if (arguments->seconds > MAX_SECONDS)
		options_fail("--seconds: the most is %.0f", MAX_SECONDS);
}

static enum exit_status report(struct run *run, bool json)
{
	const struct breaches *breaches = phy_breaches(run_phy(run));

	if (!stats_print(run_stats(run), json, stdout) || fflush(stdout) != 0) {
		log_error("cannot print the stats: %s", strerror(errno));
		return EXIT_FAILED;
	}
	for (enum breach_kind kind = 0; kind < BREACH_KINDS; kind++)
		if (breaches->count[kind])
			log_error("violations of %s: %" PRIu64, breach_name(kind),
				  breaches->count[kind]);
	return breaches->total ? EXIT_FAILED : EXIT_DONE;
}

static void show_progress(double share, double seconds, int64_t spent_ns)
{
	double spent_s = (double)spent_ns / (double)NS_PER_SECOND;

	fprintf(stderr, "\r%3.0f%%: %.1f of %g s on air, %.1f times real time, %.0f s to go\033[K",
		floor(100 * share), share * seconds, seconds, share * seconds / spent_s,
		ceil(spent_s / share - spent_s));
}

/* A long run shows its progress on a terminal, and wipes it at the end. */
static void run_for(struct run *run, double seconds, uint32_t mu)
{
	uint64_t slots = (uint64_t)llround(ldexp(1000 * seconds, (int)mu));
	int64_t start_ns = clock_now_ns(), shown_ns = 0;
	bool is_watched = isatty(STDERR_FILENO);

	for (uint64_t done = 0; done < slots;) {
		uint64_t step = MIN(slots - done, (uint64_t)STEP_SLOTS);
		int64_t spent_ns;

		run_slots(run, step);
		done += step;
		spent_ns = clock_now_ns() - start_ns;
		if (is_watched && spent_ns > PROGRESS_DELAY_MS * NS_PER_MS &&
		    spent_ns - shown_ns > PROGRESS_PERIOD_MS * NS_PER_MS) {
			show_progress((double)done / (double)slots, seconds, spent_ns);
			shown_ns = spent_ns;
		}
	}
	if (shown_ns)
		fputs("\r\033[K", stderr);
}

static bool draw_grid(const struct run *run, FILE *file)
{
	struct picture *picture = run_picture(run, PICTURE_SVG_SLOTS);

	if (!picture)
		return false;
	picture_write_svg(picture, file);
	free(picture);
	return fflush(file) == 0 && !ferror(file);
}

static enum exit_status fail_for_grid(const struct arguments *arguments)
{
	log_error("%s: %s", arguments->grid_path, strerror(errno));
	return EXIT_FAILED;
}

static enum exit_status simulate(const struct config *config, const struct arguments *arguments,
				 FILE *grid)
{
	struct run *run = run_create(config, arguments->seed);
	enum exit_status status;

	if (!run) {
		log_error("out of memory");
		return EXIT_FAILED;
	}
	run_for(run, arguments->seconds, config->plan->carrier.mu);
	status = report(run, arguments->json);
	if (grid && !draw_grid(run, grid))
		status = fail_for_grid(arguments);
	run_destroy(run);
	return status;
}

/* The file is opened first, so that a wrong path does not cost a long run. */
static enum exit_status simulate_and_draw(const struct config *config,
					  const struct arguments *arguments)
{
	FILE *grid = fopen(arguments->grid_path, "we");
	enum exit_status status;

	if (!grid)
		return fail_for_grid(arguments);
	status = simulate(config, arguments, grid);
	return fclose(grid) == 0 || status != EXIT_DONE ? status : fail_for_grid(arguments);
}

int main(int argc, char **argv)
{
	struct arguments arguments = {.seconds = 5, .seed = 1};
	struct config_error error;
	struct config *config;
	enum exit_status status;

	if (argc > 1 && strcmp(argv[1], "bench") == 0)
		return (int)bench_main(argc - 1, argv + 1);
	parse_arguments(&arguments, argc, argv);
	config = config_load(
		arguments.path,
		(struct config_overrides){arguments.settings.word, arguments.settings.count},
		&error);
	if (!config) {
		log_error("%s", error.text);
		return EXIT_USAGE;
	}
	status = arguments.grid_path ? simulate_and_draw(config, &arguments)
				     : simulate(config, &arguments, NULL);
	config_free(config);
	return (int)status;
}
