/* Built-in traffic sources: when their packets arrive. */
#pragma once

#include "util/rng.h"

#define TRAFFIC_NEVER INT64_MAX

enum traffic_kind {
	TRAFFIC_NONE,
	TRAFFIC_FULL_BUFFER,
	TRAFFIC_POISSON,
	TRAFFIC_PERIODIC,
};

enum {
	TRAFFIC_MIN_BYTES = 8,	 /* a packet starts with its number and its time of arrival */
	PACKET_MAX_BYTES = 9216, /* the largest PDCP SDU, 9000 bytes, with room for headers */
};

/* As the configuration describes it. */
struct traffic {
	enum traffic_kind kind;
	uint16_t bytes;	   /* 1400 */
	double per_second; /* 100 */
	double phase_ms;   /* of a periodic source, from frame 0; negative for a random one */
};

struct traffic_source {
	struct traffic traffic;
	int64_t next_ns; /* the next arrival; TRAFFIC_NEVER for none and for a full buffer */
	double early_ns; /* what rounding took from `next_ns`, so that a period does not drift */
	struct rng rng;
};

/* A periodic source takes its phase from `rng`. */
struct traffic_source traffic_start(const struct traffic *traffic, struct rng rng, int64_t now_ns);

/* Moves `next_ns` on to the following arrival. */
void traffic_step(struct traffic_source *source);
