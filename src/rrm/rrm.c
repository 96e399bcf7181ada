#include "rrm/rrm.h"

#include <stdarg.h>
#include <stdio.h>

#include "rrm/steps.h"

enum {
	ROOMY_CCES = 16, /* enough for the highest aggregation level */
	UES_PER_CCE = 2,
};

bool plan_refuse(struct planner *planner, const char *key, const char *format, ...)
{
	va_list arguments;

	snprintf(planner->error->key, sizeof(planner->error->key), "%s", key);
	va_start(arguments, format);
	vsnprintf(planner->error->text, sizeof(planner->error->text), format, arguments);
	va_end(arguments);
	return false;
}

bool plan_refuse_radio(struct planner *planner, uint32_t group, const char *key, const char *format,
		       ...)
{
	va_list arguments;

	snprintf(planner->error->key, sizeof(planner->error->key), "ues.%u.radio.%s", group, key);
	va_start(arguments, format);
	vsnprintf(planner->error->text, sizeof(planner->error->text), format, arguments);
	va_end(arguments);
	return false;
}

static uint16_t count_seats(const struct cell_config *config)
{
	uint32_t seats = config->carrier.spare_ues;

	for (size_t i = 0; i < config->ue_class_count; i++)
		seats += config->ue_classes[i].count;
	return (uint16_t)CLAMP(seats, 1U, (uint32_t)CONFIG_MAX_UES);
}

static uint32_t bwp_prbs(const struct carrier_config *cell)
{
	if (cell->bwp_prbs != CONFIG_AUTO)
		return (uint32_t)cell->bwp_prbs;
	return (uint32_t)MAX(cell->prbs - cell->bwp_first_prb, 0);
}

uint32_t plan_seats_below(const struct cell_config *config, uint32_t index,
			  bool (*is_of_kind)(const struct cell_config *,
					     const struct ue_class_config *))
{
	uint32_t seats = 0;
	bool any = false;

	for (size_t i = 0; i < config->ue_class_count; i++) {
		uint32_t count = MIN((uint32_t)config->ue_classes[i].count, index);

		if (is_of_kind(config, &config->ue_classes[i])) {
			seats += count;
			any = true;
		}
		index -= count;
	}
	return any ? seats + index : 0;
}

uint8_t plan_mini_slot(const struct cell_config *config, const struct ue_class_config *ue_class)
{
	uint8_t symbols = 0;

	for (size_t i = 0;
	     rrm_has_feature(config, ue_class, FEATURE_MINI_SLOTS) && i < ue_class->bearer_count;
	     i++)
		symbols = MAX(symbols, config->services[ue_class->bearers[i].service].mini_slot);
	return symbols;
}

bool plan_has_bulk(const struct cell_config *config, const struct ue_class_config *ue_class)
{
	for (size_t i = 0; i < ue_class->bearer_count; i++) {
		const struct service_config *service =
			&config->services[ue_class->bearers[i].service];

		if (service->deadline_ms == 0 && !service->mini_slot)
			return true;
	}
	return false;
}

static uint8_t choose_pdcch_symbols(const struct cell_config *config, uint32_t seats)
{
	uint32_t cces = bwp_prbs(&config->carrier) / PDCCH_CCE_REGS;
	uint8_t stated = 0;

	for (size_t group = 0; group < config->ue_class_count; group++)
		for (size_t i = 0; i < config->ue_classes[group].stated.coreset_count; i++)
			stated = MAX(stated, config->ue_classes[group].stated.coresets[i].symbols);
	if (config->carrier.pdcch_symbols != CONFIG_AUTO)
		return MAX(stated, (uint8_t)config->carrier.pdcch_symbols);
	if (stated)
		return stated;
	return cces >= ROOMY_CCES && seats <= UES_PER_CCE * cces ? 1 : 2;
}

static const struct ue_class_config *group_within(const struct cell_config *config,
						  uint32_t first_rnti, uint32_t count)
{
	for (size_t i = 0; i < config->ue_class_count; i++) {
		const struct ue_class_config *ue_class = &config->ue_classes[i];

		if (ue_class->rnti < first_rnti + count &&
		    first_rnti < (uint32_t)ue_class->rnti + ue_class->count)
			return ue_class;
	}
	return NULL;
}

