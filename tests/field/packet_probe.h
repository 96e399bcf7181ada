/* Sends numbered packets across a cell as a user's program would, and checks each on arrival. */
#pragma once

#include "sim/run.h"

enum {
	PACKET_PROBE_LEAST_BYTES = 8,
	PACKET_PROBE_WINDOW = 1 << 20, /* more packets than can be on their way */
};

/* A zeroed struct has sent nothing. */
struct packet_probe {
	uint32_t next;
	uint64_t offered[DIRECTIONS], delivered[DIRECTIONS];
	uint64_t under_way[PACKET_PROBE_WINDOW / 64];
};

/* On the UE's first bearer. A packet that finds the queue full counts as offered. */
void packet_probe_send(struct packet_probe *probe, struct run *run, enum direction direction,
		       uint16_t rnti, uint32_t bytes);

/* Fails the test if the packet is damaged, has gone astray, or has come before. */
void packet_probe_receive(struct packet_probe *probe, enum direction direction, uint16_t rnti,
			  struct p7_bytes packet);
