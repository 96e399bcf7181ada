/* Sends numbered packets across a cell as a user's program would, and checks each on arrival. */
#pragma once

#include "sim/run.h"

enum {
	COURIER_LEAST_BYTES = 8,
	COURIER_WINDOW = 1 << 20, /* more packets than can be on their way */
};

/* A zeroed one has sent nothing. */
struct courier {
	uint32_t next;
	uint64_t offered[DIRECTIONS], delivered[DIRECTIONS];
	uint64_t under_way[COURIER_WINDOW / 64];
};

/* On the UE's first bearer. A packet that finds the queue full counts as offered. */
void courier_send(struct courier *courier, struct run *run, enum direction direction, uint16_t rnti,
		  uint32_t bytes);

/* Fails the test if the packet is damaged, has gone astray, or has come before. */
void courier_receive(struct courier *courier, enum direction direction, uint16_t rnti,
		     struct p7_bytes packet);
