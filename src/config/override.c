#include "config/override.h"

#include <stdio.h>
#include <string.h>

#include "config/phrase.h"
#include "config/syntax.h"
#include "util/text.h"

enum {
	MAX_PATH_BYTES = 256
};

static bool is_index(const char *name)
{
	return !name[strspn(name, "0123456789")];
}

static struct node *add_child(struct document *document, struct node *parent, const char *name,
			      struct place place)
{
	const struct node *key;

	if (parent->kind == NODE_NULL)
		parent->kind = is_index(name) && parent->parent ? NODE_LIST : NODE_MAP;
	if (parent->kind == NODE_MAP) {
		key = document_add(document, NULL, NULL, NODE_SCALAR, name, place);
		return key ? document_add(document, parent, key, NODE_NULL, "", place) : NULL;
	}
	if (parent->kind == NODE_SCALAR)
		document_fail_at(document, place, parent,
				 "is a single value, with no %s in it; set it whole", name);
	else if (strcmp(name, phrase_of("%zu", parent->count).text) != 0)
		document_fail_at(
			document, place, parent,
			"is a list of %zu, with no item %s; count from 0, or use %zu to add one",
			parent->count, name, parent->count);
	else
		return document_add(document, parent, NULL, NODE_NULL, "", place);
	return NULL;
}

static struct node *find_or_add(struct document *document, const char *path, struct place place)
{
	struct node *node = document->root;

	while (node && *path) {
		struct node *child = document_step(node, &path);

		if (!child) {
			int size = (int)strcspn(path, ".");

			child = add_child(document, node, phrase_of("%.*s", size, path).text,
					  place);
			path += size + (path[size] == '.');
		}
		node = child;
	}
	return node;
}

static bool replace(struct document *document, struct node *node, const char *value,
		    struct place place)
{
	struct text text;
	struct text_error error;
	bool parsed;

	if (!text_decode(&text, value, strlen(value), DOCUMENT_MAX_BYTES, &error))
		return document_fail_at(document, place, node, "%s", error.cause);
	*node = (struct node){NODE_NULL,	   "", place, node->key, node->parent, node->next,
			      .older = node->older};
	parsed = syntax_parse(document, node, text.bytes, place.setting);
	text_free(&text);
	return parsed;
}

bool override_apply(struct document *document, const char *setting)
{
	struct place place = {.setting = setting};
	size_t size = strcspn(setting, "="), path_size = MIN(size, MAX_PATH_BYTES);
	char path[MAX_PATH_BYTES + 1] = "";
	struct node *node;

	while (path_size && setting[path_size - 1] == ' ')
		path_size--;
	memcpy(path, setting, path_size);
	if (!setting[size] || size > MAX_PATH_BYTES || !path_size || path[0] == '.' ||
	    path[path_size - 1] == '.' || strstr(path, ".."))
		return document_fail_at(document, place, NULL,
					"not of the form dotted.key=value, as in ues.0.count=32");
	node = find_or_add(document, path, place);
	return node && replace(document, node, setting + size + 1, place);
}
