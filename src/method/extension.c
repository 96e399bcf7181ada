#include "method/extension.h"

enum {
	SECOND_DMRS_DISTANCE = 7
};

static const struct layout_table *table_of(const struct extension *extension, enum layout layout)
{
	return &extension->layout_tables[layout - LAYOUT_TABLE];
}

static uint32_t table_units(const struct layout_table *table, uint32_t units, uint32_t cbgs,
			    uint32_t resent)
{
	const struct layout_row *found = layout_table_find(table, resent);

	if (table->units != units)
		return layout_units(LAYOUT_FRONT, units, cbgs, resent);
	return found ? found->units : bit_run(0, units);
}

/* The units of a built-in layout. On half the RBGs, each CBG needs twice the units. */
static uint32_t built_in_units(enum layout layout, enum split split, uint32_t units, uint32_t cbgs,
			       uint32_t resent)
{
	uint32_t doubled = bit_run(0, MIN(2 * count_bits(resent), cbgs));

	return layout_units(layout, units, cbgs,
			    split == SPLIT_BOTH && layout != LAYOUT_SAME ? doubled : resent);
}

uint16_t extension_layout_symbols(const struct extension *extension, enum layout layout,
				  const struct tdra *tdra, uint32_t cbgs, uint32_t resent)
{
	uint32_t units = layout_unit_count(tdra, extension->unit_symbols);

	if (count_bits(resent) >= cbgs || extension->split == SPLIT_FREQUENCY)
		return tdra_symbols(tdra);
	return layout_symbols(
		tdra, extension->unit_symbols,
		layout >= LAYOUT_TABLE
			? table_units(table_of(extension, layout), units, cbgs, resent)
			: built_in_units(layout, extension->split, units, cbgs, resent));
}

uint32_t extension_row_cbgs(const struct extension *extension, uint32_t mapping, uint32_t cbgs)
{
	const struct layout_table *table = table_of(extension, extension->layout);

	if (mapping > table->row_count)
		return 0;
	return (mapping ? table->rows[mapping - 1].cbgs : UINT32_MAX) & bit_run(0, cbgs);
}

uint16_t extension_symbols(const struct extension *extension, uint32_t mapping,
			   const struct tdra *tdra, uint32_t cbgs, uint32_t resent)
{
	uint16_t all = tdra_symbols(tdra), named = (uint16_t)bits_mirror(mapping, SLOT_SYMBOLS);

	if (extension->mapping == MAPPING_FORM_BITMAP)
		return named & ~all ? 0 : named;
	if (extension->mapping != MAPPING_FORM_INDEX)
		return extension_layout_symbols(extension, extension->layout, tdra, cbgs, resent);
	if (mapping >= (uint32_t)LAYOUT_TABLE + extension->layout_table_count)
		return 0;
	return mapping ? extension_layout_symbols(extension, (enum layout)mapping, tdra, cbgs,
						  resent)
		       : all;
}

uint16_t extension_dmrs_symbols(uint16_t symbols, uint32_t additional)
{
	uint32_t first = lowest_bit(symbols), last = highest_bit(symbols);

	return (uint16_t)(1U << first |
			  (uint32_t)(additional && last >= first + SECOND_DMRS_DISTANCE) << last);
}

struct rv_code_block extension_rv_code_block(const struct extension *extension, uint32_t size_bits,
					     struct code_blocks code_blocks,
					     uint32_t sent_code_blocks, uint32_t res,
					     uint32_t layers, uint32_t qm)
{
	struct ldpc_sizes sizes =
		tbs_ldpc_sizes(size_bits, code_blocks, extension->soft_buffer_bits);

	return (struct rv_code_block){sizes.coded_bits, sizes.systematic_bits,
				      res / sent_code_blocks * layers * qm, (uint8_t)qm};
}

static uint8_t mapping_bits(const struct extension *extension)
{
	if (extension->mapping == MAPPING_FORM_INDEX)
		return (uint8_t)log2_ceil((uint32_t)LAYOUT_TABLE + extension->layout_table_count);
	if (extension->mapping == MAPPING_FORM_ROW)
		return (uint8_t)log2_ceil(table_of(extension, extension->layout)->row_count + 1U);
	return extension->mapping == MAPPING_FORM_BITMAP ? SLOT_SYMBOLS : 0;
}

static uint8_t mcs_bits(const struct extension *extension, bool fallback)
{
	uint32_t count = extension_table(extension, fallback, &(struct dci){0})->table->count;

	if (extension->table_way == TABLE_WAY_DCI_FIELD)
		count = MAX(count, (uint32_t)extension->tables[1].table->count);
	return (uint8_t)log2_ceil(count);
}

void extension_size_fields(const struct extension *extension, bool per_cbg,
			   struct dedicated_config *dedicated)
{
	struct extended_fields *downlink = &dedicated->pxsch[DOWNLINK].extended;
	struct extended_fields *uplink = &dedicated->pxsch[UPLINK].extended;

	for (size_t direction = 0; direction < DIRECTIONS; direction++)
		dedicated->pxsch[direction].extended = (struct extended_fields){
			.mcs = {mcs_bits(extension, false), mcs_bits(extension, true)},
			.table = extension->table_way == TABLE_WAY_DCI_FIELD,
			.dch = dch_channel_count(&extension->dch[direction]) > 0,
			.keeps_size = dedicated->pxsch[direction].cbgs > 0,
		};
	uplink->layers = dedicated->pxsch[UPLINK].max_layers > 1;
	uplink->second_codeword = extension->codewords > 1;
	uplink->keeps_size |= uplink->layers;
	if (!dedicated->pxsch[DOWNLINK].cbgs)
		return;
	downlink->mapping = mapping_bits(extension);
	downlink->omits_cbgs =
		extension->mapping == MAPPING_FORM_ROW || extension->resent == RESENT_FORM_NACKS;
	downlink->per_cbg = per_cbg;
}

bool extension_same_table(const struct service_table *a, const struct service_table *b)
{
	return a->table == b->table && a->sizes.rule == b->sizes.rule &&
	       a->sizes.quantum == b->sizes.quantum &&
	       (a->sizes.rule == SIZE_RULE_NONE ||
		(a->sizes.set == b->sizes.set && a->sizes.limit == b->sizes.limit));
}

static bool selects(const struct dedicated_config *dedicated, enum direction direction,
		    struct table_signal signal, const struct service_table *table)
{
	const struct extension *extension = dedicated->extension;

	if (!extension)
		return (dedicated->has_mcs_rnti || !signal.by_mcs_rnti) &&
		       dedicated_mcs_table(dedicated, direction, signal.fallback,
					   signal.by_mcs_rnti) == table->table;
	return signal.field < extension->table_count &&
	       extension_same_table(extension_table(extension, signal.fallback,
						    &(struct dci){.table = signal.field}),
				    table);
}

bool extension_signal_table(const struct dedicated_config *dedicated, enum direction direction,
			    const struct service_table *table, struct table_signal *signal)
{
	for (uint32_t way = 0; way < 4; way++) {
		bool second = way % 2;

		*signal = (struct table_signal){way / 2, second && !dedicated->extension,
						second && dedicated->extension};
		if (dedicated_search_space(dedicated, signal->fallback, false) &&
		    selects(dedicated, direction, *signal, table))
			return true;
	}
	return false;
}
