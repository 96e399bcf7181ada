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

static uint16_t count_seats(const struct config *config)
{
	uint32_t seats = config->cell.spare_ues;

	for (size_t i = 0; i < config->group_count; i++)
		seats += config->groups[i].count;
	return (uint16_t)CLAMP(seats, 1U, (uint32_t)CONFIG_MAX_UES);
}

static uint32_t bwp_prbs(const struct cell_config *cell)
{
	if (cell->bwp_prbs != CONFIG_AUTO)
		return (uint32_t)cell->bwp_prbs;
	return (uint32_t)MAX(cell->prbs - cell->bwp_first_prb, 0);
}

uint32_t plan_seats_below(const struct config *config, uint32_t index,
			  bool (*is_of_kind)(const struct config *, const struct group_config *))
{
	uint32_t seats = 0;
	bool any = false;

	for (size_t i = 0; i < config->group_count; i++) {
		uint32_t count = MIN((uint32_t)config->groups[i].count, index);

		if (is_of_kind(config, &config->groups[i])) {
			seats += count;
			any = true;
		}
		index -= count;
	}
	return any ? seats + index : 0;
}

uint8_t plan_mini_slot(const struct config *config, const struct group_config *group)
{
	uint8_t symbols = 0;

	for (size_t i = 0;
	     plan_has_feature(config, group, FEATURE_MINI_SLOTS) && i < group->bearer_count; i++)
		symbols = MAX(symbols, config->services[group->bearers[i].service].mini_slot);
	return symbols;
}

bool plan_has_bulk(const struct config *config, const struct group_config *group)
{
	for (size_t i = 0; i < group->bearer_count; i++) {
		const struct service_config *service = &config->services[group->bearers[i].service];

		if (service->deadline_ms == 0 && !service->mini_slot)
			return true;
	}
	return false;
}

static uint8_t choose_pdcch_symbols(const struct config *config, uint32_t seats)
{
	uint32_t cces = bwp_prbs(&config->cell) / PDCCH_CCE_REGS;
	uint8_t stated = 0;

	for (size_t group = 0; group < config->group_count; group++)
		for (size_t i = 0; i < config->groups[group].radio.coreset_count; i++)
			stated = MAX(stated, config->groups[group].radio.coresets[i].symbols);
	if (config->cell.pdcch_symbols != CONFIG_AUTO)
		return MAX(stated, (uint8_t)config->cell.pdcch_symbols);
	if (stated)
		return stated;
	return cces >= ROOMY_CCES && seats <= UES_PER_CCE * cces ? 1 : 2;
}

static const struct group_config *group_within(const struct config *config, uint32_t first_rnti,
					       uint32_t count)
{
	for (size_t i = 0; i < config->group_count; i++) {
		const struct group_config *group = &config->groups[i];

		if (group->rnti < first_rnti + count &&
		    first_rnti < (uint32_t)group->rnti + group->count)
			return group;
	}
	return NULL;
}

/* Each seat has an MCS-C-RNTI, from the highest range that the file's UEs leave free. */
static bool plan_mcs_rntis(struct planner *planner)
{
	uint32_t seats = 2U * planner->plan->seats + 1;

	for (uint32_t end = RADIO_LAST_RNTI + 1; end > seats;) {
		const struct group_config *taken =
			group_within(planner->config, end - seats, seats);

		if (!taken) {
			planner->plan->first_mcs_rnti = (uint16_t)(end - seats);
			return true;
		}
		end = taken->rnti;
	}
	return plan_refuse(planner, "ues",
			   "the RNTIs leave no free range of %u for MCS-C-RNTIs; "
			   "number the groups closer together",
			   seats);
}

bool plan_cell(struct cell_plan *plan, const struct config *config, struct plan_error *error)
{
	struct planner planner = {.config = config, .plan = plan, .error = error};
	const char *fault;

	*plan = (struct cell_plan){.seats = count_seats(config)};
	plan->carrier.prbs = (uint16_t)bwp_prbs(&config->cell);
	for (size_t group = 0; group < config->group_count; group++)
		plan->mini_slot =
			MAX(plan->mini_slot, plan_mini_slot(config, &config->groups[group]));
	for (size_t i = 0; i < config->layout_count; i++)
		plan->layout_tables[i] = config->layouts[i].table;
	planner.pdcch_symbols = choose_pdcch_symbols(config, plan->seats);
	if (!plan_carrier(&planner) || !plan_report_pools(&planner) || !plan_csi_rs(&planner) ||
	    !plan_dch(&planner) || !plan_mcs_rntis(&planner))
		return false;
	plan_srs(&planner);
	plan->sps_seats = (uint16_t)plan_grant_free_seats_below(config, plan->seats);
	if (!plan_common(&planner))
		return false;
	for (uint32_t group = 0; group < config->group_count; group++)
		if (!plan_radio(&planner, group))
			return false;
	plan_ack_banks(&planner);
	for (uint32_t group = 0; group < config->group_count; group++)
		if (!plan_check_stated(&planner, group))
			return false;
	for (uint32_t group = 0; group < config->group_count; group++)
		if (!plan_check_sharing(&planner, group))
			return false;
	fault = plan_check_blocked(config, &config->scheduler.blocked_prbs);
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

struct seat plan_seat(const struct config *config, uint32_t group, uint32_t index, uint16_t rnti)
{
	const struct radio_config *stated = &config->groups[group].radio;
	const struct radio *radio = &config->plan->radios[group];
	struct seat seat = plan_pooled_seat(config, index);

	seat.rnti = rnti;
	seat.mcs_rnti = radio->has_mcs_rnti ? (uint16_t)(config->plan->first_mcs_rnti + index) : 0;
	seat.ack_bank = bank_of_seat(index, radio->ack_bank_count);
	if (stated->sr.when.period)
		seat.sr = stated->sr;
	if (stated->csi.when.period)
		seat.csi = stated->csi;
	if (radio->csi.quantity == CSI_NONE)
		seat.csi = (struct periodic_pucch){0};
	seat.drx_offset = plan_drx_offset(config, radio, &seat, index);
	plan_seat_grant_free(config, group, index, &seat);
	if (!plan_has_feature(config, &config->groups[group], FEATURE_SRS) ||
	    radio->drx.cycle_slots || seat.cs_rnti)
		seat.srs = (struct sounding){0};
	return seat;
}

bool plan_is_c_rnti(const struct cell_plan *plan, uint32_t rnti)
{
	uint32_t last_ra_rnti =
		plan->carrier.common.enabled ? SLOT_SYMBOLS * slots_per_frame(plan->carrier.mu) : 0;

	return rnti > last_ra_rnti && rnti <= RADIO_LAST_RNTI &&
	       rnti - plan->first_mcs_rnti > 2U * plan->seats;
}
