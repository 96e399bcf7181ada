#include "sim/link/word_sweep.h"

#include <math.h>

#include "method/rv_word.h"

enum {
	SHORT_PERIOD = 16, /* bits */
	SLOW_DRIFT = 16,   /* places, over a whole stream */
};

/* The sum of floor((a i + b) / m) for i below n, by Euclid's algorithm. */
static uint64_t floor_sum(uint64_t n, uint64_t m, uint64_t a, uint64_t b)
{
	uint64_t sum = 0;

	while (n && m) {
		uint64_t rest = a % m, top = rest * n + b % m;

		sum += n * (n - 1) / 2 * (a / m) + n * (b / m);
		n = top / m;
		b = top % m;
		a = m;
		m = rest;
	}
	return sum;
}

/* Whether a few bits nearly fill whole symbols, so that the pattern stands still against them. */
static bool is_resonant(const struct word_sweep *sweep)
{
	uint32_t cycle = sweep->qm * sweep->coded, step = sweep->sent % cycle, at = 0;

	for (uint32_t period = 1; period <= SHORT_PERIOD; period++) {
		at += step - (at + step >= cycle ? cycle : 0);
		if (MIN(at, cycle - at) < SLOW_DRIFT * period)
			return true;
	}
	return false;
}

static uint32_t count_bits_at(const struct word_sweep *sweep, struct word_sweep_range range,
			      uint32_t quotient)
{
	uint32_t cycle = sweep->qm * sweep->coded, rest = cycle - quotient * sweep->coded;

	return (uint32_t)(floor_sum(sweep->coded, cycle, sweep->sent, rest - range.first) -
			  floor_sum(sweep->coded, cycle, sweep->sent, rest - range.last - 1));
}

void word_sweep_quotients(const struct word_sweep *sweep, struct word_sweep_range range,
			  float shares[WORD_SWEEP_MAX_QM])
{
	bool is_uneven = sweep->qm > 2 && is_resonant(sweep);
	float total = 0;

	for (uint32_t quotient = 0; quotient < sweep->qm; quotient++) {
		/* Both positions of QPSK are alike, so one quotient stands for both. */
		shares[quotient] = is_uneven ? (float)count_bits_at(sweep, range, quotient)
					     : (float)(sweep->qm > 2 || quotient == 0);
		total += shares[quotient];
	}
	for (uint32_t quotient = 0; quotient < sweep->qm; quotient++)
		shares[quotient] /= total;
}

/*
 * Two copies in the same pair echo each other when the same neighbour sets their level, which it
 * does with a chance of `same_neighbour`. In the weakest pair, the bit sets the level itself.
 */
static void add_echo(struct word_sweep_echoes *echoes, const struct word_sweep *sweep,
		     const struct word_sweep_copy *other, float copies, float same_neighbour)
{
	bool inverts = (sweep->mapping ^ other->mapping) & 2;
	float count = copies * (other->pair + 1 == sweep->qm / 2 ? 1 : MAX(same_neighbour, 0));
	float factor =
		sweep->strength.echo[inverts ? WORD_ECHO_INVERTED : WORD_ECHO_SAME][other->pair];

	echoes->count += count;
	echoes->change +=
		count * (factor - 1) * MIN(sweep->strength.pair[other->pair], other->strength);
}

/* How many places on the next weaker bit of an axis is. */
static int32_t weaker_step(const struct word_sweep *sweep)
{
	return sweep->mapping & 1 ? -2 : 2;
}

static float mean_neighbour(const struct word_sweep *sweep)
{
	return (float)weaker_step(sweep) * (float)sweep->coded / (float)sweep->sent;
}

/* The chance that two distances agree, if each is one of the two integers around its mean. */
static float chance_to_agree(float a, float b)
{
	float low = floorf(a);

	return (1 + low - a) * MAX(0, 1 - fabsf(b - low)) +
	       (a - low) * MAX(0, 1 - fabsf(b - low - 1));
}

void word_sweep_follow(struct word_sweep *sweep, const struct word_sweep *earlier)
{
	float copies, same_neighbour;

	if (!sweep->sent || !earlier->sent || sweep->qm != earlier->qm ||
	    word_sweep_in_step(sweep, earlier))
		return;
	copies = 2 * (float)earlier->sent / (float)(sweep->coded * sweep->qm);
	same_neighbour = chance_to_agree(mean_neighbour(sweep), mean_neighbour(earlier));
	for (uint8_t pair = 0; pair < sweep->qm / 2; pair++) {
		struct word_sweep_copy other = {earlier->strength.pair[pair], 0, pair,
						earlier->mapping};

		add_echo(&sweep->by_chance[pair], sweep, &other, copies, same_neighbour);
	}
}

/* The mean distance from a bit in `range` to the one at `place`, counted from the quotient. */
static float distance_to(const struct word_sweep *sweep, struct word_sweep_range range,
			 int64_t place)
{
	double lag = (double)((place + 1) * sweep->coded - sweep->phase - range.first - 1);
	double whole = floor(lag / sweep->sent), width = range.last - range.first + 1;

	return (float)(whole - MAX(0, 1 - (lag - whole * sweep->sent + 1) / width));
}

/* Echoed copies gather about as a power of their number, so further echoes count for less. */
static void add_copy(struct word_sweep_bit *bit, const struct word_sweep *sweep,
		     struct word_sweep_copy copy)
{
	struct word_sweep_echoes echoes = sweep->by_chance[copy.pair];

	for (size_t i = 0; i < MIN(bit->count, WORD_SWEEP_ECHOES); i++)
		if (bit->latest[i].pair == copy.pair)
			add_echo(&echoes, sweep, &bit->latest[i], 1,
				 1 - fabsf(copy.neighbour - bit->latest[i].neighbour));
	bit->strength += MAX(0, copy.strength + 2 * echoes.change / (1 + MAX(1, echoes.count)));
	bit->latest[bit->count++ % WORD_SWEEP_ECHOES] = copy;
}

void word_sweep_receive(const struct word_sweep *sweep, struct word_sweep_range range,
			uint32_t quotient, struct word_sweep_bit *bit)
{
	uint32_t lead = range.first + sweep->phase;
	uint32_t from = lead >= sweep->coded, to = (lead + sweep->sent) / sweep->coded;

	if (sweep->qm == 2) {
		bit->strength += (float)(to - from) * sweep->strength.pair[0];
		return;
	}
	for (uint32_t place = from; place < to; place++) {
		uint32_t index = (sweep->start + quotient + place) % sweep->qm;
		uint8_t pair = rv_word_map(sweep->mapping, sweep->qm, index).position / 2;
		float neighbour = distance_to(sweep, range, (int64_t)place + weaker_step(sweep));

		add_copy(bit, sweep,
			 (struct word_sweep_copy){sweep->strength.pair[pair], neighbour, pair,
						  sweep->mapping});
	}
}
