/* Command lines. One table gives the parsing and the help. */
#pragma once

#include "util/base.h"

enum exit_status {
	EXIT_DONE = 0,
	EXIT_FAILED = 1, /* at run time */
	EXIT_USAGE = 2,	 /* bad usage or configuration */
};

enum {
	OPTIONS_MAX_WORDS = 256
};

struct words {
	const char *word[OPTIONS_MAX_WORDS];
	size_t count;
};

/* Exactly one of the pointers is set: it says what the option takes, and receives it. */
struct option_spec {
	const char *name;
	char letter;		/* or 0 */
	const char *value_name; /* "FILE"; NULL for a flag */
	const char *help;
	bool *flag;
	const char **text;
	struct words *list; /* an option that may be repeated */
	uint64_t *integer;  /* decimal, or hexadecimal after 0x */
	double *positive;
};

struct command_line {
	const char *usage;	 /* what follows the program's name */
	const char *description; /* may have several lines */
	const struct option_spec *options;
	size_t option_count;
	struct words *operands; /* NULL if the program takes none */
};

/* Answers --help and --version and exits; on bad usage, explains and exits with EXIT_USAGE. */
void options_parse(const struct command_line *line, int argc, char **argv);

/* Reports bad usage that only the program can see, and exits with EXIT_USAGE. */
_Noreturn void options_fail(const char *format, ...) PRINTF_LIKE(1);

/* Decimal, or hexadecimal after 0x; false for anything else. */
bool options_read_integer(const char *text, uint64_t *value);
