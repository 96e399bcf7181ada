#include "nr/uci.h"

#include "nr/pucch.h"

enum {
	PUNCTURING_BITS = 2 /* so many HARQ-ACK bits puncture reserved REs */
};

static const uint32_t ack_betas[] = {1000,  2000,  2500,  3125,	 4000,	5000,  6250,  8000,
				     10000, 12625, 15875, 20000, 31000, 50000, 80000, 126000};
static const uint32_t csi_betas[] = {1125, 1250, 1375, 1625, 1750, 2000,  2250,	 2500,	2875, 3125,
				     3500, 4000, 5000, 6250, 8000, 10000, 12625, 15875, 20000};

uint32_t uci_beta(enum uci_kind kind, uint32_t index)
{
	if (kind == UCI_ACK)
		return index < COUNT_OF(ack_betas) ? ack_betas[index] : 0;
	return index < COUNT_OF(csi_betas) ? csi_betas[index] : 0;
}

uint8_t uci_beta_index(enum uci_kind kind, uint32_t beta)
{
	uint8_t index = 0;

	while (uci_beta(kind, index) < beta && uci_beta(kind, index + 1U))
		index++;
	return index;
}

bool uci_is_alpha(double alpha)
{
	return alpha == 0.5 || alpha == 0.65 || alpha == 0.8 || alpha == 1;
}

static uint32_t res_in(const struct uci_pusch *pusch, uint32_t symbols)
{
	return PRB_SUBCARRIERS * pusch->prbs *
	       count_bits(symbols & pusch->symbols & ~(uint32_t)pusch->dmrs_symbols);
}

static uint32_t wanted_res(const struct uci_pusch *pusch, uint32_t bits, uint32_t beta)
{
	uint64_t scaled =
		(uint64_t)(bits + uci_crc_bits(bits)) * beta * res_in(pusch, SLOT_ALL_SYMBOLS);
	uint64_t divisor = (uint64_t)pusch->code_block_bits * UCI_BETA_ONE;

	return (uint32_t)((scaled + divisor - 1) / divisor);
}

static uint32_t capped_res(const struct uci_pusch *pusch, uint32_t symbols)
{
	return div_ceil(pusch->alpha_x100 * res_in(pusch, symbols), 100);
}

/* The REs of HARQ-ACK, which starts after the first DMRS: TS 38.212 6.3.2.4.1.1. */
static uint32_t ack_res(const struct uci_pusch *pusch, uint32_t bits, uint32_t beta)
{
	return MIN(wanted_res(pusch, bits, beta),
		   capped_res(pusch, ~bit_run(0, lowest_bit(pusch->dmrs_symbols))));
}

struct uci_res uci_pusch_res(const struct uci_pusch *pusch, const struct uci_load *load)
{
	uint32_t acks = load->bits[UCI_ACK], room = capped_res(pusch, SLOT_ALL_SYMBOLS);
	uint32_t held = ack_res(pusch, MAX(acks, (uint32_t)PUNCTURING_BITS), load->beta[UCI_ACK]);
	struct uci_res granted = {{ack_res(pusch, acks, load->beta[UCI_ACK])}};

	granted.res[UCI_CSI_1] =
		MIN(wanted_res(pusch, load->bits[UCI_CSI_1], load->beta[UCI_CSI_1]), room - held);
	granted.res[UCI_CSI_2] =
		MIN(wanted_res(pusch, load->bits[UCI_CSI_2], load->beta[UCI_CSI_2]),
		    room - (acks > PUNCTURING_BITS ? held : 0) - granted.res[UCI_CSI_1]);
	return granted;
}
