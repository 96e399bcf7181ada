/*
 * Bit i of a stream goes out at the places from (i sent + phase) / coded up to, but not including,
 * ((i + 1) sent + phase) / coded. So the remainder of i sent / coded decides how many copies go,
 * and the quotient where they lie in a symbol. The remainders fall into a few ranges within which
 * all bits fare alike, and the model counts ranges instead of bits. Rounds whose remainders are
 * neither equal nor opposite drift against each other, and count as independent.
 */
#include "sim/word_model.h"

#include <math.h>

enum {
	GRADES = 32,
	GRADE_SHIFT = 22,	      /* a float's bits above this count half octaves */
	LEAST_GRADE = 2 * (127 - 10), /* a strength of 2^-10 */
	MAX_CUTS = 2 * WORD_MODEL_MAX_ROUNDS + 2,
};

/* How strength is spread over bits. Grade 0 holds the bits that were not heard. */
struct spread {
	uint32_t grades; /* a mask of those in use */
	float share[GRADES], moment[GRADES];
};

/* One round's way through one stream. */
struct sweep {
	uint32_t sent, phase;
	uint32_t start; /* the stream's first place in the transmission */
	uint8_t qm, mapping;
	struct word_strength strength;
	/* An earlier round that had these bits in the same symbols and pairs, or NULL. */
	const struct sweep *echoed;
};

