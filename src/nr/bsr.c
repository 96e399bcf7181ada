#include "nr/bsr.h"

enum {
	SHORT_INDEX_BITS = 5,
	LONG_RESERVED_INDEX = 255,
	LONG_HEAD_BYTES = 3, /* the subheader and the LCG bitmap */

	/* "More than 150000" must last until the next BSR: 5 ms of 4 layers in 273 PRBs, and more.
	 */
	SHORT_TOP_BYTES = 2000000,
};

/* TS 38.321 table 6.1.3.1-1 */
static const uint32_t short_levels[] = {
	0,     10,    14,    20,    28,	   38,	   53,	   74,
	102,   142,   198,   276,   384,   535,	   745,	   1038,
	1446,  2014,  2806,  3909,  5446,  7587,   10570,  14726,
	20516, 28581, 39818, 55474, 77284, 107669, 150000, SHORT_TOP_BYTES,
};

/* TS 38.321 table 6.1.3.1-2 */
static const uint32_t long_levels[] = {
	0,	  10,	    11,	      12,	13,	  14,	    15,		  16,
	17,	  18,	    19,	      20,	22,	  23,	    25,		  26,
	28,	  30,	    32,	      34,	36,	  38,	    40,		  43,
	46,	  49,	    52,	      55,	59,	  62,	    66,		  71,
	75,	  80,	    85,	      91,	97,	  103,	    110,	  117,
	124,	  132,	    141,      150,	160,	  170,	    181,	  193,
	205,	  218,	    233,      248,	264,	  281,	    299,	  318,
	339,	  361,	    384,      409,	436,	  464,	    494,	  526,
	560,	  597,	    635,      677,	720,	  767,	    817,	  870,
	926,	  987,	    1051,     1119,	1191,	  1269,	    1351,	  1439,
	1532,	  1631,	    1737,     1850,	1970,	  2098,	    2234,	  2379,
	2533,	  2698,	    2873,     3059,	3258,	  3469,	    3694,	  3934,
	4189,	  4461,	    4751,     5059,	5387,	  5737,	    6109,	  6506,
	6928,	  7378,	    7857,     8367,	8910,	  9488,	    10104,	  10760,
	11458,	  12202,    12994,    13838,	14736,	  15692,    16711,	  17795,
	18951,	  20181,    21491,    22885,	24371,	  25953,    27638,	  29431,
	31342,	  33376,    35543,    37850,	40307,	  42923,    45709,	  48676,
	51836,	  55200,    58784,    62599,	66663,	  70990,    75598,	  80505,
	85730,	  91295,    97221,    103532,	110252,	  117409,   125030,	  133146,
	141789,	  150992,   160793,   171231,	182345,	  194182,   206786,	  220209,
	234503,	  249725,   265935,   283197,	301579,	  321155,   342002,	  364202,
	387842,	  413018,   439827,   468377,	498780,	  531156,   565634,	  602350,
	641449,	  683087,   727427,   774645,	824928,	  878475,   935498,	  996222,
	1060888,  1129752,  1203085,  1281179,	1364342,  1452903,  1547213,	  1647644,
	1754595,  1868488,  1989774,  2118933,	2256475,  2402946,  2558924,	  2725027,
	2901912,  3090279,  3290873,  3504487,	3731968,  3974215,  4232186,	  4506902,
	4799451,  5110989,  5442750,  5796046,	6172275,  6572925,  6999582,	  7453933,
	7937777,  8453028,  9001725,  9586039,	10208280, 10870913, 11576557,	  12328006,
	13128233, 13980403, 14887889, 15854280, 16883401, 17979324, 19146385,	  20389201,
	21712690, 23122088, 24622972, 26221280, 27923336, 29735875, 31666069,	  33721553,
	35910462, 38241455, 40723756, 43367187, 46182206, 49179951, 52372284,	  55771835,
	59392055, 63247269, 67352729, 71724679, 76380419, 81338368, 2 * 81338368,
};

/* The lowest level that holds `bytes`, or the last. */
static uint8_t index_of(const uint32_t *levels, size_t count, uint32_t bytes)
{
	size_t low = 0, high = count - 1;

	while (low < high) {
		size_t middle = (low + high) / 2;

		if (levels[middle] < bytes)
			low = middle + 1;
		else
			high = middle;
	}
	return (uint8_t)low;
}

uint32_t bsr_short_bytes(uint32_t index)
{
	return short_levels[MIN(index, COUNT_OF(short_levels) - 1)];
}

uint32_t bsr_long_bytes(uint32_t index)
{
	return long_levels[MIN(index, COUNT_OF(long_levels) - 1)];
}

uint8_t bsr_short_index(uint32_t bytes)
{
	return index_of(short_levels, COUNT_OF(short_levels), bytes);
}

