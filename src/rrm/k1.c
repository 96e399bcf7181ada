/*
 * The K1 set (dl-DataToUL-ACK, TS 38.213 9.2.3), from the TDD pattern and the UE's processing time.
 */
#include "nr/processing.h"
#include "rrm/builder.h"

enum {
	MAX_PDSCHS = TDD_MAX_SLOTS * MAX_TDRAS
};

/* A kind of PDSCH that needs feedback: one that fills a slot of the pattern, or a mini-slot in it.
 */
struct pdsch {
	uint32_t slot;
	const struct tdra *tdra;
};

static size_t list_pdschs(const struct rrm_builder *builder,
			  const struct dedicated_config *dedicated, struct pdsch *pdschs)
{
	const struct pxsch_config *pxsch = &dedicated->pxsch[DOWNLINK];
	size_t count = 0;

	for (uint32_t slot = 0; slot < builder->rrm->carrier.tdd.slots; slot++) {
		const struct tdra *longest = NULL;

		for (const struct tdra *tdra = pxsch->tdras;
		     tdra < pxsch->tdras + pxsch->tdra_count; tdra++) {
			if (!rrm_has_symbols(&builder->rrm->carrier, slot, DOWNLINK,
					     tdra_symbols(tdra)))
				continue;
			if (tdra->length == pxsch->mini_slot && tdra->mapping == MAPPING_B)
				pdschs[count++] = (struct pdsch){slot, tdra};
			else if (!longest || tdra->length > longest->length)
				longest = tdra;
		}
		if (longest)
			pdschs[count++] = (struct pdsch){slot, longest};
	}
	return count;
}

/* The mask of the K1 values that can acknowledge a PDSCH. */
static uint32_t usable_k1s(const struct rrm_builder *builder,
			   const struct dedicated_config *dedicated, struct pdsch pdsch)
{
	/* N1 (TS 38.214 5.3), in the worst case: with the PDCCH in the PDSCH's first symbol. */
	uint32_t halves =
		processing_pdsch_halves(dedicated, pdsch.tdra, symbol_run(pdsch.tdra->start, 1)) +
		builder->rrm->carrier.advance_halves;
	uint32_t end = tdra_end(pdsch.tdra), usable = 0;

	for (uint32_t k1 = builder->rrm->carrier.min_k1 * dedicated_subslots(dedicated);
	     k1 <= MAX_K1; k1++) {
		uint32_t start = (dedicated_ack_subslot(dedicated, end, k1) + 1) *
					 dedicated->subslot_symbols -
				 RRM_PUCCH_SYMBOLS;

		if (rrm_has_symbols(&builder->rrm->carrier, pdsch.slot + start / SLOT_SYMBOLS,
				    UPLINK, symbol_run(start % SLOT_SYMBOLS, RRM_PUCCH_SYMBOLS)) &&
		    processing_fits(halves, end, 0, start))
			usable |= 1U << k1;
	}
	return usable;
}

/* The PDSCHs of one TDD pattern, in the order of their slots. */
struct pattern {
	uint32_t slots, count;
	const struct dedicated_config *dedicated;
	struct pdsch pdschs[MAX_PDSCHS];
	uint32_t usable[MAX_PDSCHS];
};

static void list_pattern(const struct rrm_builder *builder,
			 const struct dedicated_config *dedicated, struct pattern *pattern)
{
	pattern->slots = builder->rrm->carrier.tdd.slots;
	pattern->dedicated = dedicated;
	pattern->count = (uint32_t)list_pdschs(builder, dedicated, pattern->pdschs);
	for (size_t i = 0; i < pattern->count; i++)
		pattern->usable[i] = usable_k1s(builder, dedicated, pattern->pdschs[i]);
}

/* The sub-slot from which a PDSCH's K1 counts, from the pattern's start. */
static uint32_t last_subslot(const struct pattern *pattern, struct pdsch pdsch)
{
	return pdsch.slot * dedicated_subslots(pattern->dedicated) +
	       dedicated_ack_subslot(pattern->dedicated, tdra_end(pdsch.tdra), 0);
}

/*
 * What a K1 set costs a UE that is served in every slot: first the PDSCHs that it cannot have,
 * since none is acknowledged before an earlier one (TS 38.214 5.1), then the delays of the others.
 * UINT32_MAX if a PDSCH has no K1 at all. The second pattern shows what the first leaves it.
 */
