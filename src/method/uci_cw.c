#include "method/uci_cw.h"

#include <assert.h>
#include <math.h>

#include "nr/pucch.h"

/* The products of two codewords' sizes and of all corrections need more than 64 bits. */
__extension__ typedef unsigned __int128 wide;

struct fraction {
	wide above, below;
};

static struct fraction inverse_rate(const struct uci_codeword *codeword)
{
	return (struct fraction){(wide)codeword->res * codeword->layers, codeword->bits};
}

static bool exceeds(struct fraction a, struct fraction b)
{
	return a.above * b.below > b.above * a.below;
}

/* X, the resource elements that the data spends on a bit. */
static struct fraction res_per_bit(enum uci_method method, const struct uci_codeword codewords[2])
{
	struct fraction a = inverse_rate(&codewords[0]), b = inverse_rate(&codewords[1]);
	uint32_t now_a = codewords[0].layers_now, now_b = codewords[1].layers_now;

	if (!now_a || !now_b)
		return now_a ? a : b;
	switch (method) {
	case UCI_METHOD_FIRST_CW:
		return a;
	case UCI_METHOD_LOWEST_RATE:
		return exceeds(a, b) ? a : b;
	case UCI_METHOD_MEAN_INVERSE:
		return (struct fraction){a.above * b.below + b.above * a.below,
					 2 * a.below * b.below};
	case UCI_METHOD_COMBINED:
		return (struct fraction){a.above + b.above, a.below + b.below};
	default:
		return (struct fraction){(now_a + now_b) * a.above * b.above,
					 now_a * a.below * b.above + now_b * b.below * a.above};
	}
}

uint32_t uci_cw_res_per_layer(enum uci_method method, const struct uci_codeword codewords[2],
			      uint32_t bits, uint32_t beta, uint64_t factor)
{
	struct fraction x = res_per_bit(method, codewords);
	wide above = x.above * bits * beta * factor;
	wide below = x.below * UCI_BETA_ONE * UCI_CW_ONE * UCI_CW_ONE *
		     ((uint32_t)codewords[0].layers_now + codewords[1].layers_now);

	assert(below > 0); /* a codeword is sent, and it has bits */
	return (uint32_t)MIN((above + below - 1) / below, UINT32_MAX);
}

uint32_t uci_cw_gamma(double rate_ratio)
{
	static const uint16_t gammas[] = {100, 300, 600, 1000, 1300, 1600};
	double wanted = UCI_CW_ONE * (1 + rate_ratio) / 2;
	size_t i = 0;

	while (i + 1 < COUNT_OF(gammas) && fabs(gammas[i + 1] - wanted) < fabs(gammas[i] - wanted))
		i++;
	return gammas[i];
}

uint32_t uci_cw_alpha(uint32_t data_layers, uint32_t control_layers)
{
	static const uint16_t more[] = {1000, 800, 600, 400}, fewer[] = {1000, 1200, 1400, 1800};

	return data_layers >= control_layers ? more[data_layers - control_layers]
					     : fewer[control_layers - data_layers];
}

/* The codeword with the layer count and the margin that apply to a retransmission. */
static struct uci_codeword counted(const struct uci_cw_settings *settings,
				   struct uci_codeword codeword, size_t index)
{
	if (!codeword.layers_now || !codeword.is_retransmitted)
		return codeword;
	if (settings->counting == UCI_COUNTING_PORTS)
		codeword.layers_now = settings->ports;
	codeword.bits = MAX(codeword.bits * settings->codeword_margins[index] / UCI_CW_ONE, 1U);
	return codeword;
}

/* The codeword with the higher rate among those that are sent; the first in a tie. */
static uint8_t better_codeword(const struct uci_codeword codewords[2])
{
	if (!codewords[0].layers_now || !codewords[1].layers_now)
		return !codewords[0].layers_now;
	return exceeds(inverse_rate(&codewords[0]), inverse_rate(&codewords[1]));
}

static uint32_t res_for(enum uci_method method, const struct uci_codeword codewords[2],
			const struct uci_load *load, enum uci_kind kind, uint64_t factor)
{
	return uci_cw_res_per_layer(method, codewords,
				    load->bits[kind] + uci_crc_bits(load->bits[kind]),
				    load->beta[kind], factor);
}

struct uci_cw_res uci_cw_size(const struct uci_cw_settings *settings,
			      const struct uci_codeword codewords[2], const struct uci_load *load,
			      bool with_alpha, uint32_t room_res)
{
	struct uci_codeword both[2] = {counted(settings, codewords[0], 0),
				       counted(settings, codewords[1], 1)};
	uint32_t layers = (uint32_t)codewords[0].layers_now + codewords[1].layers_now;
	uint64_t margin = both[0].is_retransmitted || both[1].is_retransmitted ? settings->margin
									       : UCI_CW_ONE;
	bool has_two = both[0].layers_now && both[1].layers_now;
	uint64_t gamma =
		settings->method == UCI_METHOD_FIRST_CW && has_two ? settings->gamma : UCI_CW_ONE;
	struct uci_cw_res sizes = {.csi_codeword = better_codeword(both)};
	struct uci_codeword alone[2] = {both[sizes.csi_codeword]};

	for (enum uci_kind kind = 0; kind < UCI_KINDS; kind++) {
		uint32_t control_layers =
			kind == UCI_ACK ? 1 : codewords[sizes.csi_codeword].layers_now;
		uint64_t factor =
			margin * (with_alpha ? uci_cw_alpha(layers, control_layers) : UCI_CW_ONE);
		uint32_t res = kind == UCI_ACK
				       ? res_for(settings->method, both, load, kind,
						 factor * gamma / UCI_CW_ONE)
				       : res_for(settings->method, alone, load, kind, factor);

		sizes.per_layer.res[kind] = MIN(res, room_res);
		room_res -= sizes.per_layer.res[kind];
	}
	return sizes;
}
