/* The cell's PRACH, Msg3 and Msg4 HARQ-ACK receivers. Several UEs may collide on one resource. */
#pragma once

#include "sim/phy/ra_population.h"

/* The symbols of a slot at whose end ra_receiver_run_prach() has work, as a mask. */
uint16_t ra_receiver_prach_endings(const struct prach_config *prach, struct slot slot);

/*
 * When a PRACH PDU's last occasion has ended: detects the UEs' preambles, and adds the false ones
 * of `faults.preambles`. The indication names the PDU's slot.
 */
void ra_receiver_run_prach(struct ra_population *ra_population, const struct air_slot *air,
			   uint32_t symbol, struct ul_indications *indications);

/* Both receive any PDU whose RNTI belongs to no attached UE. */
void ra_receiver_run_pusch(const struct ra_population *ra_population, struct slot slot,
			   const struct air_pusch *pusch, struct ul_indications *indications);
void ra_receiver_run_pucch(const struct ra_population *ra_population, struct slot slot,
			   const struct air_pucch *pucch, struct ul_indications *indications);
