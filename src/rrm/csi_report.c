/* Periodic and semi-persistent CSI reports: PUCCH format 3 at the edges of the band,
 * TS 38.214 5.2.4. */
#include "nr/pucch.h"
#include "rrm/pucch_pool.h"

enum {
	CSI_PERIOD_MS = 10,
	WIDEBAND_SYMBOLS = 4,
	MOST_UES_WITH_SRS = 128,
};

struct csi_format rrm_wideband_csi(const struct cell_config *config,
				   const struct ue_class_config *ue_class)
{
	const struct carrier_config *cell = &config->carrier;
	struct csi_format format = {ue_class->stated.csi_quantity,
				    .max_rank = cell->layers[DOWNLINK]};

	if (format.quantity != CSI_CQI)
		return format;
	if (cell->antenna_ports != CONFIG_AUTO) {
		format.beams = (uint8_t)(cell->antenna_ports / 2 * CSI_OVERSAMPLING);
		format.max_rank =
			(uint8_t)MIN(format.max_rank, precoder_max_layers(csi_pmi_ports(&format)));
	}
	if (format.beams || !rrm_has_feature(config, ue_class, FEATURE_CSI_WITHOUT_PMI))
		format.pmi_ports = rrm_csi_rs_ports(cell);
	return format;
}

/* Sizes the pool for reports of `symbols` symbols in one PRB. */
static bool try_csi_pool(struct rrm_builder *builder, struct pool_request request, uint32_t symbols)
{
	const struct carrier *carrier = &builder->rrm->carrier;
	uint32_t room = rrm_long_pucch_symbols(carrier);
	/* A cell with few UEs leaves one symbol free for SRS. */
	uint32_t per_slot = MAX((room - (request.ues <= MOST_UES_WITH_SRS)) / symbols, 1U);

	builder->rrm->csi = (struct pucch_pool){.start_symbol = (uint8_t)(RRM_PUCCH_START - room),
						.symbols = (uint8_t)symbols,
						.per_slot = (uint8_t)per_slot};
	request.preferred_resources =
		MIN(request.preferred_resources * per_slot, (uint32_t)POOL_MOST_PER_SLOT);
	request.most_resources =
		MIN(request.most_resources * per_slot, (uint32_t)POOL_MOST_PER_SLOT);
	return pool_size(&builder->rrm->csi, carrier, request);
}

static bool try_subband_pool(struct rrm_builder *builder, struct pool_request request)
{
	const struct carrier_config *cell = &builder->config->carrier;
	const struct carrier *carrier = &builder->rrm->carrier;
	uint32_t size = csi_subband_prbs(carrier->prbs);
	struct pucch_resource resource = rrm_edge_resource(carrier->prbs, 0, 1, 0);
	struct csi_format format = {CSI_CQI, .max_rank = cell->layers[DOWNLINK]};

	if (cell->csi != CSI_MODE_AUTO || size == 0 || cell->antenna_ports != CONFIG_AUTO)
		return false;
	resource.format = 3;
	resource.symbols = (uint8_t)MIN(rrm_long_pucch_symbols(carrier),
					RRM_PUCCH_START - 1U); /* SRS has the last */
	format.subbands = rbg_layout_sized(carrier_bwp(carrier), size);
	if (cell->csi_period_slots == CONFIG_AUTO) {
		request.longest_slots = (uint32_t)POOL_SUBBAND_PERIOD_MS << carrier->mu;
		request.most_resources = request.preferred_resources;
	}
	return csi_bits(&format) <= pucch_capacity_bits(&resource, RRM_PUCCH_RATE_X100) &&
	       try_csi_pool(builder, request, resource.symbols);
}

/* Spare UE indices have long resources too, for the classes that a reload may add. */
static bool wants_long_pool(const struct cell_config *config)
{
	bool wanted = rrm_class_count(config) == 0;

	for (size_t i = 0; i < rrm_class_count(config); i++)
		wanted |= rrm_has_pooled_csi(rrm_class(config, i)) &&
			  ((config->carrier.spare_ues && !config->f1.enabled) ||
			   !rrm_needs_short_csi(config, rrm_class(config, i)));
	return wanted;
}

