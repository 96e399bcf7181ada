/* How a key is declared, and the readers that turn its node into a field of struct config. */
#pragma once

#include "config/document.h"

struct key;

/* One value on its way from the document into the configuration. */
struct reading {
	struct document *document;
	const struct config *config; /* complete up to this key, in the order of the tables */
	const struct key *key;
	const struct node *node;
	uint8_t *field;
	size_t field_size;
	uint8_t *scenario; /* the part of struct scenario for the list item at hand */
};

typedef bool key_reader(const struct reading *reading);

struct key {
	const char *name;     /* NULL ends a table */
	const char *fallback; /* the default as a user writes it; NULL leaves the field zero */
	size_t offset, size;
	key_reader *read;

	double min, max;
	bool takes_auto, takes_zero, is_hex;
	const int32_t *only;	    /* the allowed numbers, up to a 0; see also `takes_zero` */
	const char *const *choices; /* by value, up to a NULL */
	const struct key *keys;	    /* of a section, or of each section in a list */

	key_reader *read_item;
	size_t item_size;
	/* A list's items may each have a second part, in an array of struct scenario. */
	size_t scenario_offset, scenario_item_size;
	bool in_scenario;	  /* `offset` counts from that part */
	ptrdiff_t count_distance; /* from a list to its uint8_t count */
	size_t min_items;	  /* an empty list gets this many items of defaults */
	bool is_named; /* written as a map; an item starts with its name, by default `fallback` */
};

/* The keys of a file, in keys.c. */
extern const struct key key_root;

/* In section.c. */
key_reader section_read, section_read_list;

/* In value.c. */
key_reader value_boolean, value_integer, value_number, value_candidates, value_range, value_choice,
	value_phy_features, value_ue_features, value_name, value_address, value_pattern,
	value_mcs_table, value_service;

/* Finds the node's text among `known`, up to a NULL, or fails with a suggestion. */
bool value_word(const struct reading *reading, const char *what, const char *const *known,
		size_t *index);

/* Stores into a field of any integer or enum type. Always true. */
bool value_store(const struct reading *reading, int64_t value);

#define reading_fail(reading, ...) document_fail((reading)->document, (reading)->node, __VA_ARGS__)
