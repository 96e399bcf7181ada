/* The MIB's pdcch-ConfigSIB1 in FR1: TS 38.213 13. */
#pragma once

#include "nr/carrier.h"
#include "nr/pdcch.h"

enum {
	CORESET_ZERO_INDICES = 16,
	/* searchSpaceZero 0, 2, 4 and 6 differ only in their offset O. Odd ones serve more SSBs. */
	CORESET_ZERO_LAST_SPACE = 6,
};

/*
 * The CORESET that controlResourceSetZero `index` gives around this SSB. False if the index is
 * reserved, or if the CORESET would leave the BWP.
 */
bool coreset_zero_of(const struct carrier *carrier, const struct ssb *ssb, uint32_t index,
		     struct coreset *coreset);

/* n_0 of table 13-11 for an index up to 7: the first of SIB1's two slots in even frames. */
uint32_t coreset_zero_first_slot(uint32_t search_space_zero, uint32_t mu);