uint8_t bsr_long_index(uint32_t bytes)
{
	return index_of(long_levels, COUNT_OF(long_levels), bytes);
}

static uint8_t lcgs_with_data(const uint32_t backlog_bytes[BSR_LCGS])
{
	uint32_t lcgs = 0;

	for (uint32_t lcg = 0; lcg < BSR_LCGS; lcg++)
		if (backlog_bytes[lcg] > 0)
			lcgs |= 1U << lcg;
	return (uint8_t)lcgs;
}

uint32_t bsr_size(const uint32_t backlog_bytes[BSR_LCGS])
{
	uint32_t count = count_bits(lcgs_with_data(backlog_bytes));

	return count > 1 ? LONG_HEAD_BYTES + count : BSR_SHORT_BYTES;
}

static void write_short(struct mac_pdu_writer *writer, const uint32_t backlog_bytes[BSR_LCGS],
			uint8_t lcgs)
{
	uint32_t lcid = count_bits(lcgs) > 1 ? LCID_UL_SHORT_TRUNCATED_BSR : LCID_UL_SHORT_BSR;
	uint32_t lcg = lcgs ? lowest_bit(lcgs) : 0;

	*mac_pdu_add_fixed(writer, lcid, 1) =
		(uint8_t)(lcg << SHORT_INDEX_BITS | bsr_short_index(backlog_bytes[lcg]));
}

static void write_long(struct mac_pdu_writer *writer, const uint32_t backlog_bytes[BSR_LCGS],
		       uint8_t lcgs)
{
	uint32_t sizes = MIN(count_bits(lcgs), mac_pdu_room(writer) - LONG_HEAD_BYTES);
	uint32_t lcid = sizes < count_bits(lcgs) ? LCID_UL_LONG_TRUNCATED_BSR : LCID_UL_LONG_BSR;
	uint8_t *out = mac_pdu_add(writer, lcid, 1 + sizes);
	uint32_t written = 0;

	out[0] = lcgs;
	FOR_EACH_BIT(lcg, lcgs)
		if (written < sizes)
			out[++written] = bsr_long_index(backlog_bytes[lcg]);
}

bool bsr_write(struct mac_pdu_writer *writer, const uint32_t backlog_bytes[BSR_LCGS])
{
	uint8_t lcgs = lcgs_with_data(backlog_bytes);

	if (mac_pdu_room(writer) < BSR_SHORT_BYTES)
		return false;
	if (count_bits(lcgs) > 1 && mac_pdu_room(writer) >= LONG_HEAD_BYTES)
		write_long(writer, backlog_bytes, lcgs);
	else
		write_short(writer, backlog_bytes, lcgs);
	return true;
}

static void read_short(const struct mac_subpdu *ce, struct bsr *report)
{
	uint32_t lcg = ce->bytes[0] >> SHORT_INDEX_BITS;

	report->bytes[lcg] = bsr_short_bytes(ce->bytes[0] & bit_run(0, SHORT_INDEX_BITS));
	report->waiting = lcgs_with_data(report->bytes);
	report->known = (uint8_t)(ce->lcid == LCID_UL_SHORT_BSR ? UINT8_MAX : 1U << lcg);
}

/* A long truncated BSR has the sizes of the LCGs of highest priority: here, the lowest IDs. */
static const char *read_long(const struct mac_subpdu *ce, struct bsr *report)
{
	uint8_t lcgs = ce->bytes[0];
	uint32_t sizes = ce->length - 1, read = 0;

	if (sizes > count_bits(lcgs))
		return "a long BSR has more sizes than LCGs";
	if (sizes < count_bits(lcgs) && ce->lcid == LCID_UL_LONG_BSR)
		return "a long BSR has fewer sizes than LCGs";
	report->known = (uint8_t)~lcgs;
	FOR_EACH_BIT(lcg, lcgs) {
		if (read == sizes)
			break;
		if (ce->bytes[++read] == LONG_RESERVED_INDEX)
			return "a long BSR has the reserved size 255";
		report->bytes[lcg] = bsr_long_bytes(ce->bytes[read]);
		report->known |= (uint8_t)(1U << lcg);
	}
	report->waiting = lcgs_with_data(report->bytes) | (uint8_t)~report->known;
	return NULL;
}

const char *bsr_read(const struct mac_subpdu *ce, struct bsr *report)
{
	*report = (struct bsr){0};
	if (ce->length == 0)
		return "a BSR is empty";
	if (ce->lcid == LCID_UL_LONG_BSR || ce->lcid == LCID_UL_LONG_TRUNCATED_BSR)
		return read_long(ce, report);
	read_short(ce, report);
	return NULL;
}
