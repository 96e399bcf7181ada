/* A UE's SPS and configured grant, TS 38.321 5.8. */
#include "nr/processing.h"
#include "sim/ue/sim_ue.h"

static uint32_t period_of(const struct sim_ue *ue, enum direction direction)
{
	return ue->rrc->dedicated->grant_free.period_slots[direction];
}

/* When the UE handles its next occasion: at a PDSCH's end, or N2 before a PUSCH. */
static int64_t next_due_ns(const struct sim_ue *ue, enum direction direction)
{
	const struct sim_ue_sps *sps = &ue->sps[direction];
	const struct dedicated_config *dedicated = ue->rrc->dedicated;
	uint16_t symbols = sps->activation.footprint.symbols;

	if (direction == DOWNLINK)
		return symbols_ns(air_end(sps->next, symbols), dedicated->mu);
	return symbols_ns(2 * air_start(sps->next, symbols) -
				  processing_pusch_halves(dedicated, true),
			  dedicated->mu) /
	       2;
}

static void start(struct sim_ue *ue, const struct ue_grant *activation, struct slot first)
{
	const struct grant_free_config *config = &ue->rrc->dedicated->grant_free;

	ue->sps[activation->direction] =
		(struct sim_ue_sps){.is_active = true, .activation = *activation, .next = first};
	if (activation->direction == UPLINK)
		ul_buffer_mask_sr(ue->ul_buffer, 1U << config->bearer);
}

void sim_ue_start_configured_grant(struct sim_ue *ue, int64_t now_ns)
{
	struct sim_ue_sps *sps = &ue->sps[UPLINK];
	struct periodic when = ue->rrc->resources.configured.when;
	int64_t period_ns = slot_symbol_ns((struct slot){when.period}, 0, ue->rrc->dedicated->mu);
	struct ue_grant grant;

	if (!ue_grant_configured(ue->rrc, ue->context->config, &grant))
		return;
	start(ue, &grant, (struct slot){now_ns / period_ns * when.period + when.offset});
	while (next_due_ns(ue, UPLINK) < now_ns)
		sps->next = slot_add(sps->next, when.period);
}

static void apply_downlink_sps_dci(struct sim_ue *ue, const struct ue_grant *grant)
{
	struct ue_grant first = *grant;

	if (grant->kind == UE_GRANT_RELEASE) {
		ue->sps[DOWNLINK].is_active = false;
		sim_ue_note_assignment(ue, grant, 1);
		return;
	}
	start(ue, grant, slot_add(grant->dci_slot, period_of(ue, DOWNLINK)));
	first.dci.harq =
		dedicated_grant_free_process(ue->rrc->dedicated, DOWNLINK, grant->dci_slot);
	sim_ue_apply_assignment(ue, &first);
}

void sim_ue_apply_sps_dci(struct sim_ue *ue, const struct ue_grant *grant)
{
	if (grant->direction == DOWNLINK) {
		apply_downlink_sps_dci(ue, grant);
		return;
	}
	ue->owes_confirmation = true;
	if (grant->kind == UE_GRANT_RELEASE)
		ue->sps[UPLINK].is_released = true;
	else
		start(ue, grant, grant->footprint.slot);
}

void sim_ue_clear_grant_free(struct sim_ue *ue, enum direction direction)
{
	ue->sps[direction].is_active = false;
	if (direction == DOWNLINK)
		return;
	ue->owes_confirmation = false;
	ul_buffer_mask_sr(ue->ul_buffer, 0);
}

void sim_ue_confirm_configured_grant(struct sim_ue *ue)
{
	ue->owes_confirmation = false;
	if (ue->sps[UPLINK].is_released)
		sim_ue_clear_grant_free(ue, UPLINK);
}

void sim_ue_run_occasions(struct sim_ue *ue, int64_t now_ns)
{
	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		struct sim_ue_sps *sps = &ue->sps[direction];
		int64_t due_ns;

		while (sps->is_active && (due_ns = next_due_ns(ue, direction)) <= now_ns) {
			struct ue_grant grant =
				ue_grant_repeat(ue->rrc->dedicated, &sps->activation, sps->next);

			sps->next = slot_add(sps->next, period_of(ue, direction));
			if (direction == DOWNLINK)
				sim_ue_apply_assignment(ue, &grant);
			else
				sim_ue_use_occasion(ue, &grant, due_ns);
		}
	}
}
