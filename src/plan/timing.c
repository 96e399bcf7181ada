/* Time allocations, K1 and K2: what follows from the pattern and the UE's processing time. */
#include "nr/processing.h"
#include "plan/steps.h"

enum {
	SHORTEST_TYPE_A = 3,
	SHORTEST_TYPE_B = 2,
	SHORTEST_PUSCH = 2, /* one symbol of DMRS and one of data */
};

/* False if the table is full. */
static bool add_row(struct link_radio *link, struct time_row row)
{
	for (size_t i = 0; i < link->row_count; i++)
		if (time_row_symbols(&link->rows[i]) == time_row_symbols(&row) &&
		    link->rows[i].k2 == row.k2)
			return true;
	if (link->row_count == RADIO_MAX_TIME_ROWS)
		return false;
	link->rows[link->row_count++] = row;
	return true;
}

static void add_pdsch(struct link_radio *link, uint32_t start, uint32_t end, enum mapping_type type)
{
	if (end >= start + (type == MAPPING_A ? SHORTEST_TYPE_A : SHORTEST_TYPE_B))
		add_row(link, (struct time_row){(uint8_t)start, (uint8_t)(end - start), 0, type});
}

static uint32_t downlink_symbols(const struct carrier *carrier, uint32_t slot)
{
	return count_bits(carrier->tdd.symbols[slot][DOWNLINK]);
}

/* A partial retransmission takes the symbols on one side of a cut, and another UE the rest. */
static void add_cut_rows(const struct planner *planner, struct link_radio *link, uint32_t end)
{
	const uint32_t start = planner->pdcch_symbols;
	const uint32_t cuts[] = {start + SHORTEST_TYPE_A, 6, 8, 11};

	for (size_t i = 0; i < COUNT_OF(cuts) && cuts[i] + SHORTEST_TYPE_B <= end; i++) {
		add_pdsch(link, start, cuts[i], MAPPING_A);
		add_pdsch(link, cuts[i], end, MAPPING_B);
	}
}

static void plan_pdsch_rows(const struct planner *planner, struct link_radio *link)
{
	const struct config *config = planner->config;
	const struct carrier *carrier = &planner->plan->carrier;

	for (uint32_t slot = 0; slot < carrier->tdd.slots; slot++)
		add_pdsch(link, planner->pdcch_symbols, downlink_symbols(carrier, slot), MAPPING_A);
	if (carrier->csi_rs.when.period)
		add_pdsch(link, planner->pdcch_symbols, carrier->csi_rs.symbol, MAPPING_A);
	if (config->scheduler.retransmission == RETRANSMISSION_PARTIAL &&
	    config->phy.features & FEATURE_CBG)
		for (uint32_t slot = 0; slot < carrier->tdd.slots; slot++)
			add_cut_rows(planner, link, downlink_symbols(carrier, slot));
}

static bool has_pdsch(const struct planner *planner, uint32_t slot)
{
	return downlink_symbols(&planner->plan->carrier, slot) >=
	       (uint32_t)planner->pdcch_symbols + SHORTEST_TYPE_A;
}

/* The mask of the K1 values that can acknowledge a PDSCH that fills this slot. */
static uint32_t usable_k1s(const struct planner *planner, const struct radio *radio, uint32_t slot)
{
	const struct carrier *carrier = &planner->plan->carrier;
	uint32_t start = planner->pdcch_symbols, end = downlink_symbols(carrier, slot);
	struct time_row row = {(uint8_t)start, (uint8_t)(end - start), 0, MAPPING_A};
	uint32_t halves = processing_pdsch_halves(radio, &row, symbol_run(0, start));
	uint32_t usable = 0;

	for (uint32_t k1 = 0; k1 <= RADIO_MAX_K1; k1++)
		if (plan_has_pucch(carrier, slot + k1) &&
		    processing_fits(halves, end, k1, PLAN_PUCCH_START))
			usable |= 1U << k1;
	return usable;
}

/* Of the slots that `chosen` leaves without feedback, the K1 that serves most; 0 if none is left.
 */
static uint32_t widest_k1(const uint32_t *usable, size_t slots, uint32_t chosen)
{
	uint32_t best = 0, most = 0;

	for (uint32_t k1 = 0; k1 <= RADIO_MAX_K1; k1++) {
		uint32_t served = 0;

		for (size_t i = 0; i < slots; i++)
			served += !(usable[i] & chosen) && usable[i] >> k1 & 1;
		if (served > most) {
			best = 1U << k1;
			most = served;
		}
	}
	return best;
}

/* Each slot's earliest K1 if they all fit in the DCI's field, and later ones while there is room.
 */
