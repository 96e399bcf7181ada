/*
 * A stream's remainders (see word_sweep.h) fall into a few ranges within which all bits fare alike,
 * and the model counts ranges instead of bits. Rounds whose remainders are neither equal nor
 * opposite drift against each other, and count as independent.
 */
#include "sim/link/word_model.h"

#include <math.h>

#include "sim/link/word_sweep.h"

enum {
	GRADES = 32,
	GRADE_SHIFT = 22,	      /* a float's bits above this count half octaves */
	LEAST_GRADE = 2 * (127 - 10), /* a strength of 2^-10 */
	MAX_CUTS = 2 * WORD_MODEL_MAX_ROUNDS + 2,
};

/* How strength is spread over bits. Grade 0 holds the bits that were not received. */
struct spread {
	uint32_t grades; /* a mask of those in use */
	float share[GRADES], moment[GRADES];
};

struct stream {
	uint32_t coded;
	struct word_sweep sweeps[WORD_MODEL_MAX_ROUNDS];
};

static const struct spread silence = {.grades = 1, .share = {1}};

void word_model_init(struct word_model *model, const struct information *information)
{
	word_strength_init(&model->strengths, information);
}

static void spread_add(struct spread *spread, float share, float strength)
{
	int32_t bits, grade;

	memcpy(&bits, &strength, sizeof(bits));
	grade = strength > 0 ? CLAMP((bits >> GRADE_SHIFT) - LEAST_GRADE, 1, GRADES - 1) : 0;
	spread->grades |= 1U << grade;
	spread->share[grade] += share;
	spread->moment[grade] += share * strength;
}

/* Adds `share` of bits that have the strength of `base` and `more`. */
static void spread_add_raised(struct spread *spread, float share, const struct spread *base,
			      float more)
{
	FOR_EACH_BIT(grade, base->grades)
		if (base->share[grade] > 0)
			spread_add(spread, share * base->share[grade],
				   base->moment[grade] / base->share[grade] + more);
}

static uint32_t gcd(uint32_t a, uint32_t b)
{
	while (b) {
		uint32_t rest = a % b;

		a = b;
		b = rest;
	}
	return a;
}

/* The rounds among `rounds` that keep in step with the first. */
static uint32_t in_step(const struct stream *stream, uint32_t rounds)
{
	const struct word_sweep *lead = &stream->sweeps[lowest_bit(rounds)];
	uint32_t found = 0;

	FOR_EACH_BIT(i, rounds)
		if (word_sweep_in_step(&stream->sweeps[i], lead))
			found |= 1U << i;
	return found;
}

/* Adds to `base` what rounds in step give the bits in `range`, over all quotients. */
static struct spread receive_in_step(const struct stream *stream, uint32_t rounds,
				     struct word_sweep_range range, const struct spread *base)
{
	const struct word_sweep *lead = &stream->sweeps[lowest_bit(rounds)];
	float shares[WORD_SWEEP_MAX_QM];
	struct spread spread = {0};

	word_sweep_quotients(lead, range, shares);
	for (uint32_t quotient = 0; quotient < lead->qm; quotient++) {
		struct word_sweep_bit bit = {0};

		if (shares[quotient] == 0)
			continue;
		FOR_EACH_BIT(i, rounds)
			word_sweep_receive(&stream->sweeps[i], range, quotient, &bit);
		spread_add_raised(&spread, shares[quotient], base, bit.strength);
	}
	return spread;
}

/* The rounds among `rounds` whose remainders equal those of the first, or are opposite. */
static uint32_t related(const struct stream *stream, uint32_t rounds)
{
	uint32_t step = stream->sweeps[lowest_bit(rounds)].sent % stream->coded, found = 0;

	FOR_EACH_BIT(i, rounds) {
		uint32_t own = stream->sweeps[i].sent % stream->coded;

		if (own == step || own + step == stream->coded)
			found |= 1U << i;
	}
	return found;
}

static size_t insert_cut(uint32_t cuts[MAX_CUTS], size_t count, uint32_t cut)
{
	size_t at = count;

	for (; at && cuts[at - 1] > cut; at--)
		cuts[at] = cuts[at - 1];
	cuts[at] = cut;
	return count + 1;
}

/* Where the ranges end, in rising remainders of a round that advances by `step`. */
static size_t find_cuts(const struct stream *stream, uint32_t rounds, uint32_t step,
			uint32_t cuts[MAX_CUTS])
{
	uint32_t coded = stream->coded;
	size_t count = insert_cut(cuts, 0, coded);
	bool any_opposite = false;

	FOR_EACH_BIT(i, rounds) {
		const struct word_sweep *sweep = &stream->sweeps[i];
		uint32_t edges[] = {sweep->phase, (sweep->phase + sweep->sent) % coded};
		bool opposite = sweep->sent % coded != step;

		for (size_t j = 0; j < COUNT_OF(edges); j++)
			count = insert_cut(cuts, count, opposite ? edges[j] + 1 : coded - edges[j]);
		any_opposite |= opposite;
	}
	return any_opposite ? insert_cut(cuts, count, 1) : count;
}

