#include "rrm/rrm.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "rrm/builder.h"

enum {
	ROOMY_CCES = 16, /* enough for the highest aggregation level */
	UES_PER_CCE = 2,
	USUAL_DCI_CCES = 4, /* the middle aggregation level */
};

bool rrm_refuse(struct rrm_builder *builder, const char *key, const char *format, ...)
{
	va_list arguments;

	snprintf(builder->error->key, sizeof(builder->error->key), "%s", key);
	va_start(arguments, format);
	vsnprintf(builder->error->text, sizeof(builder->error->text), format, arguments);
	va_end(arguments);
	return false;
}

bool rrm_refuse_stated(struct rrm_builder *builder, uint32_t class_index, const char *key,
		       const char *format, ...)
{
	va_list arguments;

	snprintf(builder->error->key, sizeof(builder->error->key), "ues.%u.radio.%s", class_index,
		 key);
	va_start(arguments, format);
	vsnprintf(builder->error->text, sizeof(builder->error->text), format, arguments);
	va_end(arguments);
	return false;
}

bool rrm_has_warned(const struct rrm_config *rrm, const char *key)
{
	for (size_t i = 0; i < rrm->warning_count; i++)
		if (strcmp(rrm->warnings[i].key, key) == 0)
			return true;
	return false;
}

void rrm_warn(struct rrm_builder *builder, const char *key, const char *format, ...)
{
	struct rrm_config *rrm = builder->rrm;
	struct rrm_error *warning = rrm->warnings + rrm->warning_count;
	va_list arguments;

	if (rrm_has_warned(rrm, key) || rrm->warning_count == RRM_MAX_WARNINGS)
		return;
	rrm->warning_count++;
	snprintf(warning->key, sizeof(warning->key), "%s", key);
	va_start(arguments, format);
	vsnprintf(warning->text, sizeof(warning->text), format, arguments);
	va_end(arguments);
}

static uint16_t count_ue_capacity(const struct cell_config *config)
{
	uint32_t ues = config->carrier.spare_ues;

	for (size_t i = 0; i < config->ue_class_count; i++)
		ues += config->ue_classes[i].count;
	if (config->f1.enabled)
		ues = MAX(ues - config->carrier.spare_ues, config->f1.max_ues);
	return (uint16_t)CLAMP(ues, 1U, (uint32_t)CONFIG_MAX_UES);
}

static uint32_t bwp_prbs(const struct carrier_config *cell)
{
	if (cell->bwp_prbs != CONFIG_AUTO)
		return (uint32_t)cell->bwp_prbs;
	return (uint32_t)MAX(cell->prbs - cell->bwp_first_prb, 0);
}

uint32_t rrm_count_ues_below(const struct cell_config *config, uint32_t ue_index,
			     bool (*is_of_kind)(const struct cell_config *,
						const struct ue_class_config *))
{
	uint32_t ues = 0;
	bool any = false;

	for (size_t i = 0; i < rrm_class_count(config); i++) {
		uint32_t count = MIN((uint32_t)rrm_class(config, i)->count, ue_index);

		if (is_of_kind(config, rrm_class(config, i))) {
			ues += count;
			any = true;
		}
		ue_index -= count;
	}
	return any ? ues + ue_index : 0;
}

uint8_t rrm_mini_slot_symbols(const struct cell_config *config,
			      const struct ue_class_config *ue_class)
{
	uint8_t symbols = 0;

	for (size_t i = 0;
	     rrm_has_feature(config, ue_class, FEATURE_MINI_SLOTS) && i < ue_class->bearer_count;
	     i++)
		symbols = MAX(symbols, rrm_service(config, ue_class, i)->mini_slot);
	return symbols;
}

bool rrm_all_have_feature(const struct cell_config *config, enum feature feature)
{
	if (config->f1.enabled)
		return feature_in(feature_common(config->f1.ue_features, config->phy.features),
				  feature);
	for (size_t i = 0; i < rrm_class_count(config); i++)
		if (!feature_in(rrm_class(config, i)->features, feature))
			return false;
	return feature_in(config->phy.features, feature);
}

