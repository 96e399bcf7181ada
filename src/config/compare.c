#include "config/compare.h"

#include <string.h>

#include "config/key.h"

/* The dotted key at hand: as a user would write it, and without list indices. */
struct trail {
	struct phrase path, plain;
};

static bool keys_differ(struct comparison at, const struct key *keys, const struct trail *trail,
			struct phrase *found);

static bool is_ignored(const struct comparison *at, const char *plain)
{
	for (const char *const *ignored = at->ignored; *ignored; ignored++)
		if (strcmp(*ignored, plain) == 0)
			return true;
	return false;
}

static struct comparison at_key(struct comparison at, const struct key *key)
{
	at.a = (key->in_scenario ? at.scenario_a : at.a) + key->offset;
	at.b = (key->in_scenario ? at.scenario_b : at.b) + key->offset;
	return at;
}

static struct comparison at_item(struct comparison at, const struct key *list, size_t index)
{
	at.a += index * list->item_size;
	at.b += index * list->item_size;
	if (list->scenario_item_size) {
		at.scenario_a += list->scenario_offset + index * list->scenario_item_size;
		at.scenario_b += list->scenario_offset + index * list->scenario_item_size;
	}
	return at;
}

/* NOLINTBEGIN(misc-no-recursion): as deep as the tables of keys */
static bool value_differs(struct comparison at, const struct key *key, const struct trail *trail,
			  struct phrase *found)
{
	bool is_list = key->read_item != NULL;

	if (key->keys && !is_list)
		return keys_differ(at, key->keys, trail, found);
	*found = trail->path;
	if (is_list && at.a[key->count_distance] != at.b[key->count_distance])
		return true;
	if (!key->keys)
		return memcmp(at.a, at.b, key->size) != 0;
	for (size_t i = 0; i < at.a[key->count_distance]; i++) {
		struct trail item = *trail;

		phrase_add(&item.path, ".%zu", i);
		if (keys_differ(at_item(at, key, i), key->keys, &item, found))
			return true;
	}
	return false;
}

static bool keys_differ(struct comparison at, const struct key *keys, const struct trail *trail,
			struct phrase *found)
{
	for (const struct key *key = keys; key->name; key++) {
		struct trail next = *trail;

		phrase_add(&next.path, "%s%s", *next.path.text ? "." : "", key->name);
		phrase_add(&next.plain, "%s%s", *next.plain.text ? "." : "", key->name);
		if (!is_ignored(&at, next.plain.text) &&
		    value_differs(at_key(at, key), key, &next, found))
			return true;
	}
	return false;
}
/* NOLINTEND(misc-no-recursion) */

bool compare_differ(struct comparison comparison, struct phrase *path)
{
	const struct key *section = &key_root;
	const struct trail trail = {.path = *path};

	if (*comparison.section)
		for (section = key_root.keys; strcmp(section->name, comparison.section) != 0;)
			section++;
	return keys_differ(comparison, section->keys, &trail, path);
}
