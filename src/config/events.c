#include "config/events.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "config/phrase.h"
#include "rrm/rrm.h"

/* The keys that an event may change, without the index of the UE class. */
static const char *const paths[CHANGE_KINDS] = {
	[CHANGE_SPEED] = "ues.channel.speed_kmh",
	[CHANGE_SNR] = "ues.channel.snr_db",
	[CHANGE_COUNT] = "ues.count",
	[CHANGE_BARRED_PRBS] = "scheduler.blocked_prbs",
};

static const struct key *key_at(const char *path)
{
	const struct key *key = &key_root;

	for (size_t size; (size = strcspn(path, ".")); path += size + (path[size] == '.')) {
		key = key->keys;
		while (strncmp(key->name, path, size) != 0 || key->name[size])
			key++;
	}
	return key;
}

/* Finds the kind and the UE class of a dotted key. Returns its declaration, or NULL on a fault. */
static const struct key *identify(const struct reading *reading, const char *path,
				  struct change *change)
{
	bool has_class = strncasecmp(path, "ues.", 4) == 0 && isdigit((unsigned char)path[4]);
	char *rest = NULL;
	unsigned long class_index = has_class ? strtoul(path + 4, &rest, 10) : 0;
	struct phrase plain = has_class ? phrase_of("ues%s", rest) : phrase_of("%s", path);

	if (has_class && class_index >= reading->config->cell.ue_class_count) {
		reading_fail(reading, "there is no such group; ues has %u, counted from 0",
			     reading->config->cell.ue_class_count);
		return NULL;
	}
	change->ue_class = (uint8_t)class_index;
	for (change->kind = 0; change->kind < CHANGE_KINDS; change->kind++)
		if (strcasecmp(plain.text, paths[change->kind]) == 0 &&
		    has_class == (change->kind != CHANGE_BARRED_PRBS))
			return key_at(paths[change->kind]);
	reading_fail(reading,
		     "an event cannot change this; use ues.N.count, ues.N.channel.speed_kmh, "
		     "ues.N.channel.snr_db or scheduler.blocked_prbs");
	return NULL;
}

static bool read_change(const struct reading *set, const char *path, const struct node *node)
{
	struct event_config *event = (struct event_config *)set->field;
	struct reading reading = *set;
	struct change *change;

	reading.node = node;
	if (event->change_count == CONFIG_MAX_CHANGES)
		return reading_fail(&reading,
				    "an event can change %d keys; add another at the same time",
				    CONFIG_MAX_CHANGES);
	change = &event->changes[event->change_count++];
	reading.key = identify(&reading, path, change);
	if (!reading.key)
		return false;
	for (const struct change *earlier = event->changes; earlier < change; earlier++)
		if (earlier->kind == change->kind && earlier->ue_class == change->ue_class)
			return reading_fail(&reading,
					    "repeats a key of this event; keep one of them");
	reading.field = (uint8_t *)&change->to;
	reading.field_size = reading.key->size;
	return reading.key->read(&reading);
}

/* Keys may be dotted, nested, or partly both. */
static bool read_map(const struct reading *set, const char *prefix, const struct node *map)
{
	FOR_EACH_CHILD(entry, map) {
		struct phrase path =
			phrase_of("%s%s%s", prefix, *prefix ? "." : "", entry->key->text);

		if (!(entry->kind == NODE_MAP ? read_map : read_change)(set, path.text, entry))
			return false;
	}
	return true;
}

bool events_read_changes(const struct reading *reading)
{
	if (reading->node->kind != NODE_MAP)
		return reading_fail(reading, "needs keys, as in {ues.0.channel.speed_kmh: 120}");
	return read_map(reading, "", reading->node);
}

static bool check_time(struct document *document, const struct config *config, size_t index)
{
	const struct event_config *event = &config->scenario.events[index];
	struct phrase path = phrase_of("events.%zu.at_s", index);

	if (!document_find(document, path.text) || !event->change_count)
		return document_blame(document, phrase_of("events.%zu", index).text,
				      "needs a time and a change, as in {at_s: 2, set: "
				      "{ues.0.count: 4}}");
	if (index > 0 && event->at_s < event[-1].at_s)
		return document_blame(document, path.text,
				      "%g is before the event above it; list them in order of time",
				      event->at_s);
	return true;
}

/* `counts` holds each class's number of UEs before the event, and is updated. */
static bool check_changes(struct document *document, const struct config *config, size_t index,
			  uint16_t counts[CONFIG_MAX_UE_CLASSES])
{
	const struct event_config *event = &config->scenario.events[index];
	struct phrase path = phrase_of("events.%zu.set", index);
	uint32_t ues = 0;

	for (size_t i = 0; i < event->change_count; i++) {
		const struct change *change = &event->changes[i];
		const char *fault = NULL;

		if (change->kind == CHANGE_BARRED_PRBS)
			fault = rrm_check_barred_ues(&config->cell, &change->to.barred_prbs);
		if (change->kind == CHANGE_COUNT)
			counts[change->ue_class] = change->to.count;
		if (counts[change->ue_class] > 1 &&
		    rrm_class_is_single(&config->cell.ue_classes[change->ue_class]))
			fault = "the group states one UE's SR or CSI resource; use a count of 0 or "
				"1";
		if (fault)
			return document_blame(document, path.text, "%s", fault);
	}
	for (size_t class_index = 0; class_index < config->cell.ue_class_count; class_index++)
		ues += counts[class_index];
	if (ues > CONFIG_MAX_UES)
		return document_blame(document, path.text,
				      "this makes %u UEs in the cell; use at most %d", ues,
				      CONFIG_MAX_UES);
	return ues <= config->cell.rrm->ue_capacity ||
	       document_blame(document, path.text,
			      "this makes %u UEs, and the cell is planned for %u; raise "
			      "cell.spare_ues to %u",
			      ues, config->cell.rrm->ue_capacity,
			      config->cell.carrier.spare_ues + ues - config->cell.rrm->ue_capacity);
}

bool events_check(struct document *document, const struct config *config)
{
	uint16_t counts[CONFIG_MAX_UE_CLASSES] = {0};

	for (size_t class_index = 0; class_index < config->cell.ue_class_count; class_index++)
		counts[class_index] = config->cell.ue_classes[class_index].count;
	for (size_t i = 0; i < config->scenario.event_count; i++)
		if (!check_time(document, config, i) || !check_changes(document, config, i, counts))
			return false;
	return true;
}
