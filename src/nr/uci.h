/* UCI on PUSCH: how many REs it gets, TS 38.212 6.3.2.4 and TS 38.213 9.3. */
#pragma once

#include "util/base.h"

enum {
	UCI_BETA_ONE = 1000, /* beta offsets are in thousandths */
	UCI_DAI_NONE = 3,    /* the uplink DAI for no assignment, or for four */
};

enum uci_kind {
	UCI_ACK,
	UCI_CSI_1,
	UCI_CSI_2,
	UCI_KINDS,
};

/* A beta offset, TS 38.213 tables 9.3-1 and 9.3-2. An index past the table gives 0. */
uint32_t uci_beta(enum uci_kind kind, uint32_t index);

/* The first index whose offset is at least `beta`, or the last. */
uint8_t uci_beta_index(enum uci_kind kind, uint32_t beta);

/* Whether it is a `scaling` of UCI-OnPUSCH. */
bool uci_is_alpha(double alpha);

struct uci_load {
	uint16_t bits[UCI_KINDS]; /* without CRC */
	uint32_t beta[UCI_KINDS];
};

struct uci_pusch {
	uint32_t prbs;
	uint16_t symbols, dmrs_symbols; /* masks; no UCI lies in a DMRS symbol */
	uint32_t code_block_bits;	/* the sum of K over the code blocks that it carries */
	uint8_t alpha_x100;
};

/* The REs of each kind of UCI, on each layer. */
struct uci_res {
	uint32_t res[UCI_KINDS];
};

struct uci_res uci_pusch_res(const struct uci_pusch *pusch, const struct uci_load *load);

/* The DAI of an uplink DCI, TS 38.213 table 9.1.3-2. */
static inline uint32_t uci_uplink_dai(uint32_t assignments)
{
	return (assignments + UCI_DAI_NONE) % 4;
}
