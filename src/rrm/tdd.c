/* The TDD pattern, and its form in tdd-UL-DL-ConfigurationCommon: TS 38.213 11.1. */
#include <string.h>

#include "rrm/carrier.h"

enum {
	PATTERN_CYCLE_MS = 20,
	USUAL_PERIOD_MS = 5,
};

/* dl-UL-TransmissionPeriodicity, with the two values of its extension. */
static bool is_legal_period(uint32_t slots, uint32_t mu)
{
	static const uint16_t periods_us[] = {500, 1000, 1250, 2000, 2500, 3000, 4000, 5000, 10000};

	for (size_t i = 0; i < COUNT_OF(periods_us); i++)
		if (periods_us[i] == slots * (1000U >> mu))
			return true;
	return false;
}

static bool has_symbol(const struct tdd *tdd, uint32_t symbol, enum direction direction)
{
	return tdd->symbols[symbol / SLOT_SYMBOLS % tdd->slots][direction] >>
		       symbol % SLOT_SYMBOLS &
	       1;
}

/* Describes the slots as downlink, then flexible, then uplink symbols; false if they are not. */
static bool describe(const struct tdd *tdd, uint32_t first_slot, uint32_t slots, uint32_t mu,
		     struct tdd_pattern *pattern)
{
	uint32_t first = first_slot * SLOT_SYMBOLS, length = slots * SLOT_SYMBOLS, dl = 0, ul = 0;

	if (!is_legal_period(slots, mu))
		return false;
	while (dl < length && has_symbol(tdd, first + dl, DOWNLINK))
		dl++;
	while (ul < length && has_symbol(tdd, first + length - 1 - ul, UPLINK))
		ul++;
	for (uint32_t symbol = first + dl; symbol < first + length - ul; symbol++)
		if (has_symbol(tdd, symbol, DOWNLINK) || has_symbol(tdd, symbol, UPLINK))
			return false;
	*pattern =
		(struct tdd_pattern){(uint8_t)slots,
				     {(uint8_t)(dl / SLOT_SYMBOLS), (uint8_t)(ul / SLOT_SYMBOLS)},
				     {(uint8_t)(dl % SLOT_SYMBOLS), (uint8_t)(ul % SLOT_SYMBOLS)}};
	return true;
}

static bool repeats_after(const struct tdd *tdd, uint32_t slots)
{
	for (uint32_t slot = 0; slot < tdd->slots; slot++)
		if (memcmp(tdd->symbols[slot], tdd->symbols[(slot + slots) % tdd->slots],
			   sizeof(tdd->symbols[0])) != 0)
			return false;
	return true;
}

/* Finds the shortest form, with one pattern rather than two. */
static bool find_patterns(struct tdd *tdd, uint32_t mu)
{
	uint32_t cycle = (uint32_t)PATTERN_CYCLE_MS << mu;

	for (uint32_t slots = 1; slots <= cycle; slots++) {
		if (cycle % slots || !repeats_after(tdd, slots))
			continue;
		for (uint32_t first = slots; first > 0; first--) {
			struct tdd_pattern patterns[TDD_PATTERNS] = {{0}};

			if (describe(tdd, 0, first, mu, &patterns[0]) &&
			    (first == slots ||
			     describe(tdd, first, slots - first, mu, &patterns[1]))) {
				memcpy(tdd->patterns, patterns, sizeof(patterns));
				return true;
			}
		}
	}
	return false;
}

/* Suggests one period with the pattern's share of uplink slots. */
static void warn_of_form(struct rrm_builder *builder)
{
	const struct carrier *carrier = &builder->rrm->carrier;
	const char *stated = builder->config->carrier.tdd_pattern;
	uint32_t slots = is_legal_period(carrier->tdd.slots, carrier->mu) && carrier->tdd.slots > 2
				 ? carrier->tdd.slots
				 : (uint32_t)USUAL_PERIOD_MS << carrier->mu;
	uint32_t uplinks = 0;
	char nearest[TDD_MAX_SLOTS + 1] = "";

	for (const char *kind = stated; *kind; kind++)
		uplinks += *kind == 'U';
	uplinks = MIN(uplinks * slots / carrier->tdd.slots, slots - 2);
	memset(nearest, 'D', slots);
	memset(nearest + slots - uplinks, 'U', uplinks);
	nearest[slots - uplinks - 1] = 'S';
	rrm_warn(builder, "cell.tdd.pattern",
		 "no UE can be told this pattern: SIB1 has one or two periods of 0.5, 1, 1.25, 2, "
		 "2.5, 3, 4, 5 or 10 ms, each with its downlink first and its uplink last; use %s",
		 nearest);
}

