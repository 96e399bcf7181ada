/* The resource elements of UCI on a PUSCH: of one codeword in NR, and of two. */
#include "apps/nrschedctl/kind.h"
#include "method/names.h"
#include "method/uci_cw.h"
#include "nr/bits.h"
#include "nr/slot.h"
#include "nr/tbs.h"

enum {
	MOST_LAYERS = 4,
	MOST_CODEWORD_BITS = 1 << 21, /* more than NR's largest TB has */
};

_Static_assert((int)KIND_ONE == (int)UCI_BETA_ONE, "a column holds an offset as it is used");

enum nr_input {
	NR_TABLE,
	NR_MCS,
	NR_PRBS,
	NR_SYMBOLS,
	NR_DMRS,
	NR_LAYERS,
	NR_ACK_BITS,
	NR_CSI_BITS,
	NR_ACK_BETA,
	NR_CSI_BETA,
	NR_ALPHA,
};

static bool check_uci(const uint32_t *value, struct kind_fault *fault)
{
	uint32_t symbols = bit_run(0, value[NR_SYMBOLS]);

	if (!kind_check_nr_mcs(value[NR_TABLE], value[NR_MCS], NR_MCS, fault))
		return false;
	if (value[NR_DMRS] & ~symbols)
		return kind_refuse(fault, NR_DMRS,
				   "has DMRS in symbol %u, past the PUSCH; use symbols 0 to %u",
				   highest_bit(value[NR_DMRS]), value[NR_SYMBOLS] - 1);
	if (value[NR_DMRS] == symbols)
		return kind_refuse(fault, NR_DMRS, "leaves no symbol for data; clear a bit");
	if (!uci_is_alpha((double)value[NR_ALPHA] / KIND_ONE))
		return kind_refuse(fault, NR_ALPHA, "is not one of NR's; use 0.5, 0.65, 0.8 or 1");
	return true;
}

static uint32_t code_block_bits(const uint32_t *value)
{
	struct mcs mcs = mcs_tables[value[NR_TABLE]].entry[value[NR_MCS]];
	uint32_t res =
		tbs_res_per_prb(value[NR_SYMBOLS], PRB_SUBCARRIERS * count_bits(value[NR_DMRS]), 0);
	uint32_t size_bits = tbs_bits(mcs, res * value[NR_PRBS], value[NR_LAYERS]);
	struct code_blocks blocks = tbs_code_blocks(size_bits, mcs);

	return blocks.count * tbs_ldpc_sizes(size_bits, blocks, 0).input_bits;
}

static void print_uci(const uint32_t *value, FILE *file)
{
	const struct uci_pusch pusch = {
		.prbs = value[NR_PRBS],
		.symbols = (uint16_t)bit_run(0, value[NR_SYMBOLS]),
		.dmrs_symbols = (uint16_t)value[NR_DMRS],
		.code_block_bits = code_block_bits(value),
		.alpha_x100 = (uint8_t)(100 * value[NR_ALPHA] / KIND_ONE),
	};
	const struct uci_load load = {
		.bits = {(uint16_t)value[NR_ACK_BITS], (uint16_t)value[NR_CSI_BITS]},
		.beta = {value[NR_ACK_BETA], value[NR_CSI_BETA]},
	};
	struct uci_res taken = uci_pusch_res(&pusch, &load);

	fprintf(file, "%u,%u", taken.res[UCI_ACK], taken.res[UCI_CSI_1]);
}

