/* A group's radio settings, from its services and from what it and the PHY can do. */
#include <string.h>

#include "nr/tbs.h"
#include "rrm/steps.h"

enum {
	MOST_UPLINK_CBGS = 4,
	MOST_ACK_BITS =
		48, /* in one PUCCH; more code block groups would cost more than they save */
};

/* As many groups as the largest block has code blocks, and the PUCCH has room for. */
static uint8_t choose_cbgs(const struct planner *planner, const struct radio *radio,
			   enum direction direction)
{
	const struct link_radio *link = &radio->link[direction];
	int32_t stated = planner->config->scheduler.code_block_groups;
	struct mcs best = link->mcs_table->entry[link->mcs_table->count - 1];
	uint32_t res = tbs_res_per_prb(link->rows[0].length, 0, 0) * radio->prbs;
	uint32_t blocks = tbs_code_blocks(tbs_bits(best, res, link->max_layers), best).count;
	uint32_t room = direction == UPLINK
				? MOST_UPLINK_CBGS
				: MOST_ACK_BITS / MAX(plan_acks_per_slot(planner, radio), 1U);

	if (direction == UPLINK && planner->config->scheduler.ul_codewords > 1)
		return 0;
	if (stated != CONFIG_AUTO)
		return (uint8_t)stated;
	return (uint8_t)(MIN(MIN(blocks, room), (uint32_t)CBG_MAX) & ~1U);
}

/* The CQI table that reaches as high as the UE's services do, and no higher. */
static enum cqi_table choose_cqi_table(const struct config *config,
				       const struct group_config *group)
{
	enum cqi_table chosen = CQI_TABLE_LOWSE;

	for (size_t i = 0; i < group->bearer_count; i++) {
		const struct mcs_table *table =
			config->services[group->bearers[i].service].mcs_table;
		double top = mcs_efficiency(table->entry[table->count - 1]);

		if (top > mcs_efficiency(cqi_mcs(CQI_TABLE_QAM64, CQI_MAX)))
			return CQI_TABLE_QAM256;
		if (top > mcs_efficiency(cqi_mcs(CQI_TABLE_LOWSE, CQI_MAX)))
			chosen = CQI_TABLE_QAM64;
	}
	return chosen;
}

static void plan_csi_format(const struct planner *planner, const struct group_config *group,
			    struct radio *radio)
{
	const struct cell_config *cell = &planner->config->cell;
	struct csi_format *format = &radio->csi;

	if (!group->radio.csi.when.period &&
	    !(plan_pools_csi(group) && planner->plan->csi.period_slots))
		return;
	*format = (struct csi_format){
		.quantity = group->radio.csi_quantity,
		.table = choose_cqi_table(planner->config, group),
		.max_rank = MIN(radio->link[DOWNLINK].max_layers, cell->layers[DOWNLINK]),
	};
	if (format->quantity != CSI_CQI)
		return;
	if (planner->subband_csi && plan_pools_csi(group))
		format->subbands =
			rbg_layout_sized(radio_bwp(radio), csi_subband_prbs(radio->prbs));
	if (cell->antenna_ports != CONFIG_AUTO) {
		format->beams = (uint8_t)(cell->antenna_ports / 2 * CSI_OVERSAMPLING);
		format->max_rank = MIN(format->max_rank, 2);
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

static struct link_radio downlink_of(const struct planner *planner,
				     const struct group_config *group)
{
	const struct config *config = planner->config;
	enum frequency_mode mode = config->scheduler.frequency;
	bool bitmap =
		plan_has_feature(config, group, FEATURE_RBG_BITMAP) && mode != FREQUENCY_WIDEBAND;
	bool interleaves = !bitmap && config->profile == PROFILE_NR &&
			   plan_has_feature(config, group, FEATURE_INTERLEAVING) &&
			   (mode == FREQUENCY_AUTO || mode == FREQUENCY_DCH);

	return (struct link_radio){
		.allocation = bitmap ? ALLOCATION_DYNAMIC : ALLOCATION_RUN,
		.max_layers = config->cell.layers[DOWNLINK],
		.dmrs_additional = group->processing == 1,
		.vrb_bundle = interleaves ? 2 : 0,
		.mini_slot = plan_mini_slot(config, group),
	};
}

static bool plan_timing(struct planner *planner, const struct radio_config *stated,
			struct radio *radio)
{
	if (!radio->link[DOWNLINK].row_count)
		plan_pdsch_rows(planner, &radio->link[DOWNLINK]);
	return (radio->k1_count || plan_k1(planner, radio, !stated->ack_count)) &&
	       (radio->link[UPLINK].row_count || plan_pusch_rows(planner, radio));
}

/* The PUCCHs that the groups share were made for this many. */
static uint8_t most_cbgs_before(const struct cell_plan *plan, uint32_t index)
{
	uint8_t most = 0;

	for (size_t group = 0; group < index; group++)
		most = MAX(most, plan->radios[group].link[DOWNLINK].cbgs);
	return most;
}

bool plan_radio(struct planner *planner, uint32_t index)
{
	const struct config *config = planner->config;
	const struct group_config *group = &config->groups[index];
	const struct carrier *carrier = &planner->plan->carrier;
	struct radio *radio = &planner->plan->radios[index];
	bool with_fallback = false;

	*radio = (struct radio){
		.mu = carrier->mu,
		.first_prb = carrier->first_prb,
		.prbs = carrier->prbs,
		.rbgs = planner->plan->rbgs,
		.processing = group->processing,
		.link[DOWNLINK] = downlink_of(planner, group),
		.link[UPLINK] = {.allocation = ALLOCATION_RUN,
				 .max_layers = config->profile == PROFILE_EXTENDED
						       ? MIN(config->cell.layers[UPLINK],
							     group->channel.antennas)
						       : 1,
				 .dmrs_additional = 1,
				 .mini_slot = plan_mini_slot(config, group)},
		.subslot_symbols = SLOT_SYMBOLS,
		.pucch_hopping_id = config->cell.pci,
	};
	take_stated(radio, &group->radio);
	plan_csi_format(planner, group, radio);
	plan_uci(planner, group, radio);
	if (!plan_tables(planner, index, &with_fallback) ||
	    !plan_timing(planner, &group->radio, radio))
		return false;
	plan_pdcch(planner, index, with_fallback);
	if (!plan_grant_free(planner, index) || !plan_drx(planner, index))
		return false;
	if (plan_has_feature(config, group, FEATURE_CBG) && !radio->grant_free.table &&
	    plan_has_bulk(config, group) &&
	    config->scheduler.retransmission == RETRANSMISSION_PARTIAL)
		for (enum direction direction = 0; direction < DIRECTIONS; direction++)
			radio->link[direction].cbgs = choose_cbgs(planner, radio, direction);
	if (group->is_late && index > 0)
		radio->link[DOWNLINK].cbgs =
			MIN(radio->link[DOWNLINK].cbgs, most_cbgs_before(planner->plan, index));
	radio->flush_field = radio->link[DOWNLINK].cbgs > 0;
	return plan_extension(planner, index);
}
