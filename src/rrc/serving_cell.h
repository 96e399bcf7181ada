/* ServingCellConfigCommonSIB, TS 38.331 6.3.2, for the files of this folder. */
#pragma once

#include "rrc/system_information.h"
#include "util/per.h"

/*
 * Writes it, or reads it into a carrier that has what the SSB and the MIB gave. `ul_point_a_khz` is
 * used in FDD alone.
 */
void rrc_code_serving_cell(struct per *per, struct carrier *carrier, struct rrc_power *power,
			   uint32_t *ul_point_a_khz);
