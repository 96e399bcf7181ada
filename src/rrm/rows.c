/* Time allocations and K2: what follows from the pattern and the UE's processing time. */
#include "nr/processing.h"
#include "rrm/steps.h"

enum {
	FIRST_DMRS = 2,
	LAST_DMRS = 11,
	SHORTEST_TYPE_A = 3,
	SHORTEST_TYPE_B = 2,
	SHORTEST_PUSCH = 2, /* one symbol of DMRS and one of data */
};

/* False if the table is full. */
static bool add_row(struct pxsch_config *pxsch, struct tdra tdra)
{
	for (size_t i = 0; i < pxsch->tdra_count; i++)
		if (tdra_symbols(&pxsch->tdras[i]) == tdra_symbols(&tdra) &&
		    pxsch->tdras[i].k2 == tdra.k2 && pxsch->tdras[i].mapping == tdra.mapping)
			return true;
	if (pxsch->tdra_count == MAX_TDRAS)
		return false;
	pxsch->tdras[pxsch->tdra_count++] = tdra;
	return true;
}

static void add_pdsch(struct pxsch_config *pxsch, uint32_t start, uint32_t end,
		      enum mapping_type type)
{
	/* Five symbols would lose their second DMRS behind a mini-slot's CORESET. */
	if (pxsch->mini_slot && type == MAPPING_B && end == start + 5)
		return;
	if (end >= start + (type == MAPPING_A ? SHORTEST_TYPE_A : SHORTEST_TYPE_B))
		add_row(pxsch, (struct tdra){(uint8_t)start, (uint8_t)(end - start), 0, type});
}

static uint32_t downlink_symbols(const struct carrier *carrier, uint32_t slot)
{
	return count_bits(carrier->tdd.symbols[slot][DOWNLINK]);
}

/* A partial retransmission takes the symbols on one side of a cut, and another UE the rest. */
static void add_cut_rows(const struct planner *planner, struct pxsch_config *pxsch, uint32_t end)
{
	const uint32_t start = planner->pdcch_symbols;
	const uint32_t wishes[] = {start + SHORTEST_TYPE_A, 6, 8, 11};
	/* The extended profile's layouts end at a unit's edge. */
	uint32_t unit =
		planner->config->profile == PROFILE_EXTENDED ? MAX(planner->rrm->mini_slot, 1U) : 1;

	for (size_t i = 0; i < COUNT_OF(wishes); i++) {
		uint32_t cut = start + div_ceil(wishes[i] - start, unit) * unit;

		if (cut + SHORTEST_TYPE_B > end)
			break;
		add_pdsch(pxsch, start, cut, MAPPING_A);
		add_pdsch(pxsch, cut, end, MAPPING_B);
	}
}

/*
 * Besides the first, mini-slots avoid the DMRS symbols of whole slots, 2 and 11, wherever they can,
 * because those must not be punctured.
 */
uint16_t plan_mini_starts(const struct planner *planner)
{
	uint32_t length = planner->rrm->mini_slot;
	uint32_t starts = 1U << planner->pdcch_symbols | 1U << (SLOT_SYMBOLS - length);

	for (uint32_t start = FIRST_DMRS + 1; start + length <= LAST_DMRS; start += length)
		starts |= 1U << start;
	return (uint16_t)starts;
}

static void add_mini_rows(const struct planner *planner, struct pxsch_config *pxsch)
{
	FOR_EACH_BIT(start, plan_mini_starts(planner))
		add_pdsch(pxsch, (uint32_t)start, (uint32_t)start + pxsch->mini_slot, MAPPING_B);
}

void plan_pdsch_rows(const struct planner *planner, struct pxsch_config *pxsch)
{
	const struct cell_config *config = planner->config;
	const struct carrier *carrier = &planner->rrm->carrier;

	for (uint32_t slot = 0; slot < carrier->tdd.slots; slot++)
		add_pdsch(pxsch, planner->pdcch_symbols, downlink_symbols(carrier, slot),
			  MAPPING_A);
	if (carrier->csi_rs.when.period)
		add_pdsch(pxsch, planner->pdcch_symbols, carrier->csi_rs.symbol, MAPPING_A);
	if (pxsch->mini_slot)
		add_mini_rows(planner, pxsch);
	/* For what a mini-slot at the slot's start leaves. */
	for (uint32_t slot = 0; planner->rrm->mini_slot && slot < carrier->tdd.slots; slot++)
		add_pdsch(pxsch, (uint32_t)planner->pdcch_symbols + planner->rrm->mini_slot,
			  downlink_symbols(carrier, slot), MAPPING_B);
	if (config->scheduler.retransmission == RETRANSMISSION_PARTIAL &&
	    config->phy.features & FEATURE_CBG)
		for (uint32_t slot = 0; slot < carrier->tdd.slots; slot++)
			add_cut_rows(planner, pxsch, downlink_symbols(carrier, slot));
}

