/*
 * A Unix stream socket for clients: one line comes, one JSON object and a line end go back, and the
 * connection closes, unless the client watches for notifications. No client can make it wait.
 */
#pragma once

#include <event2/event.h>
#include <jansson.h>
#include <sys/types.h>

#include "apps/nrschedd/run_dir.h"

enum {
	SERVER_MAX_REQUEST_BYTES = 1024,
	SERVER_MAX_CLIENTS = 16,
	SERVER_CLIENT_SECONDS = 5, /* for the whole exchange */
	SERVER_MAX_WATCHERS = 8,
	SERVER_MAX_UNREAD_BYTES = 1 << 20, /* of a watcher, which is then dropped */
};

/* The notifications that a client gets after its answer. */
enum server_topic {
	SERVER_NO_TOPIC,
	SERVER_CHANGES,
	SERVER_EVENTS,
};

struct server;
struct server_spec;

struct server_command {
	const char *name; /* a request's first words */

	/* Returns the answer, which may be a server_refusal(); NULL if memory is short. */
	json_t *(*run)(struct server_spec *spec, const char *arguments);

	enum server_topic topic; /* the client then gets each server_announce() on it */
};

/* Its owner embeds it beside what the commands need, and keeps it as long as the server. */
struct server_spec {
	const char *socket_name;
	mode_t mode; /* says who may connect */
	const struct server_command *commands;
	size_t command_count;
};

/* NULL, with the cause logged. */
struct server *server_create(struct event_base *loop, const struct run_dir *dir,
			     struct server_spec *spec);

/* Removes the socket. */
void server_destroy(struct server *server);

/* Takes over `notification`. A watcher that keeps up can read it by the time that this returns. */
void server_announce(struct server *server, enum server_topic topic, json_t *notification);

/* An array too long to format at once. Its owner embeds it. */
struct server_rows {
	const char *key; /* needs no escapes */
	size_t count;
	json_t *(*at)(struct server_rows *rows, size_t index); /* NULL if memory is short */
	void (*destroy)(struct server_rows *rows);
};

/*
 * For a command that is about to answer with an object that has members. Takes over the rows, which
 * become the last member, a few in each turn of the loop. Notifications wait until they are
 * written.
 */
void server_append_rows(struct server *server, struct server_rows *rows);

/* {"error": cause} */
json_t *server_refusal(const char *cause);

/* For a command to return if its answer is to be that of the next server_answer_waiting(). */
static inline json_t *server_later(void)
{
	return json_null();
}

/* Takes over `object`. */
void server_answer_waiting(struct server *server, json_t *object);
