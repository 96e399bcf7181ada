#include "apps/nrschedd/query_runner.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "io/loop/callback.h"
#include "io/loop/clock.h"

enum {
	TURN_NS = 20000,      /* no step begins later than this in a turn */
	NAP_NS = 500000,      /* of the thread that waits */
	SILENCE_NS = 3000000, /* after which no slot is expected: three of the longest */
};

struct query_runner {
	struct slot_gap gap;
	struct slot_path *path;
	int wake_fd; /* an eventfd, signalled when no slots come */
	struct event *wake_event;
	struct cell_query *_Atomic query; /* the slots' thread has it until it stores NULL */
	_Atomic int64_t slot_ns;
	atomic_bool is_refusing;
};

static bool slots_are_coming(const struct query_runner *runner)
{
	return clock_now_ns() - runner->slot_ns < SILENCE_NS;
}

static void run_steps(struct query_runner *runner, int64_t start_ns)
{
	struct cell_query *query = runner->query;

	if (!query)
		return;
	while (!query->step(query, runner->path))
		if (clock_now_ns() - start_ns >= TURN_NS)
			return;
	runner->query = NULL;
}

static void on_gap(struct slot_gap *gap, int64_t now_ns)
{
	struct query_runner *runner = CONTAINER_OF(gap, struct query_runner, gap);

	atomic_store_explicit(&runner->slot_ns, now_ns, memory_order_relaxed);
	run_steps(runner, now_ns);
}

/* Until the eventfd is read, the loop calls this at each of its turns. */
static void on_woken(evutil_socket_t wake_fd, short what UNUSED, void *context)
{
	struct query_runner *runner = context;

	if (runner->query && !slots_are_coming(runner))
		run_steps(runner, clock_now_ns());
	else
		eventfd_read(wake_fd, &(eventfd_t){0});
}

struct query_runner *query_runner_create(struct event_base *loop, struct slot_path *path)
{
	struct query_runner *runner = calloc(1, sizeof(*runner));

	if (!runner)
		return NULL;
	runner->gap.begin = on_gap;
	runner->path = path;
	runner->wake_fd = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
	if (runner->wake_fd >= 0)
		runner->wake_event =
			event_new(loop, runner->wake_fd, EV_READ | EV_PERSIST, on_woken, runner);
	if (!runner->wake_event || event_add(runner->wake_event, NULL) < 0) {
		query_runner_destroy(runner);
		return NULL;
	}
	slot_path_set_gap(path, &runner->gap);
	return runner;
}

void query_runner_destroy(struct query_runner *runner)
{
	if (!runner)
		return;
	slot_path_set_gap(runner->path, NULL);
	if (runner->wake_event)
		event_free(runner->wake_event);
	if (runner->wake_fd >= 0)
		close(runner->wake_fd);
	free(runner);
}

/* The caller polls: a thread that the slots' thread woke would be drawn to the slots' CPU. */
bool query_runner_run(struct query_runner *runner, struct cell_query *query)
{
	struct timespec nap = clock_span(NAP_NS);

	runner->query = query;
	while (runner->query && !runner->is_refusing) {
		if (!slots_are_coming(runner))
			eventfd_write(runner->wake_fd, 1);
		nanosleep(&nap, NULL);
	}
	return atomic_exchange(&runner->query, NULL) == NULL;
}

void query_runner_refuse(struct query_runner *runner)
{
	slot_path_set_gap(runner->path, NULL);
	event_del(runner->wake_event);
	runner->is_refusing = true;
}
