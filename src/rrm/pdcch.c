/* A UE class's CORESETs and search spaces, TS 38.213 10.1. */
#include "rrm/builder.h"

enum {
	MINI_CORESET_ID = 11,
	MINI_CCES = 16, /* within the limit of a span, TS 38.213 table 10.1-3A */
	MINI_SPACE_ID = 30,
	PREEMPTION_SPACE_ID = 39,
};

/* The PRBs that a CORESET can use: whole sixes on the carrier's common grid. */
static struct prb_run coreset_room(const struct dedicated_config *dedicated)
{
	uint32_t first = (6U - dedicated->first_prb % 6U) % 6;

	return (struct prb_run){(uint16_t)first, (uint16_t)((dedicated->prbs - first) / 6 * 6)};
}

/* The richest set of candidates within the UE's blind decoding budget, TS 38.213 10.1. */
static void choose_candidates(struct search_space *space, const struct dedicated_config *dedicated,
			      uint32_t dci_sizes)
{
	static const uint8_t most_decodes[] = {44, 36, 22}, most_cces[] = {56, 56, 48};
	static const uint8_t choices[][PDCCH_LEVELS] = {
		{4, 5, 4, 2, 1}, {4, 4, 2, 2, 1}, {3, 3, 2, 2, 1}, {2, 3, 2, 1, 1}, {1, 2, 2, 1, 1},
	};
	uint32_t cces = coreset_cces(&dedicated->coresets[space->coreset]);

	for (size_t choice = 0; choice < COUNT_OF(choices); choice++) {
		uint32_t decodes = 0, covered = 0;

		for (uint32_t i = 0; i < PDCCH_LEVELS; i++) {
			space->candidates[i] = (uint8_t)MIN(choices[choice][i], cces >> i);
			decodes += space->candidates[i] * dci_sizes;
			covered += (uint32_t)space->candidates[i] << i;
		}
		if (decodes <= most_decodes[dedicated->mu] &&
		    MIN(covered, cces) <= most_cces[dedicated->mu])
			return;
	}
}

/* By default one CORESET across the band, interleaved so that even one CCE lies in three places. */
static void configure_coresets(const struct rrm_builder *builder,
			       const struct stated_config *stated,
			       struct dedicated_config *dedicated)
{
	for (size_t i = 0; i < stated->coreset_count; i++) {
		struct coreset *coreset = &dedicated->coresets[dedicated->coreset_count++];

		*coreset = stated->coresets[i];
		if (!coreset->interleaved) {
			coreset->bundle_regs = PDCCH_CCE_REGS;
			coreset->interleaver_rows = 0;
			coreset->shift = 0;
		}
	}
	if (stated->coreset_count)
		return;
	dedicated->coresets[dedicated->coreset_count++] = (struct coreset){
		.id = 1,
		.prbs = coreset_room(dedicated),
		.symbols = builder->pdcch_symbols,
		.bundle_regs = PDCCH_CCE_REGS,
	};
	if (rrm_all_have_feature(builder->config, FEATURE_INTERLEAVED_CORESET)) {
		dedicated->coresets[0].interleaved = true;
		dedicated->coresets[0].bundle_regs = 2;
		dedicated->coresets[0].interleaver_rows = 3;
		dedicated->coresets[0].shift = builder->config->carrier.pci % 275;
	}
}

/* A CORESET that does not exist gets an index past the last, which the checks then refuse. */
static void configure_search_spaces(const struct stated_config *stated,
				    struct dedicated_config *dedicated, bool with_fallback)
{
	for (size_t i = 0; i < stated->search_space_count; i++) {
		struct search_space *space =
			&dedicated->search_spaces[dedicated->search_space_count++];

		*space = stated->search_spaces[i];
		space->start_symbols = 1;
		space->coreset = 0;
		while (space->coreset < dedicated->coreset_count &&
		       dedicated->coresets[space->coreset].id != stated->search_spaces[i].coreset)
			space->coreset++;
	}
	for (uint8_t i = 0; !stated->search_space_count && i <= with_fallback; i++) {
		struct search_space *space =
			&dedicated->search_spaces[dedicated->search_space_count++];

		*space = (struct search_space){.id = i + 1, .fallback = i, .start_symbols = 1};
		choose_candidates(space, dedicated, 2U + with_fallback);
	}
}

/*
 * The CORESET and search spaces of mini-slots. The PDCCH lies beside its PDSCH in the first symbol.
 * It is not interleaved, so that it pre-empts few others, and has the two highest aggregation
 * levels that leave the PDSCH half the band.
 */
static void configure_mini_slot_spaces(const struct rrm_builder *builder,
				       struct dedicated_config *dedicated, bool with_fallback)
{
	struct prb_run room = coreset_room(dedicated);
	uint32_t cces = MIN(room.count / 6U, (uint32_t)MINI_CCES),
		 top = MIN(highest_bit(MAX(cces / 2, 1U)), 3U);
	uint16_t starts = rrm_mini_slot_starts(builder);

	for (uint8_t i = 0; i <= with_fallback; i++) {
		struct search_space *space =
			&dedicated->search_spaces[dedicated->search_space_count++];

		*space = (struct search_space){MINI_SPACE_ID + i,
					       dedicated->coreset_count,
					       false,
					       i,
					       starts & (starts - 1),
					       {0}};
		for (uint32_t level = top ? top - 1 : 0; level <= top; level++)
			space->candidates[level] = (uint8_t)MIN(cces >> level, 4U);
	}
	dedicated->coresets[dedicated->coreset_count++] =
		(struct coreset){MINI_CORESET_ID,
				 {room.first, (uint16_t)(6 * cces)},
				 1,
				 .bundle_regs = PDCCH_CCE_REGS};
}

static void configure_preemption(const struct rrm_builder *builder,
				 struct dedicated_config *dedicated)
{
	struct preemption_config *preemption = &dedicated->preemption;

	preemption->rnti = (uint16_t)(builder->rrm->first_mcs_rnti + builder->rrm->ue_capacity);
	preemption->space = (struct search_space){PREEMPTION_SPACE_ID, 0, true, .start_symbols = 1};
	for (uint32_t level = 0; level < PDCCH_LEVELS - 1; level++)
		preemption->space.candidates[level] =
			coreset_cces(&dedicated->coresets[0]) >> level > 0;
}

void rrm_configure_pdcch(struct rrm_builder *builder, uint32_t class_index, bool with_fallback)
{
	const struct cell_config *config = builder->config;
	const struct ue_class_config *ue_class = &config->ue_classes[class_index];
	struct dedicated_config *dedicated = &builder->rrm->dedicated[class_index];
	bool is_default = !ue_class->stated.coreset_count && !ue_class->stated.search_space_count;
	bool amends =
		feature_in(config->phy.features, FEATURE_AMENDMENTS) && builder->rrm->mini_slot;

	configure_coresets(builder, &ue_class->stated, dedicated);
	configure_search_spaces(&ue_class->stated, dedicated, with_fallback);
	if (is_default && amends && dedicated->pxsch[DOWNLINK].mini_slot)
		configure_mini_slot_spaces(builder, dedicated, with_fallback);
	if (is_default && amends && config->scheduler.preemption &&
	    rrm_has_feature(config, ue_class, FEATURE_PREEMPTION) && rrm_has_bulk(config, ue_class))
		configure_preemption(builder, dedicated);
}
