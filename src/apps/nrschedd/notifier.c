#include "apps/nrschedd/notifier.h"

#include <stdio.h>

#include "apps/nrschedd/logger.h"
#include "config/phrase.h"
#include "config/ranges.h"
#include "io/ue_json/ue_json.h"
#include "util/log.h"
#include "util/text.h"

json_t *notifier_announce_ue(const struct notifier *notifier, const char *change,
			     struct mac_ue_id ue)
{
	json_t *entry = ue_json_entry(notifier->config, ue);

	log_info("%s UE 0x%04x", change, ue.rnti);
	server_announce(notifier->server, SERVER_CHANGES, json_pack("{sO}", change, entry));
	return entry;
}

json_t *notifier_barred_json(const struct notifier *notifier)
{
	return json_pack("{ss}", "blocked_prbs",
			 ranges_write(slot_path_barred_prbs(notifier->path)).text);
}

const char *notifier_bar_prbs(const struct notifier *notifier, const struct prb_set *prbs)
{
	const struct slot_number *latest = slot_path_latest(notifier->path);
	const char *fault = slot_path_bar_prbs(notifier->path, prbs);
	json_t *item;

	if (fault)
		return fault;
	item = notifier_barred_json(notifier);
	if (latest)
		item = ue_json_merge(item, json_pack("{s{si si}}", "after", "frame", latest->frame,
						     "slot", latest->slot));
	log_info("blocked blocks: %s", ranges_write(prbs).text);
	server_announce(notifier->server, SERVER_CHANGES, item);
	return NULL;
}

static void on_event(struct event_sink *sink, const struct mac_event *event)
{
	const struct notifier *notifier = CONTAINER_OF(sink, struct notifier, events);
	bool arrived = event->kind == MAC_UE_ARRIVED;
	char request[2 * COMMON_MAX_BYTES + 1] = "";

	for (size_t i = 0; i < MIN(event->request_size, (size_t)COMMON_MAX_BYTES); i++)
		snprintf(request + 2 * i, sizeof("00"), "%02x", event->request[i]);
	server_announce(notifier->server, SERVER_EVENTS,
			json_pack("{ss si si si ss}", "event", arrived ? "ue-arrived" : "ue-lost",
				  "rnti", event->ue.rnti, "group", event->ue.ue_class, "seat",
				  event->ue.ue_index, "request", request));
	json_decref(notifier_announce_ue(notifier, arrived ? "arrived" : "lost", event->ue));
}

static const struct notifier *notifier_of(struct reload_listener *listener)
{
	return CONTAINER_OF(listener, struct notifier, reloads.changes);
}

static void on_revised(struct reload_listener *listener)
{
	logger_set_level(notifier_of(listener)->config);
	server_announce(notifier_of(listener)->server, SERVER_CHANGES,
			json_pack("{sb}", "reloaded", true));
}

/* Barring cannot fail: the revision's RRM plan has been checked against these PRBs. */
static void on_barred(struct reload_listener *listener, const struct prb_set *prbs)
{
	notifier_bar_prbs(notifier_of(listener), prbs);
}

static void on_removed(struct reload_listener *listener, struct mac_ue_id ue)
{
	json_decref(notifier_announce_ue(notifier_of(listener), "removed", ue));
}

static void on_added(struct reload_listener *listener, struct mac_ue_id ue)
{
	json_decref(notifier_announce_ue(notifier_of(listener), "added", ue));
}

static void on_finished(struct reloader_listener *listener, const struct reload_outcome *outcome,
			const char *refusal)
{
	struct server *server = notifier_of(&listener->changes)->server;
	struct phrase text;

	if (outcome) {
		log_info("reloaded: %u UEs added, %u removed", outcome->added, outcome->removed);
		cu_port_follow_config(notifier_of(&listener->changes)->cu);
		server_answer_waiting(server, json_pack("{si si}", "added", outcome->added,
							"removed", outcome->removed));
		return;
	}
	text = phrase_of("not reloaded: %s", refusal);
	text_make_printable(text.text);
	log_error("%s", text.text);
	server_answer_waiting(server, server_refusal(text.text));
}

struct notifier notifier_for(struct server *server, const struct config *config,
			     struct slot_path *path)
{
	return (struct notifier){{on_event},
				 {{on_revised, on_barred, on_removed, on_added}, on_finished},
				 server,
				 config,
				 .path = path};
}
