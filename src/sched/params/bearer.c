#include "sched/params/bearer.h"

#include <math.h>

enum {
	FEWEST_RES = 24, /* which hold the smallest TB and its CRC in QPSK */
	MOST_RES = PRB_MAX * PRB_SUBCARRIERS * SLOT_SYMBOLS,
};

static const double reliable_bler_target = 1e-3;
static const double pdcch_bler_target = 0.01; /* or half the service's, if that is stricter */
static const double highest_pdcch_rate = 0.9;
static const float polar_gap_db = 1; /* a DCI's short code against a long LDPC code */

uint32_t bearer_tb_bytes(const struct bearer *bearer, uint32_t mcs_index, uint32_t res,
			 uint32_t layers)
{
	if (bearer->dedicated->extension)
		return service_tbs_bits(&bearer->table, mcs_index, res, layers) / 8;
	return tbs_bits(bearer->table.table->entry[mcs_index], res, layers) / 8;
}

int64_t bearer_decoded_ns(const struct bearer *bearer, struct slot slot, const struct tdra *tdra,
			  uint16_t pdcch_symbols)
{
	uint32_t mu = bearer->dedicated->mu;

	return slot_symbol_ns(slot, tdra_end(tdra), mu) +
	       symbols_ns(processing_pdsch_halves(bearer->dedicated, tdra, pdcch_symbols), mu) / 2;
}

static void init_aggregation_levels(struct bearer *bearer)
{
	struct dci_layout layout;

	dci_layout_init(&layout, bearer->dedicated, bearer->format);
	bearer->dci_bits = layout.bits;
	for (uint32_t i = 0; i < PDCCH_LEVELS; i++) {
		double rate = (double)(layout.bits + PDCCH_CRC_BITS) / (PDCCH_CCE_BITS << i);

		bearer->level_db[i] = rate < highest_pdcch_rate
					      ? sinr_required_db(2 * rate) + polar_gap_db
					      : INFINITY;
	}
}

/*
 * Where candidates of one size coincide, a UE takes the DCI for the common search space's
 * (TS 38.213 10.1). If that one's RIV counts other PRBs, only it is safe to use.
 */
static const struct search_space *unambiguous_space(const struct bearer *bearer,
						    const struct search_space *own)
{
	const struct dedicated_config *dedicated = bearer->dedicated;
	struct riv_grid grid = dci_riv_grid(dedicated, bearer->direction, own);
	struct dci_layout layout;

	dci_layout_init(&layout, dedicated, bearer->format);
	for (size_t i = 0; own->fallback && i < dedicated->search_space_count; i++) {
		const struct search_space *space = &dedicated->search_spaces[i];
		struct riv_grid other = dci_riv_grid(dedicated, bearer->direction, space);

		if (space->common && space->coreset == own->coreset &&
		    layout.bits == dci_common_bits(dedicated) &&
		    (other.first != grid.first || other.units != grid.units ||
		     other.scale != grid.scale))
			return space;
	}
	return own;
}

/* A full format has no such way out, so it keeps off the candidates that coincide. */
static uint8_t rival_spaces(const struct bearer *bearer)
{
	const struct dedicated_config *dedicated = bearer->dedicated;
	struct dci_layout layout;
	uint32_t rivals = 0;

	dci_layout_init(&layout, dedicated, bearer->format);
	for (uint32_t i = 0; !bearer->space->fallback && i < dedicated->search_space_count; i++)
		if (dedicated->search_spaces[i].common && dedicated->search_spaces[i].fallback &&
		    layout.bits == dci_common_bits(dedicated))
			rivals |= 1U << i;
	return (uint8_t)rivals;
}

static void init_riv_grid(struct bearer *bearer)
{
	const struct dedicated_config *dedicated = bearer->dedicated;

	bearer->riv_grid = dci_riv_grid(dedicated, bearer->direction, bearer->space);
	bearer->reachable_rbgs = 0;
	for (uint32_t rbg = 0; rbg < dedicated->rbgs.count; rbg++) {
		struct prb_run run = rbg_run(&dedicated->rbgs, rbg);

		if (run.first >= bearer->riv_grid.first &&
		    prb_run_end(run) <= riv_grid_end(bearer->riv_grid))
			bearer->reachable_rbgs |= 1U << rbg;
	}
}

