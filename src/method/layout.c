#include "method/layout.h"

static uint32_t same_units(uint32_t units, uint32_t cbgs, uint32_t failed)
{
	uint32_t used = 0;

	FOR_EACH_BIT(cbg, failed)
		used |= bit_run(0, div_ceil(((uint32_t)cbg + 1) * units, cbgs)) &
			~bit_run(0, (uint32_t)cbg * units / cbgs);
	return used;
}

static uint32_t scattered_units(uint32_t units, uint32_t count)
{
	uint32_t used = 0;

	for (uint32_t i = 0; i < count; i++)
		used |= 1U << ((2 * i + 1) * units / (2 * count));
	return used;
}

uint32_t layout_units(enum layout layout, uint32_t units, uint32_t cbgs, uint32_t failed)
{
	uint32_t count = div_ceil(units * count_bits(failed), cbgs);

	if (layout == LAYOUT_SAME)
		return same_units(units, cbgs, failed);
	if (layout == LAYOUT_SCATTER)
		return scattered_units(units, count);
	return bit_run(layout == LAYOUT_END ? units - count : 0, count);
}

const struct layout_row *layout_table_find(const struct layout_table *table, uint32_t failed)
{
	const struct layout_row *best = NULL;

	for (const struct layout_row *row = table->rows; row < table->rows + table->row_count;
	     row++) {
		if (row->cbgs == failed)
			return row;
		if (!(failed & ~row->cbgs) &&
		    (!best || count_bits(row->units) < count_bits(best->units)))
			best = row;
	}
	return best;
}

uint32_t layout_unit_count(const struct tdra *tdra, uint32_t unit_symbols)
{
	return MAX((tdra->length + (unit_symbols - 1) / 2) / unit_symbols, 1U);
}

uint16_t layout_symbols(const struct tdra *tdra, uint32_t unit_symbols, uint32_t units)
{
	uint32_t last = layout_unit_count(tdra, unit_symbols) - 1, symbols = 0;

	FOR_EACH_BIT(unit, units)
		symbols |= bit_run(tdra->start + (uint32_t)unit * unit_symbols,
				   unit == last ? SLOT_SYMBOLS : unit_symbols);
	return (uint16_t)symbols & tdra_symbols(tdra);
}
