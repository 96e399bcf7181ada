/* Timing advance: keeps a UE's uplink aligned, with the MAC control element of TS 38.321 6.1.3.4.
 */
#pragma once

#include "nr/dedicated.h"
#include "nr/mac_pdu.h"

enum {
	ADVANCE_ELEMENT_BYTES = 2 /* with its subheader */
};

/* A zeroed one is at its start. Commands are kept as steps, where 0 is no change. */
struct advance {
	int16_t sum;
	uint8_t samples;
	int8_t pending, on_air;
	uint8_t harq;	     /* of the block with the command on air */
	struct slot settled; /* earlier measurements do not show the latest command yet */
};

/* Takes the PHY's command for a block sent in `slot`. Returns whether one is now to be sent. */
bool advance_measure(struct advance *advance, struct slot slot, uint32_t command);

/* A new block takes the pending command, if there is one. */
void advance_load(struct advance *advance, uint32_t harq);

/* Writes the element, if the block on this process has one. */
void advance_write(const struct advance *advance, uint32_t harq, struct mac_pdu_writer *writer);

/* The block was delivered or lost. Either way, fresh measurements tell what is left to do. */
void advance_resolve(struct advance *advance, uint32_t harq, struct slot now);
