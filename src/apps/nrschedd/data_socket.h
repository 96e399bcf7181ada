/* Users' packets at the cell's end: into the MAC's queues, when the loop has nothing else to do. */
#pragma once

#include "apps/nrschedd/run_dir.h"
#include "io/data/packet_port.h"
#include "io/slot_path/slot_path.h"

enum {
	DATA_SOCKET_PRIORITIES = 3 /* the loop's: libevent gives all other events the middle one */
};

struct data_socket {
	struct packet_sink sink;
	const struct config *config;
	struct slot_path *path;
	struct packet_port *port;
	struct event *readable;
};

/* False, with the cause logged. Close it in any case; a zeroed struct may be closed too. */
bool data_socket_open(struct data_socket *data, struct event_base *loop, const struct run_dir *dir,
		      const struct config *config, struct slot_path *path);
void data_socket_close(struct data_socket *data);
