/*
 * The shape of an ASN.1 type: just enough to find a few marked fields in a large value, and to
 * write a value that has those fields and nothing else optional. For the files of this folder.
 */
#pragma once

#include "util/per.h"

enum {
	SHAPE_MARKS = 64 /* 0 is no mark */
};

enum shape_kind {
	SHAPE_BITS,	  /* anything of a fixed width, which is 0 for ENUMERATED {supported} */
	SHAPE_EXTENSIBLE, /* ENUMERATED with an extension marker after `size` items */
	SHAPE_SEQUENCE,
	SHAPE_CHOICE,
	SHAPE_LIST, /* of 1 to `size` times its one part */
};

struct shape {
	enum shape_kind kind;
	uint32_t size;
	const struct shape *parts, *additions;
	uint8_t part_count, addition_count;
	bool is_extensible;

	bool is_optional;
	uint8_t times;	   /* that it stands in a row in its SEQUENCE; 0 is once */
	uint8_t mark;	   /* under which it is noted */
	uint8_t only_if;   /* a mark without which nothing within it is noted */
	uint8_t picked_by; /* of a list: the mark whose value is the one item to heed, */
	uint8_t first_id;  /* counted from this */
};

/* The marks that are present, and the first value of each. */
struct shape_notes {
	uint64_t present;
	uint32_t value[SHAPE_MARKS];

	/*
	 * For a reader: sees each marked value, heeded or not, with its item of the innermost list,
	 * and says whether it may be noted.
	 */
	bool (*accepts)(struct shape_notes *notes, uint32_t mark, uint32_t value, uint32_t item);
};

static inline bool shape_has(const struct shape_notes *notes, uint32_t mark)
{
	return mark < SHAPE_MARKS && notes->present >> mark & 1;
}

static inline void shape_note(struct shape_notes *notes, uint32_t mark, uint32_t value)
{
	if (!shape_has(notes, mark))
		notes->value[mark] = value;
	notes->present |= UINT64_C(1) << mark;
}

/* A reader adds to the notes, and a writer writes them, with one item in each list. */
void shape_code(struct per *per, const struct shape *shape, struct shape_notes *notes);