static uint32_t choose_k1s(const uint32_t *usable, size_t slots)
{
	uint32_t chosen = 0, any = 0;

	for (size_t i = 0; i < slots; i++) {
		chosen |= 1U << lowest_bit(usable[i]);
		any |= usable[i];
	}
	if (count_bits(chosen) > RADIO_MAX_K1_VALUES) {
		chosen = 0;
		for (uint32_t k1; (k1 = widest_k1(usable, slots, chosen));)
			chosen |= k1;
	}
	FOR_EACH_BIT(k1, any)
		if (count_bits(chosen) < RADIO_MAX_K1_VALUES)
			chosen |= 1U << k1;
	return chosen;
}

bool plan_downlink_timing(struct planner *planner, struct radio *radio)
{
	uint32_t usable[TDD_MAX_SLOTS], chosen;
	size_t slots = 0;

	if (!radio->link[DOWNLINK].row_count)
		plan_pdsch_rows(planner, &radio->link[DOWNLINK]);
	if (radio->k1_count)
		return true;
	for (uint32_t slot = 0; slot < planner->plan->carrier.tdd.slots; slot++) {
		if (!has_pdsch(planner, slot))
			continue;
		usable[slots] = usable_k1s(planner, radio, slot);
		if (!usable[slots++])
			return plan_refuse(
				planner, "cell.tdd.pattern",
				"slot %u finds no uplink symbols for its feedback within "
				"15 slots; put U or S slots closer together",
				slot);
	}
	chosen = choose_k1s(usable, slots);
	if (count_bits(chosen) > RADIO_MAX_K1_VALUES)
		return plan_refuse(
			planner, "cell.tdd.pattern",
			"feedback needs %u different delays, and a DCI can name 8; put U "
			"or S slots closer together",
			count_bits(chosen));
	FOR_EACH_BIT(k1, chosen)
		radio->k1[radio->k1_count++] = (uint8_t)k1;
	return true;
}

uint32_t plan_acks_per_slot(const struct planner *planner, const struct radio *radio)
{
	uint32_t slots = planner->plan->carrier.tdd.slots, chosen = 0, most = 0;
	uint32_t acks[TDD_MAX_SLOTS] = {0};

	for (size_t i = 0; i < radio->k1_count; i++)
		chosen |= 1U << radio->k1[i];
	for (uint32_t slot = 0; slot < slots; slot++) {
		uint32_t k1s = has_pdsch(planner, slot) ? usable_k1s(planner, radio, slot) : 0;

		if (k1s & chosen) {
			uint32_t count = ++acks[(slot + lowest_bit(k1s & chosen)) % slots];

			most = MAX(most, count);
		}
	}
	return most;
}

/* The least K2 from a PDCCH that leaves the UE time; above RADIO_MAX_K2 if there is none. */
static uint8_t least_k2(const struct planner *planner, const struct radio *radio, uint32_t slot,
			uint32_t start)
{
	const struct carrier *carrier = &planner->plan->carrier;
	uint32_t later = slot + (uint32_t)RADIO_MAX_K2 * carrier->tdd.slots;
	uint8_t k2 = 1;

	while (k2 <= RADIO_MAX_K2 && !(plan_has_symbols(carrier, later - k2, DOWNLINK,
							symbol_run(0, planner->pdcch_symbols)) &&
				       processing_fits(processing_pusch_halves(radio, true),
						       planner->pdcch_symbols, k2, start)))
		k2++;
	return k2;
}

bool plan_uplink_timing(struct planner *planner, struct radio *radio)
{
	const struct carrier *carrier = &planner->plan->carrier;

	if (radio->link[UPLINK].row_count)
		return true;
	for (uint32_t slot = 0; slot < carrier->tdd.slots; slot++) {
		uint32_t symbols =
			carrier->tdd.symbols[slot][UPLINK] & symbol_run(0, PLAN_PUCCH_START);
		struct time_row row = {.length = (uint8_t)count_bits(symbols),
				       .mapping = MAPPING_B};

		if (row.length < SHORTEST_PUSCH)
			continue;
		row.start = (uint8_t)lowest_bit(symbols);
		row.k2 = least_k2(planner, radio, slot, row.start);
		if (row.k2 > RADIO_MAX_K2 || !add_row(&radio->link[UPLINK], row))
			return plan_refuse(
				planner, "cell.tdd.pattern",
				"no DCI can reach uplink slot %u; use at most 15 U slots "
				"in a row",
				slot);
	}
	return radio->link[UPLINK].row_count ||
	       plan_refuse(planner, "cell.tdd.pattern",
			   "no slot has symbols for uplink data; add a U slot, or raise "
			   "cell.tdd.special.ul to 4 or more");
}
