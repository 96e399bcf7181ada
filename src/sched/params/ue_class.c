#include "sched/params/ue_class.h"

static const float ul_fading_margin_db = 3;

static bool has_one_size_both_ways(const struct ue_class *ue_class)
{
	for (size_t i = 0; i < ue_class->config->bearer_count; i++)
		for (size_t k = 0; k < ue_class->config->bearer_count; k++)
			if (ue_class->bearers[DOWNLINK][i].dci_bits ==
			    ue_class->bearers[UPLINK][k].dci_bits)
				return true;
	return false;
}

static void init_dci_limits(struct ue_class *ue_class)
{
	bool reads_same_size =
		rrm_has_feature(ue_class->cell, ue_class->config, FEATURE_SAME_SIZE_DCIS);

	for (enum direction direction = 0; direction < DIRECTIONS; direction++)
		ue_class->most_dcis[direction] =
			(uint8_t)rrm_dcis_per_slot(ue_class->cell, ue_class->index, direction);
	ue_class->most_dcis_in_all =
		!reads_same_size && has_one_size_both_ways(ue_class) ? 1 : UINT8_MAX;
	ue_class->limits_dcis = ue_class->most_dcis[DOWNLINK] < UINT8_MAX;
}

static void init_releasing(struct ue_class *ue_class, enum direction direction)
{
	const struct grant_free_config *grant_free = &ue_class->dedicated->grant_free;
	const struct bearer *bearer = &ue_class->bearers[direction][grant_free->bearer];

	if (!grant_free->table)
		return;
	if (feature_in(rrm_features(ue_class->cell, ue_class->index), FEATURE_FULL_DCI_RELEASE))
		ue_class->releasing[direction] = *bearer;
	else
		bearer_init_fallback(&ue_class->releasing[direction], bearer,
				     &ue_class->cell->rrm->carrier);
}

/* By default, what the highest MCS needs. More power would only disturb other cells. */
static float ul_snr_target_db(const struct ue_class *ue_class)
{
	const struct mcs_table *table = ue_class->dedicated->pxsch[UPLINK].mcs_table;

	if (ue_class->cell->scheduler.ul_snr_target_db != CONFIG_AUTO)
		return (float)ue_class->cell->scheduler.ul_snr_target_db;
	return sinr_required_db(mcs_efficiency(table->entry[table->count - 1])) +
	       ul_fading_margin_db;
}

static void add_bearer(struct ue_class *ue_class, uint8_t index, bool minds_deadlines)
{
	const struct bearer *bearers = ue_class->bearers[DOWNLINK];
	const struct service_config *service;
	uint8_t *order = ue_class->by_priority;
	size_t at = index;

	for (enum direction direction = 0; direction < DIRECTIONS; direction++)
		bearer_init(&ue_class->bearers[direction][index], ue_class->cell, ue_class->index,
			    index, direction, minds_deadlines);
	service = bearers[index].service;
	for (; at > 0 && bearers[order[at - 1]].service->priority > service->priority; at--)
		order[at] = order[at - 1];
	order[at] = index;
	if (service->guaranteed_mbps > 0 || service->maximum_mbps > 0)
		ue_class->rate_limited |= (uint16_t)(1U << index);
}

/*
 * An SR does not name its bearer, so it counts for the most important DRB. The UE fills any grant
 * from its SRBs first, and they seldom have data.
 */
static void init_buffer_status(struct ue_class *ue_class)
{
	const struct bearer *bearers = ue_class->bearers[UPLINK];
	uint32_t lcgs = 0;

	ue_class->sr_bearer = ue_class->by_priority[0];
	for (size_t i = 0; i < ue_class->config->bearer_count; i++) {
		const struct bearer *bearer = &bearers[ue_class->by_priority[i]];

		if (bearer_is_srb(&bearers[ue_class->sr_bearer]) && !bearer_is_srb(bearer))
			ue_class->sr_bearer = bearer->index;
		if (!(lcgs >> bearer->lcg & 1))
			ue_class->lcg_leads |= (uint16_t)(1U << bearer->index);
		lcgs |= 1U << bearer->lcg;
	}
}

void ue_class_init(struct ue_class *ue_class, const struct cell_config *config, uint32_t index,
		   bool minds_deadlines)
{
	*ue_class = (struct ue_class){
		.cell = config,
		.config = rrm_class(config, index),
		.dedicated = &config->rrm->dedicated[index],
		.index = (uint8_t)index,
		.srs_symbols = symbol_run(config->rrm->carrier.srs.symbol, 1),
	};
	for (uint8_t i = 0; i < ue_class->config->bearer_count; i++)
		add_bearer(ue_class, i, minds_deadlines);
	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		ue_class->grant_free_bytes[direction] =
			rrm_grant_free_tb_bytes(config, index, direction);
		init_releasing(ue_class, direction);
	}
	init_buffer_status(ue_class);
	init_dci_limits(ue_class);
	ue_class->ul_snr_target_db = ul_snr_target_db(ue_class);
	sinr_by_cqi_init(&ue_class->cqi_levels, ue_class->dedicated->csi.table);
	pusch_timing_init(ue_class->pusch_timing, &ue_class->bearers[UPLINK][0],
			  &config->rrm->carrier, ue_class->most_dcis[UPLINK]);
}

bool ue_class_find_bearer(const struct ue_class *ue_class, uint32_t lcid, uint32_t *index)
{
	for (*index = 0; *index < ue_class->config->bearer_count; ++*index)
		if (ue_class->bearers[DOWNLINK][*index].lcid == lcid)
			return true;
	return false;
}