/* The least K2 from a PDCCH that leaves the UE time; above MAX_K2 if there is none. */
static uint8_t least_k2(const struct planner *planner, uint32_t halves, uint32_t slot,
			uint32_t start)
{
	const struct carrier *carrier = &planner->rrm->carrier;
	uint32_t later = slot + (uint32_t)MAX_K2 * carrier->tdd.slots;
	uint8_t k2 = 1;

	while (k2 <= MAX_K2 && !(plan_has_symbols(carrier, later - k2, DOWNLINK,
						  symbol_run(0, planner->pdcch_symbols)) &&
				 processing_fits(halves, planner->pdcch_symbols, k2, start)))
		k2++;
	return k2;
}

/* The two shortest delays that any of them can use; the row of a whole slot is there for the rest.
 */
static void add_mini_pusch_rows(const struct planner *planner, struct dedicated_config *dedicated)
{
	struct pxsch_config *pxsch = &dedicated->pxsch[UPLINK];
	uint32_t halves = processing_pusch_halves(dedicated, true);
	uint8_t least = 0;

	while (!processing_fits(halves, planner->pdcch_symbols, least,
				PLAN_PUCCH_START - pxsch->mini_slot))
		least++;
	for (uint8_t k2 = least; k2 <= least + 1; k2++)
		for (uint32_t start = (uint32_t)PLAN_PUCCH_START % pxsch->mini_slot;
		     start < PLAN_PUCCH_START; start += pxsch->mini_slot)
			if (processing_fits(halves, planner->pdcch_symbols, k2, start))
				add_row(pxsch, (struct tdra){(uint8_t)start, pxsch->mini_slot, k2,
							     MAPPING_B});
}

static void add_twin_rows(struct pxsch_config *pxsch, uint32_t length)
{
	for (size_t i = 0, count = pxsch->tdra_count; i < count; i++)
		if (pxsch->tdras[i].length == PLAN_PUCCH_START)
			add_row(pxsch,
				(struct tdra){0, (uint8_t)length, pxsch->tdras[i].k2, MAPPING_B});
}

/* A requested CSI report takes the UE long, so it has rows of its own, which end before any SRS. */
static void add_csi_rows(const struct planner *planner, struct dedicated_config *dedicated)
{
	const struct carrier *carrier = &planner->rrm->carrier;
	struct tdra tdra = {0, PLAN_PUCCH_START - 1, 0, MAPPING_B};

	for (uint32_t slot = 0; slot < carrier->tdd.slots; slot++) {
		tdra.k2 = least_k2(planner, processing_csi_halves(dedicated), slot, tdra.start);
		if (plan_has_symbols(carrier, slot, UPLINK, tdra_symbols(&tdra)) &&
		    tdra.k2 <= MAX_K2)
			add_row(&dedicated->pxsch[UPLINK], tdra);
	}
}

bool plan_pusch_rows(struct planner *planner, struct dedicated_config *dedicated)
{
	const struct carrier *carrier = &planner->rrm->carrier;

	for (uint32_t slot = 0; slot < carrier->tdd.slots; slot++) {
		uint32_t symbols =
			carrier->tdd.symbols[slot][UPLINK] & symbol_run(0, PLAN_PUCCH_START);
		struct tdra tdra = {.length = (uint8_t)count_bits(symbols), .mapping = MAPPING_B};

		if (tdra.length < SHORTEST_PUSCH)
			continue;
		tdra.start = (uint8_t)lowest_bit(symbols);
		tdra.k2 = least_k2(planner, processing_pusch_halves(dedicated, true), slot,
				   tdra.start);
		if (tdra.k2 > MAX_K2 || !add_row(&dedicated->pxsch[UPLINK], tdra))
			return plan_refuse(
				planner, "cell.tdd.pattern",
				"no DCI can reach uplink slot %u; use at most 15 U slots "
				"in a row",
				slot);
	}
	/* A PUSCH ends a symbol earlier before SRS, and takes the whole slot to take its HARQ-ACK.
	 */
	if (carrier->srs.period_slots)
		add_twin_rows(&dedicated->pxsch[UPLINK], carrier->srs.symbol);
	if (dedicated->uci.enabled)
		add_twin_rows(&dedicated->pxsch[UPLINK], SLOT_SYMBOLS);
	if (dedicated->uci.aperiodic.quantity != CSI_NONE)
		add_csi_rows(planner, dedicated);
	if (dedicated->pxsch[UPLINK].mini_slot && dedicated->pxsch[UPLINK].tdra_count)
		add_mini_pusch_rows(planner, dedicated);
	return dedicated->pxsch[UPLINK].tdra_count ||
	       plan_refuse(planner, "cell.tdd.pattern",
			   "no slot has symbols for uplink data; add a U slot, or raise "
			   "cell.tdd.special.ul to 4 or more");
}
