/* Interface management, TS 38.473 8.2: F1 setup, configuration updates, reset and errors. */
#pragma once

#include "du/state.h"

void interface_connect(struct du *du);
void interface_disconnect(struct du *du);

/* Gives up on a CU that has not answered in time, or repeats a request that it has refused. */
void interface_run_timer(struct du *du);

/* Sends the cell's new description. */
void interface_update(struct du *du);

/* Learns whether a CU that has left a UE waiting still answers at all. */
void interface_probe(struct du *du);

uint8_t interface_next_transaction(struct du *du);

/* Each handles the message that was received. */
void interface_receive_response(struct du *du);
void interface_receive_failure(struct du *du);
void interface_receive_cu_update(struct du *du);
void interface_receive_reset(struct du *du);
void interface_receive_error(struct du *du);

static inline bool interface_is_set_up(const struct du *du)
{
	return du->stats->state == F1_INACTIVE || du->stats->state == F1_ACTIVE;
}
