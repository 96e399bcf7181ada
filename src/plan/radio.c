/* A group's radio settings, from its services and from what it and the PHY can do. */
#include <string.h>

#include "nr/tbs.h"
#include "plan/steps.h"

enum {
	MOST_ACK_BITS = 48 /* in one PUCCH; more code block groups would cost more than they save */
};

static bool uses_table(const struct config *config, const struct group_config *group,
		       enum mcs_table_id table)
{
	for (size_t i = 0; i < group->bearer_count; i++)
		if (config->services[group->bearers[i].service].mcs_table->id == table)
			return true;
	return false;
}

/* The richest set of candidates within the UE's blind decoding budget, TS 38.213 10.1. */
static void choose_candidates(struct search_space *space, const struct radio *radio,
			      uint32_t dci_sizes)
{
	static const uint8_t most_decodes[] = {44, 36, 22}, most_cces[] = {56, 56, 48};
	static const uint8_t choices[][PDCCH_LEVELS] = {
		{4, 5, 4, 2, 1}, {4, 4, 2, 2, 1}, {3, 3, 2, 2, 1}, {2, 3, 2, 1, 1}, {1, 2, 2, 1, 1},
	};
	uint32_t cces = coreset_cces(&radio->coresets[space->coreset]);

	for (size_t choice = 0; choice < COUNT_OF(choices); choice++) {
		uint32_t decodes = 0, covered = 0;

		for (uint32_t i = 0; i < PDCCH_LEVELS; i++) {
			space->candidates[i] = (uint8_t)MIN(choices[choice][i], cces >> i);
			decodes += space->candidates[i] * dci_sizes;
			covered += (uint32_t)space->candidates[i] << i;
		}
		if (decodes <= most_decodes[radio->mu] &&
		    MIN(covered, cces) <= most_cces[radio->mu])
			return;
	}
}

/* By default one CORESET across the band, interleaved so that even one CCE lies in three places. */
static void plan_coresets(const struct planner *planner, const struct radio_config *stated,
			  struct radio *radio)
{
	for (size_t i = 0; i < stated->coreset_count; i++) {
		struct coreset *coreset = &radio->coresets[radio->coreset_count++];

		*coreset = stated->coresets[i];
		if (!coreset->interleaved) {
			coreset->bundle_regs = PDCCH_CCE_REGS;
			coreset->interleaver_rows = 0;
			coreset->shift = 0;
		}
	}
	if (stated->coreset_count)
		return;
	radio->coresets[radio->coreset_count++] = (struct coreset){
		.id = 1,
		.prbs = {0, (uint16_t)(radio->prbs / 6 * 6)},
		.symbols = planner->pdcch_symbols,
		.interleaved = true,
		.bundle_regs = 2,
		.interleaver_rows = 3,
		.shift = planner->config->cell.pci % 275,
	};
}

/* A CORESET that does not exist gets an index past the last, which the checks then refuse. */
static void plan_search_spaces(const struct radio_config *stated, struct radio *radio,
			       bool with_fallback)
{
	for (size_t i = 0; i < stated->search_space_count; i++) {
		struct search_space *space = &radio->search_spaces[radio->search_space_count++];

		*space = stated->search_spaces[i];
		space->start_symbols = 1;
		space->coreset = 0;
		while (space->coreset < radio->coreset_count &&
		       radio->coresets[space->coreset].id != stated->search_spaces[i].coreset)
			space->coreset++;
	}
	for (uint8_t i = 0; !stated->search_space_count && i <= with_fallback; i++) {
		struct search_space *space = &radio->search_spaces[radio->search_space_count++];

		*space = (struct search_space){.id = i + 1, .fallback = i, .start_symbols = 1};
		choose_candidates(space, radio, 2U + with_fallback);
	}
}

static bool has_bulk_service(const struct config *config, const struct group_config *group)
{
	for (size_t i = 0; i < group->bearer_count; i++)
		if (config->services[group->bearers[i].service].deadline_ms == 0)
			return true;
	return false;
}

/* As many groups as the largest block has code blocks, and the PUCCH has room for. */
static uint8_t choose_cbgs(const struct planner *planner, const struct radio *radio)
{
	const struct link_radio *link = &radio->link[DOWNLINK];
	struct mcs best = link->mcs_table->entry[link->mcs_table->count - 1];
	uint32_t res = tbs_res_per_prb(link->rows[0].length, 0, 0) * radio->prbs;
	uint32_t blocks = tbs_code_blocks(tbs_bits(best, res, link->max_layers), best).count;
	uint32_t room = MOST_ACK_BITS / MAX(plan_acks_per_slot(planner, radio), 1U);

	return (uint8_t)(MIN(MIN(blocks, room), (uint32_t)CBG_MAX) & ~1U);
}

