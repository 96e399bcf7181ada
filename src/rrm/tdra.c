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

/* A class's table of PDSCH TDRAs, in the making. */
struct pdsch_table {
	struct pxsch_config *pxsch;
	struct feature_set features;
};

/* The longest type B PDSCH that the UE can receive in `symbols`; 0 if there is none. */
static uint32_t type_b_length(const struct pdsch_table *table, uint32_t symbols)
{
	if (!feature_in(table->features, FEATURE_TYPE_B_LENGTHS))
		symbols = symbols >= 7 ? 7 : symbols >= 4 ? 4 : MIN(symbols, 2U);
	/* None of five symbols: behind a mini-slot's CORESET it would lose its second DMRS. */
	if (symbols < SHORTEST_TYPE_B || (symbols == 5 && table->pxsch->mini_slot))
		return 0;
	return symbols > 2 || feature_in(table->features, FEATURE_TWO_SYMBOL_PDSCH) ? symbols : 0;
}

static void add_pdsch(const struct pdsch_table *table, uint32_t start, uint32_t end,
		      enum mapping_type type)
{
	uint32_t length = end - MIN(start, end);

	if (type == MAPPING_B)
		length = type_b_length(table, length);
	if (length >= (type == MAPPING_A ? SHORTEST_TYPE_A : SHORTEST_TYPE_B))
		add_tdra(table->pxsch, (struct tdra){(uint8_t)start, (uint8_t)length, 0, type});
}

static uint32_t downlink_symbols(const struct carrier *carrier, uint32_t slot)
{
	return count_bits(carrier->tdd.symbols[slot][DOWNLINK]);
}

/*
 * Pairs of TDRAs that split a slot: a CBG retransmission uses one side of the cut, and another UE
 * the rest.
 */
