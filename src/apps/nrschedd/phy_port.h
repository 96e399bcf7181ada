/* The P5 port. It leads one PHY at a time through the handshake, and onto the slot path. */
#pragma once

#include "io/slot_path/slot_path.h"

struct phy_port;

/* NULL, with the cause logged. */
struct phy_port *phy_port_create(struct event_base *loop, const struct config *config,
				 struct slot_path *path);

/* Tells the PHY to stop. */
void phy_port_destroy(struct phy_port *port);
