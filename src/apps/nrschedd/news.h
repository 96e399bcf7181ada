/* What the control socket's watchers hear, from its own commands, the MAC and reloads. */
#pragma once

#include "apps/nrschedd/reloader.h"
#include "apps/nrschedd/server.h"
#include "io/slot_path.h"

struct news {
	struct event_sink events;
	struct reloader_listener reloads;
	struct server *server;
	const struct config *config;
	struct slot_path *path;
};

struct news news_for(struct server *server, const struct config *config, struct slot_path *path);

/*
 * Watchers hear before the next slot is scheduled, so a PHY among them is never surprised.
 * Returns the UE's entry.
 */
json_t *news_of_ue(const struct news *news, const char *change, struct mac_member ue);

/* Keeps these blocks clear, and says so. Returns NULL, or why it cannot. */
const char *news_block(const struct news *news, const struct prb_set *prbs);
json_t *news_blocked_json(const struct news *news);
