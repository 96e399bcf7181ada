#include "sim/link/footprint.h"

/* One symbol's PRBs, in rising order, in pieces over which the channel is flat. */
struct spectrum {
	struct piece {
		uint8_t bin, prbs;
		uint8_t members; /* a mask of the bin's PRBs */
		float per_bit;
	} pieces[FADING_MAX_BINS];
	uint32_t count, prbs, bin_prbs;
	float total; /* of `per_bit` over the PRBs */
};

/* The same resource elements of several PRBs: all of a footprint, or one part of a Dch. */
struct strip {
	struct spectrum spectrum;
	uint16_t symbols;
	uint8_t subcarriers;
	bool shared;   /* as it was last measured */
	int64_t epoch; /* the same */
};

/* Distributes resource elements over the code blocks, one after the other. */
struct distributor {
	struct share *shares;
	uint32_t count, res, bits_per_re;
	uint32_t code_block, missing_res; /* the code block being filled */
	float gathered;
	uint16_t punctured;
	struct losses losses; /* those yet to come */
};

struct reception {
	const struct footprint *footprint;
	const struct exposure *exposure;
	const struct information *information;
	struct fading *fading;
};

uint32_t footprint_res(const struct footprint *footprint)
{
	return footprint_width(footprint) *
	       (count_bits(footprint->symbols) * PRB_SUBCARRIERS -
		count_bits(footprint->dmrs_symbols) * footprint->dmrs_res);
}

/* A bin has 2 or 4 PRBs, so it never spans two words of the set. */
static uint32_t bin_members(const struct prb_set *prbs, uint32_t bin, uint32_t bin_prbs)
{
	uint32_t first = bin * bin_prbs;

	return (uint32_t)(prbs->word[first / 64] >> first % 64) & bit_run(0, bin_prbs);
}

static void cut_spectrum(struct spectrum *spectrum, const struct prb_set *prbs, uint32_t bin_prbs)
{
	uint32_t shift = lowest_bit(bin_prbs);

	spectrum->count = spectrum->prbs = 0;
	spectrum->bin_prbs = bin_prbs;
	spectrum->total = 0;
	for (uint32_t word = 0; word < PRB_WORDS; word++) {
		for (uint64_t rest = prbs->word[word]; rest;) {
			uint32_t first = lowest_bit(rest) >> shift << shift;
			uint64_t members = rest >> first & bit_run(0, bin_prbs);
			struct piece *piece = &spectrum->pieces[spectrum->count++];

			piece->bin = (uint8_t)((word * 64 + first) >> shift);
			piece->members = (uint8_t)members;
			piece->prbs = (uint8_t)count_bits(members);
			spectrum->prbs += piece->prbs;
			rest ^= members << first;
		}
	}
}

static inline struct sample sample_bin(const struct reception *reception, int64_t symbol,
				       uint32_t bin, bool shared)
{
	const struct exposure *exposure = reception->exposure;
	const struct footprint *footprint = reception->footprint;
	uint32_t own = footprint->layers, layers = own + footprint->other_layers;
	float gain = shared ? exposure->gain / 2 : exposure->gain;
	float noise = (shared ? exposure->leak / 2 : exposure->distortion) * (float)layers;
	float all[FADING_MAX_BRANCHES];
	const float *sinr = &all[footprint->codeword ? footprint->other_layers : 0];
	struct sample sum = {0};

	fading_sinr(reception->fading, symbol, bin, layers, all);
	for (size_t layer = 0; layer < own; layer++) {
		float left = gain * sinr[layer] / (1 + noise * sinr[layer]);

		sum.sinr += left;
		sum.per_bit += information_at(reception->information, footprint->qm, left);
	}
	return (struct sample){sum.sinr / (float)own, sum.per_bit / (float)own};
}

/* Measures again only if the channel or the MU-MIMO interference has changed. */
static void measure_strip(struct strip *strip, const struct reception *reception, uint32_t index)
{
	const struct area *partner = &reception->exposure->shared;
	struct spectrum *spectrum = &strip->spectrum;
	int64_t symbol = reception->footprint->slot.count * SLOT_SYMBOLS + index;
	int64_t epoch = fading_epoch(reception->fading, symbol);
	bool shared = partner->symbols >> index & 1;

	if (epoch == strip->epoch && shared == strip->shared)
		return;
	strip->epoch = epoch;
	strip->shared = shared;
	spectrum->total = 0;
	for (size_t i = 0; i < spectrum->count; i++) {
		struct piece *piece = &spectrum->pieces[i];
		bool here = shared && bin_members(&partner->prbs, piece->bin, spectrum->bin_prbs) &
					      piece->members;

		piece->per_bit = sample_bin(reception, symbol, piece->bin, here).per_bit;
		spectrum->total += piece->per_bit * (float)piece->prbs;
	}
}

