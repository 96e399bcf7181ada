#include "apps/nrschedctl/commands.h"

#include <errno.h>
#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <unistd.h>

#include "apps/nrschedctl/calc.h"
#include "apps/nrschedctl/explain.h"
#include "apps/nrschedctl/grid.h"
#include "apps/nrschedctl/top.h"
#include "apps/nrschedctl/ue.h"
#include "config/config.h"
#include "config/ranges.h"
#include "io/stats/report.h"
#include "util/log.h"
#include "util/text.h"

#define REQUEST_SIZE 256
#define DEFAULT_INTERVAL_S 1

static enum exit_status fail_to_write(void)
{
	log_error("cannot write the output: %s", strerror(errno));
	return EXIT_FAILED;
}

static enum exit_status run_stats(struct invocation *call)
{
	json_t *report = client_ask(&call->client, "stats.sock", "stats");
	enum exit_status status = EXIT_FAILED;

	if (!report)
		log_error("%s", call->client.error);
	else if (!call->json &&
		 json_integer_value(json_object_get(report, "schema")) != REPORT_SCHEMA)
		log_error("the stats are not of schema %d; use --json, or the daemon's own "
			  "nrschedctl",
			  REPORT_SCHEMA);
	else
		status = report_print(report, call->json, stdout) ? EXIT_DONE : fail_to_write();
	json_decref(report);
	return status;
}

static enum exit_status run_metrics(struct invocation *call)
{
	json_t *answer = client_ask(&call->client, "stats.sock", "metrics");
	const char *text = json_string_value(json_object_get(answer, "metrics"));
	enum exit_status status = EXIT_FAILED;

	if (!text)
		log_error("%s", answer ? "the daemon's answer has no metrics" : call->client.error);
	else
		status = fputs(text, stdout) >= 0 && fflush(stdout) == 0 ? EXIT_DONE
									 : fail_to_write();
	json_decref(answer);
	return status;
}

static enum exit_status run_top(struct invocation *call)
{
	double interval_s = call->interval_s > 0 ? call->interval_s : DEFAULT_INTERVAL_S;

	if (call->count == 0)
		options_fail("--count: use 1 or more");
	if (interval_s < 0.01 || interval_s > 3600)
		options_fail("--interval: use 0.01 to 3600");
	return top_run(&call->client, interval_s, call->count) ? EXIT_DONE : EXIT_FAILED;
}

static unsigned rnti_of(const struct invocation *call)
{
	uint64_t rnti;

	if (!options_read_integer(call->operands[0], &rnti) || rnti == 0 || rnti > UINT16_MAX)
		options_fail("\"%s\" is no RNTI; use 1 to 65535, as in 17921 or 0x4601",
			     call->operands[0]);
	return (unsigned)rnti;
}

/* With no `print`, the answer is shown only as JSON. */
static enum exit_status ask(struct invocation *call, const char *socket_name, const char *request,
			    void (*print)(json_t *answer, FILE *file))
{
	json_t *answer = client_ask(&call->client, socket_name, request);
	bool is_written = true;

	if (!answer) {
		log_error("%s", call->client.error);
		return EXIT_FAILED;
	}
	if (call->json)
		is_written = report_print(answer, true, stdout);
	else if (print)
		print(answer, stdout);
	json_decref(answer);
	return is_written && fflush(stdout) == 0 && !ferror(stdout) ? EXIT_DONE : fail_to_write();
}

static enum exit_status run_ue_add(struct invocation *call)
{
	const char *class_name = call->ue_class ? call->ue_class : "";
	char request[REQUEST_SIZE];

	if (!text_is_printable(class_name) ||
	    snprintf(request, sizeof(request), "ue add %u %s",
		     call->operand_count ? rnti_of(call) : 0, class_name) >= (int)sizeof(request))
		options_fail("no group can have that name");
	return ask(call, "control.sock", request, ue_print_rnti);
}

static enum exit_status run_ue_remove(struct invocation *call)
{
	char request[REQUEST_SIZE];

	snprintf(request, sizeof(request), "ue remove %u", rnti_of(call));
	return ask(call, "control.sock", request, NULL);
}

static enum exit_status run_ue_list(struct invocation *call)
{
	return ask(call, "control.sock", "ue list", ue_print_list);
}

static enum exit_status run_ue_show(struct invocation *call)
{
	char request[REQUEST_SIZE];

	snprintf(request, sizeof(request), "ue show %u", rnti_of(call));
	return ask(call, "control.sock", request, ue_print_settings);
}

static enum exit_status run_explain(struct invocation *call)
{
	char request[REQUEST_SIZE];

	snprintf(request, sizeof(request), "explain %u", rnti_of(call));
	return ask(call, "stats.sock", request, explain_print);
}

static enum exit_status run_reload(struct invocation *call)
{
	return ask(call, "control.sock", "reload", ue_print_changes);
}

static enum exit_status run_grid(struct invocation *call)
{
	enum grid_form form = call->json ? GRID_JSON : call->svg ? GRID_SVG : GRID_LETTERS;

	if (call->json && call->svg)
		options_fail("give --json or --svg, not both");
	if (call->slots == NO_SLOTS)
		call->slots = grid_default_slots(form);
	if (call->slots < 1 || call->slots > PICTURE_MAX_SLOTS)
		options_fail("--slots: use 1 to %d", PICTURE_MAX_SLOTS);
	if (!grid_show(&call->client, (uint32_t)call->slots, form))
		return EXIT_FAILED;
	return fflush(stdout) == 0 && !ferror(stdout) ? EXIT_DONE : fail_to_write();
}

