#include "sched/pucch/sp_csi.h"

enum {
	LEAST_TB_BYTES = 1 + CSI_ACTIVATION_BYTES + 2, /* with a timing advance command */
	MISSES_BEFORE_CHANGE = 4,
};

static struct slot after_delay(const struct ue *ue, struct slot slot)
{
	return slot_add(slot, (CSI_ACTIVATION_MS << ue_dedicated(ue)->mu) + 1);
}

/* A PUSCH that was granted with a periodic report must come before the change can. */
void sp_csi_start_tb(struct sp_csi *state, const struct ue *ue, uint32_t id, uint32_t tb_bytes)
{
	state->processes &= (uint16_t) ~(1U << id);
	if (!sp_csi_due_bytes(state, ue) || tb_bytes < LEAST_TB_BYTES ||
	    !slot_before(state->last_pusch, after_delay(ue, ue->clock->now)))
		return;
	state->processes |= (uint16_t)(1U << id);
	state->is_sent = true;
}

void sp_csi_receive_ack(struct sp_csi *state, const struct ue *ue, uint32_t id, struct slot slot)
{
	if (state->is_believed || !(state->processes >> id & 1))
		return;
	state->is_believed = true;
	state->from = after_delay(ue, slot);
	state->misses = 0;
}

void sp_csi_receive_report(struct sp_csi *state, struct slot slot, bool semi_persistent,
			   bool is_decoded)
{
	if (!sp_csi_is_in_doubt(state) || semi_persistent != state->is_believed)
		return;
	state->is_proven = is_decoded && semi_persistent;
	state->misses = (uint8_t)(is_decoded ? 0 : state->misses + 1);
	if (state->misses < MISSES_BEFORE_CHANGE)
		return;
	state->is_believed = !state->is_believed;
	state->from = slot;
	state->misses = 0;
}

void sp_csi_doubt(struct sp_csi *state)
{
	*state = (struct sp_csi){.is_sent = state->is_sent};
}

void sp_csi_follow_class(struct sp_csi *state, const struct ue *ue)
{
	if (ue_dedicated(ue)->sp_csi.quantity == CSI_NONE)
		*state = (struct sp_csi){0};
	else
		state->is_proven = false;
}