struct stream {
	uint32_t coded;
	struct sweep sweeps[WORD_MODEL_MAX_ROUNDS];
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

static float copy_strength(const struct sweep *sweep, uint32_t place)
{
	uint32_t pair = rv_word_map(sweep->mapping, sweep->qm, place % sweep->qm).position / 2U;
	const struct sweep *echoed = sweep->echoed;
	float own = sweep->strength.pair[pair], factor;

	if (!echoed)
		return own;
	factor = sweep->strength.echo[echoed->mapping == sweep->mapping ? WORD_ECHO_SAME
									: WORD_ECHO_INVERTED][pair];
	return own + (factor - 1) * MIN(own, echoed->strength.pair[pair]);
}

/* The rounds among `rounds` that keep in step with the first: they send as much, as widely. */
static uint32_t in_step(const struct stream *stream, uint32_t rounds)
{
	const struct sweep *lead = &stream->sweeps[lowest_bit(rounds)];
	uint32_t found = 0;

	FOR_EACH_BIT(i, rounds)
		if (stream->sweeps[i].sent == lead->sent && stream->sweeps[i].qm == lead->qm)
			found |= 1U << i;
	return found;
}

/* Adds to `base` what rounds in step give the bits with this remainder, over all quotients. */
static struct spread hear_in_step(const struct stream *stream, uint32_t rounds, uint32_t remainder,
				  const struct spread *base)
{
	const struct sweep *lead = &stream->sweeps[lowest_bit(rounds)];
	uint32_t coded = stream->coded;
	uint32_t stride = lead->sent % coded ? 1 : gcd(lead->sent / coded, lead->qm);
	struct spread spread = {0};

	for (uint32_t quotient = 0; quotient < lead->qm; quotient += stride) {
		float strength = 0;

		FOR_EACH_BIT(i, rounds) {
			const struct sweep *sweep = &stream->sweeps[i];
			uint32_t from = remainder + sweep->phase, to = (from + sweep->sent) / coded;

			for (uint32_t copy = from >= coded; copy < to; copy++)
				strength += copy_strength(sweep, sweep->start + quotient + copy);
		}
		spread_add_raised(&spread, (float)stride / (float)lead->qm, base, strength);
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
		const struct sweep *sweep = &stream->sweeps[i];
		uint32_t edges[] = {sweep->phase, (sweep->phase + sweep->sent) % coded};
		bool opposite = sweep->sent % coded != step;

		for (size_t j = 0; j < COUNT_OF(edges); j++)
			count = insert_cut(cuts, count, opposite ? edges[j] + 1 : coded - edges[j]);
		any_opposite |= opposite;
	}
	return any_opposite ? insert_cut(cuts, count, 1) : count;
}

static struct spread hear_range(const struct stream *stream, uint32_t rounds, uint32_t step,
				uint32_t remainder, struct spread spread)
{
	for (uint32_t some; rounds; rounds &= ~some) {
		bool opposite = stream->sweeps[lowest_bit(rounds)].sent % stream->coded != step;

		some = in_step(stream, rounds);
		spread = hear_in_step(stream, some,
				      opposite && remainder ? stream->coded - remainder : remainder,
				      &spread);
	}
	return spread;
}

/* Only multiples of `unit` occur as remainders, each equally often. */
static struct spread hear_related(const struct stream *stream, uint32_t rounds,
				  const struct spread *base)
{
	uint32_t step = stream->sweeps[lowest_bit(rounds)].sent % stream->coded;
	uint32_t unit = gcd(stream->coded, step), cuts[MAX_CUTS], from = 0;
	size_t count = find_cuts(stream, rounds, step, cuts);
	struct spread spread = {0};

	for (size_t i = 0; i < count; i++) {
		uint32_t to = div_ceil(cuts[i], unit) * unit;
		struct spread range;

		if (to == from)
			continue;
		range = hear_range(stream, rounds, step, from, *base);
		spread_add_raised(&spread, (float)(to - from) / (float)stream->coded, &range, 0);
		from = to;
	}
	return spread;
}

/* Returns how many of the stream's bits were heard. */
static uint32_t hear_stream(const struct stream *stream, size_t count,
			    const struct information *information, double *bits)
{
	struct spread spread = silence;
	uint32_t rounds = 0;

	for (size_t i = 0; i < count; i++)
		rounds |= (uint32_t)(stream->coded && stream->sweeps[i].sent) << i;
	for (uint32_t some; rounds; rounds &= ~some) {
		some = related(stream, rounds);
		spread = hear_related(stream, some, &spread);
	}
	FOR_EACH_BIT(grade, spread.grades & ~1U)
		if (spread.share[grade] > 0)
			*bits += (double)stream->coded * spread.share[grade] *
				 information_at(information, 2,
						spread.moment[grade] / spread.share[grade]);
	return (uint32_t)lroundf((float)stream->coded * (1 - spread.share[0]));
}

/* Reversing the pairs gives a bit other neighbours below it, so that is no echo. */
static const struct sweep *find_echoed(const struct stream *stream, const struct sweep *sweep)
{
	const struct sweep *found = NULL;
	uint32_t unit = gcd(stream->coded, sweep->sent);

	for (const struct sweep *other = stream->sweeps; unit && other < sweep; other++) {
		if (other->sent != sweep->sent || other->qm != sweep->qm ||
		    other->phase / unit != sweep->phase / unit ||
		    other->start % sweep->qm != sweep->start % sweep->qm ||
		    (other->mapping ^ sweep->mapping) & 1)
			continue;
		if (other->mapping == sweep->mapping)
			return other;
		found = other;
	}
	return found;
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
		struct sweep *sweep = &streams[i].sweeps[index];

		streams[i].coded = sizes[i].coded;
		*sweep = (struct sweep){.sent = round->per_bit > 0 ? sizes[i].sent : 0,
					.phase = (uint32_t)(matcher.plus - matcher.e) / a,
					.start = start,
					.qm = round->block.qm,
					.mapping = meaning.mapping,
					.strength = strength};
		sweep->echoed = find_echoed(&streams[i], sweep);
		start += sizes[i].sent;
	}
}

static struct word_gathered gather_unrepeated(const struct rv_settings *settings,
					      const struct word_round *round)
{
	const struct rv_block *block = &round->block;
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

	if (count == 0)
		return gathered;
	if (count == 1 && rounds->block.sent <= rounds->block.coded)
		return gather_unrepeated(settings, rounds);
	for (size_t i = 0; i < count; i++)
		add_round(streams, i, model, settings, &rounds[i]);
	gathered.systematic = hear_stream(&streams[0], count, information, &gathered.bits);
	gathered.heard = gathered.systematic;
	for (size_t i = 1; i < RV_STREAMS; i++)
		gathered.heard += hear_stream(&streams[i], count, information, &gathered.bits);
	return gathered;
}
