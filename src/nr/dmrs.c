#include "nr/dmrs.h"

#define AT(a) (1 << (a))

enum {
	TYPE_A_POSITION = 2
};

/* The DMRS symbols after the first, up to `duration`, for additional positions 1 to 3. */
struct additional_dmrs {
	uint8_t duration;
	uint16_t symbols[3];
};

static const struct additional_dmrs type_a[] = {
	{7, {0, 0, 0}},
	{9, {AT(7), AT(7), AT(7)}},
	{11, {AT(9), AT(6) | AT(9), AT(6) | AT(9)}},
	{12, {AT(9), AT(6) | AT(9), AT(5) | AT(8) | AT(11)}},
	{14, {AT(11), AT(7) | AT(11), AT(5) | AT(8) | AT(11)}},
};

static const struct additional_dmrs downlink_type_b[] = {
	{4, {0, 0, 0}},
	{7, {AT(4), AT(4), AT(4)}},
	{8, {AT(6), AT(3) | AT(6), AT(3) | AT(6)}},
	{10, {AT(7), AT(4) | AT(7), AT(4) | AT(7)}},
	{11, {AT(8), AT(4) | AT(8), AT(3) | AT(6) | AT(9)}},
	{14, {AT(9), AT(5) | AT(9), AT(3) | AT(6) | AT(9)}},
};

static const struct additional_dmrs uplink_type_b[] = {
	{4, {0, 0, 0}},
	{7, {AT(4), AT(4), AT(4)}},
	{9, {AT(6), AT(3) | AT(6), AT(3) | AT(6)}},
	{11, {AT(8), AT(4) | AT(8), AT(3) | AT(6) | AT(9)}},
	{14, {AT(10), AT(5) | AT(10), AT(3) | AT(6) | AT(9)}},
};

static uint32_t additional_symbols(const struct additional_dmrs *row, uint32_t duration,
				   uint32_t additional)
{
	while (row->duration < MIN(duration, (uint32_t)SLOT_SYMBOLS))
		row++;
	return additional ? row->symbols[additional - 1] : 0;
}

uint16_t dmrs_symbols(enum direction direction, const struct tdra *tdra, uint32_t additional)
{
	const struct additional_dmrs *type_b =
		direction == DOWNLINK ? downlink_type_b : uplink_type_b;

	/* Type A counts from the slot's start, type B from the allocation's. */
	if (tdra->mapping == MAPPING_A)
		return (uint16_t)(AT(TYPE_A_POSITION) |
				  additional_symbols(type_a, tdra_end(tdra), additional));
	return (uint16_t)((1 | additional_symbols(type_b, tdra->length, additional))
			  << tdra->start);
}

struct ports_table {
	uint8_t count;
	struct dmrs_ports rows[12];
};

/* clang-format off */
static const struct ports_table downlink_ports = {12, {
	{1, 0x1}, {1, 0x2}, {1, 0x3}, {2, 0x1}, {2, 0x2}, {2, 0x4},
	{2, 0x8}, {2, 0x3}, {2, 0xc}, {2, 0x7}, {2, 0xf}, {2, 0x5},
}};

static const struct ports_table uplink_ports[] = {
	[1] = {6, {{1, 0x1}, {1, 0x2}, {2, 0x1}, {2, 0x2}, {2, 0x4}, {2, 0x8}}},
	[2] = {4, {{1, 0x3}, {2, 0x3}, {2, 0xc}, {2, 0x5}}},
	[3] = {1, {{2, 0x7}}},
	[4] = {1, {{2, 0xf}}},
};
/* clang-format on */

static const struct ports_table *ports_table(enum direction direction, uint32_t ul_rank)
{
	return direction == DOWNLINK ? &downlink_ports : &uplink_ports[ul_rank];
}

bool dmrs_ports_decode(enum direction direction, uint32_t ul_rank, uint32_t value,
		       struct dmrs_ports *ports)
{
	const struct ports_table *table = ports_table(direction, ul_rank);

	if (value >= table->count)
		return false;
	*ports = table->rows[value];
	return true;
}

uint32_t dmrs_ports_encode(enum direction direction, struct dmrs_ports ports)
{
	const struct ports_table *table = ports_table(direction, count_bits(ports.ports));

	for (uint32_t value = table->count; value-- > 0;)
		if (table->rows[value].ports == ports.ports &&
		    table->rows[value].cdm_groups == ports.cdm_groups)
			return value;
	return table->count;
}

struct dmrs_ports dmrs_fallback_ports(const struct tdra *tdra)
{
	return (struct dmrs_ports){tdra->length <= 2 ? 1 : 2, 0x1};
}
