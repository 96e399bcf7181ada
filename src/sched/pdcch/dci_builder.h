/* The fields of a connected UE's DCI, TS 38.212 7.3.1. The PUCCH allocator adds those of UCI. */
#pragma once

#include "sched/harq/harq.h"

/* For the next round of a TB, which `sent` describes. */
void dci_build_grant(struct dci *dci, const struct harq_tb *tb, const struct transmission *sent,
		     const struct allocation *allocation);

/* The extended profile's second codeword of a PUSCH. */
void dci_build_second_codeword(struct dci *dci, const struct harq_tb *tb,
			       const struct transmission *sent);

/* The activation of a type 2 configured grant, and the release of that or of SPS: TS 38.213 10.2.
 */
void dci_build_cg_activation(struct dci *dci, const struct bearer *bearer,
			     const struct allocation *allocation, uint32_t mcs_index);
void dci_build_release(struct pdcch *pdcch, const struct bearer *bearer, uint32_t tdra_index);
