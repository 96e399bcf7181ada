/* A YAML document as a tree that remembers where each part was written, for the error messages. */
#pragma once

#include "config/config.h"

enum {
	DOCUMENT_MAX_BYTES = 1 << 20,
	DOCUMENT_MAX_DEPTH = 16,
	DOCUMENT_MAX_NODES = 1 << 16,	      /* keys and values, with aliases expanded */
	DOCUMENT_MAX_ALIASED_BYTES = 4 << 20, /* of the values that aliases stand for */
};

enum node_kind {
	NODE_NULL, /* `null`, `~`, or nothing at all */
	NODE_SCALAR,
	NODE_LIST,
	NODE_MAP,
};

struct place {
	const char *setting; /* a --set, or NULL for the file */
	size_t line, column; /* from 1; 0 if unknown */
};

struct node {
	enum node_kind kind;
	const char *text; /* empty in a list or map */
	struct place place;
	const struct node *key; /* of a map's entry */
	struct node *parent, *next;
	struct node *first, *last;
	size_t count;
	struct node *older; /* the chain by which the document frees its nodes */
};

struct document {
	const char *name;
	struct config_error *error;
	struct node *root;
	struct node *newest;
	size_t node_count, aliased_bytes;
};

#define FOR_EACH_CHILD(child, parent) \
	for (struct node * (child) = (parent)->first; (child); (child) = (child)->next)

/* Appends a node to `parent`, if there is one. Reports a passed limit and returns NULL. */
struct node *document_add(struct document *document, struct node *parent, const struct node *key,
			  enum node_kind kind, const char *text, struct place place);
bool document_copy(struct document *document, struct node *copy, const struct node *original);
void document_remove(struct node *node);
void document_free(struct document *document);

/* In any letter case; NULL if there is none. */
struct node *document_entry(const struct node *map, const char *key);

/* The child that the start of a dotted path names, or NULL. Moves `path` past that name. */
struct node *document_step(const struct node *node, const char **path);

/* The node of a dotted key; NULL if it is not written. */
const struct node *document_find(const struct document *document, const char *path);

/* These fill the error and return false. The first takes a NULL node for a fault of no key. */
bool document_fail_at(struct document *document, struct place place, const struct node *node,
		      const char *format, ...) PRINTF_LIKE(4);
#define document_fail(document, node, ...) \
	document_fail_at(document, (node)->place, node, __VA_ARGS__)

/* For a dotted key that may have its default: the place is then its nearest ancestor's. */
bool document_blame(struct document *document, const char *path, const char *format, ...)
	PRINTF_LIKE(3);
