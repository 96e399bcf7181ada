/*
 * A policy only ranks the UEs that wait. A new one is a function and a row in policy.c.
 *
 * A rank must not depend on the present time, so that it stays valid until the claim changes and
 * a slot's work does not grow with the number of UEs.
 */
#pragma once

#include "rrm/cell_config.h"

enum {
	/* On a given RBG, a UE's rank improves by this for each doubling of its rate there. */
	POLICY_DOUBLING = 1 << 16
};

/* A UE's claim to one direction. */
struct claim {
	const struct service_config *service; /* of its most important bearer that has data */
	int64_t oldest_ns;		      /* since when that data waits */
	float rate;			      /* bits per resource element, over all layers */
	double served;			      /* see policy_served() */
	struct slot last_served;
};

struct policy {
	int64_t (*rank)(const struct claim *claim); /* lower goes first; within 2^60 of 0 */
	bool minds_deadlines; /* traffic with a deadline goes before others' retransmissions */
	int64_t step_back;    /* how far a UE in a crowd falls once it has its share of a slot */
};

const struct policy *policy_of(enum policy_id id);

/*
 * Adds bytes to a UE's moving average of service. That decays alike for all UEs, so it is kept
 * as the log2 of what it would have been at time 0, which changes only here.
 */
double policy_served(double served, uint32_t bytes, int64_t now_ns);
