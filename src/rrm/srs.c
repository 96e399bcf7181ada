/* Periodic SRS: one symbol across the middle of the band, TS 38.211 6.4.1.4. */
#include "rrm/pucch_pool.h"

enum {
	SRS_COMB = 4,
	SRS_SHIFTS = 4, /* of a comb's 12 cyclic shifts */
	SRS_PERIOD_MS = 10,
	SRS_USEFUL_MS = 20, /* about a walker's coherence time at 3.5 GHz */
};

uint8_t rrm_most_srs_ports(const struct cell_config *config)
{
	if (config->profile != PROFILE_NR || !feature_in(config->phy.features, FEATURE_UL_MIMO))
		return 1;
	return (uint8_t)(1U << log2_ceil(config->carrier.layers[UPLINK]));
}

/*
 * Sounding that is older than the fades costs its symbol and misleads the choice of MCS, so `auto`
 * does without SRS in a cell that has too many UEs to sound each often. A DU always sounds.
 */
static bool size_pool(const struct rrm_builder *builder, struct pool_request request)
{
	struct rrm_config *rrm = builder->rrm;
	struct pucch_pool pool = rrm->srs;

	if (!pool_size(&pool, &rrm->carrier, request) ||
	    (builder->config->carrier.started_auto && !builder->config->f1.enabled &&
	     pool.period_slots > (uint32_t)SRS_USEFUL_MS << rrm->carrier.mu))
		return false;
	rrm->srs = pool;
	return true;
}

/*
 * A slot that has SRS costs its PUSCHs a symbol, so its resources are filled before the next. A
 * UE's ports have evenly spaced cyclic shifts (TS 38.211 6.4.1.4.2), so a symbol holds 16 ports.
 */
void rrm_configure_srs(struct rrm_builder *builder)
{
	const struct cell_config *config = builder->config;
	struct rrm_config *rrm = builder->rrm;
	struct srs_pool *srs = &rrm->carrier.srs;
	uint32_t per_symbol = (uint32_t)SRS_COMB * SRS_SHIFTS / rrm_most_srs_ports(config);
	struct pool_request request = {
		.ues = rrm->ue_capacity,
		.shortest_slots = (uint32_t)SRS_PERIOD_MS << rrm->carrier.mu,
		.longest_slots = (uint32_t)POOL_SUBBAND_PERIOD_MS << rrm->carrier.mu,
		/* Averages, so that at most a quarter of the uplink slots have SRS. */
		.preferred_resources = per_symbol / 4,
		.most_resources = per_symbol / 2,
	};
	/* SRS lies in the middle, so it leaves the room up to the PRACH's end free at both sides.
	 */
	uint32_t edges =
		rrm->carrier.common.enabled
			? 2U * (prb_run_end(rrm->carrier.common.prach.prbs) - rrm->pusch_prbs.first)
			: 0;
	bool wanted = config->scheduler.frequency == FREQUENCY_AUTO ||
		      config->scheduler.frequency == FREQUENCY_LCH;

	for (size_t i = 0; i < rrm_class_count(config); i++)
		wanted = wanted && !rrm_class(config, i)->stated.pxsch[UPLINK].tdra_count &&
			 !rrm_class(config, i)->stated.ack_count &&
			 !rrm_class_is_single(rrm_class(config, i));
	/* SRS needs a symbol without CSI reports, or a UE would drop it (TS 38.214 6.2.1). */
	wanted = wanted &&
		 rrm->csi.start_symbol + rrm->csi.symbols * rrm->csi.per_slot < RRM_PUCCH_START;
	rrm->srs_per_symbol = (uint8_t)per_symbol;
	rrm->srs = (struct pucch_pool){.symbols = RRM_PUCCH_START, .per_slot = 1};
	if (!wanted || !feature_in(config->phy.features, FEATURE_SRS) ||
	    rrm_long_pucch_symbols(&rrm->carrier) < RRM_PUCCH_START ||
	    rrm->pusch_prbs.count < 2 * rrm->rbgs.size + edges || !size_pool(builder, request))
		return;
	srs->period_slots = rrm->srs.period_slots;
	srs->symbol = RRM_PUCCH_START - 1;
	srs->prbs.count = carrier_srs_prbs(rrm->pusch_prbs.count - edges, &srs->bandwidth_index);
	srs->prbs.first = (uint16_t)((rrm->carrier.prbs - srs->prbs.count) / 2);
}

struct srs_resource rrm_pooled_srs(const struct rrm_config *rrm, uint32_t ue_index)
{
	uint32_t resource = ue_index % rrm->srs_per_symbol;
	struct srs_resource srs = {
		.comb_offset = resource % SRS_COMB,
		.cyclic_shift = (uint8_t)(resource / SRS_COMB * PRB_SUBCARRIERS / SRS_SHIFTS)};
	uint32_t occasions = pool_occasions(&rrm->srs, &rrm->carrier, rrm->srs.period_slots);

	if (rrm->srs.period_slots)
		pool_assign(&rrm->srs, &rrm->carrier,
			    occasions - 1 - ue_index / rrm->srs_per_symbol, &srs.when);
	return srs;
}
