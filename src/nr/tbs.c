#include "nr/tbs.h"

enum {
	SMALL_TB_BITS = 3824,
	CRC_BITS = 24,
	SMALL_CRC_BITS = 16,
	GRAPH_1_BITS = 8448, /* the largest code block of each base graph */
	GRAPH_2_BITS = 3840,
};

/* TS 38.214 table 5.1.3.2-1 */
static const uint16_t small_sizes[] = {
	24,   32,   40,	  48,	56,   64,   72,	  80,	88,   96,   104,  112,	120,  128,
	136,  144,  152,  160,	168,  176,  184,  192,	208,  224,  240,  256,	272,  288,
	304,  320,  336,  352,	368,  384,  408,  432,	456,  480,  504,  528,	552,  576,
	608,  640,  672,  704,	736,  768,  808,  848,	888,  928,  984,  1032, 1064, 1128,
	1160, 1192, 1224, 1256, 1288, 1320, 1352, 1416, 1480, 1544, 1608, 1672, 1736, 1800,
	1864, 1928, 2024, 2088, 2152, 2216, 2280, 2408, 2472, 2536, 2600, 2664, 2728, 2792,
	2856, 2976, 3104, 3240, 3368, 3496, 3624, 3752, 3824,
};

/* TS 38.214 5.1.3.2, step 3. */
static uint32_t small_size(uint32_t info_bits)
{
	uint32_t shift = info_bits < 1024 ? 3 : highest_bit(info_bits) - 6;
	uint32_t quantized = info_bits >> shift << shift;
	size_t low = 0, high = COUNT_OF(small_sizes) - 1;

	while (low < high) {
		size_t middle = (low + high) / 2;

		if (small_sizes[middle] < quantized)
			low = middle + 1;
		else
			high = middle;
	}
	return small_sizes[low];
}

/* TS 38.214 5.1.3.2, step 4. The fraction dropped from `info_bits` cannot change the rounding. */
static uint32_t large_size(uint32_t info_bits, struct mcs mcs)
{
	uint32_t shift = highest_bit(info_bits - CRC_BITS) - 5;
	uint32_t rounded = (info_bits - CRC_BITS + (1U << shift) / 2) >> shift << shift;
	uint32_t bits = MAX(rounded, (uint32_t)GRAPH_2_BITS) + CRC_BITS;
	uint32_t code_blocks = 1;

	if (mcs.rate <= MCS_RATE_ONE / 4)
		code_blocks = div_ceil(bits, GRAPH_2_BITS - CRC_BITS);
	else if (bits > GRAPH_1_BITS)
		code_blocks = div_ceil(bits, GRAPH_1_BITS - CRC_BITS);
	return 8 * code_blocks * div_ceil(bits, 8 * code_blocks) - CRC_BITS;
}

uint32_t tbs_bits(struct mcs mcs, uint32_t res, uint32_t layers)
{
	uint64_t scaled = (uint64_t)res * layers * mcs.qm * mcs.rate;
	uint32_t info_bits = (uint32_t)(scaled / MCS_RATE_ONE);

	if (scaled <= (uint64_t)SMALL_TB_BITS * MCS_RATE_ONE)
		return small_size(info_bits);
	return large_size(info_bits, mcs);
}

struct code_blocks tbs_code_blocks(uint32_t size_bits, struct mcs mcs)
{
	bool small = size_bits <= SMALL_TB_BITS;
	bool graph_2 = size_bits <= 292 || (small && mcs.rate <= MCS_RATE_ONE / 100 * 67) ||
		       mcs.rate <= MCS_RATE_ONE / 4;
	uint32_t largest = graph_2 ? GRAPH_2_BITS : GRAPH_1_BITS;
	uint32_t bits = size_bits + (small ? SMALL_CRC_BITS : CRC_BITS);
	uint32_t count = 1;

	if (bits > largest) {
		count = graph_2 ? div_ceil(bits, GRAPH_2_BITS - CRC_BITS)
				: div_ceil(bits, GRAPH_1_BITS - CRC_BITS);
		bits = div_ceil(bits, count) + CRC_BITS;
	}
	return (struct code_blocks){graph_2 ? 2 : 1, (uint16_t)count, (uint16_t)bits};
}

/* The lifting size Z, TS 38.212 table 5.3.2-1: up to 384, a number below 16 times a power of 2. */
static uint32_t lifting_size(uint32_t least)
{
	uint32_t shift = least < 16 ? 0 : highest_bit(least) - 3;

	return MAX(div_ceil(least, 1U << shift) << shift, 2U);
}

struct ldpc_sizes tbs_ldpc_sizes(uint32_t size_bits, struct code_blocks code_blocks,
				 uint32_t limit_bits)
{
	uint32_t bits = size_bits + (size_bits <= SMALL_TB_BITS ? SMALL_CRC_BITS : CRC_BITS);
	bool graph_1 = code_blocks.base_graph == 1;
	uint32_t columns = graph_1 ? 22 : bits > 640 ? 10 : bits > 560 ? 9 : bits > 192 ? 8 : 6;
	uint32_t z = lifting_size(div_ceil(code_blocks.bits, columns));
	uint32_t input = (graph_1 ? 22 : 10) * z, buffer = (graph_1 ? 66 : 50) * z;

	if (limit_bits)
		buffer = CLAMP(limit_bits, input + z, buffer);
	return (struct ldpc_sizes){input, buffer - (input - code_blocks.bits),
				   code_blocks.bits - 2 * z};
}

uint32_t tbs_lbrm_bits(uint32_t bwp_prbs, uint32_t max_layers, bool qam256)
{
	static const uint16_t steps[] = {32, 66, 107, 135, 162, 217, 273}; /* table 5.4.2.1-1 */
	const struct mcs best = MCS(qam256 ? 8 : 6, 948);
	size_t step = 0;

	while (step + 1 < COUNT_OF(steps) && steps[step] < bwp_prbs)
		step++;
	return tbs_bits(best, TBS_MAX_RES_PER_PRB * (uint32_t)steps[step], max_layers);
}

struct cbg_span cbg_span(uint32_t code_blocks, uint32_t max_cbgs, uint32_t cbg)
{
	uint32_t cbgs = MIN(code_blocks, max_cbgs);
	uint32_t size = code_blocks / cbgs, longer = code_blocks % cbgs;

	return (struct cbg_span){(uint16_t)(cbg * size + MIN(cbg, longer)),
				 (uint16_t)(size + (cbg < longer))};
}

uint32_t cbg_code_block_count(uint32_t code_blocks, uint32_t max_cbgs, uint32_t cbgs)
{
	uint32_t all = MIN(code_blocks, max_cbgs);

	return code_blocks / all * count_bits(cbgs & bit_run(0, all)) +
	       count_bits(cbgs & bit_run(0, code_blocks % all));
}
