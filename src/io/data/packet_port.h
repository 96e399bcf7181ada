/*
 * Where users' packets enter and leave, at either end of the air. It never waits for a client, and
 * does a bounded amount of work in each call. It has one descriptor, so any loop can drive it.
 */
#pragma once

#include "stats/stats.h"

enum {
	PACKET_PORT_MAX_CLIENTS = 64
};

struct packet_port;

/* The queues behind the port. Their owner embeds this. */
struct packet_sink {
	/* The packet has 1 to PACKET_MAX_BYTES bytes, and lasts only for the call. */
	enum refusal (*offer)(struct packet_sink *sink, uint16_t rnti, uint32_t bearer,
			      const uint8_t *packet, size_t size);
};

/* It counts in `stats`. NULL, with the cause logged. */
struct packet_port *packet_port_create(const char *directory, const char *name,
				       struct packet_sink *sink, struct data_stats *stats);
void packet_port_destroy(struct packet_port *port);

/* It is readable while packet_port_serve() has work. */
int packet_port_fd(const struct packet_port *port);
void packet_port_serve(struct packet_port *port);

/* Gives a packet that has crossed the air to its subscribers. */
void packet_port_deliver(struct packet_port *port, uint16_t rnti, uint32_t bearer,
			 const uint8_t *packet, size_t size);
