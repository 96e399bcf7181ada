#include "apps/nrschedctl/top.h"

#include <errno.h>
#include <locale.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "apps/nrschedctl/terminal.h"
#include "apps/nrschedctl/top_frame.h"
#include "io/loop/clock.h"
#include "util/log.h"

enum {
	DEFAULT_COLUMNS = 80,
	DEFAULT_ROWS = 24,
	PLAIN_COLUMNS = 1000,
	PLAIN_ROWS = 72, /* for every service, and 32 UEs or more */
};

struct top {
	struct client *client;
	int64_t interval_ns, due_ns;
	json_t *before, *now; /* NULL if the daemon did not answer */
	bool is_live;	      /* it has the terminal */
	struct terminal terminal;
	int error; /* an errno, of the output */
};

static void sample(struct top *top)
{
	json_decref(top->before);
	top->before = top->now;
	top->due_ns = clock_now_ns() + top->interval_ns;
	top->now = client_ask(top->client, "stats.sock", "counters");
}

/* Each line is wiped before it is written: afterwards, a full one would lose its last letter. */
static struct screen live_screen(void)
{
	struct winsize size = {0};

	ioctl(STDOUT_FILENO, TIOCGWINSZ, &size);
	return (struct screen){stdout, size.ws_col ? size.ws_col : DEFAULT_COLUMNS,
			       size.ws_row ? size.ws_row : DEFAULT_ROWS, .separator = "\r\n\033[K"};
}

static bool draw(struct top *top)
{
	struct screen screen = top->is_live ? live_screen()
					    : (struct screen){stdout, PLAIN_COLUMNS, PLAIN_ROWS,
							      .separator = "\n"};
	bool is_drawn = true;

	fputs(top->is_live ? "\033[H\033[K" : "", stdout);
	if (top->now) {
		is_drawn = top_frame_draw(&screen, top->before, top->now);
	} else {
		top_frame_line(&screen, "Waiting for the daemon to come back.");
		top_frame_line(&screen, "%s", top->client->error);
	}
	if (!top->is_live)
		fputs("\n\n", stdout);
	else if (screen.used_rows < screen.rows)
		fputs("\r\n\033[J", stdout);
	if (!is_drawn || fflush(stdout) != 0 || ferror(stdout))
		top->error = errno ? errno : EIO;
	return !top->error;
}

/* Waits for the next frame. False if `top` is to end. */
static bool await_next(struct top *top)
{
	struct timespec due = clock_span(top->due_ns);
	enum terminal_event event;

	if (!top->is_live) {
		clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);
		return true;
	}
	do
		event = draw(top) ? terminal_wait(&top->terminal, top->due_ns) : TERMINAL_QUIT;
	while (event == TERMINAL_REDRAW);
	return event == TERMINAL_TIME_IS_UP;
}

/* Returns whether all were shown. The last goes where it stays, and not to the borrowed screen. */
static bool show_frames(struct top *top, uint64_t count)
{
	top->is_live = count > 1 && terminal_borrow(&top->terminal);
	for (; count > 0 && !top->error && await_next(top); count--) {
		sample(top);
		if (!top->is_live && count > 1)
			draw(top);
	}
	if (top->is_live)
		terminal_restore(&top->terminal);
	top->is_live = false;
	return count == 0 && draw(top);
}

bool top_run(struct client *client, double interval_s, uint64_t count)
{
	struct top top = {client, .interval_ns = (int64_t)(interval_s * 1e9)};
	bool lacks_daemon;

	setlocale(LC_CTYPE, "C.UTF-8"); /* as names are */
	sample(&top);
	lacks_daemon = !top.now || (show_frames(&top, count) && !top.now);
	if (top.error)
		log_error("cannot write the output: %s", strerror(top.error));
	else if (lacks_daemon)
		log_error("%s", client->error);
	json_decref(top.before);
	json_decref(top.now);
	return !top.error && !lacks_daemon;
}
