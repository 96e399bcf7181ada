/*
 * One F1-C association in the event loop: whole F1AP messages in and out, TS 38.472. Over TCP,
 * which only our own programs speak, each message follows its size in four octets. It never blocks.
 */
#pragma once

#include <event2/event.h>

#include "config/process.h"
#include "f1/f1ap.h"

enum {
	ASSOCIATION_MAX_UNSENT_BYTES = 1 << 20, /* a peer that is further behind is given up */
};

/* Its owner embeds it. The calls come from the loop, and never from within association_send(). */
struct association_listener {
	/* A message of more than F1AP_MAX_BYTES comes cut to one byte more. */
	void (*receive)(struct association_listener *listener, const uint8_t *bytes, size_t size);

	/* The association is closed by then. `cause` is a constant text. */
	void (*lose)(struct association_listener *listener, const char *cause);
};

/* A zeroed struct is closed. */
struct association {
	struct association_listener *listener;
	struct event *readable, *writable;
	struct evbuffer *unsent; /* each message after its size */
	int fd;
	enum transport transport;
	uint16_t ue_stream;
	const char *failure;

	uint8_t prefix[4];
	size_t prefix_filled, filled;
	uint8_t message[F1AP_MAX_BYTES + 1];
};

static inline bool association_is_open(const struct association *association)
{
	return association->listener;
}

/* Takes over a connected socket, even if it fails for lack of memory. */
bool association_open(struct association *association, struct event_base *loop, int fd,
		      enum transport transport, struct association_listener *listener);
void association_close(struct association *association);

/* Both do nothing if it is closed. The second has the listener lose it soon. */
void association_send(struct association *association, const uint8_t *bytes, size_t size);
void association_fail(struct association *association, const char *cause);
