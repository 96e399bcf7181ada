#include "apps/nrschedd/server.h"

#include <errno.h>
#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/listener.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "io/loop/callback.h"
#include "io/net/unix_socket.h"
#include "io/stats/report.h"
#include "util/log.h"

enum {
	ROWS_IN_A_TURN = 16
};

struct client {
	struct server *server;
	struct bufferevent *stream; /* NULL if the place is free */
	struct event *deadline;
	enum server_topic topic;
	struct server_rows *rows; /* NULL once they are written */
	bool waits;		  /* for its answer */
	size_t next_row;
	struct evbuffer *ending; /* what follows them */
};

struct server {
	struct event_base *loop;
	struct server_spec *spec;
	struct unix_listener socket;
	struct evconnlistener *listener;
	struct server_rows *rows; /* of the command that runs */
	struct client clients[SERVER_MAX_CLIENTS];
};

json_t *server_refusal(const char *cause)
{
	return json_pack("{ss}", "error", cause);
}

void server_append_rows(struct server *server, struct server_rows *rows)
{
	server->rows = rows;
}

static void free_rows(struct client *client)
{
	if (client->rows)
		client->rows->destroy(client->rows);
	if (client->ending)
		evbuffer_free(client->ending);
	client->rows = NULL;
	client->ending = NULL;
}

static void drop(struct client *client)
{
	free_rows(client);
	if (client->stream)
		bufferevent_free(client->stream);
	if (client->deadline)
		event_free(client->deadline);
	*client = (struct client){0};
}

static void on_answered(struct bufferevent *stream UNUSED, void *client)
{
	drop(client);
}

static void on_broken(struct bufferevent *stream UNUSED, short what UNUSED, void *client)
{
	drop(client);
}

static void on_deadline(evutil_socket_t fd UNUSED, short what UNUSED, void *client)
{
	drop(client);
}

/* At once if it can, and else from the loop. NULL stands for a failed allocation. */
static bool write_line(struct client *client, const char *text)
{
	struct evbuffer *output =
		client->ending ? client->ending : bufferevent_get_output(client->stream);
	bool is_written = true;

	if (!text || evbuffer_add_printf(output, "%s\n", text) < 0)
		return false;
	if (!client->topic)
		return true;
	if (!client->ending) {
		evbuffer_unfreeze(output, true);
		is_written = evbuffer_write(output, bufferevent_getfd(client->stream)) >= 0 ||
			     errno == EAGAIN;
		evbuffer_freeze(output, true);
	}
	if (evbuffer_get_length(output) <= SERVER_MAX_UNREAD_BYTES)
		return is_written;
	log_warning("%s: dropped a client that does not read; it was %d KiB behind",
		    client->server->spec->socket_name, SERVER_MAX_UNREAD_BYTES >> 10);
	return false;
}

static void on_ignored(struct bufferevent *stream, void *client UNUSED)
{
	struct evbuffer *input = bufferevent_get_input(stream);

	evbuffer_drain(input, evbuffer_get_length(input));
}

/* `on_written` is called whenever all that was written has gone. */
static void follow_output(struct client *client, bufferevent_data_cb on_written)
{
	bufferevent_setcb(client->stream, on_ignored, on_written, on_broken, client);
}

static bool write_row(struct client *client, struct evbuffer *output)
{
	json_t *row = client->rows->at(client->rows, client->next_row);
	char *text = row ? report_text(row) : NULL;
	bool is_written =
		text && evbuffer_add_printf(output, "%s%s", client->next_row ? "," : "", text) > 0;

	client->next_row++;
	free(text);
	json_decref(row);
	return is_written;
}

static void on_room_for_rows(struct bufferevent *stream, void *context)
{
	struct client *client = context;
	struct evbuffer *output = bufferevent_get_output(stream);
	size_t end = MIN(client->next_row + ROWS_IN_A_TURN, client->rows->count);
	bool is_well = true;

	while (is_well && client->next_row < end)
		is_well = write_row(client, output);
	if (is_well && end == client->rows->count) {
		is_well = evbuffer_add_buffer(output, client->ending) == 0;
		free_rows(client);
		follow_output(client, client->topic ? NULL : on_answered);
	}
	if (!is_well)
		drop(client);
}

/* The object is left open for them. */
static bool begin_rows(struct client *client, const char *text)
{
	follow_output(client, on_room_for_rows);
	client->ending = evbuffer_new();
	return text && client->ending && evbuffer_add_printf(client->ending, "]}\n") > 0 &&
	       evbuffer_add_printf(bufferevent_get_output(client->stream), "%.*s,\"%s\":[",
				   (int)strlen(text) - 1, text, client->rows->key) > 0;
}

static void answer(struct client *client, json_t *object)
{
	char *text;

	client->waits = object == server_later();
	if (client->waits) {
		bufferevent_disable(client->stream, EV_READ);
		return;
	}
	text = object ? report_text(object) : NULL;
	if (client->topic)
		event_del(client->deadline);
	else
		bufferevent_disable(client->stream, EV_READ);
	follow_output(client, client->topic ? NULL : on_answered);
	if (!(client->rows ? begin_rows(client, text) : write_line(client, text)))
		drop(client);
	free(text);
	json_decref(object);
}