/* A code block's resource elements. The last code blocks get the remainder, TS 38.212 5.4.2.1. */
static uint32_t code_block_res(const struct distributor *distributor)
{
	return distributor->res / distributor->count +
	       (distributor->code_block >=
		distributor->count - distributor->res % distributor->count);
}

/* `punctured` is the mask of the elements' symbol if they are punctured, else 0. */
static inline void distribute(struct distributor *distributor, uint32_t res, float per_bit,
			      uint16_t punctured)
{
	while (distributor->code_block < distributor->count && res >= distributor->missing_res) {
		uint32_t whole = code_block_res(distributor);
		float gathered = distributor->gathered + (float)distributor->missing_res * per_bit;

		distributor->shares[distributor->code_block++] =
			(struct share){whole * distributor->bits_per_re,
				       whole ? fminf(gathered / (float)whole, 1) : 0,
				       distributor->punctured | punctured};
		res -= distributor->missing_res;
		distributor->missing_res = code_block_res(distributor);
		distributor->gathered = 0;
		distributor->punctured = 0;
	}
	distributor->missing_res -= res;
	distributor->gathered += (float)res * per_bit;
	distributor->punctured |= res ? punctured : 0;
}

static void distribute_symbol(struct distributor *distributor, const struct spectrum *spectrum,
			      uint32_t prb_res)
{
	if (spectrum->prbs * prb_res <= distributor->missing_res) {
		distribute(distributor, spectrum->prbs * prb_res,
			   spectrum->total / (float)spectrum->prbs, 0);
		return;
	}
	for (size_t i = 0; i < spectrum->count; i++)
		distribute(distributor, spectrum->pieces[i].prbs * prb_res,
			   spectrum->pieces[i].per_bit, 0);
}

static void distribute_punctured(struct distributor *distributor, const struct spectrum *spectrum,
				 uint32_t prb_res, const struct overlay *punctures, uint32_t symbol)
{
	for (size_t i = 0; i < spectrum->count; i++) {
		const struct piece *piece = &spectrum->pieces[i];
		uint32_t holes =
			bin_members(&punctures->prbs[symbol], piece->bin, spectrum->bin_prbs);

		FOR_EACH_BIT(prb, piece->members) {
			if (holes >> prb & 1)
				distribute(distributor, prb_res, 0, symbol_run(symbol, 1));
			else
				distribute(distributor, prb_res, piece->per_bit, 0);
		}
	}
}

static void distribute_beside_uci(struct distributor *distributor, const struct spectrum *spectrum,
				  uint32_t prb_res)
{
	uint32_t res = spectrum->prbs * prb_res;
	uint32_t punctured = MIN(distributor->losses.punctured_res, res);
	uint32_t matched = MIN(distributor->losses.matched_res, res - punctured);

	distributor->losses.punctured_res -= punctured;
	distributor->losses.matched_res -= matched;
	distribute(distributor, res - matched,
		   spectrum->total / (float)spectrum->prbs * (float)(res - matched - punctured) /
			   (float)MAX(res - matched, 1U),
		   0);
}

static void distribute_strip(struct distributor *distributor, struct strip *strip,
			     const struct reception *reception, uint32_t symbol)
{
	const struct footprint *footprint = reception->footprint;
	const struct overlay *punctures = reception->exposure->punctures;
	uint32_t pilots = footprint->dmrs_symbols >> symbol & 1 ? footprint->dmrs_res : 0;
	uint32_t prb_res = strip->subcarriers - pilots;

	if (!(strip->symbols >> symbol & 1) || !prb_res)
		return;
	if (reception->exposure->erased >> symbol & 1) {
		distribute(distributor, strip->spectrum.prbs * prb_res, 0, 0);
		return;
	}
	measure_strip(strip, reception, symbol);
	if (punctures && punctures->symbols >> symbol & 1)
		distribute_punctured(distributor, &strip->spectrum, prb_res, punctures, symbol);
	else if (distributor->losses.matched_res || distributor->losses.punctured_res)
		distribute_beside_uci(distributor, &strip->spectrum, prb_res);
	else
		distribute_symbol(distributor, &strip->spectrum, prb_res);
}

static void open_strip(struct strip *strip, const struct prb_set *prbs, struct dch_part part,
		       uint32_t bin_prbs)
{
	cut_spectrum(&strip->spectrum, prbs, bin_prbs);
	strip->symbols = part.symbols;
	strip->subcarriers = (uint8_t)count_bits(part.subcarriers);
	strip->shared = false;
	strip->epoch = -1;
}

