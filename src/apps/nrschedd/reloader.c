#include "apps/nrschedd/reloader.h"

#include <errno.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "io/loop/callback.h"

struct reloader {
	struct reload reload;
	struct reloader_listener *listener;
	struct config_source source;
	bool is_reading, is_outdated, has_thread;
	struct event *read;
	int read_fd;
	sem_t wanted;
	pthread_t thread;
	atomic_bool is_stopping;

	/* The result belongs to the thread from `wanted` until it sets `has_result`. */
	atomic_bool has_result;
	struct revision revision;
	struct config_error error;
	bool is_good;
};

static void *read_on_request(void *context)
{
	struct reloader *reloader = context;

	while (sem_wait(&reloader->wanted) == 0 && !reloader->is_stopping) {
		revision_free(&reloader->revision);
		reloader->is_good = revision_load(&reloader->revision, reloader->reload.config,
						  reloader->source, &reloader->error);
		reloader->has_result = true;
		eventfd_write(reloader->read_fd, 1);
	}
	return NULL;
}

void reloader_start(struct reloader *reloader)
{
	reloader->is_outdated = reloader->is_reading;
	if (!reloader->is_reading)
		sem_post(&reloader->wanted);
	reloader->is_reading = true;
}

static void apply(struct reloader *reloader)
{
	struct reload_outcome outcome;

	if (reloader->is_good &&
	    reload_apply(&reloader->reload, &reloader->revision, &outcome, &reloader->error))
		reloader->listener->finished(reloader->listener, &outcome, NULL);
	else
		reloader->listener->finished(reloader->listener, NULL, reloader->error.text);
}

static void on_read(evutil_socket_t fd, short what UNUSED, void *context)
{
	struct reloader *reloader = context;
	eventfd_t count;

	if (eventfd_read(fd, &count) < 0 || !atomic_exchange(&reloader->has_result, false))
		return;
	reloader->is_reading = false;
	if (reloader->is_outdated)
		reloader_start(reloader);
	else
		apply(reloader);
}

/* Signals are for the event loop. */
static bool start_thread(struct reloader *reloader)
{
	sigset_t all, before;

	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	errno = pthread_create(&reloader->thread, NULL, read_on_request, reloader);
	reloader->has_thread = errno == 0;
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	return reloader->has_thread;
}

struct reloader *reloader_create(struct event_base *loop, struct config *config,
				 struct config_source source, struct mac *mac,
				 struct reloader_listener *listener)
{
	struct reloader *reloader = calloc(1, sizeof(*reloader));

	if (!reloader)
		return NULL;
	reload_init(&reloader->reload, config, mac, &listener->changes);
	reloader->listener = listener;
	reloader->source = source;
	sem_init(&reloader->wanted, 0, 0);
	reloader->read_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	if (reloader->read_fd >= 0)
		reloader->read =
			event_new(loop, reloader->read_fd, EV_READ | EV_PERSIST, on_read, reloader);
	if (reloader->read && event_add(reloader->read, NULL) == 0 && start_thread(reloader))
		return reloader;
	reloader_destroy(reloader);
	return NULL;
}

void reloader_destroy(struct reloader *reloader)
{
	if (!reloader)
		return;
	reloader->is_stopping = true;
	sem_post(&reloader->wanted);
	if (reloader->has_thread)
		pthread_join(reloader->thread, NULL);
	if (reloader->read)
		event_free(reloader->read);
	if (reloader->read_fd >= 0)
		close(reloader->read_fd);
	sem_destroy(&reloader->wanted);
	revision_free(&reloader->revision);
	free(reloader);
}