/*
 * A UE needs 13 us to turn from receiving to sending (TS 38.211 4.3.2), and sends 13 us early
 * (N_TA,offset). That is one symbol, or two at 60 kHz.
 */
static void check_guards(struct rrm_builder *builder)
{
	const struct carrier_config *cell = &builder->config->carrier;
	const struct tdd *tdd = &builder->rrm->carrier.tdd;
	uint32_t guard = builder->rrm->carrier.mu == 2 ? 2 : 1;

	for (uint32_t symbol = 0; symbol < tdd->slots * (uint32_t)SLOT_SYMBOLS; symbol++) {
		uint32_t slot = symbol / SLOT_SYMBOLS;

		if (!has_symbol(tdd, symbol, DOWNLINK) ||
		    !(has_symbol(tdd, symbol + 1, UPLINK) ||
		      has_symbol(tdd, symbol + guard, UPLINK)))
			continue;
		if (cell->tdd_pattern[slot] == 'S')
			rrm_warn(builder, "cell.tdd.special",
				 "a UE has no time to turn from the downlink to the uplink; use at "
				 "most %u symbols for dl and ul together",
				 SLOT_SYMBOLS - guard);
		else
			rrm_warn(builder, "cell.tdd.pattern",
				 "a UE has no time to turn from the downlink to the uplink after "
				 "slot %u; use %.*sS%s",
				 slot, (int)slot, cell->tdd_pattern, cell->tdd_pattern + slot + 1);
	}
}

static void fill_slot(uint16_t symbols[DIRECTIONS], char kind, const uint8_t special[DIRECTIONS])
{
	symbols[DOWNLINK] = kind == 'D' ? SLOT_ALL_SYMBOLS : 0;
	symbols[UPLINK] = kind == 'U' ? SLOT_ALL_SYMBOLS : 0;
	if (kind == 'S') {
		symbols[DOWNLINK] = symbol_run(0, special[DOWNLINK]);
		symbols[UPLINK] = symbol_run(SLOT_SYMBOLS - special[UPLINK], special[UPLINK]);
	}
}

bool rrm_configure_tdd(struct rrm_builder *builder)
{
	const struct carrier_config *cell = &builder->config->carrier;
	struct carrier *carrier = &builder->rrm->carrier;
	uint32_t slots = (uint32_t)strlen(cell->tdd_pattern);
	uint32_t cycle = (uint32_t)PATTERN_CYCLE_MS << carrier->mu;
	bool has_feedback = false;

	if (!carrier->is_tdd) {
		carrier->tdd =
			(struct tdd){.slots = 1, .symbols = {{SLOT_ALL_SYMBOLS, SLOT_ALL_SYMBOLS}}};
		return true;
	}
	if (slots == 0 || cycle % slots)
		return rrm_refuse(builder, "cell.tdd.pattern",
				  "%u slots do not repeat evenly in 20 ms, as NR requires; "
				  "use a length that divides %u",
				  slots, cycle);
	if (cell->special_symbols[DOWNLINK] + cell->special_symbols[UPLINK] > SLOT_SYMBOLS)
		return rrm_refuse(builder, "cell.tdd.special",
				  "%u and %u symbols overlap in a slot of 14; lower dl or ul",
				  cell->special_symbols[DOWNLINK], cell->special_symbols[UPLINK]);
	carrier->tdd.slots = (uint8_t)slots;
	for (uint32_t slot = 0; slot < slots; slot++) {
		fill_slot(carrier->tdd.symbols[slot], cell->tdd_pattern[slot],
			  cell->special_symbols);
		has_feedback |= rrm_has_pucch(carrier, slot);
	}
	if (!has_feedback)
		return rrm_refuse(
			builder, "cell.tdd.pattern",
			"no slot has uplink symbols for HARQ feedback; add a U slot, or an S "
			"slot with cell.tdd.special.ul of 2 or more");
	check_guards(builder);
	if (!find_patterns(&carrier->tdd, carrier->mu))
		warn_of_form(builder);
	return true;
}
