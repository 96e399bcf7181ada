/* Asks a running daemon: one line goes to a Unix stream socket, and one JSON object comes back. */
#pragma once

#include <jansson.h>
#include <limits.h>

#include "util/base.h"

#define CLIENT_DEFAULT_RUN_DIR "/run/nrsched"

enum {
	CLIENT_MAX_ANSWER_BYTES = 16 << 20
};

struct client {
	const char *run_dir; /* NULL for the default, or the only instance below that */
	int timeout_ms;	     /* for a whole exchange */
	char path[PATH_MAX]; /* of the socket last asked */
	char error[768];
};

/* Sets `path`. False, with `error` set, if the default is not one directory. */
bool client_locate(struct client *client, const char *socket_name);

/* NULL on a failure or a refusal, which `error` then explains. `request` has no line end. */
json_t *client_ask(struct client *client, const char *socket_name, const char *request);

/*
 * The same for a request that notifications follow. Returns the socket, which the caller closes, or
 * -1.
 */
int client_subscribe(struct client *client, const char *socket_name, const char *request);

/* Waits without limit. NULL, with `error` set, when the subscription has ended. */
json_t *client_await_notification(struct client *client, int subscription);
