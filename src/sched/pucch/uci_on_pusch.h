/* UCI on PUSCH, TS 38.213 9.2.5 and 9.3. It is settled with the grant, and nothing joins it later.
 */
#pragma once

#include "sched/pucch/allocator.h"

/*
 * What a PUSCH of this TDRA would have to carry, with a requested CSI report if `aperiodic`.
 * False if it would overlap a PUCCH or an SRS that it cannot take in.
 */
bool uci_on_pusch_find(const struct pucch_allocator *allocator, const struct ue *ue,
		       const struct bearer *bearer, const struct tdra *tdra, bool aperiodic,
		       struct pusch_uci *uci);

/* What that costs, in bits of data. */
uint16_t uci_on_pusch_cost_bits(const struct pusch_uci *uci);

/* Sizes the UCI of a grant that has all its codewords, and fills in the DCI's fields for it. */
void uci_on_pusch_apply(struct pucch_allocator *allocator, struct grant *grant,
			struct pusch_uci uci);
