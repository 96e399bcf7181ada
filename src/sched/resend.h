/* Downlink retransmissions in whole slots. */
#pragma once

#include "sched/state.h"

void resend_schedule(struct cell *cell, enum tier tier);
