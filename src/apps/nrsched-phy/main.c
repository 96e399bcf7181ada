/* nrsched-phy(1) */
#include <errno.h>
#include <inttypes.h>
#include <string.h>

#include "apps/nrsched-phy/socket_phy.h"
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
	bool in_lockstep, is_cu, as_json;
};

static bool report(struct socket_phy *socket_phy, bool as_json)
{
	const struct violations *violations = socket_phy_violations(socket_phy);

	if (!stats_print(socket_phy_stats(socket_phy), as_json, stdout) || fflush(stdout) != 0) {
		log_error("cannot print the stats: %s", strerror(errno));
		return false;
	}
	for (enum violation_kind kind = 0; kind < VIOLATION_KINDS; kind++)
		if (violations->count[kind])
			log_error("violations of %s: %" PRIu64, violation_name(kind),
				  violations->count[kind]);
	return violations->total == 0;
}

static enum exit_status run_phy(struct config *config, struct arguments run)
{
	int64_t end_ns = (int64_t)(MIN(run.seconds, FOREVER_SECONDS) * (double)NS_PER_SECOND);
	struct socket_phy *socket_phy = socket_phy_connect(config, run.seed, run.in_lockstep);
	bool is_well;

	if (!socket_phy)
		return EXIT_FAILED;
	is_well = !run.run_dir || socket_phy_join(socket_phy, config, run.source, run.run_dir);
	is_well = is_well && (!run.is_cu || socket_phy_host_cu(socket_phy, config, run.seed));
	if (is_well) {
		is_well = socket_phy_run(socket_phy, end_ns);
		is_well &= report(socket_phy, run.as_json);
	}
	socket_phy_destroy(socket_phy);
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
		{"cu", 0, NULL, "be the CU of a daemon that is a DU", .flag = &run.is_cu},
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
	if (run.is_cu && !config->cell.f1.enabled)
		options_fail("--cu: the cell is no DU; give its file an f1 section");
	if (!run.run_dir && timeline_needs_cell(config))
		options_fail("the events change the daemon's cell; give its --run-dir");
	for (size_t i = 0;
	     !run.run_dir && !config->cell.f1.enabled && i < config->cell.ue_class_count; i++)
		if (config->cell.ue_classes[i].attach == ATTACH_RANDOM_ACCESS)
			options_fail("UEs that come by random access get their seats from the "
				     "daemon; give its --run-dir");
	status = run_phy(config, run);
	config_free(config);
	return (int)status;
}
