/*
 * Partial retransmission: where in the slot the retransmitted CBGs go, and so which symbols they
 * leave free. A unit is a few adjacent symbols. In masks, bit i is CBG i or unit i.
 */
#pragma once

#include "nr/allocation.h"

enum {
	LAYOUT_MAX_UNITS = SLOT_SYMBOLS,
	LAYOUT_MAX_TABLES = 4,
	LAYOUT_MAX_ROWS = 64,
};

enum layout {
	LAYOUT_AUTO,
	LAYOUT_FRONT,	/* next to the first DMRS */
	LAYOUT_END,	/* leaves the early symbols to traffic that waits already */
	LAYOUT_SAME,	/* the units of the first transmission */
	LAYOUT_SCATTER, /* the shortest wait for a free unit */
	LAYOUT_TABLE,	/* the first of a user's tables; the others count on */
};

struct layout_row {
	uint8_t cbgs;
	uint16_t units;
};

struct layout_table {
	uint8_t units, cbgs; /* their number, and the highest CBG that a row names */
	uint8_t row_count;
	struct layout_row rows[LAYOUT_MAX_ROWS];
};

/* The units, of `units`, that a built-in layout gives the `failed` ones of `cbgs` CBGs. */
uint32_t layout_units(enum layout layout, uint32_t units, uint32_t cbgs, uint32_t failed);

/* The row with the fewest units among those that resend all of `failed`; NULL if there is none. */
const struct layout_row *layout_table_find(const struct layout_table *table, uint32_t failed);

/* How many units the symbols of a TDRA make. The last gets the symbols that are left over. */
uint32_t layout_unit_count(const struct tdra *tdra, uint32_t unit_symbols);

/* The symbols of a mask of those units. */
uint16_t layout_symbols(const struct tdra *tdra, uint32_t unit_symbols, uint32_t units);
