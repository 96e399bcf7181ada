#include "util/options.h"

#include <assert.h>
#include <ctype.h>
#include <errno.h>
#include <getopt.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <strings.h>

#include "util/log.h"
#include "util/text.h"

enum {
	MAX_OPTIONS = 24,
	CODE_VERSION = 256,
	CODE_FIRST, /* getopt's code for the first option, if it has no letter */
};

void options_fail(const char *format, ...)
{
	char text[512];
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	text_make_printable(text);
	log_error("%s; see %s --help", text, program_invocation_short_name);
	exit(EXIT_USAGE);
}

bool options_read_integer(const char *text, uint64_t *value)
{
	char *end;

	errno = 0;
	*value = strtoull(text, &end, strncasecmp(text, "0x", 2) == 0 ? 16 : 10);
	return isdigit((unsigned char)text[0]) && !*end && errno == 0;
}

static bool read_positive(const char *text, double *value)
{
	char *end;

	*value = strtod(text, &end);
	return !*end && isfinite(*value) && *value > 0;
}

static void print_option(const struct option_spec *option)
{
	char letter[] = {'-', option->letter, ',', '\0'};
	char form[64];

	snprintf(form, sizeof(form), "%s %s", option->name,
		 option->value_name ? option->value_name : "");
	printf("  %3s --%-18s %s\n", option->letter ? letter : "", form, option->help);
}

static void print_help(const struct command_line *line)
{
	printf("Usage: %s %s\n%s\n\nOptions:\n", program_invocation_short_name, line->usage,
	       line->description);
	for (size_t i = 0; i < line->option_count; i++)
		print_option(&line->options[i]);
	print_option(&(struct option_spec){"help", 'h', .help = "print this text"});
	print_option(&(struct option_spec){"version", .help = "print the version"});
}

static void add_word(struct words *words, const char *word)
{
	if (words->count == OPTIONS_MAX_WORDS)
		options_fail("more than %d arguments of one kind", OPTIONS_MAX_WORDS);
	words->word[words->count++] = word;
}

static void store(const struct option_spec *option, const char *value)
{
	if (option->flag)
		*option->flag = true;
	if (option->text)
		*option->text = value;
	if (option->list)
		add_word(option->list, value);
	if (option->integer && !options_read_integer(value, option->integer))
		options_fail("--%s: \"%s\" is not a whole number", option->name, value);
	if (option->positive && !read_positive(value, option->positive))
		options_fail("--%s: \"%s\" is not a number above 0", option->name, value);
}

static void act_on(const struct command_line *line, const struct option *table, int code,
		   const char *word)
{
	if (code == 'h') {
		print_help(line);
		exit(EXIT_DONE);
	}
	if (code == CODE_VERSION) {
		printf("%s %s\n", program_invocation_short_name, PACKAGE_VERSION);
		exit(EXIT_DONE);
	}
	if (code == ':')
		options_fail("%s needs a value", word);
	for (size_t i = 0; i < line->option_count; i++) {
		if (table[i].val == code) {
			store(&line->options[i], optarg);
			return;
		}
	}
	options_fail("unknown option %s", word);
}

void options_parse(const struct command_line *line, int argc, char **argv)
{
	struct option table[MAX_OPTIONS + 3] = {0};
	char letters[2 * MAX_OPTIONS + 3] = ":h";
	size_t letter_count = 2;
	int code;

	assert(line->option_count <= MAX_OPTIONS);
	for (size_t i = 0; i < line->option_count; i++) {
		const struct option_spec *option = &line->options[i];

		table[i] = (struct option){option->name,
					   option->flag ? no_argument : required_argument, NULL,
					   option->letter ? option->letter : CODE_FIRST + (int)i};
		if (option->letter)
			letters[letter_count++] = option->letter;
		if (option->letter && !option->flag)
			letters[letter_count++] = ':';
	}
	table[line->option_count] = (struct option){"help", no_argument, NULL, 'h'};
	table[line->option_count + 1] = (struct option){"version", no_argument, NULL, CODE_VERSION};

	while ((code = getopt_long(argc, argv, letters, table, NULL)) != -1)
		act_on(line, table, code, argv[optind - 1]);
	for (int i = optind; i < argc; i++) {
		if (!line->operands)
			options_fail("unexpected argument \"%s\"", argv[i]);
		add_word(line->operands, argv[i]);
	}
}
