/* CONFIG.request's table of precoding matrices, which PDSCH PDUs name by index. */
#pragma once

#include "fapi/p5.h"

/* SCF 222.10.02 gives them no tag. OpenAirInterface reads the matrices in this TLV of 222.10.06. */
enum {
	P5_PRECODERS_TAG = 0x104b
};

/* Adds the codebook of nr/precoder.h; nothing for a single port. */
void p5_precoders_add(struct p5_draft *draft, uint32_t ports);