/* Each seat has an MCS-C-RNTI, from the highest range that the file's UEs leave free. */
static bool plan_mcs_rntis(struct planner *planner)
{
	uint32_t seats = 2U * planner->rrm->ue_capacity + 1;

	for (uint32_t end = LAST_C_RNTI + 1; end > seats;) {
		const struct ue_class_config *taken =
			group_within(planner->config, end - seats, seats);

		if (!taken) {
			planner->rrm->first_mcs_rnti = (uint16_t)(end - seats);
			return true;
		}
		end = taken->rnti;
	}
	return plan_refuse(planner, "ues",
			   "the RNTIs leave no free range of %u for MCS-C-RNTIs; "
			   "number the groups closer together",
			   seats);
}

bool rrm_plan_cell(struct rrm_plan *rrm, const struct cell_config *config, struct rrm_error *error)
{
	struct planner planner = {.config = config, .rrm = rrm, .error = error};
	const char *fault;

	*rrm = (struct rrm_plan){.ue_capacity = count_seats(config)};
	rrm->carrier.prbs = (uint16_t)bwp_prbs(&config->carrier);
	for (size_t group = 0; group < config->ue_class_count; group++)
		rrm->mini_slot =
			MAX(rrm->mini_slot, plan_mini_slot(config, &config->ue_classes[group]));
	for (size_t i = 0; i < config->layout_count; i++)
		rrm->layout_tables[i] = config->layouts[i].table;
	planner.pdcch_symbols = choose_pdcch_symbols(config, rrm->ue_capacity);
	if (!plan_carrier(&planner) || !plan_report_pools(&planner) || !plan_csi_rs(&planner) ||
	    !plan_dch(&planner) || !plan_mcs_rntis(&planner))
		return false;
	plan_srs(&planner);
	rrm->sps_ues = (uint16_t)plan_grant_free_seats_below(config, rrm->ue_capacity);
	if (!plan_common(&planner))
		return false;
	for (uint32_t group = 0; group < config->ue_class_count; group++)
		if (!plan_radio(&planner, group))
			return false;
	plan_ack_banks(&planner);
	for (uint32_t group = 0; group < config->ue_class_count; group++)
		if (!plan_check_stated(&planner, group))
			return false;
	for (uint32_t group = 0; group < config->ue_class_count; group++)
		if (!plan_check_sharing(&planner, group))
			return false;
	fault = rrm_check_barred(config, &config->scheduler.barred_prbs);
	return !fault || plan_refuse(&planner, "scheduler.blocked_prbs", "%s", fault);
}

/*
 * The sum of the seat's digits, so that banks are even among neighbours, and also among seats that
 * report in the same slot and so tend to be served together.
 */
static uint8_t bank_of_seat(uint32_t index, uint32_t banks)
{
	uint32_t sum = 0;

	for (; index && banks > 1; index /= banks)
		sum += index % banks;
	return (uint8_t)(sum % banks);
}

struct ue_resources rrm_ue_resources(const struct cell_config *config, uint32_t group,
				     uint32_t index, uint16_t rnti)
{
	const struct stated_config *stated = &config->ue_classes[group].stated;
	const struct dedicated_config *dedicated = &config->rrm->dedicated[group];
	struct ue_resources resources = rrm_pooled_resources(config, index);

	resources.rnti = rnti;
	resources.mcs_rnti =
		dedicated->has_mcs_rnti ? (uint16_t)(config->rrm->first_mcs_rnti + index) : 0;
	resources.pucch_config = bank_of_seat(index, dedicated->pucch_config_count);
	if (stated->sr.when.period)
		resources.sr = stated->sr;
	if (stated->csi.when.period)
		resources.csi = stated->csi;
	if (dedicated->csi.quantity == CSI_NONE)
		resources.csi = (struct periodic_pucch){0};
	resources.drx_offset = plan_drx_offset(config, dedicated, &resources, index);
	plan_seat_grant_free(config, group, index, &resources);
	if (!rrm_has_feature(config, &config->ue_classes[group], FEATURE_SRS) ||
	    dedicated->drx.cycle_slots || resources.cs_rnti)
		resources.srs = (struct sounding){0};
	return resources;
}

bool rrm_is_c_rnti(const struct rrm_plan *rrm, uint32_t rnti)
{
	uint32_t last_ra_rnti =
		rrm->carrier.common.enabled ? SLOT_SYMBOLS * slots_per_frame(rrm->carrier.mu) : 0;

	return rnti > last_ra_rnti && rnti <= LAST_C_RNTI &&
	       rnti - rrm->first_mcs_rnti > 2U * rrm->ue_capacity;
}
