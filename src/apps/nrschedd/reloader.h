/* Reads the file again in a thread of its own, and applies it between two slots. */
#pragma once

#include <event2/event.h>

#include "reload/reload.h"

struct reloader;

/* Its owner embeds it. */
struct reloader_listener {
	struct reload_listener changes;

	/* Either `outcome` or `refusal` is NULL. */
	void (*finished)(struct reloader_listener *listener, const struct reload_outcome *outcome,
			 const char *refusal);
};

/* The thread inherits the caller's cores and priority. NULL, with errno set. */
struct reloader *reloader_create(struct event_base *loop, struct config *config,
				 struct config_source source, struct mac *mac,
				 struct reloader_listener *listener);
void reloader_destroy(struct reloader *reloader);

/* A reading that is under way may have missed the latest edit, so it is begun anew. */
void reloader_start(struct reloader *reloader);
