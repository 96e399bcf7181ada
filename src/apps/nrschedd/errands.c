#include "apps/nrschedd/errands.h"

#include <stdatomic.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "io/callback.h"
#include "io/net/clock.h"

enum {
	TURN_NS = 20000,      /* no step begins later in a turn */
	NAP_NS = 500000,      /* of the thread that waits */
	SILENCE_NS = 3000000, /* after which no slot is expected: three of the longest */
};

struct errands {
	struct slot_gap gap;
	struct slot_path *path;
	int bell; /* rung when no slots come */
	struct event *rung;
	struct errand *_Atomic errand; /* the slots' thread has it until it stores NULL */
	_Atomic int64_t slot_ns;
	atomic_bool is_refusing;
};

static bool slots_are_coming(const struct errands *errands)
{
	return clock_now_ns() - errands->slot_ns < SILENCE_NS;
}

static void take_turn(struct errands *errands, int64_t start_ns)
{
	struct errand *errand = errands->errand;

	if (!errand)
		return;
	while (!errand->step(errand, errands->path))
		if (clock_now_ns() - start_ns >= TURN_NS)
			return;
	errands->errand = NULL;
}

static void on_gap(struct slot_gap *gap, int64_t now_ns)
{
	struct errands *errands = CONTAINER_OF(gap, struct errands, gap);

	atomic_store_explicit(&errands->slot_ns, now_ns, memory_order_relaxed);
	take_turn(errands, now_ns);
}

/* Until the bell is read, the loop calls this at each of its turns. */
static void on_rung(evutil_socket_t bell, short what UNUSED, void *context)
{
	struct errands *errands = context;

	if (errands->errand && !slots_are_coming(errands))
		take_turn(errands, clock_now_ns());
	else
		eventfd_read(bell, &(eventfd_t){0});
}

struct errands *errands_create(struct event_base *loop, struct slot_path *path)
{
	struct errands *errands = calloc(1, sizeof(*errands));

	if (!errands)
		return NULL;
	errands->gap.begin = on_gap;
	errands->path = path;
	errands->bell = eventfd(0, EFD_NONBLOCK | EFD_CLOEXEC);
	if (errands->bell >= 0)
		errands->rung =
			event_new(loop, errands->bell, EV_READ | EV_PERSIST, on_rung, errands);
	if (!errands->rung || event_add(errands->rung, NULL) < 0) {
		errands_destroy(errands);
		return NULL;
	}
	slot_path_set_gap(path, &errands->gap);
	return errands;
}

void errands_destroy(struct errands *errands)
{
	if (!errands)
		return;
	slot_path_set_gap(errands->path, NULL);
	if (errands->rung)
		event_free(errands->rung);
	if (errands->bell >= 0)
		close(errands->bell);
	free(errands);
}

/* It looks for itself: a thread that the slots' thread woke would be drawn to the slots' CPU. */
bool errands_run(struct errands *errands, struct errand *errand)
{
	struct timespec nap = clock_span(NAP_NS);

	errands->errand = errand;
	while (errands->errand && !errands->is_refusing) {
		if (!slots_are_coming(errands))
			eventfd_write(errands->bell, 1);
		nanosleep(&nap, NULL);
	}
	return atomic_exchange(&errands->errand, NULL) == NULL;
}

void errands_refuse(struct errands *errands)
{
	slot_path_set_gap(errands->path, NULL);
	event_del(errands->rung);
	errands->is_refusing = true;
}