static uint32_t cost_of(const struct pattern *pattern, uint32_t k1s)
{
	const uint32_t lost_pdsch_cost = 2 * MAX_PDSCHS * MAX_K1;
	uint32_t cost = 0, earliest = 0, latest = 0;

	for (uint32_t n = 0; n < 2 * pattern->count; n++) {
		uint32_t i = n % pattern->count, choices = pattern->usable[i] & k1s;
		uint32_t from = last_subslot(pattern, pattern->pdschs[i]) +
				n / pattern->count * pattern->slots *
					dedicated_subslots(pattern->dedicated);

		if (!choices)
			return UINT32_MAX;
		if (i == 0 || pattern->pdschs[i].slot != pattern->pdschs[i - 1].slot)
			earliest = latest;
		choices &= ~bit_run(0, MAX(earliest, from) - from);
		cost += choices ? lowest_bit(choices) : lost_pdsch_cost;
		if (choices)
			latest = MAX(latest, from + lowest_bit(choices));
	}
	return cost;
}

/* The cheapest set of `any` that fills the DCI's field; 0 if none serves every PDSCH. */
static uint32_t cheapest_k1s(const struct pattern *pattern, uint32_t any)
{
	uint32_t best = 0, least = UINT32_MAX;

	for (uint32_t k1s = any; k1s; k1s = (k1s - 1) & any) {
		uint32_t cost =
			count_bits(k1s) == MAX_K1_VALUES ? cost_of(pattern, k1s) : UINT32_MAX;

		if (cost < least) {
			best = k1s;
			least = cost;
		}
	}
	return best;
}

/*
 * The K1 set: each PDSCH's earliest K1 if they all fit in the DCI's field, and later ones while
 * there is room. 0 if no set serves.
 */
static uint32_t choose_k1s(const struct pattern *pattern)
{
	uint32_t chosen = 0, any = 0;

	for (size_t i = 0; i < pattern->count; i++) {
		chosen |= 1U << lowest_bit(pattern->usable[i]);
		any |= pattern->usable[i];
	}
	if (count_bits(chosen) > MAX_K1_VALUES)
		return cheapest_k1s(pattern, any);
	FOR_EACH_BIT(k1, any)
		if (count_bits(chosen) < MAX_K1_VALUES)
			chosen |= 1U << k1;
	return chosen;
}

static bool try_k1s(struct rrm_builder *builder, struct dedicated_config *dedicated,
		    uint8_t subslot_symbols)
{
	struct pattern pattern;
	uint32_t chosen;

	dedicated->subslot_symbols = subslot_symbols;
	list_pattern(builder, dedicated, &pattern);
	for (size_t i = 0; i < pattern.count; i++) {
		if (!pattern.usable[i])
			return rrm_refuse(builder, "cell.tdd.pattern",
					  "slot %u finds no uplink symbols for its feedback within "
					  "15 slots; put U or S slots closer together%s",
					  pattern.pdschs[i].slot,
					  builder->rrm->carrier.min_k1 ? ", or lower cell.min_k1"
								       : "");
	}
	chosen = choose_k1s(&pattern);
	if (!chosen && pattern.count)
		return rrm_refuse(builder, "cell.tdd.pattern",
				  "feedback needs more different delays than the 8 that a DCI can "
				  "name; put U or S slots closer together");
	FOR_EACH_BIT(k1, chosen)
		dedicated->k1[dedicated->k1_count++] = (uint8_t)k1;
	return true;
}

/* Mini-slots get the shortest sub-slots that let K1 reach across the pattern. */
bool rrm_configure_k1(struct rrm_builder *builder, struct dedicated_config *dedicated,
		      bool with_subslots)
{
	uint8_t mini_slot = with_subslots ? dedicated->pxsch[DOWNLINK].mini_slot : 0;

	return (mini_slot && mini_slot < 7 && try_k1s(builder, dedicated, 2)) ||
	       (mini_slot && try_k1s(builder, dedicated, 7)) ||
	       try_k1s(builder, dedicated, SLOT_SYMBOLS);
}

uint32_t rrm_acks_per_slot(const struct rrm_builder *builder,
			   const struct dedicated_config *dedicated)
{
	uint32_t subslots = builder->rrm->carrier.tdd.slots * dedicated_subslots(dedicated),
		 chosen = 0, most = 0;
	uint32_t acks[TDD_MAX_SLOTS * SLOT_SYMBOLS / 2] = {0};
	struct pdsch pdschs[MAX_PDSCHS];
	size_t count = list_pdschs(builder, dedicated, pdschs);

	for (size_t i = 0; i < dedicated->k1_count; i++)
		chosen |= 1U << dedicated->k1[i];
	for (size_t i = 0; i < count; i++) {
		uint32_t k1s = usable_k1s(builder, dedicated, pdschs[i]) & chosen, subslot;

		if (!k1s || (i > 0 && pdschs[i].slot == pdschs[i - 1].slot))
			continue;
		subslot =
			pdschs[i].slot * dedicated_subslots(dedicated) +
			dedicated_ack_subslot(dedicated, tdra_end(pdschs[i].tdra), lowest_bit(k1s));
		acks[subslot % subslots]++;
		most = MAX(most, acks[subslot % subslots]);
	}
	return most;
}
