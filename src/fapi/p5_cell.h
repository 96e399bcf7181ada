/* The TLVs of CONFIG.request that describe the cell: SCF 222.10.02 tables 3-21 to 3-27. */
#pragma once

#include "fapi/p5.h"
#include "nr/carrier.h"

struct p5_cell {
	const struct carrier *carrier;
	uint8_t antennas[DIRECTIONS];
	uint8_t precoder_ports;
};

void p5_cell_add_tlvs(struct p5_draft *draft, const struct p5_cell *cell);

/*
 * Whether a PHY with this cell can work by these TLVs. If not, `tag` is the first that differs or
 * is missing. Those that do not matter to the air (power, PRACH, beams) may be anything.
 */
bool p5_cell_matches(const struct p5_cell *cell, struct wire tlvs, uint16_t *tag);

/* "the number of PRBs (cell.prbs)"; NULL for a tag that p5_cell_matches() does not look at. */
const char *p5_cell_tag_meaning(uint16_t tag);
