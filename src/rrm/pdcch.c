/* A UE class's CORESETs and search spaces, TS 38.213 10.1. */
#include <stdio.h>

#include "rrm/builder.h"
#include "rrm/pdcch_budget.h"

enum {
	DU_FULL_SPACE_ID = 2, /* SIB1 has given 1 away */
	DU_FALLBACK_SPACE_ID = 3,
	DU_OWN_FALLBACK_SPACE_ID = 4,
	MINI_CORESET_ID = 11,
	MINI_CCES = 16, /* within the limit of a span, TS 38.213 table 10.1-3A */
	MINI_SPACE_ID = 30,
	PREEMPTION_SPACE_ID = 39,
	FULL_FORMAT_SIZES = 2,	/* at most; they are known only once the class is complete */
	MINI_CHOICE_WEIGHT = 2, /* each step down halves a mini-slot's few candidates */
};

/* The candidates at the start of a slot, by aggregation level; the richest set first. */
static const uint8_t slot_choices[][PDCCH_LEVELS] = {
	{4, 5, 4, 2, 1}, {4, 4, 2, 2, 1}, {3, 3, 2, 2, 1}, {2, 3, 2, 1, 1}, {1, 2, 2, 1, 1},
	{0, 2, 2, 1, 1}, {0, 1, 2, 1, 0}, {0, 1, 1, 1, 0}, {0, 1, 0, 1, 0}, {0, 0, 0, 1, 0},
	{0, 1, 1, 0, 0}, {0, 0, 1, 0, 0}, {0, 1, 0, 0, 0}, {1, 0, 0, 0, 0},
};

/* The same for a mini-slot, at the level below its highest and at its highest. */
static const uint8_t mini_choices[][2] = {{4, 4}, {4, 2}, {2, 2}, {2, 1}, {1, 1}, {0, 1}, {1, 0}};

/*
 * A DU's fallback search space, which is the same in all its profiles. It is a common one, since in
 * a UE-specific one the DCI's size would depend on the other formats' (TS 38.212 7.3.1.0, step 4).
 * With mini-slots it is lean: their occasions take most of the CCEs that a UE can monitor.
 */
static const uint8_t du_fallback_choices[2][PDCCH_LEVELS] = {{0, 0, 4, 1, 0}, {0, 0, 2, 1, 0}};

/* The PRBs that a CORESET can use: whole sixes on the carrier's common grid. */
static struct prb_run coreset_room(const struct dedicated_config *dedicated)
{
	uint32_t first = (6U - dedicated->first_prb % 6U) % 6;

	return (struct prb_run){(uint16_t)first, (uint16_t)((dedicated->prbs - first) / 6 * 6)};
}

/* The two highest aggregation levels that leave a mini-slot's PDSCH half the band. */
static void set_mini_candidates(struct search_space *space, uint32_t cces, const uint8_t choice[2])
{
	uint32_t top = MIN(highest_bit(MAX(cces / 2, 1U)), 3U);

	if (top)
		space->candidates[top - 1] = (uint8_t)MIN(choice[0], cces >> (top - 1));
	space->candidates[top] = (uint8_t)MIN(choice[1], cces >> top);
}

/* False if a search space is left without candidates. */
static bool set_candidates(struct dedicated_config *dedicated, size_t slot_choice,
			   size_t mini_choice)
{
	for (size_t i = 0; i < dedicated->search_space_count; i++) {
		struct search_space *space = &dedicated->search_spaces[i];
		uint32_t cces = coreset_cces(&dedicated->coresets[space->coreset]), any = 0;

		if (space->start_symbols > 1)
			set_mini_candidates(space, cces, mini_choices[mini_choice]);
		for (uint32_t level = 0; level < PDCCH_LEVELS; level++) {
			if (space->start_symbols == 1 && space->id != DU_FALLBACK_SPACE_ID)
				space->candidates[level] = (uint8_t)MIN(
					slot_choices[slot_choice][level], cces >> level);
			any |= space->candidates[level];
		}
		if (!any)
			return false;
	}
	return true;
}

static bool try_candidates(struct dedicated_config *dedicated, size_t slot_choice,
			   size_t mini_choice, bool may_use_spans)
{
	if (slot_choice >= COUNT_OF(slot_choices) ||
	    !set_candidates(dedicated, slot_choice, mini_choice))
		return false;
	dedicated->monitoring = MONITORING_BY_SLOT;
	if (may_use_spans && !pdcch_budget_holds(dedicated, FULL_FORMAT_SIZES))
		dedicated->monitoring = MONITORING_BY_SPAN;
	return pdcch_budget_holds(dedicated, FULL_FORMAT_SIZES);
}

