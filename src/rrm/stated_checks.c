/*
 * Checks that a class's dedicated configuration, as far as the file states it, is legal and usable.
 */
#include <stdio.h>

#include "nr/dmrs.h"
#include "nr/processing.h"
#include "nr/pucch.h"
#include "rrm/builder.h"

struct check {
	struct rrm_builder *builder;
	uint32_t class_index;
	const struct ue_class_config *ue_class;
	const struct dedicated_config *dedicated;
	const struct carrier *carrier;
	char key[64]; /* of the part at hand, below ues.N.radio */
};

#define LOOK_AT(check, ...) snprintf((check)->key, sizeof((check)->key), __VA_ARGS__)
#define REFUSE(check, ...) \
	rrm_refuse_stated((check)->builder, (check)->class_index, (check)->key, __VA_ARGS__)

static bool check_coresets(struct check *check)
{
	for (size_t i = 0; i < check->dedicated->coreset_count; i++) {
		const struct coreset *coreset = &check->dedicated->coresets[i];
		uint32_t regs = (uint32_t)coreset->prbs.count * coreset->symbols;

		if (coreset->id == 0)
			continue;
		LOOK_AT(check, "coresets.%zu", i);
		if ((check->carrier->first_prb + coreset->prbs.first) % 6 ||
		    coreset->prbs.count % 6)
			return REFUSE(check,
				      "is not made of groups of 6 blocks; use multiples of 6 "
				      "for first_prb and prbs");
		if (coreset->prbs.first + coreset->prbs.count > check->carrier->prbs)
			return REFUSE(check,
				      "reaches past the band's %u blocks; lower first_prb or prbs",
				      check->carrier->prbs);
		if (coreset->interleaved &&
		    regs % (coreset->bundle_regs * coreset->interleaver_rows))
			return REFUSE(check,
				      "its %u REGs do not divide by bundle x interleaver; "
				      "change one of them",
				      regs);
	}
	return true;
}

static bool check_search_space(struct check *check, const struct search_space *space)
{
	uint32_t candidates = 0;

	if (space->coreset == check->dedicated->coreset_count)
		return REFUSE(
			check,
			"names a CORESET that the UE lacks; use the id of one under coresets");
	if (space->common && !space->fallback)
		return REFUSE(
			check,
			"a common search space has only DCI 0_0 and 1_0; add formats: fallback");
	for (uint32_t i = 0; i < PDCCH_LEVELS; i++) {
		uint32_t room = coreset_cces(&check->dedicated->coresets[space->coreset]) >> i;

		if (space->candidates[i] > room)
			return REFUSE(check,
				      "its CORESET holds %u candidates of level %u; use no more",
				      room, 1U << i);
		candidates += space->candidates[i];
	}
	return candidates ||
	       REFUSE(check, "has no candidates; add some, as in candidates: [0, 2, 1, 0, 0]");
}

static bool check_search_spaces(struct check *check)
{
	const struct cell_config *config = check->builder->config;
	struct table_signal signal;

	for (size_t i = 0; i < check->dedicated->search_space_count; i++) {
		LOOK_AT(check, "search_spaces.%zu", i);
		if (!check_search_space(check, &check->dedicated->search_spaces[i]))
			return false;
	}
	LOOK_AT(check, "search_spaces");
	for (size_t i = 0; i < check->ue_class->bearer_count; i++) {
		struct service_table wanted =
			config_service_table(rrm_service(config, check->ue_class, i));
		const struct mcs_table *table = wanted.table;

		if (!extension_signal_table(check->dedicated, DOWNLINK, &wanted, &signal))
			return REFUSE(
				check,
				"no DCI in them can select table %s; add one with formats: %s",
				table->name, table->id == MCS_QAM256 ? "full" : "fallback");
	}
	return true;
}

static bool check_pucch(struct check *check, const struct pucch_resource *resource, uint32_t bits)
{
	uint32_t second_prb = resource->hopping ? resource->second_hop_prb : 0U;
	uint32_t last_prb = MAX(resource->prbs.first, second_prb);
	uint32_t prbs = resource->prbs.count;

	if ((resource->format == 0) != (bits == 0))
		return REFUSE(check, "cannot have format %u here; use %s", resource->format,
			      bits ? "2 or 3" : "0");
	if (resource->format == 3 ? resource->symbols < 4 : resource->symbols > 2)
		return REFUSE(check, "format %u cannot have length %u; use %s", resource->format,
			      resource->symbols, resource->format == 3 ? "4 to 14" : "1 or 2");
	if (resource->format == 0 ? prbs > 1 : resource->format == 3 && !pucch_can_precode(prbs))
		return REFUSE(check, "format %u cannot have %u blocks; use fewer", resource->format,
			      prbs);
	if (resource->hopping && resource->symbols == 1)
		return REFUSE(check, "one symbol cannot hop; turn hopping off");
	if (resource->start_symbol + resource->symbols > SLOT_SYMBOLS ||
	    last_prb + prbs > check->carrier->prbs)
		return REFUSE(check, "reaches past the slot or the band; move it");
	if (bits && pucch_capacity_bits(resource, check->dedicated->pucch_rate_x100) < bits)
		return REFUSE(check,
			      "cannot carry %u bits within the code rate; add blocks or symbols, "
			      "or raise pucch.max_code_rate_percent",
			      bits);
	return true;
}

