/* The calculations that 3GPP defines. */
#include "apps/nrschedctl/kind.h"
#include "nr/allocation.h"
#include "nr/pdcch.h"
#include "nr/tbs.h"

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
	uint32_t res = PRB_SUBCARRIERS * value[TBS_SYMBOLS];

	if (!kind_check_nr_mcs(value[TBS_TABLE], value[TBS_MCS], TBS_MCS, fault))
		return false;
	if (value[TBS_OVERHEAD] % 6 != 0)
		return kind_refuse(fault, TBS_OVERHEAD, "is not an xOverhead; use 0, 6, 12 or 18");
	if (value[TBS_DMRS] + value[TBS_OVERHEAD] >= res)
		return kind_refuse(fault, TBS_SYMBOLS,
				   "leaves no room for data; keep dmrs_re + overhead below %u",
				   res);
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

const struct kind kind_tbs = {
	.name = "tbs",
	.inputs[TBS_TABLE] = {.name = "mcs_table", 0, MCS_NR_TABLES - 1, kind_mcs_table_name},
	.inputs[TBS_MCS] = {.name = "mcs", 0, MCS_MAX - 1},
	.inputs[TBS_PRBS] = {.name = "prbs", 1, KIND_WIDEST_BWP_PRBS},
	.inputs[TBS_SYMBOLS] = {.name = "symbols", 1, SLOT_SYMBOLS},
	.inputs[TBS_DMRS] = {.name = "dmrs_re", 0, 48},
	.inputs[TBS_OVERHEAD] = {.name = "overhead", 0, 18},
	.inputs[TBS_LAYERS] = {.name = "layers", 1, 4},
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
		return kind_refuse(fault, CCE_LEVEL,
				   "is not an aggregation level; use 1, 2, 4, 8 or 16");
	if (value[CCE_LEVEL] > value[CCE_COUNT])
		return kind_refuse(fault, CCE_LEVEL,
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

const struct kind kind_cce = {
	.name = "cce",
	.inputs[CCE_RNTI] = {.name = "rnti", 1, UINT16_MAX},
	.inputs[CCE_CORESET] = {.name = "coreset_id", 0, 15},
	.inputs[CCE_COUNT] = {.name = "cces", 1, 135},
	.inputs[CCE_SLOT] = {.name = "slot", 0, 79},
	.inputs[CCE_LEVEL] = {.name = "level", 1, 16},
	.inputs[CCE_CANDIDATES] = {.name = "candidates", 1, PDCCH_MAX_CANDIDATES},
	.outputs = {"first_cces"},
	.check = check_cce,
	.print = print_cce,
};

enum vrb_input {
	VRB_START,
	VRB_SIZE,
	VRB_BUNDLE,
};

static bool check_vrb(const uint32_t *value, struct kind_fault *fault)
{
	if (count_bits(value[VRB_BUNDLE]) != 1)
		return kind_refuse(fault, VRB_BUNDLE, "is not a bundle size; use 2 or 4");
	if (value[VRB_START] + value[VRB_SIZE] > KIND_WIDEST_BWP_PRBS)
		return kind_refuse(fault, VRB_SIZE, "reaches past the widest carrier; use 1 to %u",
				   KIND_WIDEST_BWP_PRBS - value[VRB_START]);
	return true;
}

static void print_vrb(const uint32_t *value, FILE *file)
{
	struct prb_run bwp = {(uint16_t)value[VRB_START], (uint16_t)value[VRB_SIZE]};

	for (uint32_t vrb = 0; vrb < bwp.count; vrb++)
		fprintf(file, "%s%u", vrb > 0 ? " " : "", vrb_to_prb(bwp, value[VRB_BUNDLE], vrb));
}

const struct kind kind_vrb = {
	.name = "vrb",
	.inputs[VRB_START] = {.name = "bwp_start", 0, KIND_WIDEST_BWP_PRBS - 1},
	.inputs[VRB_SIZE] = {.name = "bwp_size", 1, KIND_WIDEST_BWP_PRBS},
	.inputs[VRB_BUNDLE] = {.name = "bundle", 2, 4},
	.outputs = {"prbs"},
	.check = check_vrb,
	.print = print_vrb,
};
