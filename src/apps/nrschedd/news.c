#include "apps/nrschedd/news.h"

#include <stdio.h>

#include "apps/nrschedd/journal.h"
#include "config/phrase.h"
#include "config/ranges.h"
#include "io/ue_json/ue_json.h"
#include "util/log.h"
#include "util/text.h"

json_t *news_of_ue(const struct news *news, const char *change, struct mac_member ue)
{
	json_t *entry = ue_json_entry(news->config, ue);

	log_info("%s UE 0x%04x", change, ue.rnti);
	server_announce(news->server, SERVER_CHANGES, json_pack("{sO}", change, entry));
	return entry;
}

json_t *news_blocked_json(const struct news *news)
{
	return json_pack("{ss}", "blocked_prbs", ranges_write(slot_path_blocked(news->path)).text);
}

const char *news_block(const struct news *news, const struct prb_set *prbs)
{
	const struct slot_number *latest = slot_path_latest(news->path);
	const char *fault = slot_path_block(news->path, prbs);
	json_t *item;

	if (fault)
		return fault;
	item = news_blocked_json(news);
	if (latest)
		item = ue_json_merge(item, json_pack("{s{si si}}", "after", "frame", latest->frame,
						     "slot", latest->slot));
	log_info("blocked blocks: %s", ranges_write(prbs).text);
	server_announce(news->server, SERVER_CHANGES, item);
	return NULL;
}

static void on_event(struct event_sink *sink, const struct mac_event *event)
{
	const struct news *news = CONTAINER_OF(sink, struct news, events);
	bool arrived = event->kind == MAC_UE_ARRIVED;
	char request[2 * COMMON_MAX_BYTES + 1] = "";

	for (size_t i = 0; i < MIN(event->request_size, (size_t)COMMON_MAX_BYTES); i++)
		snprintf(request + 2 * i, sizeof("00"), "%02x", event->request[i]);
	server_announce(news->server, SERVER_EVENTS,
			json_pack("{ss si si si ss}", "event", arrived ? "ue-arrived" : "ue-lost",
				  "rnti", event->ue.rnti, "group", event->ue.ue_class, "seat",
				  event->ue.ue_index, "request", request));
	json_decref(news_of_ue(news, arrived ? "arrived" : "lost", event->ue));
}

static const struct news *news_of(struct reload_listener *listener)
{
	return CONTAINER_OF(listener, struct news, reloads.changes);
}

static void on_revised(struct reload_listener *listener)
{
	journal_set_level(news_of(listener)->config);
	server_announce(news_of(listener)->server, SERVER_CHANGES,
			json_pack("{sb}", "reloaded", true));
}

/* The revision's plan has been checked against them. */
static void on_blocked(struct reload_listener *listener, const struct prb_set *prbs)
{
	news_block(news_of(listener), prbs);
}

static void on_removed(struct reload_listener *listener, struct mac_member ue)
{
	json_decref(news_of_ue(news_of(listener), "removed", ue));
}

static void on_added(struct reload_listener *listener, struct mac_member ue)
{
	json_decref(news_of_ue(news_of(listener), "added", ue));
}

static void on_finished(struct reloader_listener *listener, const struct reload_outcome *outcome,
			const char *refusal)
{
	struct server *server = news_of(&listener->changes)->server;
	struct phrase text;

	if (outcome) {
		log_info("reloaded: %u UEs added, %u removed", outcome->added, outcome->removed);
		server_answer_waiting(server, json_pack("{si si}", "added", outcome->added,
							"removed", outcome->removed));
		return;
	}
	text = phrase_of("not reloaded: %s", refusal);
	text_make_printable(text.text);
	log_error("%s", text.text);
	server_answer_waiting(server, server_refusal(text.text));
}

struct news news_for(struct server *server, const struct config *config, struct slot_path *path)
{
	return (struct news){{on_event},
			     {{on_revised, on_blocked, on_removed, on_added}, on_finished},
			     server,
			     config,
			     path};
}
