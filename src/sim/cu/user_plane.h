/* The simulated CU's end of F1-U: PDCP numbers, NR-U's flow control, and the packets' counts. */
#pragma once

#include "sim/cu/state.h"

/* The CU's end of a bearer's tunnel. */
struct f1ap_tunnel user_plane_tunnel(const struct cu *cu, const struct cu_ue *ue, uint32_t bearer);

/* The DU has set the bearer up, and this is its end. */
void user_plane_set_up(struct cu *cu, struct cu_ue *ue, uint32_t bearer,
		       const struct f1ap_tunnel *tunnel);

/* Starts the sources of the bearers that are set up. */
void user_plane_open(struct cu *cu, struct cu_ue *ue);
void user_plane_close(struct cu *cu, struct cu_drb *drb);

/* Returns when there is next something to do, unless a delivery status comes first. */
int64_t user_plane_serve(struct cu *cu, struct cu_drb *drb);

/* Returns NULL, or what is wrong with the datagram. */
const char *user_plane_receive(struct cu *cu, const struct gtpu_peer *peer, const uint8_t *bytes,
			       size_t size);
