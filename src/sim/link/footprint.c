#include "sim/link/footprint.h"

/* One symbol's blocks, in rising order, in pieces over which the channel is flat. */
struct spectrum {
	struct piece {
		uint16_t bin, prbs;
		float per_bit;
	} pieces[FADING_MAX_BINS];
	uint32_t count, prbs;
	float total; /* of `per_bit` over the blocks */
};

/* Fills one code block after the other. */
struct dealer {
	struct share *shares;
	uint32_t count, res, bits_per_re;
	uint32_t block, missing_res; /* the one being filled */
	float gathered;
};

uint32_t footprint_res(const struct footprint *footprint)
{
	return prb_set_count(&footprint->prbs) *
	       (count_bits(footprint->symbols) * PRB_SUBCARRIERS -
		count_bits(footprint->dmrs_symbols) * footprint->dmrs_res);
}

static void cut_spectrum(struct spectrum *spectrum, const struct prb_set *prbs, uint32_t bin_prbs)
{
	spectrum->count = spectrum->prbs = 0;
	for (uint32_t word = 0; word < PRB_WORDS; word++) {
		for (uint64_t rest = prbs->word[word]; rest;) {
			uint32_t first = lowest_bit(rest) / bin_prbs * bin_prbs;
			uint64_t members = rest & (uint64_t)bit_run(0, bin_prbs) << first;
			struct piece *piece = &spectrum->pieces[spectrum->count++];

			piece->bin = (uint16_t)((word * 64 + first) / bin_prbs);
			piece->prbs = (uint16_t)count_bits(members);
			spectrum->prbs += piece->prbs;
			rest ^= members;
		}
	}
}

static void measure_spectrum(struct spectrum *spectrum, const struct footprint *footprint,
			     const struct information *information, struct fading *fading,
			     float gain, int64_t symbol)
{
	spectrum->total = 0;
	for (size_t i = 0; i < spectrum->count; i++) {
		struct piece *piece = &spectrum->pieces[i];
		float sinr[FADING_MAX_BRANCHES], sum = 0;

		fading_sinr(fading, symbol, piece->bin, footprint->layers, sinr);
		for (size_t layer = 0; layer < footprint->layers; layer++)
			sum += information_at(information, footprint->qm, gain * sinr[layer]);
		piece->per_bit = sum / (float)footprint->layers;
		spectrum->total += piece->per_bit * (float)piece->prbs;
	}
}

/* The last blocks get the elements that do not divide. */
static uint32_t block_res(const struct dealer *dealer)
{
	return dealer->res / dealer->count +
	       (dealer->block >= dealer->count - dealer->res % dealer->count);
}

static void deal(struct dealer *dealer, uint32_t res, float per_bit)
{
	while (dealer->block < dealer->count && res >= dealer->missing_res) {
		uint32_t whole = block_res(dealer);
		float gathered = dealer->gathered + (float)dealer->missing_res * per_bit;

		dealer->shares[dealer->block++] = (struct share){
			whole * dealer->bits_per_re, whole ? fminf(gathered / (float)whole, 1) : 0};
		res -= dealer->missing_res;
		dealer->missing_res = block_res(dealer);
		dealer->gathered = 0;
	}
	dealer->missing_res -= res;
	dealer->gathered += (float)res * per_bit;
}

static void deal_symbol(struct dealer *dealer, const struct spectrum *spectrum, uint32_t prb_res)
{
	if (spectrum->prbs * prb_res <= dealer->missing_res) {
		deal(dealer, spectrum->prbs * prb_res, spectrum->total / (float)spectrum->prbs);
		return;
	}
	for (size_t i = 0; i < spectrum->count; i++)
		deal(dealer, spectrum->pieces[i].prbs * prb_res, spectrum->pieces[i].per_bit);
}

void footprint_gather(const struct footprint *footprint, const struct information *information,
		      struct fading *fading, float gain, struct share shares[], uint32_t count)
{
	struct dealer dealer = {.shares = shares,
				.count = count,
				.res = footprint_res(footprint),
				.bits_per_re = (uint32_t)footprint->layers * footprint->qm};
	struct spectrum spectrum;
	int64_t measured = -1;

	dealer.missing_res = block_res(&dealer);
	cut_spectrum(&spectrum, &footprint->prbs, fading_bin_prbs(fading));
	spectrum.total = 0;
	FOR_EACH_BIT(index, footprint->symbols) {
		int64_t symbol = footprint->slot.count * SLOT_SYMBOLS + (int64_t)index;
		int64_t epoch = fading_epoch(fading, symbol);
		uint32_t pilots = footprint->dmrs_symbols >> index & 1 ? footprint->dmrs_res : 0;

		if (pilots < PRB_SUBCARRIERS && epoch != measured) {
			measure_spectrum(&spectrum, footprint, information, fading, gain, symbol);
			measured = epoch;
		}
		deal_symbol(&dealer, &spectrum, PRB_SUBCARRIERS - pilots);
	}
}

float footprint_sinr(const struct footprint *footprint, struct fading *fading)
{
	/* The last symbol's channel is at hand after footprint_gather(), and the freshest. */
	int64_t symbol = footprint->slot.count * SLOT_SYMBOLS + highest_bit(footprint->symbols);
	struct spectrum spectrum;
	float sum = 0;

	cut_spectrum(&spectrum, &footprint->prbs, fading_bin_prbs(fading));
	for (size_t i = 0; i < spectrum.count; i++) {
		float sinr;

		fading_sinr(fading, symbol, spectrum.pieces[i].bin, 1, &sinr);
		sum += sinr * (float)spectrum.pieces[i].prbs;
	}
	return sum / (float)spectrum.prbs;
}
