/* F1-U's UDP socket in the event loop. Datagrams come and go in batches, and it never blocks. */
#pragma once

#include <event2/event.h>
#include <netinet/in.h>

#include "f1/gtpu.h"

enum {
	F1U_BATCH = 32, /* datagrams in one system call, and in one turn of the loop */
};

struct f1u;

/* Its owner embeds it. */
struct f1u_listener {
	/* A datagram of more than GTPU_MAX_BYTES comes cut to one byte more. */
	void (*receive)(struct f1u_listener *listener, const struct gtpu_peer *peer,
			const uint8_t *bytes, size_t size);
	void (*end_batch)(struct f1u_listener *listener); /* optional */
};

/* It reads at the loop's lowest priority. NULL, with the cause logged under the name `key`. */
struct f1u *f1u_create(struct event_base *loop, struct sockaddr_in address, const char *key,
		       struct f1u_listener *listener);
void f1u_destroy(struct f1u *f1u);

/* Where it is bound. */
struct gtpu_peer f1u_address(const struct f1u *f1u);

/* Copies a datagram. It leaves with a full batch, at f1u_flush(), or when the loop next runs. */
void f1u_send(struct f1u *f1u, const struct gtpu_peer *peer, const uint8_t *header,
	      size_t header_size, const uint8_t *payload, size_t payload_size);
void f1u_flush(struct f1u *f1u);

struct gtpu_peer f1u_peer_of(struct sockaddr_in address);