bool rrm_has_bulk(const struct cell_config *config, const struct ue_class_config *ue_class)
{
	for (size_t i = 0; i < ue_class->bearer_count; i++) {
		const struct service_config *service = rrm_service(config, ue_class, i);

		if (service->deadline_ms == 0 && !service->mini_slot)
			return true;
	}
	return false;
}

static uint8_t choose_pdcch_symbols(const struct cell_config *config, uint32_t ues, bool is_busy)
{
	uint32_t cces = bwp_prbs(&config->carrier) / PDCCH_CCE_REGS;
	uint8_t stated = 0;

	for (size_t class_index = 0; class_index < rrm_class_count(config); class_index++)
		for (size_t i = 0; i < rrm_class(config, class_index)->stated.coreset_count; i++)
			stated = MAX(stated,
				     rrm_class(config, class_index)->stated.coresets[i].symbols);
	if (config->carrier.pdcch_symbols != CONFIG_AUTO)
		return MAX(stated, (uint8_t)config->carrier.pdcch_symbols);
	if (stated)
		return stated;
	/* A DU's UEs have fewer candidates, since they monitor two common search spaces too. */
	if (config->f1.enabled && cces < 2 * ROOMY_CCES)
		return 2;
	return cces >= ROOMY_CCES && ues <= UES_PER_CCE * cces && !is_busy ? 1 : 2;
}

/* Whether the expected DCIs fill half of a one-symbol CORESET, so that they often block others. */
static bool has_busy_pdcch(const struct cell_config *config, const struct rrm_config *rrm)
{
	const struct carrier *carrier = &rrm->carrier;
	uint32_t cces = 0;

	for (uint32_t slot = 0; slot < carrier->tdd.slots; slot++)
		if (rrm_has_symbols(carrier, slot, DOWNLINK, symbol_run(0, 1)))
			cces += carrier->prbs / (uint32_t)PDCCH_CCE_REGS;
	return rrm->pdcch_symbols == 1 &&
	       2 * USUAL_DCI_CCES * config->carrier.first_dcis_per_second * carrier->tdd.slots >
		       cces * (1000U << carrier->mu);
}

static const struct ue_class_config *class_within(const struct cell_config *config,
						  uint32_t first_rnti, uint32_t count)
{
	for (size_t i = 0; i < rrm_class_count(config); i++) {
		const struct ue_class_config *ue_class = rrm_class(config, i);

		if (ue_class->rnti < first_rnti + count &&
		    first_rnti < (uint32_t)ue_class->rnti + ue_class->count)
			return ue_class;
	}
	return NULL;
}

/*
 * Reserves the MCS-C-RNTIs, the INT-RNTI and the CS-RNTIs in the highest range that the file's UEs
 * leave free.
 */
static bool configure_mcs_rntis(struct rrm_builder *builder)
{
	uint32_t rntis = 2U * builder->rrm->ue_capacity + 1;

	for (uint32_t end = LAST_C_RNTI + 1; end > rntis;) {
		const struct ue_class_config *owner =
			class_within(builder->config, end - rntis, rntis);

		if (!owner) {
			builder->rrm->first_mcs_rnti = (uint16_t)(end - rntis);
			return true;
		}
		end = owner->rnti;
	}
	return rrm_refuse(builder, "ues",
			  "the RNTIs leave no free range of %u for MCS-C-RNTIs; "
			  "number the groups closer together",
			  rntis);
}

/* What the classes ask of the whole cell, before its carrier is known. */
static void survey_classes(struct rrm_builder *builder)
{
	const struct cell_config *config = builder->config;
	struct rrm_config *rrm = builder->rrm;

	for (size_t class_index = 0; class_index < rrm_class_count(config); class_index++)
		rrm->mini_slot = MAX(rrm->mini_slot,
				     rrm_mini_slot_symbols(config, rrm_class(config, class_index)));
	rrm->sps_ues = (uint16_t)rrm_grant_free_ues_below(config, rrm->ue_capacity);
	if (config->f1.enabled)
		rrm->sps_ues = MIN(rrm->sps_ues, config->f1.grant_free_ues);
}