static void plan_csi_format(const struct planner *planner, const struct group_config *group,
			    struct radio *radio)
{
	const struct config *config = planner->config;

	if (!group->radio.csi.when.period &&
	    !(plan_pools_csi(group) && planner->plan->csi.period_slots))
		return;
	radio->csi = (struct csi_format){
		.quantity = group->radio.csi_quantity,
		.table = uses_table(config, group, MCS_QAM256)	? CQI_TABLE_QAM256
			 : uses_table(config, group, MCS_QAM64) ? CQI_TABLE_QAM64
								: CQI_TABLE_LOWSE,
		.max_rank = MIN(radio->link[DOWNLINK].max_layers, config->cell.layers[DOWNLINK]),
	};
	if (planner->subband_csi && plan_pools_csi(group) && radio->csi.quantity == CSI_CQI) {
		radio->csi.subband_prbs = csi_subband_prbs(radio->prbs);
		radio->csi.subbands = (uint8_t)div_ceil(radio->prbs, radio->csi.subband_prbs);
	}
}

static uint32_t stated_or(int32_t stated, uint32_t fallback)
{
	return stated == CONFIG_AUTO ? fallback : (uint32_t)stated;
}

static void take_stated(struct radio *radio, const struct radio_config *stated)
{
	radio->bwp_id = stated->bwp_id;
	for (size_t direction = 0; direction < DIRECTIONS; direction++) {
		struct link_radio *link = &radio->link[direction];

		memcpy(link->rows, stated->link[direction].rows, sizeof(link->rows));
		link->row_count = stated->link[direction].row_count;
		link->dmrs_additional = (uint8_t)stated_or(stated->link[direction].dmrs_additional,
							   link->dmrs_additional);
	}
	radio->link[DOWNLINK].max_layers =
		(uint8_t)stated_or(stated->max_layers, radio->link[DOWNLINK].max_layers);
	memcpy(radio->k1, stated->k1, sizeof(radio->k1));
	radio->k1_count = stated->k1_count;
	radio->pucch_rate_x100 = stated->pucch_rate_x100;
	radio->pucch_hopping_id =
		(uint16_t)stated_or(stated->pucch_hopping_id, radio->pucch_hopping_id);
}

/*
 * A UE may have services on all three tables: qam256 is configured, the MCS-C-RNTI selects
 * qam64lowse, and the fallback formats select qam64.
 */
bool plan_radio(struct planner *planner, uint32_t index)
{
	const struct config *config = planner->config;
	const struct group_config *group = &config->groups[index];
	uint32_t features = config->phy.features & group->features;
	bool qam256 = uses_table(config, group, MCS_QAM256);
	const struct mcs_table *table = &mcs_tables[qam256 ? MCS_QAM256 : MCS_QAM64];
	bool bitmap =
		features & FEATURE_RBG_BITMAP && config->scheduler.frequency != FREQUENCY_WIDEBAND;
	struct radio *radio = &planner->plan->radios[index];

	*radio = (struct radio){
		.mu = planner->plan->carrier.mu,
		.prbs = config->cell.prbs,
		.rbgs = rbg_layout_of(config->cell.prbs),
		.processing = group->processing,
		.link[DOWNLINK] = {.allocation = bitmap ? ALLOCATION_BITMAP : ALLOCATION_RUN,
				   .mcs_table = table,
				   .max_layers = config->cell.layers[DOWNLINK],
				   .dmrs_additional = group->processing == 1},
		.link[UPLINK] = {.allocation = ALLOCATION_RUN,
				 .mcs_table = table,
				 .max_layers = 1,
				 .dmrs_additional = 1},
		.has_mcs_rnti = uses_table(config, group, MCS_QAM64_LOWSE),
		.pucch_hopping_id = config->cell.pci,
	};
	take_stated(radio, &group->radio);
	plan_coresets(planner, &group->radio, radio);
	plan_search_spaces(&group->radio, radio, qam256 && uses_table(config, group, MCS_QAM64));
	plan_csi_format(planner, group, radio);
	if (!plan_downlink_timing(planner, radio) || !plan_uplink_timing(planner, radio))
		return false;
	if (features & FEATURE_CBG && has_bulk_service(config, group) &&
	    config->scheduler.retransmission == RETRANSMISSION_PARTIAL)
		radio->link[DOWNLINK].cbgs = choose_cbgs(planner, radio);
	radio->flush_field = radio->link[DOWNLINK].cbgs > 0;
	return true;
}