static size_t cut_strips(const struct footprint *footprint, uint32_t bin_prbs,
			 struct strip strips[DCH_MAX_PARTS])
{
	const struct dch_layout *dch = footprint->dch;
	uint16_t data_symbols = footprint->symbols & (uint16_t)~footprint->dmrs_symbols;

	if (!dch) {
		open_strip(strips, &footprint->prbs,
			   (struct dch_part){footprint->symbols, (1 << PRB_SUBCARRIERS) - 1},
			   bin_prbs);
		return 1;
	}
	for (uint32_t part = 0; part < dch->settings.parts; part++) {
		struct prb_set prbs = dch_part_prbs(dch, footprint->channels, part);

		open_strip(&strips[part], &prbs, dch_part_of(&dch->settings, data_symbols, part),
			   bin_prbs);
	}
	return dch->settings.parts;
}

void footprint_gather(const struct footprint *footprint, const struct exposure *exposure,
		      const struct information *information, struct fading *fading,
		      struct share shares[], uint32_t count)
{
	const struct reception reception = {footprint, exposure, information, fading};
	struct distributor distributor = {.shares = shares,
					  .count = count,
					  .res = footprint_res(footprint),
					  .bits_per_re =
						  (uint32_t)footprint->layers * footprint->qm};
	struct strip strips[DCH_MAX_PARTS];
	size_t strip_count = cut_strips(footprint, fading_bin_prbs(fading), strips);

	distributor.losses.matched_res = MIN(exposure->losses.matched_res, distributor.res);
	distributor.res -= distributor.losses.matched_res;
	distributor.losses.punctured_res = MIN(exposure->losses.punctured_res, distributor.res);
	distributor.missing_res = code_block_res(&distributor);
	FOR_EACH_BIT(symbol, footprint->symbols)
		for (size_t i = 0; i < strip_count; i++)
			distribute_strip(&distributor, &strips[i], &reception, (uint32_t)symbol);
}

/* The data symbol that holds the resource element with this index. */
static int64_t symbol_of(const struct footprint *footprint, uint32_t element)
{
	uint32_t symbols = footprint->symbols & ~(uint32_t)footprint->dmrs_symbols;

	for (uint32_t i = element / (footprint_width(footprint) * PRB_SUBCARRIERS);
	     i > 0 && count_bits(symbols) > 1; i--)
		symbols &= symbols - 1;
	return footprint->slot.count * SLOT_SYMBOLS +
	       lowest_bit(symbols ? symbols : footprint->symbols);
}

struct sample footprint_sample(const struct footprint *footprint, const struct exposure *exposure,
			       const struct information *information, struct fading *fading,
			       uint32_t before, uint32_t res)
{
	const struct reception reception = {footprint, exposure, information, fading};
	struct sample mean = {0};
	struct spectrum spectrum;
	uint32_t count;

	cut_spectrum(&spectrum, &footprint->prbs, fading_bin_prbs(fading));
	count = MIN(res, spectrum.count);
	for (uint32_t i = 0; i < count; i++) {
		struct sample one =
			sample_bin(&reception, symbol_of(footprint, before + i * res / count),
				   spectrum.pieces[i * spectrum.count / count].bin, false);

		mean.sinr += one.sinr / (float)count;
		mean.per_bit += one.per_bit / (float)count;
	}
	return mean;
}

float footprint_sinr(const struct footprint *footprint, const struct exposure *exposure,
		     struct fading *fading)
{
	/* The last symbol's channel is at hand after footprint_gather(), and the freshest. */
	int64_t symbol = footprint->slot.count * SLOT_SYMBOLS + highest_bit(footprint->symbols);
	uint32_t layers = (uint32_t)footprint->layers + footprint->other_layers;
	uint32_t first = footprint->codeword ? footprint->other_layers : 0;
	struct spectrum spectrum;
	float sum = 0;

	cut_spectrum(&spectrum, &footprint->prbs, fading_bin_prbs(fading));
	for (size_t i = 0; i < spectrum.count; i++) {
		float sinr[FADING_MAX_BRANCHES];

		fading_sinr(fading, symbol, spectrum.pieces[i].bin, layers, sinr);
		for (size_t layer = 0; layer < footprint->layers; layer++)
			sum += sinr[first + layer] * (float)spectrum.pieces[i].prbs;
	}
	sum *= (float)layers / (float)footprint->layers;
	return exposure_sinr(exposure, sum / (float)spectrum.prbs) / (float)layers;
}
