#include "sim/link/fading.h"

#include <stdlib.h>
#include <string.h>

#include "sim/link/tdl.h"

enum {
	RAYS = 8,	       /* sinusoids in a tap */
	CHUNK_BINS = 8,	       /* evaluated together */
	MIN_EPOCH_SYMBOLS = 4, /* a fast channel takes three or four values in a slot */
	NARROW_BAND_PRBS = 72,
	LANES = 4,
	CHUNK_VECTORS = CHUNK_BINS / LANES,
};

#define LIGHT_KMH 1079252848.8
#define TURN 0x1p32 /* phases are integers that wrap */

/* In this much of a Doppler period, the channel changes by 27 dB less than its power. */
#define EPOCH_TURNS 0.01

typedef float lanes __attribute__((vector_size(LANES * sizeof(float))));

/* The steering: what a tap adds to each bin of a chunk, for a gain of 1. */
struct steering {
	lanes real[CHUNK_VECTORS], imag[CHUNK_VECTORS];
};

struct fading_profile {
	const struct tdl *tdl; /* NULL for AWGN */
	uint32_t branches, bin_prbs;
	double speed_kmh;
	double turns_per_kmh[DIRECTIONS]; /* of the highest Doppler shift, in a symbol */
	struct steering steering[FADING_MAX_BINS / CHUNK_BINS][TDL_MAX_TAPS];
};

/* One sinusoid of each tap. */
struct ray {
	uint32_t phase[TDL_MAX_TAPS], step[TDL_MAX_TAPS];
};

struct branch {
	struct ray rays[RAYS];
	float real[TDL_MAX_TAPS], imag[TDL_MAX_TAPS]; /* the taps' gains in this epoch */
	float power[FADING_MAX_BINS];
};

struct fading {
	const struct fading_profile *profile;
	enum direction direction;
	struct rng angles; /* the stream of the rays' directions, kept to draw them again */
	float snr;
	int64_t epoch_symbols;
	int64_t epoch_start; /* of the epoch that the branches hold */
	uint32_t chunks;     /* a mask of those whose `power` is of this epoch */
	struct branch branches[];
};

static void steer_tap(struct fading_profile *profile, uint32_t tap, double turns_per_bin)
{
	double amplitude = sqrt(tdl_share(profile->tdl, tap) / RAYS);

	for (uint32_t bin = 0; bin < FADING_MAX_BINS; bin++) {
		struct steering *steering = &profile->steering[bin / CHUNK_BINS][tap];
		uint32_t vector = bin % CHUNK_BINS / LANES;
		double angle = -2 * M_PI * turns_per_bin * bin;

		steering->real[vector][bin % LANES] = (float)(amplitude * cos(angle));
		steering->imag[vector][bin % LANES] = (float)(amplitude * sin(angle));
	}
}

struct fading_profile *fading_profile_create(const struct channel_config *channel,
					     const struct carrier *carrier)
{
	struct fading_profile *profile = calloc(1, sizeof(*profile));
	double symbol_seconds = 1e-3 / (SLOT_SYMBOLS << carrier->mu), bin_hz;

	if (!profile)
		return NULL;
	profile->tdl = tdl_of(channel->model);
	profile->branches = channel->antennas;
	profile->bin_prbs = carrier->prbs > NARROW_BAND_PRBS ? 4 : 2;
	bin_hz = (double)(15000U << carrier->mu) * PRB_SUBCARRIERS * profile->bin_prbs;
	for (uint32_t tap = 0; profile->tdl && tap < profile->tdl->taps; tap++)
		steer_tap(profile, tap,
			  bin_hz * profile->tdl->delay[tap] * channel->delay_spread_ns * 1e-9);
	for (size_t i = 0; profile->tdl && i < DIRECTIONS; i++)
		profile->turns_per_kmh[i] =
			1e3 * carrier->center_khz[i] * symbol_seconds / LIGHT_KMH;
	profile->speed_kmh = channel->speed_kmh;
	return profile;
}

/* One ray comes from each of equal sectors, so that even a few fill the Doppler spectrum. */
static void aim_tap(struct branch *branch, size_t tap, double doppler_turns, uint32_t symbol,
		    struct rng *rng)
{
	for (size_t i = 0; i < RAYS; i++) {
		struct ray *ray = &branch->rays[i];
		double angle = M_PI * ((double)i + rng_uniform(rng)) / RAYS;
		uint32_t step = (uint32_t)llround(TURN * doppler_turns * cos(angle));

		ray->phase[tap] += (ray->step[tap] - step) * symbol;
		ray->step[tap] = step;
	}
}

void fading_profile_set_speed(struct fading_profile *profile, double speed_kmh)
{
	profile->speed_kmh = speed_kmh;
}

void fading_retune(struct fading *fading, double snr_db, int64_t symbol)
{
	const struct fading_profile *profile = fading->profile;
	double doppler_turns = profile->speed_kmh * profile->turns_per_kmh[fading->direction];
	struct rng rng = fading->angles;

	fading->snr = (float)pow(10, snr_db / 10);
	fading->epoch_symbols =
		(int64_t)fmax(EPOCH_TURNS / fmax(doppler_turns, 1e-18), MIN_EPOCH_SYMBOLS);
	fading->epoch_start = -fading->epoch_symbols;
	for (size_t branch = 0; profile->tdl && branch < profile->branches; branch++)
		for (size_t tap = 0; tap < profile->tdl->taps; tap++)
			aim_tap(&fading->branches[branch], tap, doppler_turns, (uint32_t)symbol,
				&rng);
}

