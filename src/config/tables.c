#include "config/tables.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "config/declare.h"
#include "config/ranges.h"
#include "method/names.h"
#include "nr/tbs.h"

static bool check_list(const struct reading *reading, size_t least, size_t most,
		       const char *example)
{
	if (reading->node->kind != NODE_LIST || reading->node->count < least ||
	    reading->node->count > most)
		return reading_fail(reading, "needs a list of %zu to %zu rows, as in [%s]", least,
				    most, example);
	return true;
}

/* The list's reader has just read the item's name into the start of its field. */
static bool check_name(const struct reading *reading, const char *built_in)
{
	return strcasecmp((const char *)reading->field, built_in) != 0 ||
	       reading_fail(reading, "that name is built in; choose another");
}

struct mcs_entry {
	uint8_t qm;
	double rate;
};

static bool read_mcs_entry(const struct reading *table, const struct node *node, struct mcs *mcs)
{
	const struct key keys[] = {
		{"qm", "2", AT(mcs_entry, qm), ONE_OF(2, 4, 6, 8)},
		{"rate", AT(mcs_entry, rate), NUMBER(0.001, 0.926)},
		{0},
	};
	struct mcs_entry row = {0};
	const struct reading reading = {table->document,
					table->config,
					&(struct key){"", SECTION(keys)},
					node,
					(uint8_t *)&row,
					sizeof(row),
					NULL};

	if (!section_read(&reading))
		return false;
	*mcs = (struct mcs){(uint32_t)lround(row.rate * MCS_RATE_ONE), row.qm};
	return mcs->rate || reading_fail(&reading, "has no code rate; add one, as in rate: 0.25");
}

bool tables_read_mcs(const struct reading *reading)
{
	struct own_mcs_table *own = (struct own_mcs_table *)reading->field;
	struct mcs_table *table = &own->table;

	for (size_t i = 0; i < MCS_TABLES; i++)
		if (!check_name(reading, mcs_tables[i].name))
			return false;
	if (!check_list(reading, 2, MCS_MAX, "{qm: 2, rate: 0.1}, {qm: 4, rate: 0.3}"))
		return false;
	table->name = own->name;
	table->id = MCS_TABLES + reading->config->cell.mcs_table_count - 1U;
	FOR_EACH_CHILD(node, reading->node) {
		struct mcs *mcs = &table->entry[table->count++];

		if (!read_mcs_entry(reading, node, mcs))
			return false;
		if (mcs > table->entry && mcs_efficiency(*mcs) <= mcs_efficiency(mcs[-1]))
			return document_fail(reading->document, node,
					     "carries no more than the row before it; order the "
					     "rows by qm x rate");
	}
	return true;
}

/* Reads a row such as "- 1 - - 1 -". Returns NULL, or the cause and the cure. */
static const char *parse_layout_row(const char *text, struct layout_row *row, uint8_t *units)
{
	for (*units = 0; *(text += strspn(text, " ")); text++, ++*units) {
		uint32_t cbg = (uint32_t)(*text - '1');

		if (*units == LAYOUT_MAX_UNITS)
			return "has more units than a slot has symbols; use at most 14";
		if (*text == '-')
			continue;
		if (cbg >= CBG_MAX || isdigit((unsigned char)text[1]))
			return "is not a row; write a block from 1 to 8 or a dash for each unit, "
			       "as in \"- 1 - - 1 -\"";
		if (row->cbgs >> cbg > 1)
			return "has its blocks out of order; they are sent in ascending order";
		row->cbgs |= (uint8_t)(1U << cbg);
		row->units |= (uint16_t)(1U << *units);
	}
	return row->cbgs ? NULL : "resends no block; name one, and put the row in quotes";
}

static const char *add_layout_row(struct layout_table *table, const char *text)
{
	struct layout_row row = {0};
	const struct layout_row *earlier;
	uint8_t units;
	const char *fault = parse_layout_row(text, &row, &units);

	if (fault)
		return fault;
	if (table->row_count && units != table->units)
		return "has another number of units than the rows before it; give all the same";
	earlier = layout_table_find(table, row.cbgs);
	if (earlier && earlier->cbgs == row.cbgs)
		return "resends the same blocks as an earlier row; remove one of them";
	table->units = units;
	table->cbgs = (uint8_t)MAX(table->cbgs, highest_bit(row.cbgs) + 1);
	table->rows[table->row_count++] = row;
	return NULL;
}

