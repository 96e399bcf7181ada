/* Two-UE MU-MIMO: UEs whose reported beams lie far enough apart share the same resources. */
#pragma once

#include "sched/offer.h"

void pairing_init(struct cell *cell);

/* Closes an open offer, with a partner from the market if the two then carry more by the policy. */
void pairing_close(struct cell *cell, struct market *market, struct offer *offer);

/* Tells the PHY that two completed grants share their resources. */
void pairing_join(struct cell *cell, struct grant *a, struct grant *b);
