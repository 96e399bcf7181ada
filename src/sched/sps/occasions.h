/* SPS and configured grants in the course of a UE's stay and of a slot. */
#pragma once

#include "sched/sps/grant_free.h"

void occasions_attach(struct grant_free *grant_free, struct ue *ue);

/* This slot's occasions in both directions, and then its activations and releases. */
void occasions_schedule(struct grant_free *grant_free);
