#include "apps/nrsched-sim/bench/bench.h"

#include <errno.h>
#include <string.h>
#include <strings.h>

#include "apps/nrsched-sim/bench/audit.h"
#include "apps/nrsched-sim/bench/decide.h"
#include "apps/nrsched-sim/bench/f1.h"
#include "apps/nrsched-sim/bench/watched.h"
#include "apps/nrsched-sim/bench/wire.h"
#include "apps/nrsched-sim/bench/workload.h"
#include "util/log.h"

#define MAX_SLOTS 1000000000

struct arguments {
	enum workload workload;
	uint64_t ues, slots;
	bool json, check;
	struct words settings;
};

static enum workload find_workload(const char *name)
{
	for (enum workload workload = 0; workload < WORKLOADS; workload++)
		if (strcasecmp(name, workload_name(workload)) == 0)
			return workload;
	options_fail("--workload: use plain, mixed, wire, watched or f1");
}

static struct arguments parse_arguments(int argc, char **argv)
{
	struct arguments arguments = {.ues = 32, .slots = 20000};
	const char *workload = "plain";
	const struct option_spec options[] = {
		{"ues", 0, "N", "how many UEs the cell has (32)", .integer = &arguments.ues},
		{"workload", 0, "NAME", "plain, mixed, wire, watched or f1 (plain)",
		 .text = &workload},
		{"slots", 0, "N", "how many slots to time (20000)", .integer = &arguments.slots},
		{"check", 0, NULL, "also put the schedule through the rule checker",
		 .flag = &arguments.check},
		{"set", 0, "KEY=VALUE", "change a key for the watched daemon; may be repeated",
		 .list = &arguments.settings},
		{"json", 0, NULL, "print the figures as JSON", .flag = &arguments.json},
	};
	const struct command_line line = {
		.usage = "bench [OPTION]...",
		.description = "Times the scheduler on a full carrier of 100 MHz.",
		.options = options,
		.option_count = COUNT_OF(options),
	};

	options_parse(&line, argc, argv);
	arguments.workload = find_workload(workload);
	if (arguments.ues < 1 || arguments.ues > CONFIG_MAX_UES)
		options_fail("--ues: use 1 to %d", CONFIG_MAX_UES);
	if (arguments.slots < 1 || arguments.slots > MAX_SLOTS)
		options_fail("--slots: use 1 to %d", MAX_SLOTS);
	if (arguments.check && arguments.workload >= WORKLOAD_WIRE)
		options_fail("--check: use it with plain or mixed");
	if (arguments.settings.count && arguments.workload != WORKLOAD_WATCHED)
		options_fail("--set: use it with watched");
	return arguments;
}

/* False if memory is short. */
static bool run_scheduler(const struct config *config, const struct arguments *arguments,
			  struct result *result)
{
	struct audit *audit;

	if (!arguments->check)
		return decide_run(config, arguments->slots, NULL, result);
	audit = audit_create(config);
	result->is_checked =
		audit && decide_run(config, arguments->slots, audit_observer(audit), result);
	if (result->is_checked)
		result->violations = audit_violations(audit)->total;
	audit_destroy(audit);
	return result->is_checked;
}

static enum exit_status measure(const struct config *config, const struct arguments *arguments)
{
	struct result result = {workload_name(arguments->workload),
				.ues = (uint32_t)arguments->ues};

	if (arguments->workload == WORKLOAD_WIRE) {
		if (!wire_run(config, arguments->slots, &result))
			return EXIT_FAILED;
	} else if (arguments->workload == WORKLOAD_WATCHED) {
		if (!watched_run(config, workload_text(WORKLOAD_WATCHED, result.ues).text,
				 &arguments->settings, arguments->slots, &result))
			return EXIT_FAILED;
	} else if (arguments->workload == WORKLOAD_F1) {
		if (!f1_run(config, arguments->slots, &result))
			return EXIT_FAILED;
	} else if (!run_scheduler(config, arguments, &result)) {
		log_error("out of memory");
		return EXIT_FAILED;
	}
	if (!result_print(&result, arguments->json, stdout)) {
		log_error("cannot print the figures: %s", strerror(errno));
		return EXIT_FAILED;
	}
	return result.violations ? EXIT_FAILED : EXIT_DONE;
}

enum exit_status bench_main(int argc, char **argv)
{
	struct arguments arguments = parse_arguments(argc, argv);
	struct config_error error;
	struct config *config =
		workload_config(arguments.workload, (uint32_t)arguments.ues, &error);
	enum exit_status status;

	if (!config) {
		log_error("%s", error.text);
		return EXIT_USAGE;
	}
	status = measure(config, &arguments);
	config_free(config);
	return status;
}