static void init_dci(struct bearer *bearer)
{
	const struct dedicated_config *dedicated = bearer->dedicated;
	const struct pxsch_config *pxsch = bearer->pxsch;
	bool fallback = bearer->signal.fallback;

	bearer->format = dci_format_of(bearer->direction, fallback);
	bearer->space = dedicated_search_space(dedicated, fallback, false);
	assert(bearer->space); /* RRM has seen to it */
	bearer->space = unambiguous_space(bearer, bearer->space);
	bearer->rival_spaces = rival_spaces(bearer);
	bearer->mini_space = dedicated_search_space(dedicated, fallback, true);
	bearer->bitmaps = !fallback && pxsch->allocation != ALLOCATION_RUN;
	bearer->runs = fallback || pxsch->allocation != ALLOCATION_BITMAP;
	init_riv_grid(bearer);
	bearer->interleaves = pxsch->vrb_bundle && !bearer->space->common &&
			      bearer->riv_grid.units == dedicated->prbs;
	bearer->dch = !fallback && pxsch->extended.dch
			      ? &dedicated->extension->dch[bearer->direction]
			      : NULL;
	bearer->cbgs = fallback ? 0 : pxsch->cbgs;
	init_aggregation_levels(bearer);
}

static void insert_by_length(struct bearer *bearer, size_t tdra_index)
{
	const struct tdra *tdras = bearer->pxsch->tdras;
	size_t at = tdra_index;

	for (; at > 0 && tdras[bearer->by_length[at - 1]].length < tdras[tdra_index].length; at--)
		bearer->by_length[at] = bearer->by_length[at - 1];
	bearer->by_length[at] = (uint8_t)tdra_index;
}

static int64_t least_pdsch_delay_ns(const struct bearer *bearer)
{
	uint32_t usable =
		bearer->mini_tdras ? bearer->mini_tdras : bit_run(0, bearer->pxsch->tdra_count);
	uint32_t least_halves = UINT32_MAX;

	FOR_EACH_BIT(i, usable) {
		const struct tdra *tdra = &bearer->pxsch->tdras[i];
		uint32_t halves =
			2U * tdra->length + processing_pdsch_halves(bearer->dedicated, tdra, 0);

		least_halves = MIN(least_halves, halves);
	}
	return symbols_ns(least_halves, bearer->dedicated->mu) / 2;
}

static void init_tdras(struct bearer *bearer, struct feature_set features)
{
	const struct pxsch_config *pxsch = bearer->pxsch;
	uint32_t additional =
		bearer->signal.fallback ? DMRS_FALLBACK_ADDITIONAL : pxsch->dmrs_additional;

	for (size_t i = 0; i < pxsch->tdra_count; i++) {
		const struct tdra *tdra = &pxsch->tdras[i];

		bearer->dmrs_symbols[i] = dmrs_symbols(bearer->direction, tdra, additional);
		bearer->tdra_symbols[i] = tdra_symbols(tdra);
		/* Default table A has such entries, whatever the UE can do. */
		if (bearer->direction == DOWNLINK && tdra->length == 2 &&
		    !feature_in(features, FEATURE_TWO_SYMBOL_PDSCH))
			bearer->tdra_symbols[i] = UINT16_MAX;
		insert_by_length(bearer, i);
		if (bearer->service->mini_slot && tdra->length == pxsch->mini_slot &&
		    tdra->mapping == MAPPING_B)
			bearer->mini_tdras |= (uint16_t)(1U << i);
	}
	if (bearer->direction == DOWNLINK)
		bearer->least_delay_ns = least_pdsch_delay_ns(bearer);
}

/* A K1 that counts sub-slots is always a choice, since its slot depends on the PDSCH's end. */
static void init_k1_choices(struct bearer *bearer, const struct carrier *carrier)
{
	const struct dedicated_config *dedicated = bearer->dedicated;
	bool fallback = bearer->signal.fallback;

	for (struct slot slot = {0}; slot.count < carrier->tdd.slots; slot.count++) {
		bearer->k1_choices[slot.count] = 0;
		for (uint32_t i = 0; i < dedicated_k1_count(dedicated, fallback); i++) {
			uint32_t k1 = dedicated_k1(dedicated, fallback, i),
				 subslots = dedicated_subslots(dedicated);

			if (k1 >= carrier->min_k1 * subslots &&
			    (subslots > 1 || carrier_symbols(carrier, slot_add(slot, k1), UPLINK)))
				bearer->k1_choices[slot.count] |= (uint8_t)(1U << i);
		}
	}
}

