/* The socket through which UEs come and go, RRC drives the cell, and the operator changes it. */
#pragma once

#include "apps/nrschedd/notifier.h"

struct control {
	struct server_spec spec;
	struct notifier notifier;
	struct reloader *reloader;
	struct server *server;
	const struct config *config;
	struct mac *mac;
};

/* False, with the cause logged. A zeroed struct may be closed too. */
bool control_open(struct control *control, struct event_base *loop, const struct run_dir *dir,
		  struct config *config, struct config_source source, struct slot_path *path);
void control_close(struct control *control);
