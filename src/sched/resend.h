/* Downlink retransmissions. */
#pragma once

#include "sched/state.h"

/* Those of urgent services, or the others. */
void resend_schedule(struct cell *cell, bool urgent);
