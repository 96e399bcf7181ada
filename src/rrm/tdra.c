/*
 * The TDRA tables and K2 (TS 38.214 5.1.2.1 and 6.1.2.1), from the TDD pattern and the UE's
 * processing time.
 */
#include "nr/processing.h"
#include "rrm/builder.h"

enum {
	FIRST_DMRS = 2,
	LAST_DMRS = 11,
	SHORTEST_TYPE_A = 3,
	SHORTEST_TYPE_B = 2,
	SHORTEST_PUSCH = 2, /* one symbol of DMRS and one of data */
};

/* False if the table is full. */
static bool add_tdra(struct pxsch_config *pxsch, struct tdra tdra)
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
	/* No type B of five symbols: behind a mini-slot's CORESET it would lose its second DMRS. */
	if (pxsch->mini_slot && type == MAPPING_B && end == start + 5)
		return;
	if (end >= start + (type == MAPPING_A ? SHORTEST_TYPE_A : SHORTEST_TYPE_B))
		add_tdra(pxsch, (struct tdra){(uint8_t)start, (uint8_t)(end - start), 0, type});
}

static uint32_t downlink_symbols(const struct carrier *carrier, uint32_t slot)
{
	return count_bits(carrier->tdd.symbols[slot][DOWNLINK]);
}

/*
 * Pairs of TDRAs that split a slot: a CBG retransmission uses one side of the cut, and another UE
 * the rest.
 */
static void add_cut_tdras(const struct rrm_builder *builder, struct pxsch_config *pxsch,
			  uint32_t end)
{
	const uint32_t start = builder->pdcch_symbols;
	const uint32_t wanted_cuts[] = {start + SHORTEST_TYPE_A, 6, 8, 11};
	/* The extended profile's layouts end at a unit's edge. */
	uint32_t unit =
		builder->config->profile == PROFILE_EXTENDED ? MAX(builder->rrm->mini_slot, 1U) : 1;

	for (size_t i = 0; i < COUNT_OF(wanted_cuts); i++) {
		uint32_t cut = start + div_ceil(wanted_cuts[i] - start, unit) * unit;

		if (cut + SHORTEST_TYPE_B > end)
			break;
		add_pdsch(pxsch, start, cut, MAPPING_A);
		add_pdsch(pxsch, cut, end, MAPPING_B);
	}
}

/*
 * Besides the first, mini-slots avoid the DMRS symbols of whole slots, 2 and 11, wherever they can,
 * because those must not be pre-empted.
 */
uint16_t rrm_mini_slot_starts(const struct rrm_builder *builder)
{
	uint32_t length = builder->rrm->mini_slot;
	uint32_t starts = 1U << builder->pdcch_symbols | 1U << (SLOT_SYMBOLS - length);

	for (uint32_t start = FIRST_DMRS + 1; start + length <= LAST_DMRS; start += length)
		starts |= 1U << start;
	return (uint16_t)starts;
}

static void add_mini_tdras(const struct rrm_builder *builder, struct pxsch_config *pxsch)
{
	FOR_EACH_BIT(start, rrm_mini_slot_starts(builder))
		add_pdsch(pxsch, (uint32_t)start, (uint32_t)start + pxsch->mini_slot, MAPPING_B);
}

void rrm_configure_pdsch_tdras(const struct rrm_builder *builder, struct pxsch_config *pxsch)
{
	const struct cell_config *config = builder->config;
	const struct carrier *carrier = &builder->rrm->carrier;

	for (uint32_t slot = 0; slot < carrier->tdd.slots; slot++)
		add_pdsch(pxsch, builder->pdcch_symbols, downlink_symbols(carrier, slot),
			  MAPPING_A);
	if (carrier->csi_rs.when.period)
		add_pdsch(pxsch, builder->pdcch_symbols, carrier->csi_rs.symbol, MAPPING_A);
	if (pxsch->mini_slot)
		add_mini_tdras(builder, pxsch);
	/* TDRAs for the rest of a slot that starts with a mini-slot. */
	for (uint32_t slot = 0; builder->rrm->mini_slot && slot < carrier->tdd.slots; slot++)
		add_pdsch(pxsch, (uint32_t)builder->pdcch_symbols + builder->rrm->mini_slot,
			  downlink_symbols(carrier, slot), MAPPING_B);
	if (config->scheduler.retransmission == RETRANSMISSION_PARTIAL &&
	    feature_in(config->phy.features, FEATURE_CBG))
		for (uint32_t slot = 0; slot < carrier->tdd.slots; slot++)
			add_cut_tdras(builder, pxsch, downlink_symbols(carrier, slot));
}

/*
 * The least K2 that leaves the UE its preparation time (TS 38.214 6.4); above MAX_K2 if there is
 * none.
 */
