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

/* Of the PDSCHs that `chosen` leaves without feedback, the K1 that serves most; 0 if none is left.
 */
static uint32_t widest_k1(const uint32_t *usable, size_t count, uint32_t chosen)
{
	uint32_t best = 0, most = 0;

	for (uint32_t k1 = 0; k1 <= MAX_K1; k1++) {
		uint32_t served = 0;

		for (size_t i = 0; i < count; i++)
			served += !(usable[i] & chosen) && usable[i] >> k1 & 1;
		if (served > most) {
			best = 1U << k1;
			most = served;
		}
	}
	return best;
}

/*
 * The K1 set: each PDSCH's earliest K1 if they all fit in the DCI's field, and later ones while
 * there is room.
 */
static uint32_t choose_k1s(const uint32_t *usable, size_t count)
{
	uint32_t chosen = 0, any = 0;

	for (size_t i = 0; i < count; i++) {
		chosen |= 1U << lowest_bit(usable[i]);
		any |= usable[i];
	}
	if (count_bits(chosen) > MAX_K1_VALUES) {
		chosen = 0;
		for (uint32_t k1; (k1 = widest_k1(usable, count, chosen));)
			chosen |= k1;
	}
	FOR_EACH_BIT(k1, any)
		if (count_bits(chosen) < MAX_K1_VALUES)
			chosen |= 1U << k1;
	return chosen;
}

static bool try_k1s(struct rrm_builder *builder, struct dedicated_config *dedicated,
		    uint8_t subslot_symbols)
{
	struct pdsch pdschs[MAX_PDSCHS];
	uint32_t usable[MAX_PDSCHS], chosen;
	size_t count = list_pdschs(builder, dedicated, pdschs);

	dedicated->subslot_symbols = subslot_symbols;
	for (size_t i = 0; i < count; i++) {
		usable[i] = usable_k1s(builder, dedicated, pdschs[i]);
		if (!usable[i])
			return rrm_refuse(builder, "cell.tdd.pattern",
					  "slot %u finds no uplink symbols for its feedback within "
					  "15 slots; put U or S slots closer together%s",
					  pdschs[i].slot,
					  builder->rrm->carrier.min_k1 ? ", or lower cell.min_k1"
								       : "");
	}
	chosen = choose_k1s(usable, count);
	if (count_bits(chosen) > MAX_K1_VALUES)
		return rrm_refuse(builder, "cell.tdd.pattern",
				  "feedback needs %u different delays, and a DCI can name 8; put U "
				  "or S slots closer together",
				  count_bits(chosen));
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
