/* Timing advance: keeps a UE's uplink aligned, with the MAC control element of TS 38.321 6.1.3.4.
 */
#pragma once

#include "nr/dedicated.h"
#include "nr/mac_pdu.h"

enum {
	TIMING_ADVANCE_CE_BYTES = 2 /* with its subheader */
};

/* One UE's state; zeroed at first. Commands are kept as steps, where 0 is no change. */
struct timing_advance {
	int16_t sum;
	uint8_t samples;
	int8_t pending, on_air;
	uint8_t harq;	     /* the process of the TB that carries the command */
	struct slot settled; /* earlier measurements do not show the latest command yet */
};

/* Receives the PHY's measurement of a PUSCH in `slot`. Returns whether a command is now pending. */
bool timing_advance_measure(struct timing_advance *ta, struct slot slot, uint32_t command);

/* Puts the pending command, if there is one, into the new TB of this process. */
void timing_advance_load(struct timing_advance *ta, uint32_t harq);

/* Writes the MAC CE, if the TB of this process has one. */
void timing_advance_write(const struct timing_advance *ta, uint32_t harq,
			  struct mac_pdu_writer *writer);

/* The TB was delivered or lost. Either way, fresh measurements show what is left to correct. */
void timing_advance_resolve(struct timing_advance *ta, uint32_t harq, struct slot now);
