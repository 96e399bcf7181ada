/* The PRBs and layers of one PUSCH. Both functions are false if there is no room. */
#pragma once

#include "sched/grid/ul_grid.h"
#include "sched/harq/harq.h"
#include "sched/pucch/pri.h"

/* Its codewords differ only in their layers. */
struct pusch_allocation {
	struct allocation codewords[2];
	uint8_t count;
};

/* Whose PUSCH, and when. */
struct pusch_site {
	const struct ul_grid *grid;
	const struct ul_slot *slot;
	const struct ue *ue;
	const struct bearer *bearer;
	uint8_t tdra_index;
	const struct pri_resources *unsent; /* the PUCCH whose HARQ-ACK it takes in, or NULL */
	bool may_split_band;		    /* no other PUSCH will want the rest of it */
};

/* The longest run of PRBs that it could have. */
uint32_t pusch_site_widest_prbs(const struct pusch_site *site);

/* `uci_bits` is what its UCI costs. */
bool pusch_allocate_new(const struct pusch_site *site, uint32_t bytes, uint16_t uci_bits,
			struct pusch_allocation *pusch);

/* For the next round of one TB, or of two if `second` is not NULL. */
bool pusch_allocate_retx(const struct pusch_site *site, const struct harq_tb *first,
			 const struct harq_tb *second, struct pusch_allocation *pusch);
