/*
 * The activation of a UE's semi-persistent CSI report, TS 38.214 5.2.4. The MAC CE goes with the
 * UE's downlink data until one is acknowledged. A HARQ-ACK can be misread, so only a report that
 * passes its CRC proves which kind the UE sends.
 */
#pragma once

#include "sched/ue/ue.h"

/* Zeroed at first. */
struct sp_csi {
	struct slot from; /* with `is_believed`: the first slot of the semi-persistent report */
	struct slot last_pusch; /* the latest that was granted with a report on it */
	uint16_t processes;	/* a mask of the HARQ processes whose TB has the MAC CE */
	bool is_sent, is_believed, is_proven;
	uint8_t misses; /* reports in a row that did not decode, while it is not proven */
};

static inline bool sp_csi_is_active(const struct sp_csi *state, struct slot slot)
{
	return state->is_believed && !slot_before(slot, state->from);
}

/* Whether the length of the UE's report is in doubt, so that no PUSCH may carry it. */
static inline bool sp_csi_is_in_doubt(const struct sp_csi *state)
{
	return state->is_sent && !state->is_proven;
}

/* What the MAC CE adds to a backlog: its bytes, or 0 if it is not due. */
static inline uint32_t sp_csi_due_bytes(const struct sp_csi *state, const struct ue *ue)
{
	return !state->is_believed && ue_dedicated(ue)->sp_csi.quantity != CSI_NONE
		       ? 1 + CSI_ACTIVATION_BYTES
		       : 0;
}

/* Decides whether a new TB of this process has the MAC CE. */
void sp_csi_start_tb(struct sp_csi *state, const struct ue *ue, uint32_t id, uint32_t tb_bytes);

/* The TB of this process was acknowledged in `slot`. */
void sp_csi_receive_ack(struct sp_csi *state, const struct ue *ue, uint32_t id, struct slot slot);

/* The outcome of listening for a report of either kind in `slot`. */
void sp_csi_receive_report(struct sp_csi *state, struct slot slot, bool semi_persistent,
			   bool is_decoded);

/* For a UE that may have started afresh. */
void sp_csi_doubt(struct sp_csi *state);

/* After a reconfiguration, which may or may not have deactivated the report. */
void sp_csi_follow_class(struct sp_csi *state, const struct ue *ue);
