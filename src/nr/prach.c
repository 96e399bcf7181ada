#include "nr/prach.h"

#include <string.h>

#include "nr/carrier.h"

enum {
	SUBFRAME_SAMPLES = 30720, /* in units of kappa T_c */
	GAP_SYMBOLS = 2,	  /* N_gap, TS 38.213 table 8.1-2 */
};

/* An occasion's symbols in the carrier's numerology, from the start of its slot. */
struct extent {
	uint32_t start, end;
};

uint16_t prach_n_cs(enum prach_format format, uint32_t zone)
{
	static const uint16_t n_cs[][PRACH_LAST_ZONE + 1] = {
		{0, 13, 15, 18, 22, 26, 32, 38, 46, 59, 76, 93, 119, 167, 279, 419},
		{0, 13, 26, 33, 38, 41, 49, 55, 64, 76, 93, 119, 139, 209, 279, 419},
		{0, 2, 4, 6, 8, 10, 12, 13, 15, 17, 19, 23, 27, 34, 46, 69},
	};

	return n_cs[prach_is_long(format) ? format == PRACH_FORMAT_3 : 2][zone];
}

uint32_t prach_roots(enum prach_format format, uint32_t zone)
{
	return div_ceil(PRACH_PREAMBLES, prach_shifts(format, prach_n_cs(format, zone)));
}

/* Table 6.3.3.2-1 */
static uint16_t width_prbs(enum prach_format format, uint32_t mu)
{
	if (!prach_is_long(format))
		return 12;
	return (uint16_t)((format == PRACH_FORMAT_3 ? 24U : 6U) >> mu);
}

static struct extent extent_of(const struct prach_config *prach, uint32_t start_symbol)
{
	/* The cyclic prefix and the sequence, table 6.3.3.1-1 */
	static const uint32_t samples[] = {3168 + 24576, 21024 + 2 * 24576, 4688 + 4 * 24576,
					   3168 + 4 * 6144};
	uint32_t start = start_symbol << prach->mu;

	if (!prach_is_long(prach->row.format))
		return (struct extent){start_symbol, start_symbol + prach->row.symbols};
	return (struct extent){
		start, start + div_ceil(samples[prach->row.format] * SLOT_SYMBOLS << prach->mu,
					SUBFRAME_SAMPLES)};
}

/* TS 38.211 5.3.2 */
static bool is_prach_slot(const struct prach_config *prach, uint32_t slot)
{
	const struct prach_row *row = &prach->row;
	uint32_t subframe = slot >> prach->mu, half = slot - (subframe << prach->mu);

	if (subframe / 10 % row->period_frames != row->frame ||
	    !(row->subframes >> subframe % 10 & 1))
		return false;
	if (prach_is_long(row->format))
		return half == 0;
	return half == prach->mu || row->slots == 2;
}

static uint32_t count_symbols(const struct carrier *carrier, enum direction direction, int64_t from,
			      int64_t to)
{
	uint32_t count = 0;

	for (int64_t symbol = MAX(from, 0); symbol < to; symbol++)
		count +=
			carrier_symbols(carrier, (struct slot){symbol / SLOT_SYMBOLS}, direction) >>
				symbol % SLOT_SYMBOLS &
			1U;
	return count;
}

/* Within uplink symbols, or else N_gap after the downlink, which has the SSB: TS 38.213 8.1. */
static bool is_valid(const struct prach_config *prach, const struct carrier *carrier, uint32_t slot,
		     struct extent extent)
{
	bool has_gap = !prach_is_long(prach->row.format) && prach->row.format != PRACH_B4;
	int64_t start = slot * SLOT_SYMBOLS + extent.start, end = slot * SLOT_SYMBOLS + extent.end;

	return count_symbols(carrier, UPLINK, start, end) == end - start ||
	       !count_symbols(carrier, DOWNLINK, start - (has_gap ? GAP_SYMBOLS : 0), end);
}

/* A long preamble's guard time lasts to the end of its last slot. */
static void add_occasion(struct prach_config *prach, uint32_t slot, uint32_t start_symbol)
{
	struct extent extent = extent_of(prach, start_symbol);

	if (!prach->slots[slot].occasions++)
		prach->slots[slot].start_symbol = (uint8_t)start_symbol;
	if (prach_is_long(prach->row.format))
		extent.end = div_ceil(extent.end, SLOT_SYMBOLS) * SLOT_SYMBOLS;
	for (uint32_t symbol = extent.start; symbol < extent.end; symbol++)
		prach->slots[(slot + symbol / SLOT_SYMBOLS) % prach->cycle_slots].symbols |=
			symbol_run(symbol % SLOT_SYMBOLS, 1);
}

uint32_t prach_derive(struct prach_config *prach, const struct carrier *carrier)
{
	const struct prach_row *row = prach_row(carrier->is_tdd, prach->index);
	uint32_t count = 0;

	prach->mu = carrier->mu;
	prach->row = *row;
	prach->prbs.count = width_prbs(row->format, carrier->mu);
	prach->cycle_slots = (uint16_t)(PRACH_CYCLE_FRAMES * slots_per_frame(carrier->mu));
	memset(prach->slots, 0, sizeof(prach->slots));
	for (uint32_t slot = 0; slot < prach->cycle_slots; slot++) {
		for (uint32_t i = 0; i < row->occasions && is_prach_slot(prach, slot); i++) {
			uint32_t start_symbol = row->start_symbol + i * row->symbols;

			if (is_valid(prach, carrier, slot, extent_of(prach, start_symbol)))
				add_occasion(prach, slot, start_symbol);
		}
		count += prach->slots[slot].occasions;
	}
	return count;
}

struct prach_occasion prach_occasion(const struct prach_config *prach, struct slot slot,
				     uint32_t rank)
{
	return (struct prach_occasion){slot, (uint8_t)(prach_in_slot(prach, slot).start_symbol +
						       rank * prach->row.symbols)};
}

bool prach_is_occasion(const struct prach_config *prach, struct prach_occasion occasion)
{
	for (uint32_t rank = 0; rank < prach_in_slot(prach, occasion.slot).occasions; rank++)
		if (prach_occasion(prach, occasion.slot, rank).start_symbol ==
		    occasion.start_symbol)
			return true;
	return false;
}

struct slot prach_last_slot(const struct prach_config *prach, struct prach_occasion occasion)
{
	return slot_add(occasion.slot,
			(extent_of(prach, occasion.start_symbol).end - 1) / SLOT_SYMBOLS);
}

/* A long format counts its slots at 15 kHz, TS 38.211 5.3.2. */
uint16_t prach_ra_rnti(const struct prach_config *prach, struct prach_occasion occasion)
{
	uint32_t t_id = (uint32_t)slot_in_frame(occasion.slot, prach->mu) >>
			(prach_is_long(prach->row.format) ? prach->mu : 0);

	return (uint16_t)(1U + occasion.start_symbol + SLOT_SYMBOLS * t_id);
}

struct slot prach_rar_window_start(const struct prach_config *prach, struct prach_occasion occasion)
{
	return slot_add(occasion.slot,
			div_ceil(extent_of(prach, occasion.start_symbol).end + 1, SLOT_SYMBOLS));
}
