/* The UCI that a UE puts on its PUSCH, from its DCIs and its own settings alone: TS 38.213 9. */
#pragma once

#include "method/uci_cw.h"
#include "sim/air/ue_grant.h"

struct ue_uci {
	struct uci_load load;
	struct uci_cw_res sizes;
};

/* The UCI that moves to a PUSCH from the PUCCHs that it overlaps, TS 38.213 9.2.5. */
struct ue_uci_moved {
	uint16_t symbols; /* of those that have more than an SR */
	bool acks, csi;
	bool semi_persistent; /* the CSI report is */
};

/* Whether the UE puts UCI on PUSCH. It then has at most one PUSCH and one codebook in a slot. */
static inline bool ue_uci_is_multiplexed(const struct dedicated_config *dedicated)
{
	return dedicated->uci.enabled && dedicated_subslots(dedicated) == 1;
}

/* Removes the PUCCHs that overlap the PUSCH from the list, and returns their UCI. */
struct ue_uci_moved ue_uci_move_to_pusch(struct pucch pucchs[], size_t *count,
					 uint16_t pusch_symbols);

/* Updates the sizes that UCI depends on with a HARQ process's latest grant. */
void ue_uci_note(const struct dedicated_config *dedicated, const struct ue_grant *grant,
		 uint32_t tbs_bits, struct code_blocks blocks, bool is_new,
		 struct uci_codeword *codeword);

/* The UCI and its sizes. `rank` is that of an aperiodic report, which replaces a periodic one. */
struct ue_uci ue_uci_plan(const struct dedicated_config *dedicated, const struct ue_grant *grant,
			  const struct uci_codeword codewords[2], uint32_t ack_bits,
			  struct ue_uci_moved moved, uint32_t rank);

/* The resource elements that the data of codeword 0 or 1 loses to UCI. */
struct losses ue_uci_losses(const struct dedicated_config *dedicated, const struct ue_uci *uci,
			    uint32_t codeword);

/* Whether HARQ-ACK punctures data and CSI; else they are rate-matched around it. TS 38.212 6.2.7 */
static inline bool ue_uci_punctures(const struct dedicated_config *dedicated, uint32_t ack_bits)
{
	return dedicated->extension || ack_bits <= 2;
}
