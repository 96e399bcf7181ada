/* nrschedctl: the daemon's client, and a calculator that needs no daemon. */

#include <math.h>
#include <stdio.h>
#include <string.h>

#include "apps/nrschedctl/commands.h"
#include "util/text.h"

#define DEFAULT_TIMEOUT_S 5

struct form {
	char text[64];
};

static struct form form_of(const struct command *command)
{
	struct form form;

	snprintf(form.text, sizeof(form.text), "%s %s%s%s", command->name, command->verb,
		 *command->verb ? " " : "", command->synopsis);
	return form;
}

static void describe(char *text, size_t size)
{
	char kind_names[256];

	snprintf(text, size,
		 "Reads and changes a running nrschedd, and calculates as it does.\n\nCommands:\n");
	for (size_t i = 0; commands[i].name; i++)
		snprintf(text + strlen(text), size - strlen(text), "  %-30s %s\n",
			 form_of(&commands[i]).text, commands[i].help);
	commands_list_kinds(kind_names, sizeof(kind_names));
	snprintf(text + strlen(text), size - strlen(text),
		 "\nKinds: %s. nrschedctl(1) lists their columns.", kind_names);
}

static const struct command *find_command(const char *name, const char *verb)
{
	struct text_suggestion suggestion = {.typed = name};
	char verbs[128] = "";

	for (const struct command *each = commands; each->name; each++) {
		text_suggest(&suggestion, each->name);
		if (strcmp(each->name, name) != 0)
			continue;
		if (!*each->verb || strcmp(each->verb, verb) == 0)
			return each;
		snprintf(verbs + strlen(verbs), sizeof(verbs) - strlen(verbs), " %s", each->verb);
	}
	if (*verbs)
		options_fail("%s takes one of:%s", name, verbs);
	if (suggestion.best)
		options_fail("unknown command \"%s\" (did you mean %s?)", name, suggestion.best);
	options_fail("unknown command \"%s\"", name);
}

static uint32_t options_given(const struct invocation *call)
{
	return (call->json ? HAS_JSON : 0U) | (call->ue_class ? HAS_GROUP : 0U) |
	       (call->svg || call->slots != NO_SLOTS ? HAS_PICTURE : 0U) |
	       (call->interval_s > 0 || call->count != NO_COUNT ? HAS_FRAMES : 0U);
}

static enum exit_status dispatch(const struct words *words, struct invocation *call)
{
	const struct command *command;
	size_t used;

	if (words->count == 0)
		options_fail("no command given");
	command = find_command(words->word[0], words->count > 1 ? words->word[1] : "");
	used = *command->verb ? 2 : 1;
	call->operands = words->word + used;
	call->operand_count = words->count - used;
	if (call->operand_count < command->least_operands ||
	    call->operand_count > command->most_operands || options_given(call) & ~command->options)
		options_fail("the form is: %s", form_of(command).text);
	return command->run(call);
}

int main(int argc, char **argv)
{
	struct invocation call = {.slots = NO_SLOTS, .count = NO_COUNT};
	struct words words = {0};
	double timeout_s = DEFAULT_TIMEOUT_S;
	char description[2048];
	const struct option_spec options[] = {
		{"run-dir", 0, "DIR", "where the daemon's sockets are",
		 .text = &call.client.run_dir},
		{"timeout", 0, "SECONDS", "how long to wait for the daemon",
		 .positive = &timeout_s},
		{"group", 0, "NAME", "whose settings a new UE gets (the first)",
		 .text = &call.ue_class},
		{"svg", 0, NULL, "draw the grid as SVG", .flag = &call.svg},
		{"slots", 0, "N", "how many the grid shows", .integer = &call.slots},
		{"interval", 0, "SECONDS", "between the frames of top (1)",
		 .positive = &call.interval_s},
		{"count", 0, "N", "how many frames top shows", .integer = &call.count},
		{"json", 0, NULL, "print JSON in place of tables", .flag = &call.json},
	};

	describe(description, sizeof(description));
	options_parse(&(struct command_line){"[OPTION]... COMMAND", description, options,
					     COUNT_OF(options), &words},
		      argc, argv);
	call.client.timeout_ms = (int)fmin(ceil(timeout_s * 1e3), INT_MAX);
	return (int)dispatch(&words, &call);
}
