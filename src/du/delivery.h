/* A DRB's downlink, TS 38.425 5.4: user data into RLC, and its delivery status back to the CU. */
#pragma once

#include "du/state.h"

/* False if the G-PDU's NR-U frame cannot be read. */
bool delivery_receive(struct du *du, struct ue_context *ue, struct drb *drb,
		      const struct gtpu_packet *packet);

/* RLC has let go of one of the DRB's SDUs. */
void delivery_see_progress(struct du *du, const struct ue_context *ue, struct drb *drb);

/* Sends DL DATA DELIVERY STATUS now; the second as the DRB's final frame. */
void delivery_report(struct du *du, const struct ue_context *ue, struct drb *drb);
void delivery_end(struct du *du, const struct ue_context *ue, struct drb *drb);

void delivery_run_timers(struct du *du);

/* Stops or restarts all of a UE's DRBs. A stop discards what waits. */
void delivery_stop(struct du *du, struct ue_context *ue, bool stops, enum nr_u_cause cause);
