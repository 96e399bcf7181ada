/* nrschedctl: the daemon's client, and a calculator that needs no daemon. */

#include <errno.h>
#include <math.h>
#include <string.h>

#include "ctl/calc.h"
#include "ctl/client.h"
#include "stats/report.h"
#include "util/log.h"
#include "util/options.h"
#include "util/text.h"

#define DEFAULT_TIMEOUT_S 5

struct invocation {
	const char *const *operands; /* those after the command's name */
	size_t operand_count;
	bool json;
	struct client client;
};

struct command {
	const char *name, *synopsis, *help;
	size_t least_operands, most_operands;
	bool has_json;
	enum exit_status (*run)(struct invocation *call);
};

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

static void list_kinds(char *text, size_t size)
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
		list_kinds(error.text, sizeof(error.text));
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

static const struct command commands[] = {
	{"stats", "[--json]", "print what the cell has done", 0, 0, true, run_stats},
	{"calc", "KIND [FILE]", "calculate each row of a CSV file", 1, 2, false, run_calc},
};

static void describe(char *text, size_t size)
{
	char kind_names[256];

	snprintf(text, size, "Reads a running nrschedd, and calculates as it does.\n\nCommands:\n");
	for (size_t i = 0; i < COUNT_OF(commands); i++)
		snprintf(text + strlen(text), size - strlen(text), "  %-7s %-16s %s\n",
			 commands[i].name, commands[i].synopsis, commands[i].help);
	list_kinds(kind_names, sizeof(kind_names));
	snprintf(text + strlen(text), size - strlen(text),
		 "\nKinds: %s. nrschedctl(1) lists their columns.", kind_names);
}

static const struct command *find_command(const char *name)
{
	struct text_suggestion suggestion = {.typed = name};

	for (size_t i = 0; i < COUNT_OF(commands); i++) {
		if (strcmp(commands[i].name, name) == 0)
			return &commands[i];
		text_suggest(&suggestion, commands[i].name);
	}
	if (suggestion.best)
		options_fail("unknown command \"%s\" (did you mean %s?)", name, suggestion.best);
	options_fail("unknown command \"%s\"", name);
}

static enum exit_status dispatch(const struct words *words, struct invocation *call)
{
	const struct command *command;

	if (words->count == 0)
		options_fail("no command given");
	command = find_command(words->word[0]);
	call->operands = words->word + 1;
	call->operand_count = words->count - 1;
	if (call->operand_count < command->least_operands ||
	    call->operand_count > command->most_operands || (call->json && !command->has_json))
		options_fail("the form is: %s %s", command->name, command->synopsis);
	return command->run(call);
}

int main(int argc, char **argv)
{
	struct invocation call = {0};
	struct words words = {0};
	double timeout_s = DEFAULT_TIMEOUT_S;
	char description[2048];
	const struct option_spec options[] = {
		{"run-dir", 0, "DIR", "where the daemon's sockets are",
		 .text = &call.client.run_dir},
		{"timeout", 0, "SECONDS", "how long to wait for the daemon",
		 .positive = &timeout_s},
		{"json", 0, NULL, "print JSON in place of tables", .flag = &call.json},
	};

	describe(description, sizeof(description));
	options_parse(&(struct command_line){"[OPTION]... COMMAND", description, options,
					     COUNT_OF(options), &words},
		      argc, argv);
	call.client.timeout_ms = (int)fmin(ceil(timeout_s * 1e3), INT_MAX);
	return (int)dispatch(&words, &call);
}