/* The PDCCH and the data each get half of a strict BLER target. */
static void init_link_adaptation(struct bearer *bearer)
{
	const struct service_config *service = bearer->service;
	const struct mcs_table *table = bearer->table.table;
	uint32_t top_mcs = bearer_adapts_mcs(bearer) ? table->count - 1U : (uint32_t)service->mcs;

	sinr_by_mcs_init(&bearer->thresholds, table);
	sinr_margin_init(&bearer->margin,
			 bearer->reliable ? service->bler_target / 2 : service->bler_target);
	sinr_margin_init(&bearer->pdcch_margin, fmin(service->bler_target / 2, pdcch_bler_target));
	bearer->least_res = FEWEST_RES;
	while (bearer->least_res < MOST_RES &&
	       bearer_tb_bytes(bearer, top_mcs, bearer->least_res, 1) < SMALLEST_TB_BYTES)
		bearer->least_res++;
}

/* The service's table, or qam64 in an uplink without 256QAM. */
static struct service_table table_for(const struct pxsch_config *pxsch,
				      const struct dedicated_config *dedicated,
				      const struct service_config *service)
{
	struct service_table table = config_service_table(service);

	if (!dedicated->extension && table.table->id == MCS_QAM256)
		table.table = pxsch->mcs_table;
	return table;
}

/* Another service may share a TB that is robust enough for it, unless it is accounted apart. */
static bool may_share_tbs(const struct bearer *bearer, const struct service_config *other)
{
	const struct service_config *own = bearer->service;
	struct service_table table = table_for(bearer->pxsch, bearer->dedicated, other);

	return other == own || (extension_same_table(&table, &bearer->table) &&
				other->mcs == own->mcs && other->bler_target >= own->bler_target &&
				other->maximum_mbps == 0 && other->slice == own->slice);
}

static void init_lcp(struct bearer *bearer, const struct cell_config *config,
		     const struct ue_class_config *ue_class)
{
	for (uint32_t i = 0; i < ue_class->bearer_count; i++) {
		const struct service_config *other = rrm_service(config, ue_class, i);

		if (!may_share_tbs(bearer, other))
			continue;
		bearer->sharers |= (uint16_t)(1U << i);
		if (other->priority == bearer->service->priority)
			bearer->equals |= (uint16_t)(1U << i);
	}
}

void bearer_init(struct bearer *bearer, const struct cell_config *config, uint32_t class_index,
		 uint32_t index, enum direction direction, bool minds_deadlines)
{
	const struct ue_class_config *ue_class = rrm_class(config, class_index);
	const struct dedicated_config *dedicated = &config->rrm->dedicated[class_index];
	const struct service_config *service = rrm_service(config, ue_class, index);
	bool has_deadline = minds_deadlines && service->deadline_ms > 0;

	*bearer = (struct bearer){
		.dedicated = dedicated,
		.pxsch = &dedicated->pxsch[direction],
		.direction = direction,
		.service = service,
		.index = (uint8_t)index,
		.service_index = ue_class->bearers[index].service,
		.lcid = ue_class->bearers[index].lcid,
		.lcg = ue_class->bearers[index].lcg,
		.reliable = service->bler_target <= reliable_bler_target,
		.advance_halves = (uint8_t)rrm_advance_halves(config->rrm, class_index),
		.min_k2 = config->rrm->carrier.min_k2,
		.table = table_for(&dedicated->pxsch[direction], dedicated, service),
	};
	extension_signal_table(dedicated, direction, &bearer->table, &bearer->signal);
	init_dci(bearer);
	init_tdras(bearer, rrm_features(config, class_index));
	init_k1_choices(bearer, &config->rrm->carrier);
	init_link_adaptation(bearer);
	init_lcp(bearer, config, ue_class);
	bearer->tier = has_deadline || bearer_is_srb(bearer) ? TIER_URGENT : TIER_BULK;
	if (bearer->mini_tdras)
		bearer->tier = TIER_MINI;
	bearer->max_layers = bearer->signal.fallback || bearer->reliable || bearer->mini_tdras
				     ? 1
				     : bearer->pxsch->max_layers;
	bearer->mu_mimo = direction == DOWNLINK && dedicated->csi.beams &&
			  bearer->tier == TIER_BULK && !bearer->reliable &&
			  !bearer->signal.fallback &&
			  rrm_has_feature(config, ue_class, FEATURE_MU_MIMO);
}

void bearer_init_fallback(struct bearer *fallback, const struct bearer *bearer,
			  const struct carrier *carrier)
{
	*fallback = *bearer;
	fallback->signal = (struct table_signal){.fallback = true};
	init_dci(fallback);
	init_k1_choices(fallback, carrier);
}
