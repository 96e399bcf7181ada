/* F1-U's tunnels, TS 29.281: TEIDs, the CU's addresses, echo and error indication. */
#pragma once

#include "du/state.h"

/* Sets the CU's end of a DRB's tunnel. False if the DU cannot reach that kind of address. */
bool tunnel_read(const struct du *du, const struct f1ap_tunnel *tunnel, struct drb *drb);

/* Gives one of the UE's DRBs a new TEID. */
void tunnel_open(struct du *du, const struct ue_context *ue, struct drb *drb);
struct f1ap_tunnel tunnel_own_end(const struct du *du, const struct drb *drb);

/* Notes an address as the CU's. No other is ever answered. */
void tunnels_remember(struct du *du, const struct gtpu_peer *peer);

/* Sends a G-PDU. Either the NR-U frame or the payload may be empty. */
void tunnel_send(struct du *du, const struct drb *drb, struct f1ap_octets nr_u,
		 struct f1ap_octets payload);

void tunnels_receive(struct du *du, const struct gtpu_peer *peer, const uint8_t *bytes,
		     size_t size);