struct fading *fading_create(const struct fading_profile *profile, enum direction direction,
			     double snr_db, struct rng rng)
{
	size_t branches = profile->tdl ? profile->branches : 0;
	struct fading *fading = calloc(1, sizeof(*fading) + branches * sizeof(struct branch));

	if (!fading)
		return NULL;
	for (size_t ray = 0; ray < branches * RAYS; ray++)
		for (size_t tap = 0; tap < profile->tdl->taps; tap++)
			fading->branches[ray / RAYS].rays[ray % RAYS].phase[tap] =
				(uint32_t)rng_next(&rng);
	fading->profile = profile;
	fading->direction = direction;
	fading->angles = rng;
	fading_retune(fading, snr_db, 0);
	return fading;
}

void fading_profile_destroy(struct fading_profile *profile)
{
	free(profile);
}

void fading_destroy(struct fading *fading)
{
	free(fading);
}

uint32_t fading_bin_prbs(const struct fading *fading)
{
	return fading->profile->bin_prbs;
}

uint32_t fading_branches(const struct fading *fading)
{
	return fading->profile->branches;
}

int64_t fading_epoch(const struct fading *fading, int64_t symbol)
{
	return symbol / fading->epoch_symbols;
}

/* A sine to within 0.001. Unlike libm's it vectorizes, and the channel is most of a run's time. */
static inline float sine(uint32_t phase)
{
	float x = (float)(int32_t)phase * 0x1p-31F;
	float parabola = 4 * x * (1 - fabsf(x));

	return parabola * (0.776F + 0.224F * fabsf(parabola));
}

static void turn_taps(struct branch *branch, uint32_t symbol)
{
	for (size_t tap = 0; tap < TDL_MAX_TAPS; tap++)
		branch->real[tap] = branch->imag[tap] = 0;
	for (size_t i = 0; i < RAYS; i++) {
		for (size_t tap = 0; tap < TDL_MAX_TAPS; tap++) {
			uint32_t phase =
				branch->rays[i].phase[tap] + branch->rays[i].step[tap] * symbol;

			branch->real[tap] += sine(phase + (uint32_t)(TURN / 4));
			branch->imag[tap] += sine(phase);
		}
	}
}

static void enter_epoch(struct fading *fading, int64_t symbol)
{
	const struct fading_profile *profile = fading->profile;

	fading->epoch_start = fading_epoch(fading, symbol) * fading->epoch_symbols;
	fading->chunks = 0;
	for (size_t i = 0; i < profile->branches; i++)
		turn_taps(&fading->branches[i],
			  (uint32_t)(fading->epoch_start + fading->epoch_symbols / 2));
}

static void sum_taps(struct branch *branch, const struct fading_profile *profile, size_t chunk)
{
	lanes real[CHUNK_VECTORS] = {0}, imag[CHUNK_VECTORS] = {0};

	for (size_t tap = 0; tap < TDL_MAX_TAPS; tap++) {
		const struct steering *steering = &profile->steering[chunk][tap];

#pragma GCC unroll 2 /* which keeps the sums in registers */
		for (size_t i = 0; i < CHUNK_VECTORS; i++) {
			real[i] += branch->real[tap] * steering->real[i] -
				   branch->imag[tap] * steering->imag[i];
			imag[i] += branch->real[tap] * steering->imag[i] +
				   branch->imag[tap] * steering->real[i];
		}
	}
	for (size_t i = 0; i < CHUNK_VECTORS; i++)
		real[i] = real[i] * real[i] + imag[i] * imag[i];
	memcpy(&branch->power[chunk * CHUNK_BINS], real, sizeof(real));
}

static void evaluate(struct fading *fading, int64_t symbol, uint32_t bin)
{
	uint32_t chunk = bin / CHUNK_BINS;

	if (symbol < fading->epoch_start || symbol >= fading->epoch_start + fading->epoch_symbols)
		enter_epoch(fading, symbol);
	if (fading->chunks >> chunk & 1)
		return;
	fading->chunks |= 1U << chunk;
	for (size_t i = 0; i < fading->profile->branches; i++)
		sum_taps(&fading->branches[i], fading->profile, chunk);
}

void fading_sinr(struct fading *fading, int64_t symbol, uint32_t bin, uint32_t layers, float sinr[])
{
	uint32_t branches = fading->profile->branches, kept = branches + 1 - layers;

	if (layers > branches || !fading->profile->tdl) {
		for (size_t layer = 0; layer < layers; layer++)
			sinr[layer] = layers > branches ? 0 : fading->snr / (float)layers;
		return;
	}
	evaluate(fading, symbol, bin);
	for (size_t layer = 0; layer < layers; layer++) {
		float power = 0;

		for (size_t i = 0; i < kept; i++)
			power += fading->branches[layer + i].power[bin];
		sinr[layer] = power * (fading->snr / (float)(layers * kept));
	}
}
