/* nrsched-sim: the scheduler and the simulated PHY in one process, in virtual time. */
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "apps/nrsched-sim/bench/bench.h"
#include "apps/nrsched-sim/report/comparison.h"
#include "apps/nrsched-sim/report/output.h"
#include "apps/nrsched-sim/report/page.h"
#include "io/stats/report.h"
#include "rrm/rrm.h"
#include "util/log.h"

#define MAX_SECONDS 1e6
#define DEFAULT_SLOTS UINT64_MAX

enum {
	LETTER_COLUMNS = 80
};

struct arguments {
	struct study study;
	struct words sweeps;
	struct output grid, page, pcap;
	uint64_t grid_slots;
	bool json;
};

static void parse_arguments(struct arguments *arguments, int argc, char **argv)
{
	struct study *study = &arguments->study;
	const struct option_spec options[] = {
		{"config", 'c', "FILE", "the cell's configuration", .text = &study->path},
		{"set", 0, "KEY=VALUE", "change a key, as in ues.0.count=32",
		 .list = &study->settings},
		{"sweep", 0, "KEY=A,B,C", "run with each value, and compare",
		 .list = &arguments->sweeps},
		{"seconds", 0, "S", "air time to simulate (5)",
		 .positive = &study->request.seconds},
		{"seed", 0, "N", "the same seed gives the same run (1)",
		 .integer = &study->request.seed},
		{"report", 0, "FILE", "write a page with plots there, as HTML",
		 .text = &arguments->page.path},
		{"grid", 0, "FILE", "draw the last slots there as SVG; - prints letters",
		 .text = &arguments->grid.path},
		{"last", 0, "N", "how many slots to draw (20, or 5 in letters)",
		 .integer = &arguments->grid_slots},
		{"pcap", 0, "FILE", "write MAC PDUs and F1 there, for Wireshark",
		 .text = &arguments->pcap.path},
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
}

static void check_arguments(const struct arguments *arguments)
{
	if (!arguments->study.path)
		options_fail("name the cell's configuration with -c FILE");
	if (arguments->study.request.seconds > MAX_SECONDS)
		options_fail("--seconds: the most is %.0f", MAX_SECONDS);
	if (arguments->grid_slots != DEFAULT_SLOTS) {
		if (!arguments->grid.path && !arguments->page.path)
			options_fail("--last needs --grid or --report");
		if (arguments->grid_slots < 1 || arguments->grid_slots > PICTURE_MAX_SLOTS)
			options_fail("--last: use 1 to %d", PICTURE_MAX_SLOTS);
	}
	if (arguments->sweeps.count && arguments->grid.path)
		options_fail("--grid draws one run; --report has the grid of each run of a sweep");
	if (arguments->sweeps.count && arguments->pcap.path)
		options_fail("--pcap holds one run; use --set in place of --sweep");
	if (output_is_standard(&arguments->pcap))
		options_fail("--pcap needs a file's name");
	if (arguments->json + output_is_standard(&arguments->grid) +
		    output_is_standard(&arguments->page) >
	    1)
		options_fail(
			"only one of --json, --grid - and --report - can have standard output");
}

static uint32_t slots_to_draw(const struct arguments *arguments)
{
	if (arguments->grid_slots != DEFAULT_SLOTS)
		return (uint32_t)arguments->grid_slots;
	return output_is_standard(&arguments->grid) ? picture_slots_in_columns(LETTER_COLUMNS)
						    : PICTURE_SVG_SLOTS;
}

static bool plan_study(struct arguments *arguments)
{
	struct study *study = &arguments->study;

	for (size_t i = 0; i < arguments->sweeps.count; i++) {
		const char *fault = sweep_add(&study->sweep, arguments->sweeps.word[i]);

		if (fault) {
			log_error("--sweep %.128s: %s", arguments->sweeps.word[i], fault);
			return false;
		}
	}
	study->request.picture_slots = slots_to_draw(arguments);
	study->request.wants_rates = arguments->page.path;
	return study_load(study);
}

static bool spares(const struct output *output, const char *path, const char *what)
{
	if (!output_replaces(output, path))
		return true;
	log_error("%s is also %s; name another file", output->path, what);
	return false;
}

static bool print_sweep(const struct study *study, bool as_json)
{
	json_t *array;
	bool is_printed;

	if (!as_json) {
		comparison_print(study, stdout);
		return fflush(stdout) == 0 && !ferror(stdout);
	}
	array = study_to_json(study);
	is_printed = report_print(array, true, stdout);
	json_decref(array);
	return is_printed;
}

static bool print_stats(const struct study *study, bool as_json)
{
	if (study->sweep.key_count ? print_sweep(study, as_json)
				   : report_print(study->outcomes[0]->stats, as_json, stdout))
		return true;
	log_error("cannot print the stats: %s", strerror(errno));
	return false;
}

static bool draw_grid(const struct picture *picture, struct output *grid)
{
	if (!output_begin(grid))
		return false;
	if (output_is_standard(grid))
		picture_print(picture, picture_wants_colour(stdout), stdout);
	else
		picture_write_svg(picture, grid->file);
	return output_close(grid);
}

static bool write_page(const struct study *study, struct output *page)
{
	if (!output_begin(page))
		return false;
	page_write(study, page->file);
	return output_close(page);
}

/* The files come first, so that a reader that closes the pipe early does not cost them. */
static bool show_results(struct arguments *arguments)
{
	const struct study *study = &arguments->study;
	bool is_well = true;

	if (arguments->page.path)
		is_well &= write_page(study, &arguments->page);
	if (arguments->grid.path)
		is_well &= draw_grid(study->outcomes[0]->picture, &arguments->grid);
	if (!output_is_standard(&arguments->page) && !output_is_standard(&arguments->grid))
		is_well &= print_stats(study, arguments->json);
	return !study_log_violations(study) && is_well;
}

/* The capture has logged why, if it has stopped early. */
static bool run_study(struct arguments *arguments)
{
	struct study *study = &arguments->study;
	struct capture *capture;
	bool is_done;

	if (!arguments->pcap.path)
		return study_run(study);
	capture = study->request.capture = capture_create(arguments->pcap.path, UINT64_MAX,
							  &study->configs[0]->cell.rrm->carrier);
	if (!capture)
		return false;
	is_done = study_run(study) && capture_finish(capture);
	if (!capture_destroy(capture))
		_exit(EXIT_FAILED);
	return is_done;
}

/* All that can be wrong with the command shows before the first run. */
static enum exit_status simulate(struct arguments *arguments)
{
	const char *path = arguments->study.path;

	if (!plan_study(arguments))
		return EXIT_USAGE;
	if (!output_open(&arguments->grid) || !output_open(&arguments->page) ||
	    !output_open(&arguments->pcap))
		return EXIT_FAILED;
	if (!spares(&arguments->grid, path, "the configuration") ||
	    !spares(&arguments->page, path, "the configuration") ||
	    !spares(&arguments->page, arguments->grid.path, "the grid's file") ||
	    !spares(&arguments->pcap, path, "the configuration") ||
	    !spares(&arguments->pcap, arguments->grid.path, "the grid's file") ||
	    !spares(&arguments->pcap, arguments->page.path, "the report's file"))
		return EXIT_USAGE;
	return run_study(arguments) && show_results(arguments) ? EXIT_DONE : EXIT_FAILED;
}

int main(int argc, char **argv)
{
	struct arguments arguments = {.study.request = {.seconds = 5, .seed = 1},
				      .grid_slots = DEFAULT_SLOTS};
	enum exit_status status;

	if (argc > 1 && strcmp(argv[1], "bench") == 0)
		return (int)bench_main(argc - 1, argv + 1);
	parse_arguments(&arguments, argc, argv);
	check_arguments(&arguments);
	status = simulate(&arguments);
	output_close(&arguments.grid);
	output_close(&arguments.page);
	output_close(&arguments.pcap);
	study_free(&arguments.study);
	return (int)status;
}
