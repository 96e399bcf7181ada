#include "sim/air/ue_monitoring.h"

enum {
	CORESET_CCE_WORDS = 3,
	MOST_DECODES = 44,
	ZERO = MAX_CORESETS, /* the index that CORESET 0 has here */
};

/* What the UE has taken on in one slot or span. */
struct tally {
	const struct rrc_context *rrc;
	struct slot slot;
	uint16_t symbols; /* at which its occasions may start */
	uint32_t most_decodes, most_cces, decodes, cces;
	uint32_t candidates[MOST_DECODES + 1]; /* each packs its place and its DCI size */
	uint64_t covered[ZERO + 1][SLOT_SYMBOLS][CORESET_CCE_WORDS];
};

static bool is_within_limits(const struct tally *tally)
{
	return tally->decodes <= tally->most_decodes && tally->cces <= tally->most_cces;
}

/* Candidates on the same CCEs with the same DCI size count once. */
static void add_candidate(struct tally *tally, uint32_t coreset, uint32_t symbol, uint32_t cce,
			  uint32_t level, uint32_t bits)
{
	uint32_t candidate = coreset << 28 | symbol << 24 | cce << 16 | level << 8 | bits;
	uint64_t *word = &tally->covered[coreset][symbol][cce / 64];
	uint64_t mask = (uint64_t)bit_run(0, level) << cce % 64;

	if (!is_within_limits(tally))
		return;
	for (uint32_t i = 0; i < tally->decodes; i++)
		if (tally->candidates[i] == candidate)
			return;
	tally->candidates[tally->decodes++] = candidate;
	tally->cces += count_bits(mask & ~*word);
	*word |= mask;
}

static void add_size(struct tally *tally, const struct search_space *space, uint32_t bits)
{
	const struct dedicated_config *dedicated = tally->rrc->dedicated;
	const struct coreset *coreset =
		space->id ? &dedicated->coresets[space->coreset] : &dedicated->coreset_zero;
	uint32_t cces = coreset_cces(coreset);
	uint32_t hash = space->common ? 0
				      : pdcch_hash(tally->rrc->resources.rnti, coreset->id,
						   slot_in_frame(tally->slot, dedicated->mu));

	FOR_EACH_BIT(symbol, space->start_symbols & tally->symbols)
		for (uint32_t i = 0; i < PDCCH_LEVELS && cces >= 1U << i; i++)
			for (uint32_t m = 0; m < space->candidates[i]; m++)
				add_candidate(tally, space->id ? space->coreset : ZERO,
					      (uint32_t)symbol,
					      pdcch_first_cce(hash, cces, 1U << i, m,
							      space->candidates[i]),
					      1U << i, bits);
}

static void add_common_spaces(struct tally *tally)
{
	const struct dedicated_config *dedicated = tally->rrc->dedicated;
	uint32_t bits = dci_common_bits(dedicated);

	if (dedicated->coreset_zero.prbs.count)
		add_size(tally, &dedicated->space_zero, bits);
	if (dedicated->preemption.rnti)
		add_size(tally, &dedicated->preemption.space, DCI_PREEMPTION_BITS);
	for (size_t i = 0; i < dedicated->search_space_count; i++)
		if (dedicated->search_spaces[i].common)
			add_size(tally, &dedicated->search_spaces[i], bits);
}

/* The least distance between two spans' first symbols, also from one slot to the next. */
static uint32_t span_separation(const struct dedicated_config *dedicated)
{
	uint32_t starts = 1U | 1U << SLOT_SYMBOLS, separation = 1;

	for (size_t i = 0; i < dedicated->search_space_count; i++)
		starts |= dedicated->search_spaces[i].start_symbols;
	while (!(starts & starts >> separation))
		separation++;
	return separation;
}

/* Tables 10.1-2 and 10.1-3 for a slot, and 10.1-2A and 10.1-3A for a span. */
static void set_limits(struct tally *tally, uint32_t symbol)
{
	static const uint8_t slot_decodes[] = {44, 36, 22}, slot_cces[] = {56, 56, 48};
	static const uint8_t span_decodes[2][3] = {{14, 28, 44}, {12, 24, 36}},
			     span_cces[] = {18, 36, 56};
	const struct dedicated_config *dedicated = tally->rrc->dedicated;
	uint32_t separation = span_separation(dedicated);
	uint32_t combination = (uint32_t)(separation >= 4) + (separation >= 7);

	tally->symbols = symbol_run(0, SLOT_SYMBOLS);
	tally->most_decodes = slot_decodes[dedicated->mu];
	tally->most_cces = slot_cces[dedicated->mu];
	if (dedicated->monitoring == MONITORING_BY_SPAN && dedicated->mu <= 1 && separation >= 2) {
		tally->symbols = symbol_run(symbol, 1);
		tally->most_decodes = span_decodes[dedicated->mu][combination];
		tally->most_cces = span_cces[combination];
	}
}

static uint32_t lowest_id(const struct dedicated_config *dedicated, uint32_t spaces)
{
	uint32_t lowest = lowest_bit(spaces);

	FOR_EACH_BIT(i, spaces)
		if (dedicated->search_spaces[i].id < dedicated->search_spaces[lowest].id)
			lowest = (uint32_t)i;
	return lowest;
}

/* Common search spaces come first, then the others by their id, until one does not fit whole. */
uint32_t ue_monitoring_dropped(const struct rrc_context *rrc, struct slot slot, uint32_t symbol)
{
	const struct dedicated_config *dedicated = rrc->dedicated;
	struct tally tally = {.rrc = rrc, .slot = slot};
	uint32_t left = 0;

	if (rrc->is_overbooked)
		return 0;
	for (uint32_t i = 0; i < dedicated->search_space_count; i++)
		left |= (uint32_t)!dedicated->search_spaces[i].common << i;
	set_limits(&tally, symbol);
	add_common_spaces(&tally);
	while (left) {
		uint32_t next = lowest_id(dedicated, left);
		const struct search_space *space = &dedicated->search_spaces[next];

		for (enum direction direction = 0; direction < DIRECTIONS; direction++)
			add_size(&tally, space,
				 rrc->layouts[dci_format_of(direction, space->fallback)].bits);
		if (!is_within_limits(&tally))
			break;
		left &= ~(1U << next);
	}
	return left;
}
