/* Grants for nobody who is connected: DCIs in CORESET 0, and PDSCHs on its PRBs. */
#pragma once

#include "sched/pdcch/allocator.h"
#include "sched/result/writer.h"

struct common_sender {
	const struct cell_params *params;
	const struct slot_clock *clock;
	struct dl_grid *grid;
	struct pdcch_allocator *pdcch;
	struct result_writer *result;
};

/* A common PDSCH or a Msg3. */
struct common_allocation {
	uint8_t tdra_index, mcs;
	struct prb_run prbs;
};

/* False if the slot has no room for another such DCI. It reserves nothing. */
bool common_find_pdcch(const struct common_sender *sender, enum common_kind kind,
		       struct pdcch *pdcch);

/* The most robust free allocation for that many bytes. */
bool common_allocate_pdsch(const struct common_sender *sender, uint32_t bytes,
			   struct common_allocation *allocation);

/* The same TDRA, MCS and width again. */
bool common_reallocate_pdsch(const struct common_sender *sender,
			     struct common_allocation *allocation);

struct transmission common_describe(const struct common_sender *sender, enum common_kind kind,
				    uint16_t rnti, const struct tdra *tdra,
				    const struct common_allocation *allocation);

/* Adds the grant of that transmission, and reserves its CCEs and, in the downlink, its PRBs. */
void common_grant(const struct common_sender *sender, const struct pdcch *pdcch,
		  const struct transmission *sent, const struct common_allocation *allocation);

/* Both steps for a PDSCH. The bytes must last as long as the slot's result. */
void common_send_pdsch(const struct common_sender *sender, const struct pdcch *pdcch,
		       enum common_kind kind, uint16_t rnti,
		       const struct common_allocation *allocation, const uint8_t *message,
		       uint32_t bytes, uint8_t round);

/* All the steps for a message that nobody acknowledges. False if there is no room. */
bool common_broadcast(const struct common_sender *sender, enum common_kind kind, uint16_t rnti,
		      const struct opaque *message);
