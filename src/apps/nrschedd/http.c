/* evhttp limits neither its clients nor the time that a slow one takes, so those are kept here. */
#include "apps/nrschedd/http.h"

#include <errno.h>
#include <event2/buffer.h>
#include <event2/bufferevent.h>
#include <event2/http.h>
#include <event2/listener.h>
#include <stdlib.h>
#include <string.h>

#include "io/loop/callback.h"
#include "io/net/address.h"
#include "util/log.h"

/* An HTTP client. Both pointers are NULL in a free entry. */
struct http_client {
	struct http *http;
	struct bufferevent *pending_stream; /* until its connection is known */
	struct evhttp_connection *connection;
	struct event *turn; /* first to be admitted, and then to be dropped */
	size_t received_bytes;
};

struct http {
	const struct commands *commands;
	struct evhttp *server;
	struct evconnlistener *listener;
	size_t visitor_count;
	struct http_client http_clients[HTTP_MAX_CLIENTS + 1]; /* one more, to be turned away */
};

static void on_metrics(struct evhttp_request *request, void *context)
{
	const struct http *http = context;
	struct evkeyvalq *headers = evhttp_request_get_output_headers(request);
	bool has_body = evhttp_request_get_command(request) == EVHTTP_REQ_GET;
	char *text = commands_metrics(http->commands);

	if (text && evbuffer_add(evhttp_request_get_output_buffer(request), text,
				 has_body ? strlen(text) : 0) == 0) {
		evhttp_add_header(headers, "Content-Type",
				  "text/plain; version=0.0.4; charset=utf-8");
		evhttp_add_header(headers, "Connection", "close");
		evhttp_send_reply(request, HTTP_OK, "OK", NULL);
	} else {
		evhttp_send_error(request, HTTP_SERVUNAVAIL, NULL);
	}
	free(text);
}

static void on_other_path(struct evhttp_request *request, void *context UNUSED)
{
	evhttp_send_error(request, HTTP_NOTFOUND, "Not Found; try /metrics");
}

static void vacate(struct http_client *http_client)
{
	http_client->connection = NULL;
	http_client->received_bytes = 0;
	event_del(http_client->turn);
	http_client->http->visitor_count--;
}

/* evhttp answers a long request with an error, but would store whatever follows a good one. */
static void on_input(struct evbuffer *input UNUSED, const struct evbuffer_cb_info *change,
		     void *context)
{
	struct http_client *http_client = context;

	http_client->received_bytes += change->n_added;
	if (http_client->received_bytes > 2 * (size_t)HTTP_MAX_REQUEST_BYTES)
		event_active(http_client->turn, EV_TIMEOUT, 0);
}

static void on_closed(struct evhttp_connection *connection, void *http_client)
{
	evbuffer_remove_cb(bufferevent_get_input(evhttp_connection_get_bufferevent(connection)),
			   on_input, http_client);
	vacate(http_client);
}

static void turn_away(const struct http_client *http_client, int fd)
{
	static const char busy[] = "HTTP/1.1 503 Too many clients\r\n"
				   "Connection: close\r\nContent-Length: 0\r\n\r\n";

	send(fd, busy, sizeof(busy) - 1, MSG_NOSIGNAL | MSG_DONTWAIT);
	evhttp_connection_free(http_client->connection);
}

/* A connection shows itself before its request only as the context of its stream's callbacks. */
static void admit(struct http_client *http_client, struct bufferevent *stream)
{
	void *connection;

	bufferevent_getcb(stream, NULL, NULL, NULL, &connection);
	http_client->connection = connection;
	if (!connection) {
		vacate(http_client);
		return;
	}
	evhttp_connection_set_closecb(connection, on_closed, http_client);
	if (http_client->http->visitor_count > HTTP_MAX_CLIENTS ||
	    !evbuffer_add_cb(bufferevent_get_input(stream), on_input, http_client) ||
	    event_add(http_client->turn, &(struct timeval){HTTP_CLIENT_SECONDS, 0}) < 0)
		turn_away(http_client, bufferevent_getfd(stream));
}

static void on_turn(evutil_socket_t fd UNUSED, short what UNUSED, void *context)
{
	struct http_client *http_client = context;
	struct bufferevent *stream = http_client->pending_stream;

	http_client->pending_stream = NULL;
	if (stream) {
		admit(http_client, stream);
		bufferevent_decref(stream);
		evconnlistener_enable(http_client->http->listener);
	} else {
		evhttp_connection_free(http_client->connection);
	}
}

/* The listener rests until this one is admitted, so there is always a free place. */
static struct bufferevent *on_accepted(struct event_base *loop, void *context)
{
	struct http *http = context;
	struct http_client *http_client = http->http_clients;

	while (http_client->pending_stream || http_client->connection)
		http_client++;
	http_client->pending_stream = bufferevent_socket_new(loop, -1, BEV_OPT_CLOSE_ON_FREE);
	if (!http_client->pending_stream)
		return NULL;
	bufferevent_incref(http_client->pending_stream);
	event_active(http_client->turn, EV_TIMEOUT, 0);
	http->visitor_count++;
	evconnlistener_disable(http->listener);
	return http_client->pending_stream;
}

static bool prepare(struct http *http, struct event_base *loop)
{
	for (size_t i = 0; i < COUNT_OF(http->http_clients); i++) {
		http->http_clients[i].http = http;
		http->http_clients[i].turn = evtimer_new(loop, on_turn, &http->http_clients[i]);
		if (!http->http_clients[i].turn)
			return false;
	}
	http->server = evhttp_new(loop);
	if (!http->server)
		return false;
	evhttp_set_allowed_methods(http->server, EVHTTP_REQ_GET | EVHTTP_REQ_HEAD);
	evhttp_set_max_headers_size(http->server, HTTP_MAX_REQUEST_BYTES);
	evhttp_set_max_body_size(http->server, 0);
	evhttp_set_bevcb(http->server, on_accepted, http);
	evhttp_set_gencb(http->server, on_other_path, NULL);
	return evhttp_set_cb(http->server, "/metrics", on_metrics, http) == 0;
}

static bool start_listening(struct http *http, struct event_base *loop, struct sockaddr_in address)
{
	struct evconnlistener *listener = evconnlistener_new_bind(
		loop, NULL, NULL, LEV_OPT_CLOSE_ON_FREE | LEV_OPT_CLOSE_ON_EXEC | LEV_OPT_REUSEABLE,
		-1, (struct sockaddr *)&address, sizeof(address));

	if (!listener)
		return false;
	if (!evhttp_bind_listener(http->server, listener)) {
		evconnlistener_free(listener);
		return false;
	}
	http->listener = listener;
	log_info("serving metrics at http://%s/metrics",
		 address_text(address_local(evconnlistener_get_fd(listener))).text);
	return true;
}

struct http *http_create(struct event_base *loop, struct sockaddr_in address,
			 const struct commands *commands)
{
	struct http *http = calloc(1, sizeof(*http));

	if (http && prepare(http, loop) && start_listening(http, loop, address)) {
		http->commands = commands;
		return http;
	}
	log_error("metrics.listen: cannot listen on %s: %s", address_text(address).text,
		  strerror(errno));
	http_destroy(http);
	return NULL;
}

void http_destroy(struct http *http)
{
	if (!http)
		return;
	if (http->server)
		evhttp_free(http->server);
	for (size_t i = 0; i < COUNT_OF(http->http_clients); i++) {
		if (http->http_clients[i].pending_stream)
			bufferevent_decref(http->http_clients[i].pending_stream);
		if (http->http_clients[i].turn)
			event_free(http->http_clients[i].turn);
	}
	free(http);
}
