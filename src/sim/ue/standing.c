/* A UE's semi-persistent downlink and its configured grant, TS 38.321 5.8. */
#include "nr/processing.h"
#include "sim/ue/terminal.h"

static uint32_t period_of(const struct terminal *terminal, enum direction direction)
{
	return terminal->member->dedicated->grant_free.period_slots[direction];
}

/* It looks at a PDSCH when that has ended, and builds a PUSCH as late as it can. */
static int64_t next_due_ns(const struct terminal *terminal, enum direction direction)
{
	const struct standing_grant *standing = &terminal->standing[direction];
	const struct dedicated_config *dedicated = terminal->member->dedicated;
	uint16_t symbols = standing->activation.footprint.symbols;

	if (direction == DOWNLINK)
		return symbols_ns(air_end(standing->next, symbols), dedicated->mu);
	return symbols_ns(2 * air_start(standing->next, symbols) -
				  processing_pusch_halves(dedicated, true),
			  dedicated->mu) /
	       2;
}

static void start(struct terminal *terminal, const struct ue_grant *activation, struct slot first)
{
	const struct grant_free_config *radio = &terminal->member->dedicated->grant_free;

	terminal->standing[activation->direction] = (struct standing_grant){
		.is_active = true, .activation = *activation, .first = first, .next = first};
	if (activation->direction == UPLINK)
		outflow_mask_requests(terminal->outflow, 1U << radio->bearer);
}

void terminal_start_configured(struct terminal *terminal, int64_t now_ns)
{
	struct standing_grant *standing = &terminal->standing[UPLINK];
	struct periodic when = terminal->member->resources.configured.when;
	int64_t period_ns =
		slot_symbol_ns((struct slot){when.period}, 0, terminal->member->dedicated->mu);
	struct ue_grant grant;

	if (!ue_grant_configured(terminal->member, terminal->truth->config, &grant))
		return;
	start(terminal, &grant, (struct slot){now_ns / period_ns * when.period + when.offset});
	while (next_due_ns(terminal, UPLINK) < now_ns)
		standing->first = standing->next = slot_add(standing->next, when.period);
}

static void take_downlink_order(struct terminal *terminal, const struct ue_grant *grant)
{
	struct ue_grant first = *grant;

	if (grant->kind == UE_GRANT_RELEASE) {
		terminal->standing[DOWNLINK].is_active = false;
		terminal_note_assignment(terminal, grant, 1);
		return;
	}
	start(terminal, grant, slot_add(grant->dci_slot, period_of(terminal, DOWNLINK)));
	first.dci.harq = dedicated_grant_free_process(terminal->member->dedicated, DOWNLINK,
						      grant->dci_slot);
	terminal_take_assignment(terminal, &first);
}

void terminal_take_order(struct terminal *terminal, const struct ue_grant *grant)
{
	if (grant->direction == DOWNLINK) {
		take_downlink_order(terminal, grant);
		return;
	}
	terminal->owes_confirmation = true;
	if (grant->kind == UE_GRANT_RELEASE)
		terminal->standing[UPLINK].is_released = true;
	else
		start(terminal, grant, grant->footprint.slot);
}

void terminal_confirm(struct terminal *terminal)
{
	struct standing_grant *standing = &terminal->standing[UPLINK];

	terminal->owes_confirmation = false;
	if (!standing->is_released)
		return;
	standing->is_active = false;
	outflow_mask_requests(terminal->outflow, 0);
}

void terminal_run_occasions(struct terminal *terminal, int64_t now_ns)
{
	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		struct standing_grant *standing = &terminal->standing[direction];
		int64_t due_ns;

		while (standing->is_active &&
		       (due_ns = next_due_ns(terminal, direction)) <= now_ns) {
			struct ue_grant grant = ue_grant_repeat(
				terminal->member->dedicated, &standing->activation, standing->next);

			standing->next = slot_add(standing->next, period_of(terminal, direction));
			if (direction == DOWNLINK)
				terminal_take_assignment(terminal, &grant);
			else
				terminal_use_occasion(terminal, &grant, due_ns);
		}
	}
}

bool terminal_had_uplink_occasion(const struct terminal *terminal, struct slot slot)
{
	const struct standing_grant *standing = &terminal->standing[UPLINK];

	return slot_before(slot, standing->next) && !slot_before(slot, standing->first) &&
	       slot_since(slot, standing->first) % period_of(terminal, UPLINK) == 0;
}