static uint8_t least_k2(const struct rrm_builder *builder, uint32_t halves, uint32_t slot,
			uint32_t start)
{
	const struct carrier *carrier = &builder->rrm->carrier;
	uint32_t later = slot + (uint32_t)MAX_K2 * carrier->tdd.slots;
	uint8_t k2 = 1;

	while (k2 <= MAX_K2 && !(rrm_has_symbols(carrier, later - k2, DOWNLINK,
						 symbol_run(0, builder->pdcch_symbols)) &&
				 processing_fits(halves, builder->pdcch_symbols, k2, start)))
		k2++;
	return k2;
}

/* Mini-slot TDRAs with the two shortest K2s that any can use. Longer delays use a whole slot. */
static void add_mini_pusch_tdras(const struct rrm_builder *builder,
				 struct dedicated_config *dedicated)
{
	struct pxsch_config *pxsch = &dedicated->pxsch[UPLINK];
	uint32_t halves = processing_pusch_halves(dedicated, true);
	uint8_t least = 0;

	while (!processing_fits(halves, builder->pdcch_symbols, least,
				RRM_PUCCH_START - pxsch->mini_slot))
		least++;
	for (uint8_t k2 = least; k2 <= least + 1; k2++)
		for (uint32_t start = (uint32_t)RRM_PUCCH_START % pxsch->mini_slot;
		     start < RRM_PUCCH_START; start += pxsch->mini_slot)
			if (processing_fits(halves, builder->pdcch_symbols, k2, start))
				add_tdra(pxsch, (struct tdra){(uint8_t)start, pxsch->mini_slot, k2,
							      MAPPING_B});
}

static void add_twin_tdras(struct pxsch_config *pxsch, uint32_t length)
{
	for (size_t i = 0, count = pxsch->tdra_count; i < count; i++)
		if (pxsch->tdras[i].length == RRM_PUCCH_START)
			add_tdra(pxsch,
				 (struct tdra){0, (uint8_t)length, pxsch->tdras[i].k2, MAPPING_B});
}

/* TDRAs for aperiodic CSI, which needs a longer K2 (TS 38.214 5.4). They end before any SRS. */
static void add_csi_tdras(const struct rrm_builder *builder, struct dedicated_config *dedicated)
{
	const struct carrier *carrier = &builder->rrm->carrier;
	struct tdra tdra = {0, RRM_PUCCH_START - 1, 0, MAPPING_B};

	for (uint32_t slot = 0; slot < carrier->tdd.slots; slot++) {
		tdra.k2 = least_k2(builder, processing_csi_halves(dedicated), slot, tdra.start);
		if (rrm_has_symbols(carrier, slot, UPLINK, tdra_symbols(&tdra)) &&
		    tdra.k2 <= MAX_K2)
			add_tdra(&dedicated->pxsch[UPLINK], tdra);
	}
}

bool rrm_configure_pusch_tdras(struct rrm_builder *builder, struct dedicated_config *dedicated)
{
	const struct carrier *carrier = &builder->rrm->carrier;

	for (uint32_t slot = 0; slot < carrier->tdd.slots; slot++) {
		uint32_t symbols =
			carrier->tdd.symbols[slot][UPLINK] & symbol_run(0, RRM_PUCCH_START);
		struct tdra tdra = {.length = (uint8_t)count_bits(symbols), .mapping = MAPPING_B};

		if (tdra.length < SHORTEST_PUSCH)
			continue;
		tdra.start = (uint8_t)lowest_bit(symbols);
		tdra.k2 = least_k2(builder, processing_pusch_halves(dedicated, true), slot,
				   tdra.start);
		if (tdra.k2 > MAX_K2 || !add_tdra(&dedicated->pxsch[UPLINK], tdra))
			return rrm_refuse(builder, "cell.tdd.pattern",
					  "no DCI can reach uplink slot %u; use at most 15 U slots "
					  "in a row",
					  slot);
	}
	/*
	 * Variants of each TDRA: a symbol shorter before SRS, and the whole slot to carry HARQ-ACK.
	 */
	if (carrier->srs.period_slots)
		add_twin_tdras(&dedicated->pxsch[UPLINK], carrier->srs.symbol);
	if (dedicated->uci.enabled)
		add_twin_tdras(&dedicated->pxsch[UPLINK], SLOT_SYMBOLS);
	if (dedicated->uci.aperiodic.quantity != CSI_NONE)
		add_csi_tdras(builder, dedicated);
	if (dedicated->pxsch[UPLINK].mini_slot && dedicated->pxsch[UPLINK].tdra_count)
		add_mini_pusch_tdras(builder, dedicated);
	return dedicated->pxsch[UPLINK].tdra_count ||
	       rrm_refuse(builder, "cell.tdd.pattern",
			  "no slot has symbols for uplink data; add a U slot, or raise "
			  "cell.tdd.special.ul to 4 or more");
}