bool tables_read_layout(const struct reading *reading)
{
	struct layout_table *table = &((struct named_layout *)reading->field)->table;

	for (size_t i = 0; i < LAYOUT_TABLE; i++)
		if (!check_name(reading, names_of_layouts[i]))
			return false;
	if (!check_list(reading, 1, LAYOUT_MAX_ROWS, "\"- 1 - - 1 -\", \"2 - 2 3 - 3\""))
		return false;
	FOR_EACH_CHILD(node, reading->node) {
		const char *fault = add_layout_row(table, node->text);

		if (fault)
			return document_fail(reading->document, node, "%s", fault);
	}
	return true;
}

bool tables_read_layout_name(const struct reading *reading)
{
	const char *names[LAYOUT_TABLE + LAYOUT_MAX_TABLES + 1] = {0};
	size_t index = 0;

	memcpy(names, names_of_layouts, LAYOUT_TABLE * sizeof(*names));
	for (size_t i = 0; i < reading->config->cell.layout_count; i++)
		names[LAYOUT_TABLE + i] = reading->config->cell.layouts[i].name;
	return value_word(reading, "value", names, &index) && value_store(reading, (int64_t)index);
}

/* Adds the ranges in a text to a field. Returns NULL, or what is wrong with them. */
typedef const char *range_reader(const char *text, uint8_t *field);

static bool read_range(const struct reading *reading, const struct node *node, range_reader *add)
{
	const char *fault = add(node->text, reading->field);

	return !fault || document_fail(reading->document, node, "\"%.64s\" %s", node->text, fault);
}

static bool read_ranges(const struct reading *reading, range_reader *add)
{
	if (reading->node->kind != NODE_LIST)
		return read_range(reading, reading->node, add);
	FOR_EACH_CHILD(node, reading->node)
		if (!read_range(reading, node, add))
			return false;
	return true;
}

static const char *add_prbs(const char *text, uint8_t *field)
{
	return ranges_read(text, (struct prb_set *)field);
}

bool tables_read_prbs(const struct reading *reading)
{
	return read_ranges(reading, add_prbs);
}

static const char *add_cpus(const char *text, uint8_t *field)
{
	return ranges_read_cpus(text, (cpu_set_t *)field);
}

bool tables_read_cpus(const struct reading *reading)
{
	return read_ranges(reading, add_cpus);
}

const char *config_read_opaque(const char *hex, struct opaque *message)
{
	message->size = 0;
	for (; *(hex += strspn(hex, " \n")); hex += 2) {
		if (!isxdigit((unsigned char)hex[0]) || !isxdigit((unsigned char)hex[1]))
			return "is not hexadecimal; write two digits for each byte, as in \"7c 00 "
			       "1f\"";
		if (message->size == COMMON_MAX_BYTES)
			return "has more than the 372 bytes that a common channel carries; shorten "
			       "it";
		message->bytes[message->size++] =
			(uint8_t)strtoul((char[]){hex[0], hex[1], '\0'}, NULL, 16);
	}
	return message->size ? NULL : "is empty; write its bytes in hexadecimal, or leave it out";
}

bool tables_read_opaque(const struct reading *reading)
{
	const char *fault =
		config_read_opaque(reading->node->text, (struct opaque *)reading->field);

	return !fault || reading_fail(reading, "%s", fault);
}

bool tables_read_slice(const struct reading *reading)
{
	const char *names[CONFIG_MAX_SLICES + 1] = {0};
	size_t index = 0;

	if (!reading->config->cell.slice_count)
		return reading_fail(reading, "there are no slices; list them under slices");
	for (size_t i = 0; i < reading->config->cell.slice_count; i++)
		names[i] = reading->config->cell.slices[i].name;
	return value_word(reading, "slice", names, &index) &&
	       value_store(reading, (int64_t)index + 1);
}
