#include "daemon/server.h"

#include <errno.h>
#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/listener.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "daemon/callback.h"
#include "stats/report.h"
#include "util/log.h"

struct client {
	struct server *server;
	struct bufferevent *stream; /* NULL if the place is free */
	struct event *deadline;
};

struct server {
	struct event_base *loop;
	struct server_spec *spec;
	struct sockaddr_un address;
	struct evconnlistener *listener;
	struct client clients[SERVER_MAX_CLIENTS];
};

json_t *server_refusal(const char *cause)
{
	return json_pack("{ss}", "error", cause);
}

static void drop(struct client *client)
{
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

static void answer(struct client *client, json_t *object)
{
	char *text = object ? report_text(object) : NULL;

	bufferevent_disable(client->stream, EV_READ);
	bufferevent_setcb(client->stream, NULL, on_answered, on_broken, client);
	if (!text || bufferevent_write(client->stream, text, strlen(text)) < 0 ||
	    bufferevent_write(client->stream, "\n", 1) < 0)
		drop(client);
	free(text);
	json_decref(object);
}

static json_t *run(struct server_spec *spec, const char *request)
{
	size_t length = strcspn(request, " ");

	for (size_t i = 0; i < spec->command_count; i++) {
		const struct server_command *command = &spec->commands[i];

		if (strlen(command->name) == length && memcmp(command->name, request, length) == 0)
			return command->run(spec, request + length + strspn(request + length, " "));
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
		answer(client, run(client->server->spec, request));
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

/* The directory is ours, so a socket in it was left by a daemon that is gone. */
static void remove_stale_socket(const char *path)
{
	struct stat file;

	if (lstat(path, &file) == 0 && S_ISSOCK(file.st_mode))
		unlink(path);
}

static bool start_listening(struct server *server, const struct run_dir *dir)
{
	struct sockaddr_un *address = &server->address;
	mode_t old_mask;

	address->sun_family = AF_UNIX;
	if (snprintf(address->sun_path, sizeof(address->sun_path), "%s/%s", dir->path,
		     server->spec->socket_name) >= (int)sizeof(address->sun_path)) {
		log_error("a socket's path may have %zu bytes; use a shorter --run-dir than %s",
			  sizeof(address->sun_path) - 1, dir->path);
		return false;
	}
	remove_stale_socket(address->sun_path);
	old_mask = umask(~server->spec->mode & 0777); /* never open to more, even for a moment */
	server->listener = evconnlistener_new_bind(
		server->loop, on_connection, server, LEV_OPT_CLOSE_ON_FREE | LEV_OPT_CLOSE_ON_EXEC,
		-1, (struct sockaddr *)address, sizeof(*address));
	umask(old_mask);
	if (!server->listener)
		log_error("%s: %s; choose another directory with --run-dir", address->sun_path,
			  errno == EADDRINUSE ? "a file is in the way" : strerror(errno));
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
	unlink(server->address.sun_path);
	free(server);
}