static bool check_periodic(struct check *check, const char *kind,
			   const struct periodic_pucch *stated, uint32_t bits)
{
	if (!stated->when.period)
		return true;
	LOOK_AT(check, "%s.resource", kind);
	if (!check_pucch(check, &stated->resource, bits))
		return false;
	LOOK_AT(check, "%s", kind);
	if (check->ue_class->count > 1)
		return REFUSE(check,
			      "%u UEs cannot share one resource; give each a group of its own, "
			      "or leave this out",
			      check->ue_class->count);
	if (stated->when.offset >= stated->when.period)
		return REFUSE(check, "the offset lies beyond the period; use 0 to %u",
			      stated->when.period - 1);
	for (uint32_t i = 0; i < check->carrier->tdd.slots; i++)
		if (!rrm_has_symbols(check->carrier, stated->when.offset + i * stated->when.period,
				     UPLINK, pucch_symbols(&stated->resource)))
			return REFUSE(check,
				      "it misses the uplink symbols in slot %u; change the period "
				      "or the offset",
				      stated->when.offset + i * stated->when.period);
	return true;
}

static bool check_pucchs(struct check *check)
{
	const struct stated_config *stated = &check->ue_class->stated;
	/*
	 * Resource set 1 starts at three bits (TS 38.213 9.2.1), and must hold one PDSCH's beside
	 * an SR.
	 */
	uint32_t ack_bits = MAX(check->dedicated->pxsch[DOWNLINK].cbgs + 1U, 3U);

	for (size_t i = 0; i < 2 * (size_t)stated->ack_count; i++) {
		LOOK_AT(check, "pucch.acks.%zu.%s", i / 2, i % 2 ? "many" : "few");
		if (!check_pucch(check, &stated->acks[i / 2].set[i % 2], i % 2 ? ack_bits : 0))
			return false;
	}
	return check_periodic(check, "sr", &stated->sr, 0) &&
	       check_periodic(check, "csi", &stated->csi,
			      MAX(csi_bits(&check->dedicated->csi), 1U));
}

static uint16_t ack_symbols(const struct dedicated_config *dedicated)
{
	const struct pucch_config *pucch = &dedicated->pucch_configs[0];
	uint16_t symbols = 0;

	FOR_EACH_BIT(i, bit_run(0, pucch->count) & ~pucch_long_pris(pucch))
		symbols |= pucch_symbols(&pucch->set[0][i]) | pucch_symbols(&pucch->set[1][i]);
	return symbols;
}

/* Whether a DCI in this slot of the pattern can use the TDRA, with this timing advance. */
static bool tdra_is_usable(const struct check *check, enum direction direction,
			   const struct tdra *tdra, uint32_t slot, uint32_t advance_halves)
{
	const struct dedicated_config *dedicated = check->dedicated;
	uint32_t pdcch_symbols = check->builder->pdcch_symbols;
	uint16_t acks = ack_symbols(dedicated);

	if (!rrm_has_symbols(check->carrier, slot, DOWNLINK, symbol_run(0, pdcch_symbols)) ||
	    !rrm_has_symbols(check->carrier, slot + tdra->k2, direction, tdra_symbols(tdra)))
		return false;
	if (direction == UPLINK)
		return tdra->k2 >= check->carrier->min_k2 &&
		       processing_fits(
			       processing_pusch_halves(dedicated, tdra->mapping == MAPPING_B) +
				       advance_halves,
			       pdcch_symbols, tdra->k2, tdra->start);
	if (dedicated_subslots(dedicated) > 1)
		return tdra->start >= pdcch_symbols; /* RRM chose its K1 values to fit */
	for (size_t i = 0; i < dedicated->k1_count && tdra->start >= pdcch_symbols; i++)
		if (dedicated->k1[i] >= check->carrier->min_k1 &&
		    rrm_has_symbols(check->carrier, slot + dedicated->k1[i], UPLINK, acks) &&
		    processing_fits(
			    processing_pdsch_halves(dedicated, tdra, symbol_run(0, pdcch_symbols)) +
				    advance_halves,
			    tdra_end(tdra), dedicated->k1[i], lowest_bit(acks)))
			return true;
	return false;
}

static bool has_usable_tdra(const struct check *check, enum direction direction,
			    uint32_t advance_halves)
{
	const struct pxsch_config *pxsch = &check->dedicated->pxsch[direction];

	for (size_t i = 0; i < pxsch->tdra_count; i++)
		for (uint32_t slot = 0; slot < check->carrier->tdd.slots; slot++)
			if (tdra_is_usable(check, direction, &pxsch->tdras[i], slot,
					   advance_halves))
				return true;
	return false;
}

