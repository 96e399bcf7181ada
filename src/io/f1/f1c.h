/* The ends of F1-C: a DU's, which keeps connecting, and a simulated CU's, which takes one DU. */
#pragma once

#include <event2/event.h>

#include "config/process.h"

enum {
	F1C_RETRY_SECONDS = 1,
	F1C_CONNECT_SECONDS = 3,
};

struct f1c;

/* Its owner embeds it. The calls come from the loop, and never from within a function below. */
struct f1c_listener {
	void (*connected)(struct f1c_listener *listener);
	void (*disconnected)(struct f1c_listener *listener);
	void (*receive)(struct f1c_listener *listener, const uint8_t *bytes, size_t size);
};

/*
 * The DU's end connects to `cu` from the host of `address`, and the CU's listens on `cu`.
 * TRANSPORT_AUTO is SCTP, or TCP on a kernel without it. NULL, with the cause logged.
 */
struct f1c *f1c_connect(struct event_base *loop, const struct f1_link_config *config,
			struct f1c_listener *listener);
struct f1c *f1c_listen(struct event_base *loop, const struct f1_link_config *config,
		       struct f1c_listener *listener);
void f1c_destroy(struct f1c *f1c);

/* `cu`, with the port that a listener was given if it asked for any. */
struct sockaddr_in f1c_cu_address(const struct f1c *f1c);

/* Both do nothing without an association. A message that cannot be sent ends it. */
void f1c_send(struct f1c *f1c, const uint8_t *bytes, size_t size);
void f1c_hang_up(struct f1c *f1c, const char *cause);
