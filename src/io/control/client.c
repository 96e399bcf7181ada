#include "io/control/client.h"

#include <dirent.h>
#include <errno.h>
#include <poll.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/un.h>
#include <time.h>
#include <unistd.h>

#include "util/text.h"

#define NO_DEADLINE INT64_MAX

struct answer_stream {
	int socket;
	int64_t deadline_ms;
	size_t bytes;
	int error;		/* an errno */
	bool by_line, has_line; /* a subscription has an answer in each line */
};

static bool fail(struct client *client, const char *format, ...) PRINTF_LIKE(2);

static bool fail(struct client *client, const char *format, ...)
{
	va_list arguments;

	va_start(arguments, format);
	vsnprintf(client->error, sizeof(client->error), format, arguments);
	va_end(arguments);
	text_make_printable(client->error);
	return false;
}

static bool fail_with_errno(struct client *client, int error)
{
	const char *path = client->path;

	switch (error) {
	case ENOENT:
	case ECONNREFUSED:
		return fail(client,
			    "no daemon listens at %s; start nrschedd, or give its --run-dir", path);
	case EACCES:
		return fail(client, "%s: permission denied; run as the daemon's user or group",
			    path);
	case EAGAIN:
		return fail(client, "%s: no answer within %g s; is the daemon stopped?", path,
			    client->timeout_ms / 1e3);
	case EMSGSIZE:
		return fail(client, "%s: the answer is longer than %d MiB", path,
			    CLIENT_MAX_ANSWER_BYTES >> 20);
	default:
		return fail(client, "%s: %s", path, strerror(error));
	}
}

static bool set_path(struct client *client, const char *directory, const char *instance,
		     const char *socket_name)
{
	return snprintf(client->path, sizeof(client->path), "%s/%s%s%s", directory, instance,
			*instance ? "/" : "", socket_name) < (int)sizeof(client->path);
}

/* Counts the directories below that have the socket, and lists their names. */
static size_t list_instances(struct client *client, const char *directory, const char *socket_name,
			     char *names, size_t size)
{
	struct dirent **entries = NULL;
	int entry_count = scandir(directory, &entries, NULL, alphasort);
	size_t count = 0;

	for (int i = 0; i < entry_count; i++) {
		const char *name = entries[i]->d_name;
		size_t used = strlen(names);

		/* One that is closed to this user counts too, so that the error says so. */
		if (name[0] != '.' && set_path(client, directory, name, socket_name) &&
		    (access(client->path, F_OK) == 0 || errno == EACCES))
			snprintf(names + used, size - used, "%s%s", count++ ? ", " : "", name);
		free(entries[i]);
	}
	free((void *)entries);
	return count;
}

static bool find_default_socket(struct client *client, const char *socket_name)
{
	const char *runtime = getenv("RUNTIME_DIRECTORY");
	char directory[PATH_MAX] = CLIENT_DEFAULT_RUN_DIR, names[512] = "";

	if (runtime && *runtime) /* systemd.exec(5): a list, joined by colons */
		snprintf(directory, sizeof(directory), "%.*s", (int)strcspn(runtime, ":"), runtime);
	set_path(client, directory, "", socket_name);
	if (access(client->path, F_OK) == 0)
		return true;
	if (list_instances(client, directory, socket_name, names, sizeof(names)) > 1)
		return fail(client, "several cells run here; choose with --run-dir %s/NAME: %s",
			    directory, names);
	set_path(client, directory, names, socket_name);
	return true;
}

bool client_locate(struct client *client, const char *socket_name)
{
	if (!client->run_dir)
		return find_default_socket(client, socket_name);
	set_path(client, client->run_dir, "", socket_name);
	return true;
}

static int64_t now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

static bool send_request(struct client *client, int fd, const char *request)
{
	struct timeval timeout = {client->timeout_ms / 1000, client->timeout_ms % 1000 * 1000};
	struct sockaddr_un address = {.sun_family = AF_UNIX};
	struct iovec line[] = {{(char *)request, strlen(request)}, {"\n", 1}};
	struct msghdr message = {.msg_iov = line, .msg_iovlen = COUNT_OF(line)};

	if (strlen(client->path) >= sizeof(address.sun_path))
		return fail(client,
			    "a socket's path may have %zu bytes; use a shorter --run-dir: %s",
			    sizeof(address.sun_path) - 1, client->path);
	memcpy(address.sun_path, client->path, strlen(client->path));
	if (setsockopt(fd, SOL_SOCKET, SO_SNDTIMEO, &timeout, sizeof(timeout)) != 0 ||
	    connect(fd, (const struct sockaddr *)&address, sizeof(address)) != 0)
		return fail_with_errno(client, errno);

	/* A daemon that refuses at once has closed by now, and its reason waits to be read. */
	if (sendmsg(fd, &message, MSG_NOSIGNAL) < 0 && errno != EPIPE && errno != ECONNRESET)
		return fail_with_errno(client, errno);
	return true;
}

