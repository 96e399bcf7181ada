/* The uplink backlog, estimated from SRs and BSRs: TS 38.321 5.4.4 and 5.4.5. */
#pragma once

#include "nr/bsr.h"
#include "sched/backlog/backlog.h"

/* Starts from empty buffers, of which only proactive grants remain. */
void buffer_status_reset(struct ue *ue);

/* The SR was sent from this symbol of this slot. */
void buffer_status_receive_sr(struct ue *ue, struct slot slot, uint32_t symbol);

/* Has a small grant made unasked, for the most important bearer, which brings a BSR. */
void buffer_status_poll(struct ue *ue);

/* The BSR came in the TB of this HARQ process, or in a Msg3. */
void buffer_status_receive_bsr(struct ue *ue, uint32_t harq_id, const struct bsr *report);
void buffer_status_receive_msg3_bsr(struct ue *ue, const struct bsr *report);

/*
 * A TB has come without a BSR, or was given up. Data that is left in the buffer causes no SR before
 * retxBSR-Timer expires, so the UE gets another grant, unless a later TB will tell.
 */
void buffer_status_miss_bsr(struct ue *ue, uint32_t harq_id, uint32_t bearer_index,
			    uint32_t tb_bytes);
void buffer_status_lose_tb(struct ue *ue, uint32_t harq_id, uint32_t bearer_index);

/* A whole packet took this much of a TB, so the next SR will probably need that too. */
void buffer_status_note_packet(struct ue *ue, uint32_t bearer_index, uint32_t bytes);

/* A new TB has been granted, which earlier BSRs do not know of. */
void buffer_status_note_tb(struct ue *ue, uint32_t harq_id, uint32_t bytes);
