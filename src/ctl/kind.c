#include "ctl/kind.h"

#include <stdarg.h>
#include <strings.h>

#include "nr/pdcch.h"
#include "nr/slot.h"
#include "nr/tbs.h"

enum {
	WIDEST_BWP_PRBS = 275
};

static bool refuse(struct kind_fault *fault, size_t input, const char *format, ...) PRINTF_LIKE(3);

static bool refuse(struct kind_fault *fault, size_t input, const char *format, ...)
{
	va_list arguments;

	fault->input = input;
	va_start(arguments, format);
	vsnprintf(fault->text, sizeof(fault->text), format, arguments);
	va_end(arguments);
	return false;
}

static const char *mcs_table_name(uint32_t id)
{
	return mcs_tables[id].name;
}

enum tbs_input {
	TBS_TABLE,
	TBS_MCS,
	TBS_PRBS,
	TBS_SYMBOLS,
	TBS_DMRS,
	TBS_OVERHEAD,
	TBS_LAYERS,
};

static bool check_tbs(const uint32_t *value, struct kind_fault *fault)
{
	const struct mcs_table *table = &mcs_tables[value[TBS_TABLE]];
	uint32_t res = PRB_SUBCARRIERS * value[TBS_SYMBOLS];

	if (value[TBS_MCS] >= table->count)
		return refuse(fault, TBS_MCS, "is reserved for retransmissions in %s; use 0 to %d",
			      table->name, table->count - 1);
	if (value[TBS_OVERHEAD] % 6 != 0)
		return refuse(fault, TBS_OVERHEAD, "is not an xOverhead; use 0, 6, 12 or 18");
	if (value[TBS_DMRS] + value[TBS_OVERHEAD] >= res)
		return refuse(fault, TBS_SYMBOLS,
			      "leaves no room for data; keep dmrs_re + overhead below %u", res);
	return true;
}

static void print_tbs(const uint32_t *value, FILE *file)
{
	struct mcs mcs = mcs_tables[value[TBS_TABLE]].entry[value[TBS_MCS]];
	uint32_t res = tbs_res_per_prb(value[TBS_SYMBOLS], value[TBS_DMRS], value[TBS_OVERHEAD]);
	uint32_t size_bits = tbs_bits(mcs, res * value[TBS_PRBS], value[TBS_LAYERS]);
	struct code_blocks blocks = tbs_code_blocks(size_bits, mcs);

	fprintf(file, "%u,%d,%d", size_bits, blocks.base_graph, blocks.count);
}

static const struct kind tbs_kind = {
	.name = "tbs",
	.inputs[TBS_TABLE] = {"mcs_table", 0, MCS_NR_TABLES - 1, mcs_table_name},
	.inputs[TBS_MCS] = {"mcs", 0, MCS_MAX - 1, NULL},
	.inputs[TBS_PRBS] = {"prbs", 1, WIDEST_BWP_PRBS, NULL},
	.inputs[TBS_SYMBOLS] = {"symbols", 1, SLOT_SYMBOLS, NULL},
	.inputs[TBS_DMRS] = {"dmrs_re", 0, 48, NULL},
	.inputs[TBS_OVERHEAD] = {"overhead", 0, 18, NULL},
	.inputs[TBS_LAYERS] = {"layers", 1, 4, NULL},
	.outputs = {"tbs", "base_graph", "code_blocks"},
	.check = check_tbs,
	.print = print_tbs,
};

enum cce_input {
	CCE_RNTI,
	CCE_CORESET,
	CCE_COUNT,
	CCE_SLOT,
	CCE_LEVEL,
	CCE_CANDIDATES,
};

static bool check_cce(const uint32_t *value, struct kind_fault *fault)
{
	if (count_bits(value[CCE_LEVEL]) != 1)
		return refuse(fault, CCE_LEVEL,
			      "is not an aggregation level; use 1, 2, 4, 8 or 16");
	if (value[CCE_LEVEL] > value[CCE_COUNT])
		return refuse(fault, CCE_LEVEL,
			      "is more than the CORESET's %u CCEs; use a lower one",
			      value[CCE_COUNT]);
	return true;
}

static void print_cce(const uint32_t *value, FILE *file)
{
	uint32_t hash = pdcch_hash((uint16_t)value[CCE_RNTI], value[CCE_CORESET], value[CCE_SLOT]);

	for (uint32_t i = 0; i < value[CCE_CANDIDATES]; i++)
		fprintf(file, "%s%u", i > 0 ? " " : "",
			pdcch_first_cce(hash, value[CCE_COUNT], value[CCE_LEVEL], i,
					value[CCE_CANDIDATES]));
}

static const struct kind cce_kind = {
	.name = "cce",
	.inputs[CCE_RNTI] = {"rnti", 1, UINT16_MAX, NULL},
	.inputs[CCE_CORESET] = {"coreset_id", 0, 15, NULL},
	.inputs[CCE_COUNT] = {"cces", 1, 135, NULL},
	.inputs[CCE_SLOT] = {"slot", 0, 79, NULL},
	.inputs[CCE_LEVEL] = {"level", 1, 16, NULL},
	.inputs[CCE_CANDIDATES] = {"candidates", 1, PDCCH_MAX_CANDIDATES, NULL},
	.outputs = {"first_cces"},
	.check = check_cce,
	.print = print_cce,
};

const struct kind *const kinds[] = {&tbs_kind, &cce_kind, NULL};

const struct kind *kind_named(const char *name)
{
	for (const struct kind *const *kind = kinds; *kind; kind++)
		if (strcasecmp((*kind)->name, name) == 0)
			return *kind;
	return NULL;
}
