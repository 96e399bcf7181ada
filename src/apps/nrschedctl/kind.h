/* The kinds of calculation. A new one is its columns, two functions and a row of `kinds`. */
#pragma once

#include <stdio.h>

#include "nr/prb.h"
#include "nr/slot.h"

enum {
	KIND_MAX_INPUTS = 16,
	KIND_MAX_OUTPUTS = 4,
	KIND_ONE = 1000, /* in thousandths */
	KIND_WIDEST_BWP_PRBS = 275,
	KIND_MOST_RES = KIND_WIDEST_BWP_PRBS * PRB_SUBCARRIERS * SLOT_SYMBOLS, /* of a layer */
};

/* How a column's cells stand for their values. */
enum kind_form {
	KIND_WHOLE,
	KIND_THOUSANDTHS,
	KIND_BITMAP, /* digit i is bit i, and a further 1 above them tells their number */
};

/* A column of values in a range, each written as a number or as its name. */
struct kind_input {
	const char *name;
	uint32_t low, high;
	const char *(*name_of)(uint32_t value); /* NULL for numbers */
	enum kind_form form;
};

/* Why inputs that are each in range cannot be used. */
struct kind_fault {
	size_t input;
	char text[160]; /* cause and cure, to follow the value: "is too ...; use ..." */
};

struct kind {
	const char *name;
	struct kind_input inputs[KIND_MAX_INPUTS + 1]; /* both lists end at a NULL name */
	const char *outputs[KIND_MAX_OUTPUTS + 1];

	/* Both take the values in the order of `inputs`. The first may be NULL. */
	bool (*check)(const uint32_t *value, struct kind_fault *fault);
	void (*print)(const uint32_t *value, FILE *file);
};

extern const struct kind *const kinds[]; /* ends with NULL */

/* In any letter case; NULL if there is none. */
const struct kind *kind_named(const char *name);

/* The rest is for the files that define kinds. */

extern const struct kind kind_tbs, kind_cce, kind_vrb;		  /* kind_nr.c */
extern const struct kind kind_service_tbs, kind_layout, kind_dch; /* kind_methods.c */
extern const struct kind kind_uci, kind_uci_cw;			  /* kind_uci.c */
extern const struct kind kind_rv_word, kind_rate_match;		  /* kind_word.c */

/* Fills the fault, and returns false. */
bool kind_refuse(struct kind_fault *fault, size_t input, const char *format, ...) PRINTF_LIKE(3);

const char *kind_mcs_table_name(uint32_t id);

/* Refuses the column `input` if one of NR's tables reserves that index. */
bool kind_check_nr_mcs(uint32_t table_id, uint32_t mcs, size_t input, struct kind_fault *fault);
