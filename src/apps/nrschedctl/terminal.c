#include "apps/nrschedctl/terminal.h"

#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "io/loop/clock.h"

/* The second screen, without a cursor; and back. */
static const char enter_codes[] = "\033[?1049h\033[?25l", leave_codes[] = "\033[?25h\033[?1049l";

static void enter(struct terminal *terminal)
{
	terminal->has_keys = tcgetattr(STDIN_FILENO, &terminal->modes_before) == 0;
	if (terminal->has_keys) {
		struct termios modes = terminal->modes_before;

		modes.c_lflag &= ~(tcflag_t)(ICANON | ECHO);
		modes.c_cc[VMIN] = 1;
		tcsetattr(STDIN_FILENO, TCSANOW, &modes);
	}
	fputs(enter_codes, stdout);
}

static void leave(const struct terminal *terminal)
{
	fputs(leave_codes, stdout);
	fflush(stdout);
	if (terminal->has_keys)
		tcsetattr(STDIN_FILENO, TCSAFLUSH, &terminal->modes_before);
}

bool terminal_borrow(struct terminal *terminal)
{
	const char *kind = getenv("TERM");
	sigset_t caught;

	if (!isatty(STDOUT_FILENO) || !kind || strcmp(kind, "dumb") == 0)
		return false;
	sigfillset(&caught);
	sigdelset(&caught, SIGTTIN); /* these keep a background job off the terminal */
	sigdelset(&caught, SIGTTOU);
	terminal->signals = signalfd(-1, &caught, SFD_CLOEXEC);
	if (terminal->signals < 0)
		return false;
	sigprocmask(SIG_BLOCK, &caught, &terminal->mask_before);
	enter(terminal);
	return true;
}

void terminal_restore(struct terminal *terminal)
{
	leave(terminal);
	close(terminal->signals);
	sigprocmask(SIG_SETMASK, &terminal->mask_before, NULL);
}

static enum terminal_event receive_signal(struct terminal *terminal)
{
	struct signalfd_siginfo caught;

	if (read(terminal->signals, &caught, sizeof(caught)) != sizeof(caught))
		return TERMINAL_QUIT;
	switch (caught.ssi_signo) {
	case SIGTSTP:
		leave(terminal);
		raise(SIGSTOP);
		enter(terminal);
		return TERMINAL_REDRAW;
	case SIGWINCH:
	case SIGCONT:
	case SIGCHLD:
	case SIGURG:
		return TERMINAL_REDRAW;
	default:
		return TERMINAL_QUIT;
	}
}

enum terminal_event terminal_wait(struct terminal *terminal, int64_t until_ns)
{
	struct timespec span = clock_span(until_ns - clock_now_ns());
	struct pollfd watched[] = {
		{terminal->signals, POLLIN, 0},
		{terminal->has_keys ? STDIN_FILENO : -1, POLLIN, 0},
	};
	char key;

	if (ppoll(watched, COUNT_OF(watched), &span, NULL) <= 0)
		return TERMINAL_TIME_IS_UP;
	if (watched[0].revents)
		return receive_signal(terminal);
	if (read(STDIN_FILENO, &key, 1) != 1 || key == 'q' || key == 'Q')
		return TERMINAL_QUIT;
	return TERMINAL_REDRAW;
}
