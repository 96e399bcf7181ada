/* Serves /metrics to Prometheus: one request on each connection. */
#pragma once

#include "apps/nrschedd/commands.h"

enum {
	HTTP_MAX_CLIENTS = 8,
	HTTP_MAX_REQUEST_BYTES = 8192,
	HTTP_CLIENT_SECONDS = 5, /* for the whole exchange */
};

struct http;

/* NULL, with the cause logged. */
struct http *http_create(struct event_base *loop, struct sockaddr_in address,
			 const struct commands *commands);
void http_destroy(struct http *http);