void server_answer_waiting(struct server *server, json_t *object)
{
	for (size_t i = 0; i < SERVER_MAX_CLIENTS; i++)
		if (server->clients[i].waits)
			answer(&server->clients[i], json_incref(object));
	json_decref(object);
}

void server_announce(struct server *server, enum server_topic topic, json_t *notification)
{
	char *text = notification ? report_text(notification) : NULL;

	for (size_t i = 0; i < SERVER_MAX_CLIENTS; i++)
		if (server->clients[i].topic == topic && !write_line(&server->clients[i], text))
			drop(&server->clients[i]);
	free(text);
	json_decref(notification);
}

static size_t count_watchers(const struct server *server)
{
	size_t count = 0;

	for (size_t i = 0; i < SERVER_MAX_CLIENTS; i++)
		count += server->clients[i].topic != SERVER_NO_TOPIC;
	return count;
}

static json_t *run_command(struct client *client, const struct server_command *command,
			   const char *arguments)
{
	json_t *object;

	if (command->topic && count_watchers(client->server) == SERVER_MAX_WATCHERS)
		return server_refusal("too many clients watch already");
	object = command->run(client->server->spec, arguments);
	client->rows = client->server->rows;
	client->server->rows = NULL;
	client->topic = json_object_get(object, "error") ? SERVER_NO_TOPIC : command->topic;
	return object;
}

static json_t *run(struct client *client, const char *request)
{
	const struct server_spec *spec = client->server->spec;

	for (size_t i = 0; i < spec->command_count; i++) {
		const struct server_command *command = &spec->commands[i];
		size_t length = strlen(command->name);

		if (strncmp(command->name, request, length) == 0 &&
		    (request[length] == ' ' || request[length] == '\0'))
			return run_command(client, command,
					   request + length + strspn(request + length, " "));
	}
	return server_refusal("unknown command; see nrschedd(8)");
}

static void on_readable(struct bufferevent *stream, void *context)
{
	struct client *client = context;
	struct evbuffer *input = bufferevent_get_input(stream);
	size_t length;
	char *request = evbuffer_readln(input, &length, EVBUFFER_EOL_CRLF);

	if (request && strlen(request) != length)
		answer(client, server_refusal("the request has a zero byte"));
	else if (request)
		answer(client, run(client, request));
	else if (evbuffer_get_length(input) >= SERVER_MAX_REQUEST_BYTES)
		answer(client, server_refusal("the request is longer than 1024 bytes"));
	free(request);
}

static void on_ended_early(struct bufferevent *stream UNUSED, short what, void *client)
{
	if (what & BEV_EVENT_EOF)
		answer(client, server_refusal("the request has no line end"));
	else
		drop(client);
}

static void admit(struct server *server, struct client *client, int fd)
{
	client->server = server;
	client->stream = bufferevent_socket_new(server->loop, fd, BEV_OPT_CLOSE_ON_FREE);
	if (!client->stream) {
		close(fd);
		return;
	}
	bufferevent_setcb(client->stream, on_readable, NULL, on_ended_early, client);
	bufferevent_setwatermark(client->stream, EV_READ, 0, SERVER_MAX_REQUEST_BYTES);
	client->deadline = evtimer_new(server->loop, on_deadline, client);
	if (!client->deadline ||
	    event_add(client->deadline, &(struct timeval){SERVER_CLIENT_SECONDS, 0}) < 0 ||
	    bufferevent_enable(client->stream, EV_READ) < 0)
		drop(client);
}

static void on_connection(struct evconnlistener *listener UNUSED, evutil_socket_t fd,
			  struct sockaddr *peer UNUSED, int peer_size UNUSED, void *context)
{
	static const char busy[] = "{\"error\":\"too many clients; try again\"}\n";
	struct server *server = context;

	for (size_t i = 0; i < SERVER_MAX_CLIENTS; i++) {
		if (!server->clients[i].stream) {
			admit(server, &server->clients[i], fd);
			return;
		}
	}
	send(fd, busy, sizeof(busy) - 1, MSG_NOSIGNAL | MSG_DONTWAIT);
	close(fd);
}

static bool start_listening(struct server *server, const struct run_dir *dir)
{
	if (!unix_socket_listen(&server->socket, dir->path, server->spec->socket_name, SOCK_STREAM,
				server->spec->mode))
		return false;
	server->listener = evconnlistener_new(server->loop, on_connection, server,
					      LEV_OPT_CLOSE_ON_EXEC, 0, server->socket.fd);
	if (!server->listener) {
		log_error("out of memory");
		unix_socket_close(&server->socket);
	}
	return server->listener;
}

struct server *server_create(struct event_base *loop, const struct run_dir *dir,
			     struct server_spec *spec)
{
	struct server *server = calloc(1, sizeof(*server));

	if (!server) {
		log_error("out of memory");
		return NULL;
	}
	server->loop = loop;
	server->spec = spec;
	if (!start_listening(server, dir)) {
		free(server);
		return NULL;
	}
	return server;
}

void server_destroy(struct server *server)
{
	if (!server)
		return;
	for (size_t i = 0; i < SERVER_MAX_CLIENTS; i++)
		drop(&server->clients[i]);
	evconnlistener_free(server->listener);
	unix_socket_close(&server->socket);
	free(server);
}
