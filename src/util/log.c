#include "util/log.h"

#include <ctype.h>
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

static enum log_level least_level = LOG_LEVEL_INFO;

/* Children inherit JOURNAL_STREAM, so systemd.exec(5) asks to compare it with the stream. */
static bool stderr_is_journal(void)
{
	const char *stream = getenv("JOURNAL_STREAM");
	struct stat file;
	char *end;

	return stream && fstat(STDERR_FILENO, &file) == 0 &&
	       strtoull(stream, &end, 10) == file.st_dev && *end == ':' &&
	       strtoull(end + 1, NULL, 10) == file.st_ino;
}

void log_message(enum log_level level, const char *format, ...)
{
	char text[1024];
	va_list arguments;

	if (level > least_level)
		return;
	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	for (char *c = text; *c; c++)
		if (iscntrl((unsigned char)*c))
			*c = '?';
	if (stderr_is_journal())
		fprintf(stderr, "<%d>%s\n", (int)level, text);
	else
		fprintf(stderr, "%s: %s\n", program_invocation_short_name, text);
}

void log_set_level(enum log_level level)
{
	least_level = level;
}
