#include "apps/nrschedd/journal.h"

#include "io/callback.h"
#include "util/log.h"

void journal_set_level(const struct config *config)
{
	static const enum log_level levels[] = {
		[LOG_FROM_INFO] = LOG_LEVEL_INFO,
		[LOG_FROM_WARNING] = LOG_LEVEL_WARNING,
		[LOG_FROM_ERROR] = LOG_LEVEL_ERROR,
	};

	log_set_level(levels[config->process.log.level]);
}

/* Such as a failed accept(), which a crowd of clients can provoke. */
static void on_libevent_message(int severity, const char *text)
{
	log_message(severity == EVENT_LOG_ERR ? LOG_LEVEL_ERROR : LOG_LEVEL_WARNING, "libevent: %s",
		    text);
}

static void on_tick(evutil_socket_t fd UNUSED, short what UNUSED, void *path)
{
	complaints_settle(slot_path_complaints(path), COMPLAINTS_QUIET_SECONDS);
	log_settle(LOG_WINDOW_SECONDS);
}

bool journal_open(struct journal *journal, struct event_base *loop, struct slot_path *path)
{
	*journal = (struct journal){path, event_new(loop, -1, EV_PERSIST, on_tick, path)};
	if (!journal->tick || event_add(journal->tick, &(struct timeval){1, 0}) < 0) {
		log_error("out of memory");
		return false;
	}
	event_set_log_callback(on_libevent_message);
	log_guard();
	return true;
}

void journal_close(struct journal *journal)
{
	if (!journal->tick)
		return;
	event_free(journal->tick);
	complaints_settle(slot_path_complaints(journal->path), 0);
	log_settle(0);
}
