/* The cell's PRACH, Msg3 and Msg4 HARQ-ACK receivers. Several UEs may collide on one resource. */
#pragma once

#include "sim/phy/ra_population.h"

/* Detects the UEs' preambles, and adds the false ones of `faults.preambles`. */
void ra_receiver_run_prach(struct ra_population *ra_population, struct slot slot,
			   struct ul_indications *indications);

/* Both receive any PDU whose RNTI belongs to no attached UE. */
void ra_receiver_run_pusch(const struct ra_population *ra_population, struct slot slot,
			   const struct air_pusch *pusch, struct ul_indications *indications);
void ra_receiver_run_pucch(const struct ra_population *ra_population, struct slot slot,
			   const struct air_pucch *pucch, struct ul_indications *indications);
