/* The resources of a downlink retransmission. */
#pragma once

#include "sched/outcome.h"

/* A UE that may have missed the first DCI must get the same size from this one. */
bool refit_same_size(const struct cell *cell, const struct failed_block *failed,
		     struct extent *extent);

/* How the failed groups are to be laid out. */
struct refit_wish {
	enum layout layout;
	uint32_t rbgs;	    /* just these, if not 0 */
	bool contiguous;    /* so that a mini-slot and its PDCCH fit in what it leaves */
	bool keeps_symbols; /* it saves RBGs instead */
};

/* Only the failed groups. It may add to the block's pending ones, for a table's sake. */
bool refit_failed_part(const struct cell *cell, const struct failed_block *failed,
		       struct refit_wish wish, struct extent *extent);
