/*
 * Matches the PHY's feedback to the PUCCH, PUSCH or SRS that awaits it. Each entry can be claimed
 * once, so feedback that comes twice, too late or unasked finds nothing: NULL.
 */
#pragma once

#include "sched/result/writer.h"

/* What an indication of UCI says it is. */
struct uci_identity {
	struct slot slot;
	uint16_t rnti;
	uint32_t handle; /* only a hint: not every PHY returns it */
	bool has_acks, has_csi;
};

const struct scheduled_pucch *awaited_claim_pucch(struct result_writer *writer,
						  const struct uci_identity *uci);
const struct transmission *awaited_claim_pusch(struct result_writer *writer, struct slot slot,
					       uint16_t rnti, uint32_t harq);
const struct scheduled_srs *awaited_claim_srs(struct result_writer *writer, struct slot slot,
					      uint16_t rnti);

/* The slot's next unanswered PUSCH of that UE, or with NO_UE of any connected UE. */
const struct transmission *awaited_claim_overdue_pusch(struct result_writer *writer,
						       struct slot slot, uint32_t ue_index);

/* From now on, feedback for the slots before `first` is too late. */
void awaited_expire(struct result_writer *writer, struct slot first);

/* Stops awaiting a UE's SRs, CSI reports and SRS. */
void awaited_forget_ue(struct result_writer *writer, uint32_t ue_index);