/* The richest sets that the UE can monitor whole. */
static void choose_candidates(struct dedicated_config *dedicated, bool may_use_spans)
{
	for (size_t loss = 0;
	     loss < COUNT_OF(slot_choices) + MINI_CHOICE_WEIGHT * COUNT_OF(mini_choices); loss++)
		for (size_t mini = 0;
		     mini < COUNT_OF(mini_choices) && MINI_CHOICE_WEIGHT * mini <= loss; mini++)
			if (try_candidates(dedicated, loss - MINI_CHOICE_WEIGHT * mini, mini,
					   may_use_spans))
				return;
}

/*
 * OpenAirInterface's UE misreads half of the middle PRB of a carrier with an odd number of them,
 * which a PDCCH of one CCE does not survive.
 */
static void drop_one_cce_candidates(struct dedicated_config *dedicated)
{
	for (size_t i = 0; i < dedicated->search_space_count; i++)
		if (dedicated->search_spaces[i].candidates[1])
			dedicated->search_spaces[i].candidates[0] = 0;
}

/* A search space that names CORESET 0 is search space 0. */
static size_t count_spaces_zero(const struct stated_config *stated)
{
	size_t count = 0;

	for (size_t i = 0; i < stated->search_space_count; i++)
		count += stated->search_spaces[i].coreset == 0;
	return count;
}

/* Search space 0 has the TDRA tables of the common channels, TS 38.214 5.1.2.1.1 and 6.1.2.1.1. */
bool rrm_configure_space_zero(struct rrm_builder *builder, uint32_t class_index)
{
	const struct stated_config *stated = &rrm_class(builder->config, class_index)->stated;
	const struct common_channels *common = &builder->rrm->carrier.common;
	struct dedicated_config *dedicated = &builder->rrm->dedicated[class_index];
	struct pxsch_config *pdsch = &dedicated->pxsch[DOWNLINK],
			    *pusch = &dedicated->pxsch[UPLINK];

	dedicated->coreset_zero = common->coreset;
	dedicated->space_zero = common->space;
	if (!count_spaces_zero(stated))
		return true;
	if (!common->enabled)
		return rrm_refuse_stated(builder, class_index, "search_spaces",
					 "the cell has no CORESET 0; add common.sib1");
	if (stated->search_space_count > 1 || stated->coreset_count || pdsch->tdra_count ||
	    pusch->tdra_count)
		return rrm_refuse_stated(
			builder, class_index, "search_spaces",
			"a UE on CORESET 0 has just what SIB1 gives it; remove its other search "
			"spaces, coresets and time_allocations");
	dedicated->coresets[dedicated->coreset_count++] = common->coreset;
	dedicated->search_spaces[dedicated->search_space_count++] = common->space;
	for (; pdsch->tdra_count < COMMON_PDSCH_TDRAS; pdsch->tdra_count++)
		pdsch->tdras[pdsch->tdra_count] = common_pdsch_tdras[pdsch->tdra_count];
	for (; pusch->tdra_count < COMMON_PUSCH_TDRAS; pusch->tdra_count++)
		pusch->tdras[pusch->tdra_count] = common_pusch_tdra(common, pusch->tdra_count);
	pdsch->mini_slot = pusch->mini_slot = pdsch->vrb_bundle = 0;
	return true;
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
	for (uint8_t i = 0; !stated->search_space_count && i <= with_fallback; i++)
		dedicated->search_spaces[dedicated->search_space_count++] =
			(struct search_space){.id = i + 1, .fallback = i, .start_symbols = 1};
}

/* All UEs share the common space's candidates, so lasting fallback DCIs get their own too. */
static void configure_du_search_spaces(const struct rrm_builder *builder, uint32_t class_index,
				       bool with_fallback)
{
	struct dedicated_config *dedicated = &builder->rrm->dedicated[class_index];
	const uint8_t *choice = du_fallback_choices[builder->rrm->mini_slot > 0];
	struct search_space fallback = {
		.id = DU_FALLBACK_SPACE_ID, .common = true, .fallback = true, .start_symbols = 1};

	for (uint32_t level = 0; level < PDCCH_LEVELS; level++)
		fallback.candidates[level] =
			(uint8_t)MIN(choice[level], coreset_cces(&dedicated->coresets[0]) >> level);
	for (uint8_t i = 0; !rrm_is_interim(builder->config, class_index) && i <= with_fallback;
	     i++)
		dedicated->search_spaces[dedicated->search_space_count++] =
			(struct search_space){.id = i ? DU_OWN_FALLBACK_SPACE_ID : DU_FULL_SPACE_ID,
					      .fallback = i,
					      .start_symbols = 1};
	dedicated->search_spaces[dedicated->search_space_count++] = fallback;
}

/* Whether a bearer with mini-slots has its DCIs in the fallback formats, or in the others. */
static bool mini_slots_use(const struct cell_config *config, const struct ue_class_config *ue_class,
			   const struct dedicated_config *dedicated, bool fallback)
{
	for (size_t i = 0; i < ue_class->bearer_count; i++) {
		const struct service_config *service = rrm_service(config, ue_class, i);
		struct service_table table = config_service_table(service);
		struct table_signal signal;

		for (enum direction direction = 0; service->mini_slot && direction < DIRECTIONS;
		     direction++)
			if (extension_signal_table(dedicated, direction, &table, &signal) &&
			    signal.fallback == fallback)
				return true;
	}
	return false;
}

