/* A picture of the resource grid in recent slots, and the forms in which it is shown. */
#pragma once

#include <jansson.h>
#include <stdio.h>

#include "nr/allocation.h"

enum {
	PICTURE_MAX_SLOTS = 40,
	PICTURE_SVG_SLOTS = 20,	 /* by default */
	PICTURE_MAX_MARKS = 128, /* in a slot */
};

/* What a resource is used for. A later use is drawn over an earlier one. */
enum use {
	USE_BARRED,
	USE_WIDEBAND,
	USE_LCH,
	USE_DCH,
	USE_PAIR,
	USE_RETRANSMISSION,
	USE_PARTIAL,
	USE_SIGNAL,
	USE_BROADCAST,
	USE_ACCESS,
	USE_URGENT,
	USE_PDCCH_PUCCH,
	USES,
};

struct use_style {
	const char *name;  /* in JSON */
	const char *label; /* in a legend */
	char letter;
	uint8_t xterm_colour;
	const char *svg_colour;
	bool is_dark; /* its letter is white in SVG */
};

extern const struct use_style picture_styles[USES];
extern const char *const picture_direction_labels[DIRECTIONS];

struct mark {
	struct prb_set prbs;
	uint16_t symbols;
	uint16_t rnti; /* 0 if it is not one UE's */
	uint8_t use;   /* enum use */
	uint8_t direction;
};

struct picture_slot {
	uint16_t frame, number;
	uint16_t symbols[DIRECTIONS]; /* those that each direction has */
	uint16_t mark_count;
	struct mark marks[PICTURE_MAX_MARKS];
};

/* It is large, and lives on the heap: free() it. */
struct picture {
	uint16_t prbs;
	uint8_t rbg_size;
	uint8_t slot_count;
	struct picture_slot slots[PICTURE_MAX_SLOTS]; /* the oldest first */
};

/* Both return NULL if memory is short, and the second also if the object is no picture. */
json_t *picture_to_json(const struct picture *picture);
struct picture *picture_from_json(json_t *object);

/* A bit for each use that the slots from `first_slot` on have. */
uint32_t picture_uses(const struct picture *picture, size_t first_slot);

/* How many slots picture_print() fits into a line. */
uint32_t picture_slots_in_columns(uint32_t columns);

/* Whether it is a terminal that has colours, and NO_COLOR does not forbid them. */
bool picture_wants_colour(FILE *file);

/* A letter for each symbol of each RBG, on its colour if that is wanted. */
void picture_print(const struct picture *picture, bool in_colour, FILE *file);

void picture_write_svg(const struct picture *picture, FILE *file);

/* Its last few slots, as wide as a phone. */
void picture_write_narrow_svg(const struct picture *picture, FILE *file);
