/* A UE class's dedicated configuration, from its services and from what it and the PHY can do. */
#include <string.h>

#include "nr/dmrs.h"
#include "nr/tbs.h"
#include "rrm/builder.h"

enum {
	MOST_UPLINK_CBGS = 4,
	MOST_ACK_BITS = 48, /* in one PUCCH; more CBGs would cost more than they save */
};

/*
 * With the shortest periodicBSR-Timer, nearly every TB tells of the packets that came since its
 * grant was sized. The scheduler counts on alignment that never expires.
 */
static const struct mac_cell_group_config usual_mac = {
	.periodic_bsr_ms = 1,
	.retx_bsr_ms = 80,
	.periodic_phr_ms = 100,
	.phr_power_change_db = MAC_INFINITY,
	.sr_trans_max = 64,
	.time_alignment_ms = MAC_INFINITY,
};

/* The number of CBGs: even, and at most the largest TB's code blocks and the PUCCH's room. */
static uint8_t choose_cbgs(const struct rrm_builder *builder,
			   const struct dedicated_config *dedicated, enum direction direction)
{
	const struct pxsch_config *pxsch = &dedicated->pxsch[direction];
	int32_t stated = builder->config->scheduler.code_block_groups;
	struct mcs best = pxsch->mcs_table->entry[pxsch->mcs_table->count - 1];
	uint32_t res = tbs_res_per_prb(pxsch->tdras[0].length, 0, 0) * dedicated->prbs;
	uint32_t code_blocks = tbs_code_blocks(tbs_bits(best, res, pxsch->max_layers), best).count;
	uint32_t room = direction == UPLINK
				? MOST_UPLINK_CBGS
				: MOST_ACK_BITS / MAX(rrm_acks_per_slot(builder, dedicated), 1U);

	if (direction == UPLINK && builder->config->scheduler.ul_codewords > 1)
		return 0;
	if (stated != CONFIG_AUTO)
		return (uint8_t)stated;
	return (uint8_t)(MIN(MIN(code_blocks, room), (uint32_t)CBG_MAX) & ~1U);
}

/* The CQI table that reaches as high as the UE's services do, and no higher. */
static enum cqi_table choose_cqi_table(const struct cell_config *config,
				       const struct ue_class_config *ue_class)
{
	enum cqi_table chosen = CQI_TABLE_LOWSE;

	for (size_t i = 0; i < ue_class->bearer_count; i++) {
		const struct mcs_table *table = rrm_service(config, ue_class, i)->mcs_table;
		double top = mcs_efficiency(table->entry[table->count - 1]);

		if (top > mcs_efficiency(cqi_mcs(CQI_TABLE_QAM64, CQI_MAX)))
			return CQI_TABLE_QAM256;
		if (top > mcs_efficiency(cqi_mcs(CQI_TABLE_LOWSE, CQI_MAX)))
			chosen = CQI_TABLE_QAM64;
	}
	return chosen;
}

static bool has_csi_resource(struct rrm_builder *builder, uint32_t class_index)
{
	const struct ue_class_config *ue_class = rrm_class(builder->config, class_index);

	if (rrm_needs_short_csi(builder->config, ue_class))
		return rrm_fits_short_csi(builder, ue_class);
	return (ue_class->stated.csi.when.period ||
		(rrm_has_pooled_csi(ue_class) && builder->rrm->csi.period_slots)) &&
	       rrm_check_long_csi(builder, class_index);
}

/* On PUCCH, only a semi-persistent report may have subbands: TS 38.214 5.2.4. */
static void configure_csi_format(struct rrm_builder *builder, uint32_t class_index,
				 struct dedicated_config *dedicated)
{
	const struct cell_config *config = builder->config;
	const struct ue_class_config *ue_class = rrm_class(config, class_index);
	struct csi_format *format = &dedicated->csi;

	if (!has_csi_resource(builder, class_index))
		return;
	*format = rrm_wideband_csi(config, ue_class);
	format->table = choose_cqi_table(config, ue_class);
	format->max_rank = MIN(format->max_rank, dedicated->pxsch[DOWNLINK].max_layers);
	if (format->quantity != CSI_CQI || format->pmi_ports || !builder->subband_csi ||
	    !rrm_has_pooled_csi(ue_class) || rrm_needs_short_csi(config, ue_class) ||
	    !rrm_has_feature(config, ue_class, FEATURE_SEMI_PERSISTENT_CSI) ||
	    !rrm_has_feature(config, ue_class, FEATURE_SUBBAND_CSI))
		return;
	dedicated->sp_csi = *format;
	dedicated->sp_csi.subbands =
		rbg_layout_sized(dedicated_bwp(dedicated), csi_subband_prbs(dedicated->prbs));
}

static uint32_t stated_or(int32_t stated, uint32_t fallback)
{
	return stated == CONFIG_AUTO ? fallback : (uint32_t)stated;
}

static void copy_stated(struct dedicated_config *dedicated, const struct stated_config *stated)
{
	dedicated->bwp_id = stated->bwp_id;
	for (size_t direction = 0; direction < DIRECTIONS; direction++) {
		struct pxsch_config *pxsch = &dedicated->pxsch[direction];

		memcpy(pxsch->tdras, stated->pxsch[direction].tdras, sizeof(pxsch->tdras));
		pxsch->tdra_count = stated->pxsch[direction].tdra_count;
		pxsch->dmrs_additional = (uint8_t)stated_or(
			stated->pxsch[direction].dmrs_additional, pxsch->dmrs_additional);
	}
	dedicated->pxsch[DOWNLINK].max_layers =
		(uint8_t)stated_or(stated->max_layers, dedicated->pxsch[DOWNLINK].max_layers);
	memcpy(dedicated->k1, stated->k1, sizeof(dedicated->k1));
	dedicated->k1_count = stated->k1_count;
	dedicated->pucch_rate_x100 = stated->pucch_rate_x100;
	dedicated->pucch_hopping_id =
		(uint16_t)stated_or(stated->pucch_hopping_id, dedicated->pucch_hopping_id);
}

