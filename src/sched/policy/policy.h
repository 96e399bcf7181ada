/*
 * A policy only ranks the UEs that wait. A new one is a function and an entry in policy.c.
 *
 * A rank must not depend on the present time. It then stays valid until its inputs change, and a
 * slot's work does not grow with the number of UEs.
 */
#pragma once

#include "rrm/cell_config.h"

enum {
	/* On a given RBG, a UE's rank improves by this for each doubling of its rate there. */
	POLICY_DOUBLING = 1 << 16
};

/* What is known of a UE in one direction. */
struct policy_input {
	const struct service_config *service; /* of its most important bearer that has data */
	int64_t oldest_ns;		      /* since when that data waits */
	float rate;			      /* bits per resource element, over all layers */
	double served_log2;		      /* see struct backlog */
	int64_t turn;			      /* see struct ue_usage */
};

struct policy {
	int64_t (*rank)(const struct policy_input *input); /* lower goes first; within 2^60 of 0 */
	bool minds_deadlines;  /* traffic with a deadline goes before others' retransmissions */
	int64_t share_penalty; /* what is added to a UE's rank once it has its share of a slot */
};

const struct policy *policy_of(enum policy_id id);
