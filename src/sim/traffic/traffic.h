/* Built-in traffic sources: when their packets arrive. */
#pragma once

#include "config/scenario.h"
#include "rlc/packet_source.h"
#include "util/rng.h"

struct traffic_source {
	struct packet_source packets;
	struct traffic traffic;
	double early_ns; /* what rounding took from `next_ns`, so that a period does not drift */
	struct rng rng;
};

/* A periodic source takes its phase from `rng`. */
struct traffic_source traffic_start(const struct traffic *traffic, struct rng rng, int64_t now_ns);

/* Moves `next_ns` on to the following arrival. */
void traffic_step(struct traffic_source *source);
