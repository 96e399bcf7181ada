/*
 * One UE's channel in one direction. Each tap of each receive branch is a sum of sinusoids with
 * Jakes' spectrum, so the channel is a function of time alone: it is evaluated only where someone
 * looks, in any order, and looking changes nothing. Time counts symbols from the start of slot 0.
 */
#pragma once

#include "config/config.h"
#include "util/rng.h"

enum {
	FADING_MAX_BRANCHES = 8,
	FADING_MAX_BINS = 72, /* a bin is a few PRBs, over which the channel counts as flat */
};

/* The tap delays and Doppler shift that the UEs of a class share. */
struct fading_profile;
struct fading;

/* Both return NULL if memory is short. The profile must outlive the channel. */
struct fading_profile *fading_profile_create(const struct channel_config *channel,
					     const struct carrier *carrier);
struct fading *fading_create(const struct fading_profile *profile, enum direction direction,
			     double snr_db, struct rng rng);
void fading_profile_destroy(struct fading_profile *profile);
void fading_destroy(struct fading *fading);

/*
 * A channel gets its profile's new speed, and a new mean SNR, at fading_retune(). Its phases are
 * continuous at `symbol`.
 */
void fading_profile_set_speed(struct fading_profile *profile, double speed_kmh);
void fading_retune(struct fading *fading, double snr_db, int64_t symbol);

uint32_t fading_bin_prbs(const struct fading *fading);
uint32_t fading_branches(const struct fading *fading);

/* The channel is the same at all symbols that have the same epoch. */
int64_t fading_epoch(const struct fading *fading, int64_t symbol);

/*
 * The linear SINR of each of `layers` layers. They share the power, and each gives up one branch
 * for every other layer, as under zero forcing. With more layers than branches it is 0.
 */
void fading_sinr(struct fading *fading, int64_t symbol, uint32_t bin, uint32_t layers,
		 float sinr[]);
