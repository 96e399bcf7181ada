/* The CSI-RS for tracking, TS 38.214 5.1.6.1.1. */
#include "rrm/builder.h"

enum {
	PERIOD_MS = 80, /* the longest, and a multiple of every legal TDD pattern */
	LEAST_PRBS = 52,
	PRB_STEP = 4, /* of startingRB, TS 38.331 */
	EARLIEST_SYMBOL = 4,
	LATEST_SYMBOL = 6,
	SYMBOL_SPACING = 4,
};

/* The symbols in which some UE monitors a PDCCH. */
static uint32_t monitored_symbols(const struct rrm_builder *builder)
{
	uint32_t symbols = 0;

	for (size_t i = 0; i < rrm_class_count(builder->config); i++) {
		const struct dedicated_config *dedicated = &builder->rrm->dedicated[i];

		for (size_t j = 0; j < dedicated->search_space_count; j++) {
			const struct search_space *space = &dedicated->search_spaces[j];

			FOR_EACH_BIT(start, space->start_symbols)
				symbols |= bit_run((uint32_t)start,
						   dedicated->coresets[space->coreset].symbols);
		}
	}
	return symbols;
}

/* The latest of FR1's three pairs that is free, which leaves most to a PDSCH before it; or 0. */
static uint16_t choose_symbols(uint32_t taken)
{
	for (uint32_t first = LATEST_SYMBOL; first >= EARLIEST_SYMBOL; first--) {
		uint32_t pair = 1U << first | 1U << (first + SYMBOL_SPACING);

		if (!(pair & taken))
			return (uint16_t)pair;
	}
	return 0;
}

/* 52 PRBs at the end of the BWP that is farther from the SSB, or all of a narrow BWP. */
static struct prb_run choose_prbs(const struct carrier *carrier)
{
	uint32_t lowest = div_ceil(carrier->first_prb, PRB_STEP) * PRB_STEP - carrier->first_prb;
	uint32_t highest;

	if (lowest + LEAST_PRBS > carrier->prbs)
		return (struct prb_run){0, carrier->prbs};
	highest = lowest + (carrier->prbs - lowest - LEAST_PRBS) / PRB_STEP * PRB_STEP;
	if (carrier->ssb.prbs.first + prb_run_end(carrier->ssb.prbs) > carrier->prbs)
		return (struct prb_run){(uint16_t)lowest, LEAST_PRBS};
	return (struct prb_run){(uint16_t)highest, LEAST_PRBS};
}

static bool is_downlink(const struct carrier *carrier, uint32_t slot)
{
	return rrm_has_symbols(carrier, slot, DOWNLINK, SLOT_ALL_SYMBOLS);
}

static uint8_t count_slots(const struct carrier *carrier)
{
	for (uint32_t slot = 0; slot < carrier->tdd.slots; slot++)
		if (is_downlink(carrier, slot) && is_downlink(carrier, slot + 1))
			return 2;
	return 1;
}

/* Whether a slot never has the SSB, SIB1 or paging, none of which can wait for another. */
static bool is_quiet(const struct carrier *carrier, struct periodic when)
{
	const struct common_channels *common = &carrier->common;
	struct slot slot = {when.offset};

	if (periodic_meets(when, carrier->ssb.when))
		return false;
	return !common->enabled ||
	       (!periodic_meets(when, common->sib1) &&
		slot_in_frame(slot, carrier->mu) !=
			common->paging_slots[slot_frame_number(slot, carrier->mu) % 2]);
}

static bool fits(const struct carrier *carrier, const struct trs *trs)
{
	for (struct periodic when = trs->when; when.offset < trs->when.offset + trs->slots;
	     when.offset++)
		if (!rrm_has_symbols(carrier, when.offset, DOWNLINK, trs->symbols) ||
		    (trs->slots > 1 && !is_downlink(carrier, when.offset)) ||
		    !is_quiet(carrier, when) ||
		    (periodic_meets(when, carrier->csi_rs.when) &&
		     trs->symbols >> carrier->csi_rs.symbol & 1))
			return false;
	return true;
}

/* A TDRA that ends before the TRS. Only for SPS, which cannot skip a slot, may it grow the DCI. */
void rrm_add_trs_tdra(const struct rrm_builder *builder, uint32_t class_index)
{
	const struct carrier *carrier = &builder->rrm->carrier;
	const struct tdra tdra = {
		builder->pdcch_symbols,
		(uint8_t)(lowest_bit(carrier->trs.symbols) - builder->pdcch_symbols), 0, MAPPING_A};
	struct dedicated_config *dedicated = &builder->rrm->dedicated[class_index];
	struct pxsch_config *pxsch = &dedicated->pxsch[DOWNLINK];
	bool is_wanted =
		count_bits(pxsch->tdra_count) > 1 ||
		(dedicated->grant_free.period_slots[DOWNLINK] && pxsch->tdra_count < MAX_TDRAS &&
		 2 * carrier->trs.prbs.count > carrier->prbs);

	for (size_t i = 0; i < pxsch->tdra_count; i++)
		is_wanted &= tdra_symbols(&pxsch->tdras[i]) != tdra_symbols(&tdra);
	if (is_wanted && tdra.length >= 3 && !rrm_is_interim(builder->config, class_index))
		pxsch->tdras[pxsch->tdra_count++] = tdra;
}

/* A UE whose downlink the file states is configured elsewhere, and would not know of a TRS. */
static bool suits_all_ues(const struct cell_config *config)
{
	for (size_t i = 0; i < rrm_class_count(config); i++) {
		const struct stated_config *stated = &rrm_class(config, i)->stated;

		if (stated->search_space_count || stated->pxsch[DOWNLINK].tdra_count)
			return false;
	}
	return rrm_all_have_feature(config, FEATURE_TRS);
}

void rrm_configure_trs(struct rrm_builder *builder)
{
	struct carrier *carrier = &builder->rrm->carrier;
	uint16_t period = (uint16_t)(PERIOD_MS << carrier->mu);
	struct trs trs = {.slots = count_slots(carrier),
			  .symbols = choose_symbols(monitored_symbols(builder)),
			  .prbs = choose_prbs(carrier)};

	if (!suits_all_ues(builder->config) || !trs.symbols || period % carrier->tdd.slots)
		return;
	for (int offset = period - trs.slots; offset >= 0; offset--) {
		trs.when = (struct periodic){period, (uint16_t)offset};
		if (fits(carrier, &trs)) {
			carrier->trs = trs;
			for (uint32_t i = 0; i < rrm_class_count(builder->config); i++)
				rrm_add_trs_tdra(builder, i);
			return;
		}
	}
}
