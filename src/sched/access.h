/* Random access, TS 38.321 5.1: from a preamble to the acknowledgement of Msg4. */
#pragma once

#include "sched/state.h"

/* Responses, grants for Msg3 to come again, and Msg4. */
void access_schedule(struct cell *cell);

/* Adds the PUCCHs of this slot that acknowledge a Msg4. */
void access_list_pucchs(struct cell *cell, struct uplink_slot *uplink);

void access_take_msg3_failure(struct cell *cell, uint16_t rnti);
void access_take_ack(struct cell *cell, uint16_t rnti, bool acked);

/* Forgets every procedure. */
void access_reset(struct cell *cell);
