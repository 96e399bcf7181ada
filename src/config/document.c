#include "config/document.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "config/phrase.h"
#include "util/text.h"

static size_t depth_of(const struct node *node)
{
	return node ? 1 + depth_of(node->parent) : 0;
}

static bool has_room(struct document *document, const struct node *parent, struct place place)
{
	if (depth_of(parent) > DOCUMENT_MAX_DEPTH)
		return document_fail_at(document, place, NULL,
					"nested too deeply; the limit is %d levels",
					DOCUMENT_MAX_DEPTH);
	if (document->node_count == DOCUMENT_MAX_NODES)
		return document_fail_at(
			document, place, NULL,
			"too many keys and values; the limit is %d, with aliases expanded",
			DOCUMENT_MAX_NODES);
	return true;
}

static void append(struct node *parent, struct node *child)
{
	child->parent = parent;
	*(parent->last ? &parent->last->next : &parent->first) = child;
	parent->last = child;
	parent->count++;
}

struct node *document_add(struct document *document, struct node *parent, const struct node *key,
			  enum node_kind kind, const char *text, struct place place)
{
	size_t text_size = strlen(text) + 1;
	struct node *node;

	if (!has_room(document, parent, place))
		return NULL;
	node = malloc(sizeof(*node) + text_size);
	if (!node) {
		document_fail_at(document, place, NULL, "out of memory");
		return NULL;
	}
	*node = (struct node){kind, memcpy(node + 1, text, text_size), place, key,
			      .older = document->newest};
	document->newest = node;
	document->node_count++;
	if (parent)
		append(parent, node);
	return node;
}

bool document_copy(struct document *document, struct node *copy, const struct node *original)
{
	/* The text is shared, but each copy is read anew. */
	document->aliased_bytes += strlen(original->text);
	if (document->aliased_bytes > DOCUMENT_MAX_ALIASED_BYTES)
		return document_fail_at(document, copy->place, NULL,
					"aliases repeat too much text; the limit is %d bytes",
					DOCUMENT_MAX_ALIASED_BYTES);
	copy->kind = original->kind;
	copy->text = original->text;
	copy->place = original->place;
	FOR_EACH_CHILD(child, original) {
		struct node *twin =
			document_add(document, copy, child->key, child->kind, "", child->place);

		if (!twin || !document_copy(document, twin, child))
			return false;
	}
	return true;
}

void document_remove(struct node *node)
{
	struct node *parent = node->parent, *before = NULL;

	for (struct node *child = parent->first; child != node; child = child->next)
		before = child;
	*(before ? &before->next : &parent->first) = node->next;
	if (parent->last == node)
		parent->last = before;
	parent->count--;
}

void document_free(struct document *document)
{
	while (document->newest) {
		struct node *node = document->newest;

		document->newest = node->older;
		free(node);
	}
}

struct node *document_entry(const struct node *map, const char *key)
{
	FOR_EACH_CHILD(entry, map) {
		if (entry->key && strcasecmp(entry->key->text, key) == 0)
			return entry;
	}
	return NULL;
}

static struct node *step_into_list(const struct node *list, const char **path)
{
	char *end;
	size_t index = strtoul(*path, &end, 10);
	struct node *item = list->first;

	if (!isdigit((unsigned char)**path) || (*end && *end != '.') || index >= list->count)
		return NULL;
	while (index--)
		item = item->next;
	*path = end;
	return item;
}

/* A service's name may hold dots, so the longest key that fits wins. */
static struct node *step_into_map(const struct node *map, const char **path)
{
	struct node *best = NULL;
	size_t best_size = 0;

	FOR_EACH_CHILD(entry, map) {
		size_t size = strlen(entry->key->text);

		if (size > best_size && strncasecmp(*path, entry->key->text, size) == 0 &&
		    (!(*path)[size] || (*path)[size] == '.')) {
			best = entry;
			best_size = size;
		}
	}
	*path += best_size;
	return best;
}

struct node *document_step(const struct node *node, const char **path)
{
	struct node *child =
		node->kind == NODE_LIST ? step_into_list(node, path) : step_into_map(node, path);

	if (child && **path == '.')
		(*path)++;
	return child;
}

/* Follows a dotted key as far as it is written, and leaves the rest in `path`. */
static const struct node *find_nearest(const struct document *document, const char **path)
{
	const struct node *nearest = document->root, *child;

	while ((child = document_step(nearest, path)))
		nearest = child;
	return nearest;
}

const struct node *document_find(const struct document *document, const char *path)
{
	const struct node *nearest = find_nearest(document, &path);

	return *path ? NULL : nearest;
}

static void add_path(struct phrase *path, const struct node *node)
{
	size_t index = 0;

	if (!node || !node->parent)
		return;
	add_path(path, node->parent);
	if (node->parent->parent)
		phrase_add(path, ".");
	if (node->key) {
		phrase_add(path, "%.64s", node->key->text);
		return;
	}
	for (const struct node *item = node->parent->first; item != node; item = item->next)
		index++;
	phrase_add(path, "%zu", index);
}

__attribute__((format(printf, 4, 0))) static void report(struct document *document,
							 struct place place, const char *path,
							 const char *format, va_list arguments)
{
	struct phrase message = {0};

	if (place.setting)
		phrase_add(&message, "--set %.128s", place.setting);
	else
		phrase_add(&message, "%.256s", document->name);
	if (!place.setting && place.line)
		phrase_add(&message, ":%zu", place.line);
	if (!place.setting && place.column)
		phrase_add(&message, ":%zu", place.column);
	phrase_add(&message, ": %s%s", path, *path ? ": " : "");
	phrase_add_formatted(&message, format, arguments);
	text_make_printable(message.text);
	memcpy(document->error->text, message.text, sizeof(message.text));
}

bool document_fail_at(struct document *document, struct place place, const struct node *node,
		      const char *format, ...)
{
	struct phrase path = {0};
	va_list arguments;

	add_path(&path, node);
	va_start(arguments, format);
	report(document, place, path.text, format, arguments);
	va_end(arguments);
	return false;
}

bool document_blame(struct document *document, const char *path, const char *format, ...)
{
	const char *rest = path;
	const struct node *nearest = find_nearest(document, &rest);
	struct place place;
	va_list arguments;

	place = nearest->kind != NODE_SCALAR && nearest->key ? nearest->key->place : nearest->place;
	va_start(arguments, format);
	report(document, place, path, format, arguments);
	va_end(arguments);
	return false;
}