static bool configure_classes(struct rrm_builder *builder)
{
	struct rrm_config *rrm = builder->rrm;
	uint32_t count = rrm_class_count(builder->config);

	for (uint32_t class_index = 0; class_index < count; class_index++) {
		if (!rrm_configure_dedicated(builder, class_index))
			return false;
		rrm->most_cbgs =
			MAX(rrm->most_cbgs, rrm->dedicated[class_index].pxsch[DOWNLINK].cbgs);
	}
	rrm_configure_harq_ack_pucch(builder);
	for (uint32_t class_index = 0; class_index < count; class_index++)
		if (!rrm_check_stated(builder, class_index))
			return false;
	for (uint32_t class_index = 0; !builder->config->f1.enabled && class_index < count;
	     class_index++)
		if (!rrm_check_collisions(builder, class_index))
			return false;
	return true;
}

static bool configure_with(struct rrm_config *rrm, const struct cell_config *config,
			   enum ssb_policy ssb_policy, bool is_busy, struct rrm_error *error)
{
	struct rrm_builder builder = {
		.config = config, .rrm = rrm, .error = error, .ssb_policy = ssb_policy};
	const char *fault;

	*rrm = (struct rrm_config){.ue_capacity = count_ue_capacity(config)};
	rrm->carrier.prbs = (uint16_t)bwp_prbs(&config->carrier);
	rrm->carrier.mu = (uint8_t)highest_bit(config->carrier.scs_khz / 15U);
	for (size_t i = 0; i < config->layout_count; i++)
		rrm->layout_tables[i] = config->layouts[i].table;
	if (config->f1.enabled)
		rrm_draft_templates(config);
	survey_classes(&builder);
	builder.pdcch_symbols = choose_pdcch_symbols(config, rrm->ue_capacity, is_busy);
	if (!rrm_configure_carrier(&builder))
		return false;
	rrm_configure_processing(&builder);
	if (!rrm_configure_sr(&builder) || !rrm_configure_csi_reports(&builder) ||
	    !rrm_configure_csi_rs(&builder) || !rrm_configure_dch(&builder) ||
	    !configure_mcs_rntis(&builder))
		return false;
	if (!rrm_configure_common(&builder))
		return false;
	rrm_configure_srs(&builder);
	if (!configure_classes(&builder))
		return false;
	rrm->pdcch_symbols = builder.pdcch_symbols;
	rrm->subband_csi = builder.subband_csi;
	rrm_configure_trs(&builder);
	fault = rrm_check_barred_common(config, rrm, &config->carrier.first_barred_prbs);
	if (fault)
		rrm_warn(&builder, "scheduler.blocked_prbs", "%s", fault);
	fault = rrm_check_barred_ues(config, &config->scheduler.barred_prbs);
	if (fault)
		return rrm_refuse(&builder, "scheduler.blocked_prbs", "%s", fault);
	return !config->f1.enabled || rrm_finish_du(&builder);
}

static bool configure_any_ssb(struct rrm_config *rrm, const struct cell_config *config,
			      bool is_busy, struct rrm_error *error)
{
	enum ssb_policy first_to_run = SSB_POLICIES;

	for (enum ssb_policy policy = 0; policy < SSB_POLICIES; policy++) {
		if (!configure_with(rrm, config, policy, is_busy, error))
			continue;
		if (!rrm_check_barred_common(config, rrm, &config->carrier.first_barred_prbs))
			return true;
		first_to_run = MIN(first_to_run, policy);
	}
	if (configure_with(rrm, config,
			   first_to_run == SSB_POLICIES ? SSB_AVOIDS_BARRED : first_to_run, is_busy,
			   error))
		return true;
	if (config->f1.enabled)
		rrm_blame_template(config, error);
	return false;
}

/* A busy PDCCH gets its second symbol unless that costs the cell a refusal or a warning. */
bool rrm_configure_cell(struct rrm_config *rrm, const struct cell_config *config,
			struct rrm_error *error)
{
	uint8_t warnings;

	if (!configure_any_ssb(rrm, config, false, error))
		return false;
	if (!has_busy_pdcch(config, rrm))
		return true;
	warnings = rrm->warning_count;
	return (configure_any_ssb(rrm, config, true, error) && rrm->warning_count <= warnings) ||
	       configure_any_ssb(rrm, config, false, error);
}