/* As recv(), but it leaves what follows a line end. */
static ssize_t receive_line(struct answer_stream *stream, char *buffer, size_t size)
{
	ssize_t got = recv(stream->socket, buffer, size, MSG_PEEK);
	const char *end = got > 0 ? memchr(buffer, '\n', (size_t)got) : NULL;

	stream->has_line = end != NULL;
	return got > 0 ? recv(stream->socket, buffer, (size_t)(end ? end + 1 - buffer : got), 0)
		       : got;
}

/* Jansson's source of bytes: 0 ends the input. */
static size_t read_some(void *buffer, size_t size, void *context)
{
	struct answer_stream *stream = context;
	struct pollfd readable = {.fd = stream->socket, .events = POLLIN};
	int64_t left_ms = stream->deadline_ms - now_ms();
	ssize_t got;

	if (stream->has_line)
		return 0;
	if (stream->deadline_ms != NO_DEADLINE &&
	    (left_ms < 0 || poll(&readable, 1, (int)left_ms) <= 0)) {
		stream->error = EAGAIN;
		return 0;
	}
	got = stream->by_line ? receive_line(stream, buffer, size)
			      : recv(stream->socket, buffer, size, 0);
	if (got < 0) {
		stream->error = errno == ECONNRESET ? 0 : errno; /* closed, our request unread */
		return 0;
	}
	stream->bytes += (size_t)got;
	if (stream->bytes > CLIENT_MAX_ANSWER_BYTES) {
		stream->error = EMSGSIZE;
		return 0;
	}
	return (size_t)got;
}

static json_t *read_answer(struct client *client, struct answer_stream *stream)
{
	json_error_t syntax;
	json_t *answer = json_load_callback(read_some, stream, 0, &syntax);
	const char *refusal = json_string_value(json_object_get(answer, "error"));

	if (stream->error)
		fail_with_errno(client, stream->error);
	else if (stream->bytes == 0)
		fail(client, "%s: the daemon closed the connection without an answer",
		     client->path);
	else if (!json_is_object(answer))
		fail(client, "%s: the answer is not a JSON object%s%s", client->path,
		     answer ? "" : ": ", answer ? "" : syntax.text);
	else if (refusal)
		fail(client, "the daemon refused: %s", refusal);
	else
		return answer;
	json_decref(answer);
	return NULL;
}

/* The caller closes the stream's socket, unless that is negative. */
static json_t *ask(struct client *client, const char *socket_name, const char *request,
		   struct answer_stream *stream)
{
	stream->socket = -1;
	stream->deadline_ms = now_ms() + client->timeout_ms;
	if (!client_locate(client, socket_name))
		return NULL;
	stream->socket = socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0);
	if (stream->socket < 0) {
		fail_with_errno(client, errno);
		return NULL;
	}
	return send_request(client, stream->socket, request) ? read_answer(client, stream) : NULL;
}

json_t *client_ask(struct client *client, const char *socket_name, const char *request)
{
	struct answer_stream stream = {0};
	json_t *answer = ask(client, socket_name, request, &stream);

	if (stream.socket >= 0)
		close(stream.socket);
	return answer;
}

int client_subscribe(struct client *client, const char *socket_name, const char *request)
{
	struct answer_stream stream = {.by_line = true};
	json_t *answer = ask(client, socket_name, request, &stream);

	if (!answer && stream.socket >= 0)
		close(stream.socket);
	if (!answer)
		return -1;
	json_decref(answer);
	return stream.socket;
}

json_t *client_await_notification(struct client *client, int subscription)
{
	struct answer_stream stream = {subscription, NO_DEADLINE, .by_line = true};
	json_t *notification = read_answer(client, &stream);

	if (!notification && !stream.error && !stream.has_line)
		fail(client, "%s: the daemon has stopped, or this client fell too far behind",
		     client->path);
	return notification;
}
