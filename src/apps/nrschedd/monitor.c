#include "apps/nrschedd/monitor.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "apps/nrschedd/commands.h"
#include "apps/nrschedd/http.h"
#include "io/loop/callback.h"
#include "util/log.h"

enum {
	STACK_BYTES = 1 << 20 /* process.lock_memory keeps all of it in RAM */
};

/* While the thread runs, it alone touches `loop` and what hangs on that. */
struct monitor {
	struct commands commands;
	struct event_base *loop;
	struct server *server;
	struct http *http;
	int stop_fd;
	struct event *stop;
	pthread_t thread;
	bool is_running;
};

static void on_stop(evutil_socket_t fd UNUSED, short what UNUSED, void *loop)
{
	event_base_loopbreak(loop);
}

static void *run(void *loop)
{
	pthread_setname_np(pthread_self(), "monitor");
	if (event_base_dispatch(loop) < 0)
		log_error("the stats socket is no longer served: %s", strerror(errno));
	return NULL;
}

static bool prepare(struct monitor *monitor, struct event_base *slots_loop, struct slot_path *path)
{
	json_object_seed(0); /* before two threads can race to do it */
	monitor->commands = commands_for(query_runner_create(slots_loop, path), snapshot_create());
	monitor->stop_fd = eventfd(0, EFD_CLOEXEC);
	monitor->loop = event_base_new();
	if (!monitor->commands.runner || !monitor->commands.snapshot || monitor->stop_fd < 0 ||
	    !monitor->loop)
		return false;
	monitor->stop = event_new(monitor->loop, monitor->stop_fd, EV_READ, on_stop, monitor->loop);
	return monitor->stop && event_add(monitor->stop, NULL) == 0;
}

static bool open_sockets(struct monitor *monitor, const struct run_dir *dir,
			 struct sockaddr_in http_address)
{
	monitor->server = server_create(monitor->loop, dir, &monitor->commands.stats_socket);
	if (!monitor->server || http_address.sin_family != AF_INET)
		return monitor->server;
	monitor->http = http_create(monitor->loop, http_address, &monitor->commands);
	return monitor->http;
}

/* Signals are left to the slots' thread. */
static bool start_thread(struct monitor *monitor)
{
	pthread_attr_t attributes;
	sigset_t all, before;

	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	pthread_attr_init(&attributes);
	pthread_attr_setstacksize(&attributes, STACK_BYTES);
	errno = pthread_create(&monitor->thread, &attributes, run, monitor->loop);
	monitor->is_running = errno == 0;
	pthread_attr_destroy(&attributes);
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	return monitor->is_running;
}

static bool cannot_start(void)
{
	log_error("cannot start the thread of the stats socket: %s", strerror(errno));
	return false;
}

struct monitor *monitor_create(struct event_base *loop, const struct run_dir *dir,
			       struct slot_path *path)
{
	struct monitor *monitor = calloc(1, sizeof(*monitor));

	if (((monitor && prepare(monitor, loop, path)) || cannot_start()) &&
	    open_sockets(monitor, dir, slot_path_config(path)->process.metrics.listen) &&
	    (start_thread(monitor) || cannot_start()))
		return monitor;
	monitor_destroy(monitor);
	return NULL;
}

void monitor_destroy(struct monitor *monitor)
{
	if (!monitor)
		return;
	if (monitor->is_running) {
		query_runner_refuse(monitor->commands.runner);
		eventfd_write(monitor->stop_fd, 1);
		pthread_join(monitor->thread, NULL);
	}
	http_destroy(monitor->http);
	server_destroy(monitor->server);
	if (monitor->stop)
		event_free(monitor->stop);
	if (monitor->loop)
		event_base_free(monitor->loop);
	if (monitor->stop_fd >= 0)
		close(monitor->stop_fd);
	snapshot_destroy(monitor->commands.snapshot);
	query_runner_destroy(monitor->commands.runner);
	free(monitor);
}
