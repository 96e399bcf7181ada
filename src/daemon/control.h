/* The socket through which UEs come and go, RRC drives the cell, and blocks are kept clear. */
#pragma once

#include "daemon/server.h"
#include "daemon/slot_path.h"

struct control {
	struct server_spec spec;
	struct event_sink events;
	struct server *server;
	const struct config *config;
	struct slot_path *path;
	struct mac *mac;
};

/* False, with the cause logged. A zeroed one may be closed too. */
bool control_open(struct control *control, struct event_base *loop, const struct run_dir *dir,
		  const struct config *config, struct slot_path *path);
void control_close(struct control *control);