/*
 * The CORESET and search spaces of mini-slots. The PDCCH lies beside its PDSCH in the first symbol.
 * It is not interleaved, so that it pre-empts few others.
 */
static void configure_mini_slot_spaces(const struct rrm_builder *builder,
				       const struct ue_class_config *ue_class,
				       struct dedicated_config *dedicated)
{
	struct prb_run room = coreset_room(dedicated);
	uint32_t cces = MIN(room.count / 6U, (uint32_t)MINI_CCES);
	uint16_t starts = rrm_mini_slot_starts(builder);

	for (uint8_t fallback = 0; fallback <= 1; fallback++)
		if (mini_slots_use(builder->config, ue_class, dedicated, fallback))
			dedicated->search_spaces[dedicated->search_space_count++] =
				(struct search_space){MINI_SPACE_ID + fallback,
						      dedicated->coreset_count,
						      false,
						      fallback,
						      starts & (starts - 1),
						      {0}};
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
	const struct ue_class_config *ue_class = rrm_class(config, class_index);
	struct dedicated_config *dedicated = &builder->rrm->dedicated[class_index];
	bool is_default = !ue_class->stated.coreset_count && !ue_class->stated.search_space_count;
	bool amends =
		feature_in(config->phy.features, FEATURE_AMENDMENTS) && builder->rrm->mini_slot;

	if (count_spaces_zero(&ue_class->stated))
		return;
	configure_coresets(builder, &ue_class->stated, dedicated);
	if (config->f1.enabled)
		configure_du_search_spaces(builder, class_index, with_fallback);
	else
		configure_search_spaces(&ue_class->stated, dedicated, with_fallback);
	if (is_default && amends && dedicated->pxsch[DOWNLINK].mini_slot)
		configure_mini_slot_spaces(builder, ue_class, dedicated);
	if (is_default && amends && config->scheduler.preemption &&
	    rrm_has_feature(config, ue_class, FEATURE_PREEMPTION) && rrm_has_bulk(config, ue_class))
		configure_preemption(builder, dedicated);
	if (ue_class->stated.search_space_count)
		return;
	choose_candidates(dedicated, rrm_has_feature(config, ue_class, FEATURE_PDCCH_SPANS) &&
					     (dedicated_search_space(dedicated, false, true) ||
					      dedicated_search_space(dedicated, true, true)));
	if (!rrm_has_feature(config, ue_class, FEATURE_ONE_CCE_PDCCH))
		drop_one_cce_candidates(dedicated);
}

static void warn_of_overbooking(struct rrm_builder *builder, uint32_t class_index, const char *key)
{
	const struct dedicated_config *dedicated = &builder->rrm->dedicated[class_index];
	struct pdcch_effort needed, limit = pdcch_budget_limit(dedicated);
	struct dci_layout uplink, downlink;
	uint32_t sizes;

	dci_layout_init(&uplink, dedicated, DCI_0_1);
	dci_layout_init(&downlink, dedicated, DCI_1_1);
	sizes = 1U + (uplink.bits != downlink.bits);
	if (pdcch_budget_holds(dedicated, sizes))
		return;
	needed = pdcch_budget_needed(dedicated, sizes);
	builder->rrm->overreach[class_index].overbooks_pdcch = true;
	rrm_warn(builder, key,
		 "they need up to %u blind decodes on %u CCEs in a slot or span, and a standard UE "
		 "drops what "
		 "exceeds %u on %u; use fewer candidates",
		 needed.decodes, needed.cces, limit.decodes, limit.cces);
}

void rrm_warn_of_pdcch(struct rrm_builder *builder, uint32_t class_index)
{
	const struct stated_config *stated = &rrm_class(builder->config, class_index)->stated;
	const struct dedicated_config *dedicated = &builder->rrm->dedicated[class_index];
	const struct search_space *fallback = dedicated_search_space(dedicated, true, false);
	char key[64];

	snprintf(key, sizeof(key), "ues.%u.radio.coresets", class_index);
	if (stated->coreset_count == MAX_CORESETS && dedicated->coreset_zero.prbs.count)
		rrm_warn(builder, key,
			 "a standard UE has 3 CORESETs, and CORESET 0 is one; state 2");
	snprintf(key, sizeof(key), "ues.%u.radio.search_spaces", class_index);
	warn_of_overbooking(builder, class_index, key);
	if (!dedicated->extension && fallback && fallback->common &&
	    !dedicated_search_space(dedicated, false, false) &&
	    dedicated->pxsch[DOWNLINK].mcs_table->id == MCS_QAM64_LOWSE)
		rrm_warn(builder, key,
			 "without an MCS-C-RNTI, a standard UE applies qam64lowse only in a "
			 "UE-specific "
			 "search space; use type: ue");
}
