/* Link adaptation's share of the feedback: CSI, measured SNRs, PHRs and HARQ outcomes. */
#pragma once

#include "sched/link_adaptation/state.h"

void link_attach(struct ue *ue);

/* The channel stays, and each bearer that the old class had too keeps its OLLA. */
void link_follow_class(struct ue *ue, const struct ue_class *old);

/* Parts 1 and 2 of a CSI report. One whose part 2 is lost still has its CQI. */
void link_receive_csi(struct ue *ue, const struct csi_format *format, const struct bits *part_1,
		      const struct bits *part_2);

/* An aperiodic report has been asked for, and comes in that slot. */
void link_expect_csi(struct ue *ue, struct slot slot);

void link_receive_pucch_snr(struct ue *ue, float snr_db);

/* HARQ-ACK was due on a PUCCH, and the PHY has heard none. */
void link_miss_pucch(struct ue *ue);

/* Returns false for a failed PUSCH that was so weak that the UE has probably not sent it. */
bool link_receive_pusch_snr(struct ue *ue, const struct transmission *sent, float sinr_db,
			    bool failed);

/* `half_db` is as in ul_channel_receive_srs(). */
void link_receive_srs(struct ue *ue, struct slot slot, float snr_db, const uint8_t *half_db);

void link_receive_phr(struct ue *ue, int32_t headroom_db);

/* The outcome of a TB's first transmission. `olla_steps` is the mask that its MCS came with. */
void link_receive_first_outcome(struct ue *ue, const struct bearer *bearer,
				const struct allocation *allocation, uint32_t olla_steps,
				bool failed);

/* For a UE whose CSI reports do not come. */
void link_estimate_downlink_from_uplink(struct ue *ue);

/* The TPC field of a DCI: for the PUCCH in a downlink one, and for the PUSCH in an uplink one. */
uint32_t link_tpc_command(struct ue *ue, enum direction direction);
