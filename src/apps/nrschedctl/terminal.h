/* The whole terminal of standard output, borrowed for a live view. */
#pragma once

#include <signal.h>
#include <termios.h>

#include "util/base.h"

struct terminal {
	int signals; /* a signalfd: no signal may end the program before the terminal is restored */
	sigset_t mask_before;
	bool has_keys; /* standard input is a terminal too */
	struct termios modes_before;
};

enum terminal_event {
	TERMINAL_TIME_IS_UP,
	TERMINAL_REDRAW,
	TERMINAL_QUIT,
};

/* False, with nothing changed, if standard output is no terminal that can do this. */
bool terminal_borrow(struct terminal *terminal);
void terminal_restore(struct terminal *terminal);

/* Until `until_ns` by clock_now_ns(), a key or a signal. */
enum terminal_event terminal_wait(struct terminal *terminal, int64_t until_ns);
