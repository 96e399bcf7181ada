/* The UCI that a UE puts on its PUSCH, from its DCIs and its own settings alone: TS 38.213 9. */
#pragma once

#include "method/uci_cw.h"
#include "sim/ue_grant.h"

struct ue_uci {
	struct uci_load load;
	struct uci_cw_res sizes;
};

/* What a PUSCH takes over from the PUCCHs that it overlaps. */
struct ue_uci_taken {
	uint16_t symbols; /* of those that have more than an SR */
	bool acks, csi;
};

/* Such a UE has at most one PUSCH and one HARQ-ACK codebook in a slot. */
static inline bool ue_uci_is_multiplexed(const struct dedicated_config *dedicated)
{
	return dedicated->uci.enabled && dedicated_subslots(dedicated) == 1;
}

/* Removes those PUCCHs from the list. */
struct ue_uci_taken ue_uci_take(struct pucch pucchs[], size_t *count, uint16_t pusch_symbols);

/* Brings what is known of a process's block up to date with its latest grant. */
void ue_uci_note(const struct dedicated_config *dedicated, const struct ue_grant *grant,
		 uint32_t tbs_bits, struct code_blocks blocks, bool is_new,
		 struct uci_codeword *codeword);

/* `rank` is that of a requested report, which takes the place of a periodic one. */
struct ue_uci ue_uci_plan(const struct dedicated_config *dedicated, const struct ue_grant *grant,
			  const struct uci_codeword codewords[2], uint32_t ack_bits,
			  bool periodic_csi, uint32_t rank);

/* What the data of codeword 0 or 1 loses to it. */
struct losses ue_uci_losses(const struct dedicated_config *dedicated, const struct ue_uci *uci,
			    uint32_t codeword);

/* Otherwise data and CSI are matched around the HARQ-ACK: TS 38.212 6.2.7. */
static inline bool ue_uci_punctures(const struct dedicated_config *dedicated, uint32_t ack_bits)
{
	return dedicated->extension || ack_bits <= 2;
}