static struct spread receive_range(const struct stream *stream, uint32_t rounds, uint32_t step,
				   struct word_sweep_range range, struct spread spread)
{
	struct word_sweep_range mirrored = {stream->coded - range.last,
					    stream->coded - range.first};

	for (uint32_t some; rounds; rounds &= ~some) {
		bool opposite = stream->sweeps[lowest_bit(rounds)].sent % stream->coded != step;

		some = in_step(stream, rounds);
		spread = receive_in_step(stream, some, opposite && range.first ? mirrored : range,
					 &spread);
	}
	return spread;
}

/* Only multiples of `unit` occur as remainders, each equally often. */
static struct spread receive_related(const struct stream *stream, uint32_t rounds,
				     const struct spread *base)
{
	uint32_t step = stream->sweeps[lowest_bit(rounds)].sent % stream->coded;
	uint32_t unit = gcd(stream->coded, step), cuts[MAX_CUTS], from = 0;
	size_t count = find_cuts(stream, rounds, step, cuts);
	struct spread spread = {0};

	for (size_t i = 0; i < count; i++) {
		uint32_t to = div_ceil(cuts[i], unit) * unit;
		struct spread received;

		if (to == from)
			continue;
		received = receive_range(stream, rounds, step,
					 (struct word_sweep_range){from, to - unit}, *base);
		spread_add_raised(&spread, (float)(to - from) / (float)stream->coded, &received, 0);
		from = to;
	}
	return spread;
}

/* Returns how many of the stream's bits were received. */
static uint32_t receive_stream(const struct stream *stream, size_t count,
			       const struct information *information, double *bits)
{
	struct spread spread = silence;
	uint32_t rounds = 0;

	FOR_EACH_BIT(i, bit_run(0, (uint32_t)count))
		if (stream->coded && stream->sweeps[i].sent)
			rounds |= 1U << i;
	for (uint32_t some; rounds; rounds &= ~some) {
		some = related(stream, rounds);
		spread = receive_related(stream, some, &spread);
	}
	FOR_EACH_BIT(grade, spread.grades & ~1U)
		if (spread.share[grade] > 0)
			*bits += (double)stream->coded * spread.share[grade] *
				 information_at(information, 2,
						spread.moment[grade] / spread.share[grade]);
	return (uint32_t)lroundf((float)stream->coded * (1 - spread.share[0]));
}

static void add_round(struct stream streams[RV_STREAMS], size_t index,
		      const struct word_model *model, const struct rv_settings *settings,
		      const struct word_round *round)
{
	struct rv_meaning meaning = rv_word_read(settings, &round->block, round->word);
	struct word_strength strength =
		word_strength_at(&model->strengths, round->block.qm, round->per_bit);
	struct rv_stream sizes[RV_STREAMS];
	uint32_t start = 0;

	rv_word_streams(&round->block, meaning.self_decodable, sizes);
	for (size_t i = 0; i < RV_STREAMS; i++) {
		uint32_t a = i == 1 ? 2 : 1;
		struct rv_matcher matcher =
			rv_matcher_start(sizes[i], a, meaning.rv, meaning.versions);
		struct word_sweep *sweep = &streams[i].sweeps[index];

		streams[i].coded = sizes[i].coded;
		*sweep = (struct word_sweep){.coded = sizes[i].coded,
					     .sent = round->per_bit > 0 ? sizes[i].sent : 0,
					     .phase = (uint32_t)(matcher.plus - matcher.e) / a,
					     .start = start,
					     .qm = round->block.qm,
					     .mapping = meaning.mapping,
					     .strength = strength};
		for (size_t earlier = 0; sweep->coded && earlier < index; earlier++)
			word_sweep_follow(sweep, &streams[i].sweeps[earlier]);
		start += sizes[i].sent;
	}
}

static struct word_gathered gather_unrepeated(const struct rv_settings *settings,
					      const struct word_round *round)
{
	const struct rv_code_block *block = &round->block;
	struct rv_stream sizes[RV_STREAMS];

	if (round->per_bit <= 0)
		return (struct word_gathered){0};
	rv_word_streams(block, rv_word_read(settings, block, round->word).self_decodable, sizes);
	return (struct word_gathered){(double)round->per_bit * block->sent, block->sent,
				      sizes[0].sent};
}

struct word_gathered word_model_gather(const struct word_model *model,
				       const struct information *information,
				       const struct rv_settings *settings,
				       const struct word_round *rounds, size_t count)
{
	struct stream streams[RV_STREAMS];
	struct word_gathered gathered = {0};

	count = MIN(count, WORD_MODEL_MAX_ROUNDS);
	if (count == 0)
		return gathered;
	if (count == 1 && rounds->block.sent <= rounds->block.coded)
		return gather_unrepeated(settings, rounds);
	for (size_t i = 0; i < count; i++)
		add_round(streams, i, model, settings, &rounds[i]);
	gathered.systematic = receive_stream(&streams[0], count, information, &gathered.bits);
	gathered.received = gathered.systematic;
	for (size_t i = 1; i < RV_STREAMS; i++)
		gathered.received +=
			receive_stream(&streams[i], count, information, &gathered.bits);
	return gathered;
}
