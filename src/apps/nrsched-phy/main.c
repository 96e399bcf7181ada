/* nrsched-phy(1) */
#include <errno.h>
#include <inttypes.h>
#include <string.h>

#include "apps/nrsched-phy/station.h"
#include "io/stats/report.h"
#include "sim/timeline.h"
#include "util/log.h"
#include "util/options.h"

#define FOREVER_SECONDS 1e9

struct arguments {
	struct config_source source;
	const char *run_dir;
	double seconds;
	uint64_t seed;
	bool in_lockstep, as_json;
};

static bool report(struct station *station, bool as_json)
{
	const struct breaches *breaches = station_breaches(station);

	if (!stats_print(station_stats(station), as_json, stdout) || fflush(stdout) != 0) {
		log_error("cannot print the stats: %s", strerror(errno));
		return false;
	}
	for (enum breach_kind kind = 0; kind < BREACH_KINDS; kind++)
		if (breaches->count[kind])
			log_error("violations of %s: %" PRIu64, breach_name(kind),
				  breaches->count[kind]);
	return breaches->total == 0;
}

static enum exit_status run_phy(struct config *config, struct arguments run)
{
	int64_t end_ns = (int64_t)(MIN(run.seconds, FOREVER_SECONDS) * (double)NS_PER_SECOND);
	struct station *station = station_connect(config, run.seed, run.in_lockstep);
	bool is_well;

	if (!station)
		return EXIT_FAILED;
	is_well = !run.run_dir || station_join(station, config, run.source, run.run_dir);
	if (is_well) {
		is_well = station_run(station, end_ns);
		is_well &= report(station, run.as_json);
	}
	station_destroy(station);
	return is_well ? EXIT_DONE : EXIT_FAILED;
}

int main(int argc, char **argv)
{
	const char *file = NULL;
	struct words settings = {0};
	struct arguments run = {.seconds = FOREVER_SECONDS, .seed = 1};
	const struct option_spec options[] = {
		{"config", 'c', "FILE", "the cell's configuration", .text = &file},
		{"set", 0, "KEY=VALUE", "change a key of it; may be repeated", .list = &settings},
		{"run-dir", 0, "DIR", "the daemon's: follow its UEs, and carry their packets",
		 .text = &run.run_dir},
		{"seconds", 0, "S", "stop after this much air time", .positive = &run.seconds},
		{"seed", 0, "N", "of the channels and the traffic (1)", .integer = &run.seed},
		{"lockstep", 0, NULL, "wait for the daemon, not for the clock",
		 .flag = &run.in_lockstep},
		{"json", 0, NULL, "print the stats as JSON", .flag = &run.as_json},
	};
	const struct command_line line = {
		"-c FILE [OPTION]...",
		"Be the PHY and the UEs of a running nrschedd, and print what they saw.", options,
		COUNT_OF(options), NULL};
	struct config_error error;
	struct config *config;
	enum exit_status status;

	options_parse(&line, argc, argv);
	if (!file)
		options_fail("no configuration; give one with -c FILE");
	run.source = (struct config_source){file, {settings.word, settings.count}};
	config = config_load(file, run.source.overrides, &error);
	if (!config) {
		log_error("%s", error.text);
		return EXIT_USAGE;
	}
	if (config->process.nfapi.p5.sin_port == 0)
		options_fail("phy.p5 has port 0; give the one that nrschedd logs with --set");
	if (!run.run_dir && timeline_needs_cell(config))
		options_fail("the events change the daemon's cell; give its --run-dir");
	for (size_t i = 0; !run.run_dir && i < config->cell.ue_class_count; i++)
		if (config->cell.ue_classes[i].attach == ATTACH_RANDOM_ACCESS)
			options_fail("UEs that come by random access get their seats from the "
				     "daemon; give its --run-dir");
	status = run_phy(config, run);
	config_free(config);
	return (int)status;
}
