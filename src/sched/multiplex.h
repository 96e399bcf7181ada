/* UCI that moves onto a PUSCH. It is settled with the grant, and nothing joins it later. */
#pragma once

#include "sched/state.h"

/*
 * What a PUSCH of this row would have to carry, with a requested CSI report if `aperiodic`.
 * False if it would meet a PUCCH or an SRS that it cannot take in.
 */
bool multiplex_plan(struct cell *cell, const struct ue *ue, const struct route *route,
		    const struct tdra *tdra, bool aperiodic, struct pusch_uci *uci);

/* What that costs, in bits of data. */
uint16_t multiplex_cost_bits(const struct pusch_uci *uci);

/* Sizes the UCI of a grant that has all its codewords, and tells the UE of it. */
void multiplex_apply(struct cell *cell, struct grant *grant, struct pusch_uci uci);
