#include "util/log.h"

#include <errno.h>
#include <inttypes.h>
#include <poll.h>
#include <pthread.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "util/text.h"

enum {
	TEXT_SIZE = 1024, /* below PIPE_BUF, so a pipe that has any room takes a whole line */
	KINDS = 64,
};

/* The messages of one format, since the first of a window. */
struct kind {
	const char *format; /* NULL in a free place */
	enum log_level level;
	time_t since_s;
	uint64_t count;
	char latest[160];
};

/* The logger's state. It is global because a process has one standard error. */
static struct {
	_Atomic enum log_level least_level;
	pthread_mutex_t lock; /* of the rest */
	bool is_guarded;
	uint64_t lost; /* lines for which standard error had no room */
	struct kind kinds[KINDS];
} state = {LOG_LEVEL_INFO, .lock = PTHREAD_MUTEX_INITIALIZER};

/* Children inherit JOURNAL_STREAM, so it is compared with the stream, as systemd.exec(5) asks. */
static bool stderr_is_journal(void)
{
	const char *stream = getenv("JOURNAL_STREAM");
	struct stat file;
	char *end;

	return stream && fstat(STDERR_FILENO, &file) == 0 &&
	       strtoull(stream, &end, 10) == file.st_dev && *end == ':' &&
	       strtoull(end + 1, NULL, 10) == file.st_ino;
}

/* Writes a line unless that would block. O_NONBLOCK would also affect a shell on the stream. */
static bool try_line(enum log_level level, const char *text)
{
	struct pollfd stream = {STDERR_FILENO, POLLOUT, 0};

	if (state.is_guarded && (poll(&stream, 1, 0) <= 0 || stream.revents != POLLOUT))
		return false;
	if (stderr_is_journal())
		return fprintf(stderr, "<%d>%s\n", (int)level, text) > 0;
	return fprintf(stderr, "%s: %s\n", program_invocation_short_name, text) > 0;
}

static void report_lost(void)
{
	char text[96];

	if (!state.lost)
		return;
	snprintf(text, sizeof(text), "lost %" PRIu64 " messages while standard error was not read",
		 state.lost);
	if (try_line(LOG_LEVEL_WARNING, text))
		state.lost = 0;
}

static void write_line(enum log_level level, const char *text)
{
	report_lost();
	state.lost += !try_line(level, text);
}

static time_t now_s(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec;
}

static void close_window(struct kind *kind)
{
	char text[TEXT_SIZE];

	if (kind->count > LOG_BURST) {
		snprintf(text, sizeof(text), "left out %" PRIu64 " messages like this: %s",
			 kind->count - LOG_BURST, kind->latest);
		write_line(kind->level, text);
	}
	kind->format = NULL;
	kind->count = 0;
}

/* The entry of a format. If the table is full, the formats without an entry share the last. */
static struct kind *find_kind(const char *format)
{
	struct kind *vacant = &state.kinds[KINDS - 1];

	for (struct kind *kind = state.kinds; kind < state.kinds + KINDS; kind++) {
		if (kind->format == format)
			return kind;
		if (!kind->format && kind < vacant)
			vacant = kind;
	}
	return vacant;
}

static bool is_within_limit(enum log_level level, const char *format, const char *text)
{
	struct kind *kind = find_kind(format);

	if (!kind->format)
		*kind = (struct kind){format, level, .since_s = now_s()};
	if (++kind->count <= LOG_BURST)
		return true;
	snprintf(kind->latest, sizeof(kind->latest), "%.*s", (int)sizeof(kind->latest) - 1, text);
	return false;
}

void log_message(enum log_level level, const char *format, ...)
{
	char text[TEXT_SIZE];
	va_list arguments;

	if (level > state.least_level)
		return;
	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	text_make_printable(text);
	pthread_mutex_lock(&state.lock);
	if (!state.is_guarded || is_within_limit(level, format, text))
		write_line(level, text);
	pthread_mutex_unlock(&state.lock);
}

void log_set_level(enum log_level level)
{
	state.least_level = level;
}

void log_guard(void)
{
	pthread_mutex_lock(&state.lock);
	state.is_guarded = true;
	pthread_mutex_unlock(&state.lock);
}

void log_settle(uint32_t window_s)
{
	time_t latest_s = now_s() - window_s;

	pthread_mutex_lock(&state.lock);
	report_lost();
	for (struct kind *kind = state.kinds; kind < state.kinds + KINDS; kind++)
		if (kind->format && kind->since_s <= latest_s)
			close_window(kind);
	pthread_mutex_unlock(&state.lock);
}
