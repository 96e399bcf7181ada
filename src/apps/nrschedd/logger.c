#include "apps/nrschedd/logger.h"

#include "io/loop/callback.h"
#include "util/log.h"

void logger_set_level(const struct config *config)
{
	static const enum log_level levels[] = {
		[LOG_FROM_INFO] = LOG_LEVEL_INFO,
		[LOG_FROM_WARNING] = LOG_LEVEL_WARNING,
		[LOG_FROM_ERROR] = LOG_LEVEL_ERROR,
	};

	log_set_level(levels[config->process.log.level]);
}

/* Logs libevent's messages, such as a failed accept(), which many clients can provoke. */
static void on_libevent_message(int severity, const char *text)
{
	log_message(severity == EVENT_LOG_ERR ? LOG_LEVEL_ERROR : LOG_LEVEL_WARNING, "libevent: %s",
		    text);
}

static void on_tick(evutil_socket_t fd UNUSED, short what UNUSED, void *path)
{
	log_limiter_flush(slot_path_log_limiter(path), LOG_LIMITER_QUIET_SECONDS);
	log_settle(LOG_WINDOW_SECONDS);
}

bool logger_open(struct logger *logger, struct event_base *loop, struct slot_path *path)
{
	*logger = (struct logger){path, event_new(loop, -1, EV_PERSIST, on_tick, path)};
	if (!logger->tick || event_add(logger->tick, &(struct timeval){1, 0}) < 0) {
		log_error("out of memory");
		return false;
	}
	event_set_log_callback(on_libevent_message);
	log_guard();
	return true;
}

void logger_close(struct logger *logger)
{
	if (!logger->tick)
		return;
	event_free(logger->tick);
	log_limiter_flush(slot_path_log_limiter(logger->path), 0);
	log_settle(0);
}
