/* A built-in traffic source, as the configuration describes it. */
#pragma once

#include <stdint.h>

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

struct traffic {
	enum traffic_kind kind;
	uint16_t bytes;	   /* 1400 */
	double per_second; /* 100 */
};