static enum exit_status run_block(struct invocation *call)
{
	char request[sizeof("block ") + sizeof(struct ranges_text)];
	struct prb_set prbs = {0};

	for (size_t i = 0; i < call->operand_count; i++) {
		const char *fault = ranges_read(call->operands[i], &prbs);

		if (fault)
			options_fail("\"%s\" %s", call->operands[i], fault);
	}
	snprintf(request, sizeof(request), "block %s",
		 call->operand_count ? ranges_write(&prbs).text : "");
	return ask(call, "control.sock", request, grid_print_barred);
}

static enum exit_status print_events(struct invocation *call, int subscription)
{
	log_info("waiting for events");
	for (json_t *event; (event = client_await_notification(&call->client, subscription));) {
		bool is_written = report_print(event, true, stdout);

		json_decref(event);
		if (!is_written)
			return fail_to_write();
	}
	log_error("%s", call->client.error);
	return EXIT_FAILED;
}

static enum exit_status run_events(struct invocation *call)
{
	int subscription = client_subscribe(&call->client, "control.sock", "events");
	enum exit_status status;

	if (subscription < 0) {
		log_error("%s", call->client.error);
		return EXIT_FAILED;
	}
	status = print_events(call, subscription);
	close(subscription);
	return status;
}

static enum exit_status send_message(struct invocation *call, const char *command)
{
	char request[REQUEST_SIZE + 2 * COMMON_MAX_BYTES], *end = request;
	struct opaque message;
	const char *fault = config_read_opaque(call->operands[1], &message);
	uint64_t number;

	if (!options_read_integer(call->operands[0], &number))
		options_fail("\"%s\" is not a whole number", call->operands[0]);
	if (fault)
		options_fail("the message %s", fault);
	end += snprintf(end, REQUEST_SIZE, "%s %" PRIu64 " ", command, number);
	for (size_t i = 0; i < message.size; i++)
		end += snprintf(end, sizeof("00"), "%02x", message.bytes[i]);
	return ask(call, "control.sock", request, NULL);
}

static enum exit_status run_page(struct invocation *call)
{
	return send_message(call, "page");
}

static enum exit_status run_si(struct invocation *call)
{
	return send_message(call, "si");
}

void commands_list_kinds(char *text, size_t size)
{
	text[0] = '\0';
	for (const struct kind *const *kind = kinds; *kind; kind++)
		snprintf(text + strlen(text), size - strlen(text), "%s%s", *text ? ", " : "",
			 (*kind)->name);
}

static enum exit_status run_calc(struct invocation *call)
{
	const struct kind *kind = kind_named(call->operands[0]);
	const char *path = call->operand_count > 1 ? call->operands[1] : "-";
	bool from_stdin = strcmp(path, "-") == 0;
	struct calc_error error;

	if (!kind) {
		commands_list_kinds(error.text, sizeof(error.text));
		options_fail("calc has no kind \"%s\"; it has %s", call->operands[0], error.text);
	}
	if (!from_stdin && !freopen(path, "rb", stdin)) {
		log_error("%s: %s", path, strerror(errno));
		return EXIT_USAGE;
	}
	if (!calc_run(kind, stdin, from_stdin ? "standard input" : path, stdout, &error)) {
		log_error("%s", error.text);
		return EXIT_USAGE;
	}
	return fflush(stdout) == 0 && !ferror(stdout) ? EXIT_DONE : fail_to_write();
}

const struct command commands[] = {
	{"stats", "", "[--json]", "print what the cell has done", 0, 0, HAS_JSON, run_stats},
	{"metrics", "", "", "print it for Prometheus", 0, 0, 0, run_metrics},
	{"top", "", "[--interval S] [--count N]", "watch the cell live; q quits", 0, 0, HAS_FRAMES,
	 run_top},
	{"explain", "", "RNTI [--json]", "say why a UE is not getting more", 1, 1, HAS_JSON,
	 run_explain},
	{"grid", "", "[--svg] [--slots N]", "draw the latest slots", 0, 0, HAS_JSON | HAS_PICTURE,
	 run_grid},
	{"reload", "", "[--json]", "apply the changes in the daemon's file", 0, 0, HAS_JSON,
	 run_reload},
	{"block", "", "[RANGE...|none]", "show or change the blocks that are kept clear", 0,
	 OPTIONS_MAX_WORDS, HAS_JSON, run_block},
	{"ue", "add", "[RNTI] [--group NAME]", "add a UE, and print its RNTI", 0, 1,
	 HAS_JSON | HAS_GROUP, run_ue_add},
	{"ue", "remove", "RNTI", "remove a UE", 1, 1, HAS_JSON, run_ue_remove},
	{"ue", "list", "[--json]", "list the UEs", 0, 0, HAS_JSON, run_ue_list},
	{"ue", "show", "RNTI [--json]", "print a UE's radio settings", 1, 1, HAS_JSON, run_ue_show},
	{"events", "", "[--json]", "print each arrival and loss of a UE, as JSON", 0, 0, HAS_JSON,
	 run_events},
	{"page", "", "UE_ID HEX", "send a paging message", 2, 2, HAS_JSON, run_page},
	{"si", "", "INDEX HEX", "replace SIB1 (0) or other system information", 2, 2, HAS_JSON,
	 run_si},
	{"calc", "", "KIND [FILE]", "calculate each row of a CSV file", 1, 2, 0, run_calc},
	{0},
};
