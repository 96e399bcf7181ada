#include "apps/nrsched-sim/bench/stats_clients.h"

#include <poll.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "io/loop/clock.h"
#include "io/net/unix_socket.h"

enum {
	PERIOD_MS = 100,
	PATIENCE_MS = 10000,
	CHUNK_BYTES = 1 << 16,
};

/* Returns the socket, or -1. */
static int ask(const char *run_dir)
{
	static const char request[] = "stats\n";
	int fd = unix_socket_connect(run_dir, "stats.sock", SOCK_STREAM);

	if (fd < 0 || send(fd, request, strlen(request), MSG_NOSIGNAL) > 0)
		return fd;
	close(fd);
	return -1;
}

/* Whether the answer was a whole stats object. */
static bool read_answer(int fd)
{
	static const char start[] = "{\"schema\":";
	char chunk[CHUNK_BYTES], last = '\0';
	ssize_t got = -1;

	while (poll(&(struct pollfd){fd, POLLIN, 0}, 1, PATIENCE_MS) > 0 &&
	       (got = recv(fd, chunk, sizeof(chunk), 0)) > 0) {
		if (!last && strncmp(chunk, start, MIN((size_t)got, strlen(start))) != 0)
			return false;
		last = chunk[got - 1];
	}
	return got == 0 && last == '\n';
}

static bool poll_once(const char *run_dir)
{
	int fd = ask(run_dir);
	bool is_answered = fd >= 0 && read_answer(fd);

	if (fd >= 0)
		close(fd);
	return is_answered;
}

static void *run(void *context)
{
	struct stats_clients *clients = context;
	int64_t due_ns = clock_now_ns();
	int deaf = ask(clients->run_dir);

	do {
		struct timespec due = clock_span(due_ns += PERIOD_MS * NS_PER_MS);

		if (deaf < 0 || !poll_once(clients->run_dir)) {
			clients->fault = "a client did not get the stats";
			break;
		}
		clients->polls++;
		clock_nanosleep(CLOCK_MONOTONIC, TIMER_ABSTIME, &due, NULL);
	} while (!clients->is_leaving);
	if (deaf >= 0)
		close(deaf);
	return NULL;
}

bool stats_clients_start(struct stats_clients *clients)
{
	clients->is_leaving = false;
	return pthread_create(&clients->thread, NULL, run, clients) == 0;
}

bool stats_clients_try_stop(struct stats_clients *clients)
{
	clients->is_leaving = true;
	return pthread_tryjoin_np(clients->thread, NULL) == 0;
}

void stats_clients_stop(struct stats_clients *clients)
{
	clients->is_leaving = true;
	pthread_join(clients->thread, NULL);
}