static struct pxsch_config downlink_of(const struct rrm_builder *builder,
				       const struct ue_class_config *ue_class)
{
	const struct cell_config *config = builder->config;
	enum frequency_mode mode = config->scheduler.frequency;
	bool bitmap =
		rrm_has_feature(config, ue_class, FEATURE_RBG_BITMAP) && mode != FREQUENCY_WIDEBAND;
	bool interleaves = !bitmap && config->profile == PROFILE_NR &&
			   rrm_has_feature(config, ue_class, FEATURE_INTERLEAVING) &&
			   (mode == FREQUENCY_AUTO || mode == FREQUENCY_DCH);

	return (struct pxsch_config){
		.allocation = bitmap ? ALLOCATION_DYNAMIC : ALLOCATION_RUN,
		.max_layers = config->carrier.layers[DOWNLINK],
		.dmrs_additional = ue_class->processing == 1,
		.vrb_bundle = interleaves ? 2 : 0,
		.mini_slot = rrm_mini_slot_symbols(config, ue_class),
	};
}

/* A UE that applies this position to DCI 0_0 as well gets the one that holds there. */
static uint8_t uplink_dmrs_additional(const struct cell_config *config,
				      const struct ue_class_config *ue_class)
{
	return rrm_has_feature(config, ue_class, FEATURE_FALLBACK_DMRS) ? 1
									: DMRS_FALLBACK_ADDITIONAL;
}

/* In NR a UE has 1, 2 or 4 ports: maxNumberMIMO-LayersCB-PUSCH of TS 38.306. */
static uint8_t uplink_layers(const struct cell_config *config,
			     const struct ue_class_config *ue_class)
{
	uint32_t layers = ue_class->max_ul_layers;

	if (config->profile == PROFILE_NR)
		layers = rrm_has_feature(config, ue_class, FEATURE_UL_MIMO)
				 ? 1U << highest_bit(layers | 1U)
				 : 1;
	return (uint8_t)MIN(layers, config->carrier.layers[UPLINK]);
}

static bool configure_timing(struct rrm_builder *builder, uint32_t class_index)
{
	const struct ue_class_config *ue_class = rrm_class(builder->config, class_index);
	struct dedicated_config *dedicated = &builder->rrm->dedicated[class_index];
	bool with_subslots = !ue_class->stated.ack_count &&
			     rrm_has_feature(builder->config, ue_class, FEATURE_SUB_SLOTS);

	if (!dedicated->pxsch[DOWNLINK].tdra_count)
		rrm_configure_pdsch_tdras(builder, class_index);
	return (dedicated->k1_count || rrm_configure_k1(builder, dedicated, with_subslots)) &&
	       (dedicated->pxsch[UPLINK].tdra_count ||
		rrm_configure_pusch_tdras(builder, class_index));
}

bool rrm_configure_dedicated(struct rrm_builder *builder, uint32_t class_index)
{
	const struct cell_config *config = builder->config;
	const struct ue_class_config *ue_class = rrm_class(config, class_index);
	const struct carrier *carrier = &builder->rrm->carrier;
	struct dedicated_config *dedicated = &builder->rrm->dedicated[class_index];
	bool with_fallback = false;

	*dedicated = (struct dedicated_config){
		.mu = carrier->mu,
		.first_prb = carrier->first_prb,
		.prbs = carrier->prbs,
		.rbgs = builder->rrm->rbgs,
		.processing = ue_class->processing,
		.pxsch[DOWNLINK] = downlink_of(builder, ue_class),
		.pxsch[UPLINK] = {.allocation = ALLOCATION_RUN,
				  .max_layers = uplink_layers(config, ue_class),
				  .dmrs_additional = uplink_dmrs_additional(config, ue_class),
				  .mini_slot = rrm_mini_slot_symbols(config, ue_class)},
		.subslot_symbols = SLOT_SYMBOLS,
		.tx_config = TX_CONFIG_CODEBOOK,
		.mac = usual_mac,
		.pucch_hopping_id = config->carrier.pci,
	};
	copy_stated(dedicated, &ue_class->stated);
	configure_csi_format(builder, class_index, dedicated);
	rrm_configure_uci(builder, ue_class, dedicated);
	if (!rrm_configure_mcs_tables(builder, class_index, &with_fallback) ||
	    !rrm_configure_space_zero(builder, class_index) ||
	    !configure_timing(builder, class_index))
		return false;
	rrm_configure_pdcch(builder, class_index,
			    with_fallback || rrm_releases_by_fallback(config, class_index));
	if (!rrm_configure_grant_free(builder, class_index) ||
	    !rrm_configure_drx(builder, class_index))
		return false;
	if (rrm_has_feature(config, ue_class, FEATURE_CBG) && !dedicated->grant_free.table &&
	    rrm_has_bulk(config, ue_class) &&
	    config->scheduler.retransmission == RETRANSMISSION_PARTIAL)
		for (enum direction direction = 0; direction < DIRECTIONS; direction++)
			dedicated->pxsch[direction].cbgs =
				choose_cbgs(builder, dedicated, direction);
	if (ue_class->is_late && class_index > 0)
		dedicated->pxsch[DOWNLINK].cbgs =
			MIN(dedicated->pxsch[DOWNLINK].cbgs, builder->rrm->most_cbgs);
	dedicated->flush_field = dedicated->pxsch[DOWNLINK].cbgs > 0;
	return rrm_configure_extension(builder, class_index);
}