bool rrm_configure_profile(const struct cell_config *config, uint32_t class_index)
{
	struct rrm_config *rrm = config->rrm;
	struct dedicated_config *dedicated = &rrm->dedicated[class_index];
	struct rrm_error error;
	struct rrm_builder builder = {config, rrm, &error, rrm->pdcch_symbols, rrm->subband_csi, 0};
	bool fits;

	rrm->du.profiles[class_index].ue_class.is_late = true;
	fits = rrm_configure_dedicated(&builder, class_index);
	memcpy(dedicated->pucch_configs, rrm->dedicated[0].pucch_configs,
	       sizeof(dedicated->pucch_configs));
	dedicated->pucch_config_count = rrm->dedicated[0].pucch_config_count;
	fits = fits && rrm_check_stated(&builder, class_index) && !rrm->warning_count;
	rrm->warning_count = 0;
	if (fits && rrm->carrier.trs.symbols)
		rrm_add_trs_tdra(&builder, class_index);
	return fits;
}

/*
 * A UE's PUCCH config: the sum of its index's digits. That spreads the configs evenly among
 * neighbours, and also among UEs that report in the same slot and so tend to be served together.
 */
static uint8_t pucch_config_of(uint32_t ue_index, uint32_t config_count)
{
	uint32_t sum = 0;

	for (; ue_index && config_count > 1; ue_index /= config_count)
		sum += ue_index % config_count;
	return (uint8_t)(sum % config_count);
}

struct ue_resources rrm_pooled_resources(const struct cell_config *config, uint32_t ue_index)
{
	return (struct ue_resources){.sr = rrm_pooled_sr(config, ue_index),
				     .csi = rrm_pooled_csi(config->rrm, ue_index),
				     .srs = rrm_pooled_srs(config->rrm, ue_index)};
}

/* The CSI report that a UE's on-duration is placed around. */
static struct periodic drx_anchor(const struct cell_config *config, uint32_t class_index,
				  uint32_t ue_index, const struct ue_resources *resources)
{
	if (!rrm_is_interim(config, class_index))
		return resources->csi.when;
	return config->rrm->du.profiles[class_index].drx_follows_short_csi
		       ? rrm_pooled_short_csi(config, ue_index).when
		       : rrm_pooled_csi(config->rrm, ue_index).when;
}

struct ue_resources rrm_ue_resources(const struct cell_config *config, uint32_t class_index,
				     uint32_t ue_index, uint16_t rnti)
{
	const struct stated_config *stated = &rrm_class(config, class_index)->stated;
	const struct dedicated_config *dedicated = &config->rrm->dedicated[class_index];
	struct ue_resources resources = rrm_pooled_resources(config, ue_index);

	resources.rnti = rnti;
	resources.mcs_rnti =
		dedicated->has_mcs_rnti ? (uint16_t)(config->rrm->first_mcs_rnti + ue_index) : 0;
	resources.pucch_config = pucch_config_of(ue_index, dedicated->pucch_config_count);
	if (stated->sr.when.period)
		resources.sr = stated->sr;
	if (rrm_needs_short_csi(config, rrm_class(config, class_index)))
		resources.csi = rrm_pooled_short_csi(config, ue_index);
	if (stated->csi.when.period)
		resources.csi = stated->csi;
	if (dedicated->csi.quantity == CSI_NONE)
		resources.csi = (struct periodic_pucch){0};
	resources.drx_offset = rrm_drx_offset(
		config, dedicated, drx_anchor(config, class_index, ue_index, &resources), ue_index);
	rrm_assign_grant_free(config, class_index, ue_index, &resources);
	if (!rrm_has_feature(config, rrm_class(config, class_index), FEATURE_SRS) ||
	    dedicated->drx.cycle_slots || resources.cs_rnti)
		resources.srs = (struct srs_resource){0};
	return resources;
}

bool rrm_is_c_rnti(const struct rrm_config *rrm, uint32_t rnti)
{
	uint32_t last_ra_rnti =
		rrm->carrier.common.enabled ? SLOT_SYMBOLS * slots_per_frame(rrm->carrier.mu) : 0;

	return rnti > last_ra_rnti && rnti <= LAST_C_RNTI &&
	       rnti - rrm->first_mcs_rnti > 2U * rrm->ue_capacity;
}
