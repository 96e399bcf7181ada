/* F1-U's tunnels, TS 29.281: TEIDs, the CU's addresses, echo and error indication. */
#pragma once

#include "du/state.h"

/* Sets the CU's end of a DRB's tunnel. False if the DU cannot reach that kind of address. */
bool f1u_read_tunnel(const struct du *du, const struct f1ap_tunnel *tunnel, struct drb *drb);

/* Gives one of the UE's DRBs a new TEID. */
void f1u_open_tunnel(struct du *du, const struct ue_context *ue, struct drb *drb);
struct f1ap_tunnel f1u_own_tunnel(const struct du *du, const struct drb *drb);

/* Notes an address as the CU's. No other is ever answered. */
void f1u_remember(struct du *du, const struct gtpu_peer *peer);

/* Sends a G-PDU. Either the NR-U frame or the payload may be empty. */
void du_f1u_send(struct du *du, const struct drb *drb, struct f1ap_octets nr_u,
		 struct f1ap_octets payload);

void f1u_receive(struct du *du, const struct gtpu_peer *peer, const uint8_t *bytes, size_t size);
