/* nrsched-sim: the scheduler and the simulated PHY in one process, in virtual time. */
#include <errno.h>
#include <inttypes.h>
#include <string.h>

#include "sim/run.h"
#include "stats/report.h"
#include "util/log.h"
#include "util/options.h"

#define MAX_SECONDS 1e6

struct arguments {
	const char *path;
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
		{"json", 0, NULL, "print the stats as JSON", .flag = &arguments->json},
	};
	const struct command_line line = {
		.usage = "-c FILE [OPTION]...",
		.description =
			"Runs the scheduler against the simulated PHY in virtual time, and\n"
			"prints what the cell did. Fails if a rule of the air interface broke.",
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

static enum exit_status simulate(const struct config *config, const struct arguments *arguments)
{
	struct run *run = run_create(config, arguments->seed);
	enum exit_status status;

	if (!run) {
		log_error("out of memory");
		return EXIT_FAILED;
	}
	run_seconds(run, arguments->seconds);
	status = report(run, arguments->json);
	run_destroy(run);
	return status;
}

int main(int argc, char **argv)
{
	struct arguments arguments = {.seconds = 5, .seed = 1};
	struct config_error error;
	struct config *config;
	enum exit_status status;

	parse_arguments(&arguments, argc, argv);
	config = config_load(
		arguments.path,
		(struct config_overrides){arguments.settings.word, arguments.settings.count},
		&error);
	if (!config) {
		log_error("%s", error.text);
		return EXIT_USAGE;
	}
	status = simulate(config, &arguments);
	config_free(config);
	return (int)status;
}
