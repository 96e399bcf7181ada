/* The PUCCH that acknowledges a PDSCH: its K1, its PRI and its DAI, TS 38.213 9.2.3. */
#pragma once

#include "sched/pucch/allocator.h"

/*
 * Reserves the earliest HARQ-ACK for a PDSCH of this slot, and writes its fields into the DCI.
 * `id` is its HARQ process, or CODEBOOK_SPS_RELEASE. False, with nothing reserved, without room.
 */
bool harq_ack_reserve(struct pucch_allocator *allocator, struct ue *ue, const struct bearer *bearer,
		      const struct tdra *tdra, uint32_t id, struct pdcch *pdcch);

/* The same for an SPS PDSCH, which has the K1 of its activation. `id` may be CODEBOOK_NOTHING. */
bool harq_ack_reserve_sps(struct pucch_allocator *allocator, struct ue *ue, uint32_t k1,
			  uint32_t id);

/* For at most this many UEs like this one, harq_ack_reserve() can still succeed in this slot. */
uint32_t harq_ack_room(const struct pucch_allocator *allocator, const struct ue *ue,
		       const struct bearer *bearer);

/* Whether no PUCCH config at all has a PRI left for a PDSCH of this slot. */
bool harq_ack_is_exhausted(const struct pucch_allocator *allocator, const struct bearer *bearer);

/* The UE's first codebook in that slot, or NULL; and the symbols that all of them may take. */
const struct codebook *harq_ack_find(const struct pucch_allocator *allocator, const struct ue *ue,
				     struct slot slot);
uint16_t harq_ack_symbols(const struct pucch_allocator *allocator, const struct ue *ue,
			  struct slot slot);

/* Reads the bits that a listed PUCCH has brought. */
void harq_ack_receive(struct pucch_allocator *allocator, struct slot slot,
		      const struct scheduled_pucch *pucch, const struct bits *bits,
		      struct codebook_answers *answers);

/* Gives up the slot's next unanswered codebook of that UE, or with NO_UE of any. Returns its UE. */
struct ue *harq_ack_claim_overdue(struct pucch_allocator *allocator, struct slot slot,
				  uint32_t ue_index, struct codebook_answers *answers);