static bool check_delays(struct check *check, enum direction direction)
{
	const char *name = direction == DOWNLINK ? "dl" : "ul",
		   *delay = direction == DOWNLINK ? "k1" : "k2";
	uint32_t least = direction == DOWNLINK ? check->carrier->min_k1 : check->carrier->min_k2;
	char key[64];

	if (has_usable_tdra(check, direction, check->carrier->advance_halves))
		return true;
	LOOK_AT(check, "%s", name);
	if (!has_usable_tdra(check, direction, 0))
		return REFUSE(check,
			      "no time allocation fits the pattern with a %s%s that leaves the UE "
			      "its processing time; add a longer delay, or other symbols",
			      delay, least ? " of at least the cell's least" : "");
	check->builder->rrm->overreach[check->class_index].omits_advance = true;
	snprintf(key, sizeof(key), "ues.%u.radio.%s", check->class_index, name);
	rrm_warn(check->builder, key,
		 "no %s leaves room for the timing advance; add the next longer one that reaches "
		 "the uplink",
		 delay);
	return true;
}

static bool check_tdras(struct check *check, enum direction direction)
{
	const struct pxsch_config *pxsch = &check->dedicated->pxsch[direction];
	const char *name = direction == DOWNLINK ? "dl" : "ul";

	for (size_t i = 0; i < pxsch->tdra_count; i++) {
		const struct tdra *tdra = &pxsch->tdras[i];

		LOOK_AT(check, "%s.time_allocations.%zu", name, i);
		if (!tdra_is_legal(tdra, direction))
			return REFUSE(check,
				      "%u symbols from symbol %u are not legal with this mapping; "
				      "see TS 38.214 tables 5.1.2.1-1 and 6.1.2.1-1",
				      tdra->length, tdra->start);
		if (direction == UPLINK && dedicated_subslots(check->dedicated) == 1 &&
		    !check->dedicated->uci.enabled &&
		    tdra_symbols(tdra) & ack_symbols(check->dedicated))
			return REFUSE(check, "overlaps the symbols of HARQ-ACK; move one of them");
	}
	return check_delays(check, direction);
}

static void demand(const struct check *check, bool is_used, enum feature feature, const char *what)
{
	if (is_used)
		rrm_demand_feature(check->builder, check->class_index, feature, what);
}

static void demand_for_pucch(const struct check *check, const struct pucch_resource *resource)
{
	demand(check, resource->format == 3, FEATURE_LONG_PUCCH, "the stated PUCCH");
	demand(check, resource->format == 2 && (resource->hopping || resource->prbs.first % 4),
	       FEATURE_FORMAT_2_ANYWHERE, "the stated PUCCH");
}

/* What the file states is used as it stands. */
static void demand_stated_features(const struct check *check)
{
	const struct stated_config *stated = &check->ue_class->stated;

	demand(check, stated->coreset_count > 1, FEATURE_MULTIPLE_CORESETS, "radio.coresets");
	for (size_t i = 0; i < stated->coreset_count; i++)
		demand(check, stated->coresets[i].interleaved, FEATURE_INTERLEAVED_CORESET,
		       "radio.coresets");
	for (size_t i = 0; i < stated->pxsch[DOWNLINK].tdra_count; i++) {
		const struct tdra *tdra = &stated->pxsch[DOWNLINK].tdras[i];

		demand(check,
		       tdra->mapping == MAPPING_B && tdra->length != 2 && tdra->length != 4 &&
			       tdra->length != 7,
		       FEATURE_TYPE_B_LENGTHS, "radio.dl.time_allocations");
		demand(check, tdra->length == 2, FEATURE_TWO_SYMBOL_PDSCH,
		       "radio.dl.time_allocations");
	}
	for (size_t i = 0; i < stated->ack_count; i++)
		demand_for_pucch(check, &stated->acks[i].set[1]);
	if (stated->csi.when.period)
		demand_for_pucch(check, &stated->csi.resource);
	demand(check, check->dedicated->pxsch[UPLINK].dmrs_additional != DMRS_FALLBACK_ADDITIONAL,
	       FEATURE_FALLBACK_DMRS, "radio.ul.dmrs_additional");
	demand(check, check->ue_class->drx.cycle_ms, FEATURE_DRX, "drx.cycle_ms to 0");
}

bool rrm_check_stated(struct rrm_builder *builder, uint32_t class_index)
{
	struct check check = {builder,
			      class_index,
			      rrm_class(builder->config, class_index),
			      &builder->rrm->dedicated[class_index],
			      &builder->rrm->carrier,
			      ""};

	if (!check.dedicated->pucch_configs[0].count)
		return rrm_refuse(builder, "cell.prbs",
				  "the band has no room for HARQ-ACK on whole groups of 4 PRBs, as "
				  "oai needs; use more PRBs");
	demand_stated_features(&check);
	if (!check_coresets(&check) || !check_search_spaces(&check))
		return false;
	rrm_warn_of_pdcch(builder, class_index);
	return check_pucchs(&check) && check_tdras(&check, DOWNLINK) && check_tdras(&check, UPLINK);
}
