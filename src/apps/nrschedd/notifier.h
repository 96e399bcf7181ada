/* Notifies the control socket's watchers of changes by commands, the MAC and reloads. */
#pragma once

#include "apps/nrschedd/cu_port.h"
#include "apps/nrschedd/reloader.h"
#include "apps/nrschedd/server.h"
#include "io/slot_path/slot_path.h"

struct notifier {
	struct event_sink events;
	struct reloader_listener reloads;
	struct server *server;
	const struct config *config;
	struct slot_path *path;
	struct cu_port *cu; /* NULL unless the cell is a DU */
};

struct notifier notifier_for(struct server *server, const struct config *config,
			     struct slot_path *path);

/*
 * Announces a UE's change, and returns its entry. Watchers get it before the next slot is
 * scheduled, so a PHY among them knows every UE in its requests.
 */
json_t *notifier_announce_ue(const struct notifier *notifier, const char *change,
			     struct mac_ue_id ue);

/* Bars these PRBs, and announces that. Returns NULL, or why it cannot. */
const char *notifier_bar_prbs(const struct notifier *notifier, const struct prb_set *prbs);
json_t *notifier_barred_json(const struct notifier *notifier);