const struct kind kind_uci = {
	.name = "uci",
	.inputs[NR_TABLE] = {.name = "mcs_table", 0, MCS_NR_TABLES - 1, kind_mcs_table_name},
	.inputs[NR_MCS] = {.name = "mcs", 0, MCS_MAX - 1},
	.inputs[NR_PRBS] = {.name = "prbs", 1, KIND_WIDEST_BWP_PRBS},
	.inputs[NR_SYMBOLS] = {.name = "symbols", 2, SLOT_SYMBOLS},
	.inputs[NR_DMRS] = {.name = "dmrs_mask", 1, SLOT_ALL_SYMBOLS},
	.inputs[NR_LAYERS] = {.name = "layers", 1, MOST_LAYERS},
	.inputs[NR_ACK_BITS] = {.name = "ack_bits", 0, BITS_MAX},
	.inputs[NR_CSI_BITS] = {.name = "csi1_bits", 0, BITS_MAX},
	.inputs[NR_ACK_BETA] = {.name = "beta_ack",
				KIND_ONE,
				126 * KIND_ONE,
				.form = KIND_THOUSANDTHS},
	.inputs[NR_CSI_BETA] = {.name = "beta_csi1",
				KIND_ONE,
				20 * KIND_ONE,
				.form = KIND_THOUSANDTHS},
	.inputs[NR_ALPHA] = {.name = "alpha", KIND_ONE / 2, KIND_ONE, .form = KIND_THOUSANDTHS},
	.outputs = {"ack_re", "csi1_re"},
	.check = check_uci,
	.print = print_uci,
};

/* From CW_K on, the second codeword's column follows the first one's. */
enum cw_input {
	CW_METHOD,
	CW_BITS,
	CW_BETA,
	CW_FACTOR,
	CW_K,
	CW_RES = CW_K + 2,
	CW_LAYERS = CW_RES + 2,
	CW_NOW = CW_LAYERS + 2,
};

static const char *method_name(uint32_t method)
{
	return names_of_uci_methods[method];
}

static bool check_cw(const uint32_t *value, struct kind_fault *fault)
{
	uint32_t layers = value[CW_NOW] + value[CW_NOW + 1];

	if (layers < 1 || layers > MOST_LAYERS)
		return kind_refuse(fault, CW_NOW + 1,
				   "makes %u layers with now0; keep their sum from 1 to %d", layers,
				   MOST_LAYERS);
	return true;
}

static struct uci_codeword codeword_of(const uint32_t *value, size_t index)
{
	return (struct uci_codeword){
		.bits = value[CW_K + index],
		.res = value[CW_RES + index],
		.layers = (uint8_t)value[CW_LAYERS + index],
		.layers_now = (uint8_t)value[CW_NOW + index],
	};
}

static void print_cw(const uint32_t *value, FILE *file)
{
	const struct uci_codeword codewords[2] = {codeword_of(value, 0), codeword_of(value, 1)};
	uint64_t factor = (uint64_t)value[CW_FACTOR] * UCI_CW_ONE * UCI_CW_ONE / KIND_ONE;

	fprintf(file, "%u",
		uci_cw_res_per_layer(value[CW_METHOD], codewords, value[CW_BITS], value[CW_BETA],
				     factor));
}

const struct kind kind_uci_cw = {
	.name = "uci-cw",
	.inputs[CW_METHOD] = {.name = "method", 0, UCI_METHOD_LAYER_WEIGHTED, method_name},
	.inputs[CW_BITS] = {.name = "bits", 0, 2 * BITS_MAX},
	.inputs[CW_BETA] = {.name = "beta", KIND_ONE, 126 * KIND_ONE, .form = KIND_THOUSANDTHS},
	.inputs[CW_FACTOR] = {.name = "factor", 1, 30 * KIND_ONE, .form = KIND_THOUSANDTHS},
	.inputs[CW_K] = {.name = "k0", 1, MOST_CODEWORD_BITS},
	.inputs[CW_K + 1] = {.name = "k1", 1, MOST_CODEWORD_BITS},
	.inputs[CW_RES] = {.name = "re0", 1, KIND_MOST_RES},
	.inputs[CW_RES + 1] = {.name = "re1", 1, KIND_MOST_RES},
	.inputs[CW_LAYERS] = {.name = "layers0", 1, MOST_LAYERS},
	.inputs[CW_LAYERS + 1] = {.name = "layers1", 1, MOST_LAYERS},
	.inputs[CW_NOW] = {.name = "now0", 0, MOST_LAYERS},
	.inputs[CW_NOW + 1] = {.name = "now1", 0, MOST_LAYERS},
	.outputs = {"res_per_layer"},
	.check = check_cw,
	.print = print_cw,
};
