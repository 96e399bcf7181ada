/* What a grant tells the PHY and the UE. */
#pragma once

#include "sched/ue.h"

/* Fills in the transmission and the rest of the DCI, for the next round of the grant's block. */
void signal_grant(struct grant *grant, struct ue *ue, const struct route *route,
		  const struct extent *extent);

/* The same for a second codeword, in two steps. */
void signal_transmission(struct transmission *sent, struct ue *ue, const struct route *route,
			 const struct extent *extent);
void signal_second_codeword(struct dci *dci, const struct ue *ue,
			    const struct transmission *second);

/* The DCI that starts a configured grant. Its grant has no transmission of its own. */
void signal_activation(struct grant *grant, const struct ue *ue, const struct route *route,
		       const struct extent *extent, uint32_t mcs_index);
