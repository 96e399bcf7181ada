/* The DU of a cell with an `f1` section, on its sockets towards the CU. */
#pragma once

#include "io/slot_path/slot_path.h"

struct cu_port;

/* Starts connecting. `capture` may be NULL. NULL, with the cause logged. */
struct cu_port *cu_port_create(struct event_base *loop, const struct config *config,
			       struct slot_path *path, struct capture *capture);

/* Both do nothing with NULL. The second tells the CU what a reload has changed. */
void cu_port_destroy(struct cu_port *port);
void cu_port_follow_config(struct cu_port *port);
