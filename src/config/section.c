/* Walks the tables of keys and the document together. */
#include <assert.h>
#include <string.h>
#include <strings.h>

#include "config/key.h"
#include "config/phrase.h"

enum {
	MAX_KEYS = 64 /* of one table */
};

static const struct key *find_key(const struct key *table, const char *name)
{
	for (const struct key *key = table; key->name; key++) {
		if (strcasecmp(key->name, name) == 0)
			return key;
	}
	return NULL;
}

/* The dotted path of the first section below `table` that has such a key, or nothing. */
static struct phrase find_home(const struct key *table, const char *name)
{
	for (const struct key *key = table; key->name; key++) {
		const char *item = key->is_named ? ".NAME" : key->read_item ? ".N" : "";
		struct phrase below;

		if (!key->keys)
			continue;
		if (find_key(key->keys, name))
			return phrase_of("%s%s", key->name, item);
		below = find_home(key->keys, name);
		if (*below.text)
			return phrase_of("%s%s.%s", key->name, item, below.text);
	}
	return (struct phrase){0};
}

static struct phrase cure_for_key(const struct key *table, const char *typed)
{
	struct phrase home = find_home(key_root.keys, typed);
	const char *names[MAX_KEYS];
	size_t count = 0;

	if (strchr(typed, ':') || strchr(typed, '='))
		return phrase_of("put a colon and a space between a key and its value");
	if (strchr(typed, '.'))
		return phrase_of("only --set takes dots; nest the keys instead");
	if (find_key(key_root.keys, typed))
		return phrase_of("it belongs at the top level, so check the indentation");
	if (*home.text)
		return phrase_of("it belongs under %s, so check the indentation", home.text);
	for (; table[count].name; count++) {
		assert(count < MAX_KEYS);
		names[count] = table[count].name;
	}
	return phrase_cure(typed, names, count);
}

static bool check_keys(const struct reading *section)
{
	const struct key *table = section->key->keys;

	if (section->node->kind != NODE_MAP && section->node->kind != NODE_NULL)
		return reading_fail(section, "needs keys, not %s; write them as in {%s: %s}",
				    section->node->kind == NODE_LIST ? "a list" : "a single value",
				    table->name, table->fallback ? table->fallback : "...");
	FOR_EACH_CHILD(entry, section->node) {
		if (!find_key(table, entry->key->text))
			return document_fail_at(section->document, entry->key->place, entry,
						"unknown key; %s",
						cure_for_key(table, entry->key->text).text);
	}
	return true;
}

static bool read_key(const struct reading *section, const struct key *key)
{
	const struct node *given = document_entry(section->node, key->name);
	struct node fallback = {NODE_NULL, .text = ""};
	struct reading reading = *section;
	bool is_container = key->keys || key->read_item;

	reading.key = key;
	reading.node = given;
	reading.field = (key->in_scenario ? section->scenario : section->field) + key->offset;
	reading.field_size = key->size;
	if (given && given->kind != NODE_NULL)
		return key->read(&reading);
	if (given && !*given->text && !is_container)
		return reading_fail(&reading, "has no value; give one, or null for the default");
	if (!is_container && !key->fallback)
		return true;
	if (!is_container)
		fallback = (struct node){NODE_SCALAR, .text = key->fallback};
	reading.node = &fallback;
	return key->read(&reading);
}

bool section_read(const struct reading *section)
{
	if (!check_keys(section))
		return false;
	for (const struct key *key = section->key->keys; key->name; key++) {
		if (!read_key(section, key))
			return false;
	}
	return true;
}

static bool read_item(const struct reading *list, const struct node *node)
{
	const struct key *key = list->key;
	uint8_t *count = list->field + key->count_distance;
	struct reading item = *list;

	item.node = node;
	item.field += *count * key->item_size;
	item.field_size = key->item_size;
	if (key->scenario_item_size)
		item.scenario += key->scenario_offset + *count * key->scenario_item_size;
	++*count;
	if (key->is_named) {
		struct node name = *node; /* so that an error has the entry's dotted key */
		struct reading naming = item;

		name.kind = NODE_SCALAR;
		name.text = node->key ? node->key->text : key->fallback;
		name.place = node->key ? node->key->place : node->place;
		naming.node = &name;
		if (!value_name(&naming))
			return false;
	}
	return key->read_item(&item);
}

bool section_read_list(const struct reading *list)
{
	static const struct node defaults = {NODE_NULL, .text = ""};
	const struct key *key = list->key;
	const struct node *node = list->node;
	size_t capacity = key->size / key->item_size;

	if (node->kind != NODE_NULL && key->is_named && node->kind != NODE_MAP)
		return reading_fail(list, "needs a name for each entry; write it as in {%s: {...}}",
				    key->fallback);
	if (node->kind != NODE_NULL && !key->is_named && node->kind != NODE_LIST)
		return reading_fail(list,
				    "needs a list; start each item with a dash, or use [...]");
	if (node->count > capacity)
		return reading_fail(list, "%zu entries are too many; use at most %zu", node->count,
				    capacity);
	FOR_EACH_CHILD(item, node) {
		if (!read_item(list, item))
			return false;
	}
	for (size_t i = node->count; i < key->min_items; i++) {
		if (!read_item(list, &defaults))
			return false;
	}
	return true;
}
