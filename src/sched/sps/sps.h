/* Semi-persistent scheduling of the downlink, TS 38.321 5.8.1. */
#pragma once

#include "sched/sps/grant_free.h"

/* Activates SPS in this slot, if it is wanted and the slot can carry a packet. */
void sps_activate(struct grant_free *grant_free, struct ue *ue);

void sps_send_occasion(struct grant_free *grant_free, struct ue *ue);

/* For each ACK in a codebook. `id` is as there. */
void sps_receive_ack(struct grant_free *grant_free, struct ue *ue, uint32_t id);