/* While a DU's UE is reconfigured, it can send nothing else in the slot of its report. */
static bool leave_slots_for_rrc(struct rrm_builder *builder, struct pool_request *request)
{
	uint32_t least = builder->config->f1.enabled ? 2U * builder->rrm->carrier.tdd.slots : 0;

	request->shortest_slots = MAX(request->shortest_slots, least);
	return request->longest_slots >= least ||
	       rrm_refuse(builder, "cell.csi_period_slots",
			  "a UE that is being reconfigured needs TDD patterns without a CSI "
			  "report; use %u or more",
			  least);
}

bool rrm_configure_csi_reports(struct rrm_builder *builder)
{
	const struct carrier_config *cell = &builder->config->carrier;
	const struct carrier *carrier = &builder->rrm->carrier;
	struct pool_request request = {
		.ues = builder->rrm->ue_capacity,
		.shortest_slots = (uint32_t)CSI_PERIOD_MS << carrier->mu,
		.longest_slots = POOL_LONGEST_CSI_SLOTS,
		.preferred_resources = MAX(carrier->prbs / 24U, 1U) * 2,
		.most_resources = carrier->prbs / 4U * 2,
	};
	/* A PMI needs two more symbols: a report above 11 bits has a CRC (TS 38.212 6.3.1.2.1). */
	uint32_t symbols =
		cell->antenna_ports == CONFIG_AUTO ? WIDEBAND_SYMBOLS : WIDEBAND_SYMBOLS + 2;
	bool wanted = rrm_class_count(builder->config) == 0;

	for (size_t i = 0; i < rrm_class_count(builder->config); i++)
		wanted |= rrm_has_pooled_csi(rrm_class(builder->config, i));
	if (cell->csi == CSI_MODE_OFF || !wanted)
		return true;
	if (!pool_fix_period(builder, &request, cell->csi_period_slots, "cell.csi_period_slots") ||
	    !leave_slots_for_rrc(builder, &request))
		return false;
	rrm_configure_short_csi(builder, request);
	if (!wants_long_pool(builder->config))
		return true;
	if (rrm_long_pucch_symbols(carrier) < symbols)
		return rrm_refuse(
			builder, "cell.tdd.pattern",
			"no slot has the %u uplink symbols that CSI reports need; add a U "
			"slot, raise cell.tdd.special.ul, or set cell.csi to off",
			symbols + RRM_PUCCH_SYMBOLS);
	builder->subband_csi = try_subband_pool(builder, request);
	return builder->subband_csi || try_csi_pool(builder, request, symbols) ||
	       rrm_refuse(builder, "cell.csi_period_slots",
			  "the PUCCH resources for CSI reports run out before %u UEs; use a longer "
			  "period, more uplink slots or fewer UEs, or set cell.csi to off",
			  request.ues);
}

uint32_t rrm_csi_edge_prbs(const struct rrm_config *rrm)
{
	return rrm->csi.period_slots ? div_ceil(rrm->csi.resources, 2U * rrm->csi.per_slot) : 0;
}

struct periodic_pucch rrm_pooled_csi(const struct rrm_config *rrm, uint32_t ue_index)
{
	const struct pucch_pool *pool = &rrm->csi;
	struct periodic_pucch csi = {0};
	uint32_t resource, prb;

	if (!pool->period_slots)
		return csi;
	resource = pool_assign(pool, &rrm->carrier, ue_index, &csi.when);
	prb = resource / pool->per_slot;
	csi.resource = rrm_edge_resource(rrm->carrier.prbs, prb / 2, 1, prb % 2);
	csi.resource.format = 3;
	csi.resource.symbols = pool->symbols;
	csi.resource.start_symbol =
		(uint8_t)(pool->start_symbol + resource % pool->per_slot * pool->symbols);
	return csi;
}
