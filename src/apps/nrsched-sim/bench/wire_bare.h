/* The baseline for the slot path: its socket calls, and nothing else. */
#pragma once

#include "apps/nrsched-sim/bench/ideal_phy.h"
#include "io/net/p7_socket.h"

struct wire_bare {
	struct p7_socket near, far;
	struct p7_rx_batch rx_batch;
	uint8_t bytes[P7_MAX_DATAGRAM_BYTES]; /* every datagram is sent from here */
};

/* Opens two free ports on the host of `address`. False with errno set; close it even then. */
bool wire_bare_open(struct wire_bare *bare, struct sockaddr_in address);
void wire_bare_close(struct wire_bare *bare);

/* Moves datagrams of a slot's sizes, and times the near end. Returns NULL, or why it cannot. */
const char *wire_bare_repeat(struct wire_bare *bare, const struct slot_exchange *exchange,
			     int64_t *spent_ns);