static void add_cut_tdras(const struct rrm_builder *builder, const struct pdsch_table *table,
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
		add_pdsch(table, start, cut, MAPPING_A);
		add_pdsch(table, cut, end, MAPPING_B);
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

static void add_mini_tdras(const struct rrm_builder *builder, const struct pdsch_table *table)
{
	FOR_EACH_BIT(start, rrm_mini_slot_starts(builder))
		add_pdsch(table, (uint32_t)start, (uint32_t)start + table->pxsch->mini_slot,
			  MAPPING_B);
}

void rrm_configure_pdsch_tdras(const struct rrm_builder *builder, uint32_t class_index)
{
	const struct cell_config *config = builder->config;
	const struct pdsch_table *table =
		&(struct pdsch_table){&builder->rrm->dedicated[class_index].pxsch[DOWNLINK],
				      rrm_features(config, class_index)};
	const struct carrier *carrier = &builder->rrm->carrier;

	for (uint32_t slot = 0; slot < carrier->tdd.slots; slot++)
		add_pdsch(table, builder->pdcch_symbols, downlink_symbols(carrier, slot),
			  MAPPING_A);
	if (carrier->csi_rs.when.period)
		add_pdsch(table, builder->pdcch_symbols, carrier->csi_rs.symbol, MAPPING_A);
	if (rrm_is_interim(config, class_index))
		return; /* every profile starts with those above */
	if (table->pxsch->mini_slot)
		add_mini_tdras(builder, table);
	/* TDRAs for the rest of a slot that starts with a mini-slot. */
	for (uint32_t slot = 0; builder->rrm->mini_slot && slot < carrier->tdd.slots; slot++)
		add_pdsch(table, (uint32_t)builder->pdcch_symbols + builder->rrm->mini_slot,
			  downlink_symbols(carrier, slot), MAPPING_B);
	if (config->scheduler.retransmission == RETRANSMISSION_PARTIAL &&
	    feature_in(config->phy.features, FEATURE_CBG))
		for (uint32_t slot = 0; slot < carrier->tdd.slots; slot++)
			add_cut_tdras(builder, table, downlink_symbols(carrier, slot));
}

/*
 * The least K2, from `first`, that leaves the UE `halves` and its timing advance (TS 38.214 6.4);
 * above MAX_K2 if there is none.
 */
static uint8_t least_k2(const struct rrm_builder *builder, uint32_t halves, uint32_t slot,
			uint32_t start, uint32_t first)
{
	const struct carrier *carrier = &builder->rrm->carrier;
	uint32_t later = slot + (uint32_t)MAX_K2 * carrier->tdd.slots;
	uint8_t k2 = (uint8_t)MAX(first, carrier->min_k2);

	while (k2 <= MAX_K2 && !(rrm_has_symbols(carrier, later - k2, DOWNLINK,
						 symbol_run(0, builder->pdcch_symbols)) &&
				 processing_fits(halves + carrier->advance_halves,
						 builder->pdcch_symbols, k2, start)))
		k2++;
	return k2;
}

/* Mini-slot TDRAs with the two shortest K2s that any can use. Longer delays use a whole slot. */
static void add_mini_pusch_tdras(const struct rrm_builder *builder,
				 struct dedicated_config *dedicated)
{
	struct pxsch_config *pxsch = &dedicated->pxsch[UPLINK];
	uint32_t halves =
		processing_pusch_halves(dedicated, true) + builder->rrm->carrier.advance_halves;
	uint8_t least = builder->rrm->carrier.min_k2;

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

static bool has_mini_occasions(const struct cell_config *config, uint32_t class_index)
{
	const struct ue_class_config *ue_class = rrm_class(config, class_index);

	for (size_t i = 0; i < ue_class->bearer_count; i++)
		if (rrm_service(config, ue_class, i)->grant_free)
			return rrm_service(config, ue_class, i)->mini_slot;
	return false;
}

/*
 * For a configured grant: from N2 after the slot's PDCCH, up to the symbol that SRS may have. With
 * more symbols to its one DMRS than a mini-slot, it takes fewer PRBs from whole-slot PUSCHs.
 */
static void add_occasion_tdra(const struct rrm_builder *builder, struct dedicated_config *dedicated)
{
	const struct carrier *carrier = &builder->rrm->carrier;
	uint32_t halves = processing_pusch_halves(dedicated, true) + carrier->advance_halves;
	uint32_t start = builder->pdcch_symbols + div_ceil(halves, 2), end = RRM_PUCCH_START - 1;

	if (!carrier->min_k2 && start + 2 <= end)
		add_tdra(&dedicated->pxsch[UPLINK],
			 (struct tdra){(uint8_t)start, (uint8_t)(end - start), 0, MAPPING_B});
}

/* For each TDRA that ends where the PUCCH starts, one that ends at `end`. */
static void add_twin_tdras(struct pxsch_config *pxsch, uint32_t end)
{
	for (size_t i = 0, count = pxsch->tdra_count; i < count; i++) {
		struct tdra twin = pxsch->tdras[i];

		twin.length = (uint8_t)(end - twin.start);
		if (tdra_end(&pxsch->tdras[i]) == RRM_PUCCH_START &&
		    (!twin.start || end == SLOT_SYMBOLS))
			add_tdra(pxsch, twin);
	}
}

/* TDRAs for aperiodic CSI, which needs a longer K2 (TS 38.214 5.4). They end before any SRS. */
static void add_csi_tdras(const struct rrm_builder *builder, struct dedicated_config *dedicated)
{
	const struct carrier *carrier = &builder->rrm->carrier;
	struct tdra tdra = {0, RRM_PUCCH_START - 1, 0, MAPPING_B};

	for (uint32_t slot = 0; slot < carrier->tdd.slots; slot++) {
		tdra.k2 = least_k2(builder, processing_csi_halves(dedicated), slot, tdra.start, 1);
		if (rrm_has_symbols(carrier, slot, UPLINK, tdra_symbols(&tdra)) &&
		    tdra.k2 <= MAX_K2)
			add_tdra(&dedicated->pxsch[UPLINK], tdra);
	}
}

/* The symbols of a slot that the PUCCH leaves to a PUSCH. Its length is 0 if they are too few. */
static struct tdra whole_pusch(const struct carrier *carrier, uint32_t slot)
{
	uint32_t symbols = carrier->tdd.symbols[slot][UPLINK] & symbol_run(0, RRM_PUCCH_START);

	if (count_bits(symbols) < SHORTEST_PUSCH)
		return (struct tdra){0};
	return (struct tdra){(uint8_t)lowest_bit(symbols), (uint8_t)count_bits(symbols), 0,
			     MAPPING_B};
}

/*
 * Gives each uplink slot, from the last, the latest DCI in a slot that has fewer than `most_dcis`.
 * Returns the slot for which there is none, or the pattern's length.
 */
static uint32_t choose_k2s(const struct rrm_builder *builder, struct dedicated_config *dedicated,
			   uint32_t halves, uint32_t most_dcis)
{
	const struct carrier *carrier = &builder->rrm->carrier;
	uint32_t slots = carrier->tdd.slots;
	struct tdra tdras[TDD_MAX_SLOTS];
	uint8_t dcis[TDD_MAX_SLOTS] = {0};

	for (uint32_t slot = slots; slot-- > 0;) {
		struct tdra *tdra = &tdras[slot];
		uint32_t dci_slot;

		*tdra = whole_pusch(carrier, slot);
		if (!tdra->length)
			continue;
		do {
			tdra->k2 = least_k2(builder, halves, slot, tdra->start, tdra->k2 + 1U);
			if (tdra->k2 > MAX_K2)
				return slot;
			dci_slot = (slot + MAX_K2 * slots - tdra->k2) % slots;
		} while (dcis[dci_slot] == most_dcis);
		dcis[dci_slot]++;
	}
	dedicated->pxsch[UPLINK].tdra_count = 0;
	for (uint32_t slot = 0; slot < slots; slot++)
		if (tdras[slot].length && !add_tdra(&dedicated->pxsch[UPLINK], tdras[slot]))
			return slot;
	return slots;
}

/*
 * N2. In FDD each PUSCH may carry HARQ-ACK, which takes a symbol more (TS 38.213 9.2.5). Only UEs
 * with bulk data and capability 1 are given that, since it can cost a slot of delay.
 */
static uint32_t preparation_halves(const struct rrm_builder *builder, uint32_t class_index)
{
	const struct dedicated_config *dedicated = &builder->rrm->dedicated[class_index];
	bool multiplexes = builder->config->f1.enabled
				   ? rrm_all_have_feature(builder->config, FEATURE_UCI_ON_PUSCH)
				   : dedicated->uci.enabled && dedicated->processing == 1 &&
					     rrm_has_bulk(builder->config,
							  rrm_class(builder->config, class_index));

	return processing_pusch_halves(dedicated, true) +
	       (multiplexes && !builder->rrm->carrier.is_tdd ? PROCESSING_MULTIPLEX_HALVES : 0);
}

/*
 * In FDD, no UE's whole slots have a shorter K2 than those of the bulk UEs of capability 1.
 * Theirs would come first, and leave nothing of the slot.
 */
static uint32_t whole_slot_halves(const struct rrm_builder *builder, uint32_t class_index)
{
	const struct cell_config *config = builder->config;
	struct dedicated_config slower = builder->rrm->dedicated[class_index];
	uint32_t halves = preparation_halves(builder, class_index);

	if (builder->rrm->carrier.is_tdd || config->f1.enabled)
		return halves;
	slower.processing = 1;
	for (size_t i = 0; i < config->ue_class_count; i++) {
		const struct ue_class_config *other = &config->ue_classes[i];

		if (other->processing == 1 && !other->is_late && rrm_has_bulk(config, other))
			halves = MAX(halves,
				     processing_pusch_halves(&slower, true) +
					     (rrm_has_feature(config, other, FEATURE_UCI_ON_PUSCH)
						      ? PROCESSING_MULTIPLEX_HALVES
						      : 0U));
	}
	return halves;
}

/*
 * A special slot whose uplink is too short for a PUSCH before the PUCCH gets one beside it. Its DCI
 * comes no later than that of the next slot, since a UE's PUSCHs keep the order of their DCIs.
 */
static void add_special_tdras(const struct rrm_builder *builder, struct pxsch_config *pxsch,
			      uint32_t halves)
{
	const struct carrier *carrier = &builder->rrm->carrier;

	for (uint32_t slot = 0; slot < carrier->tdd.slots; slot++) {
		struct tdra tdra = {RRM_PUCCH_START, RRM_PUCCH_SYMBOLS, 0, MAPPING_B};

		if (whole_pusch(carrier, slot).length || !rrm_has_pucch(carrier, slot))
			continue;
		tdra.k2 = least_k2(builder, halves, slot, tdra.start,
				   least_k2(builder, halves, slot + 1, 0, 2) - 1U);
		if (tdra.k2 <= MAX_K2)
			add_tdra(pxsch, tdra);
	}
}

/* Whether K2 leads from a slot's PDCCH into the first run of U slots that the PDCCH can reach. */
static bool reaches_next_run(const struct rrm_builder *builder, uint32_t halves, uint32_t slot,
			     uint32_t k2)
{
	const struct carrier *carrier = &builder->rrm->carrier;
	bool is_in_run = false;

	if (!rrm_has_symbols(carrier, slot, DOWNLINK, symbol_run(0, builder->pdcch_symbols)))
		return false;
	for (uint32_t delay = carrier->min_k2; delay <= k2; delay++) {
		if (rrm_has_symbols(carrier, slot + delay, UPLINK, SLOT_ALL_SYMBOLS))
			is_in_run = processing_fits(halves + carrier->advance_halves,
						    builder->pdcch_symbols, delay, 0);
		else if (is_in_run)
			return false;
	}
	return is_in_run;
}

/*
 * Longer K2s, as far as the table has room, so that every PDCCH of the pattern can grant the next U
 * slots. One PDCCH alone has too few CCEs for a slot full of small grants.
 */
static void add_early_tdras(const struct rrm_builder *builder, struct pxsch_config *pxsch,
			    uint32_t halves)
{
	const struct carrier *carrier = &builder->rrm->carrier;

	for (uint32_t k2 = 1; k2 <= MAX_K2; k2++)
		for (uint32_t slot = 0; slot < carrier->tdd.slots; slot++)
			if (reaches_next_run(builder, halves, slot, k2))
				add_tdra(pxsch,
					 (struct tdra){0, RRM_PUCCH_START, (uint8_t)k2, MAPPING_B});
	if (carrier->srs.period_slots)
		add_twin_tdras(pxsch, carrier->srs.symbol);
}

/* What follows the usual TDRAs, most needed first. */
static void add_pusch_variants(const struct rrm_builder *builder, uint32_t class_index,
			       uint32_t halves)
{
	const struct carrier *carrier = &builder->rrm->carrier;
	struct dedicated_config *dedicated = &builder->rrm->dedicated[class_index];
	struct pxsch_config *pxsch = &dedicated->pxsch[UPLINK];

	if (carrier->srs.period_slots)
		add_twin_tdras(pxsch, carrier->srs.symbol);
	if (dedicated->uci.enabled)
		add_twin_tdras(pxsch, SLOT_SYMBOLS);
	if (dedicated->uci.aperiodic.quantity != CSI_NONE)
		add_csi_tdras(builder, dedicated);
	if (dedicated->uci.enabled)
		add_special_tdras(builder, pxsch, halves);
	if (pxsch->mini_slot)
		add_mini_pusch_tdras(builder, dedicated);
	else if (carrier->is_tdd && !rrm_is_interim(builder->config, class_index))
		add_early_tdras(builder, pxsch, halves);
	if (has_mini_occasions(builder->config, class_index))
		add_occasion_tdra(builder, dedicated);
}

bool rrm_configure_pusch_tdras(struct rrm_builder *builder, uint32_t class_index)
{
	const struct carrier *carrier = &builder->rrm->carrier;
	struct dedicated_config *dedicated = &builder->rrm->dedicated[class_index];
	/* A DU's profiles all start with the TDRAs of its first, which fallback DCIs then name. */
	uint32_t model = builder->config->f1.enabled ? 0 : class_index;
	uint32_t halves = whole_slot_halves(builder, model);
	uint32_t slot = choose_k2s(builder, dedicated, halves,
				   rrm_dcis_per_slot(builder->config, model, UPLINK));

	/* With too few downlink slots, no one UE can have every uplink slot. */
	if (slot < carrier->tdd.slots)
		slot = choose_k2s(builder, dedicated, halves, TDD_MAX_SLOTS);
	if (slot < carrier->tdd.slots)
		return rrm_refuse(
			builder, "cell.tdd.pattern",
			"no DCI can reach uplink slot %u; use at most 15 U slots in a row", slot);
	if (!dedicated->pxsch[UPLINK].tdra_count)
		return rrm_refuse(builder, "cell.tdd.pattern",
				  "no slot has symbols for uplink data; add a U slot, or raise "
				  "cell.tdd.special.ul to 4 or more");
	add_pusch_variants(builder, class_index, halves);
	return true;
}
