#include "sim/ue/transmitter.h"

enum {
	NO_CHANGE = 31,
	LARGEST_COMMAND = 63,
	ADVANCE_DELAY_SLOTS = 6,
	PREFIX_STEPS = 9,   /* 144 samples, at 16 to a step */
	SYMBOL_STEPS = 128, /* 2048 samples */
};

#define STEP_METRES 78.07 /* of distance, there and back, at 15 kHz */
#define LEAST_POWER_DB (-60.F)

void transmitter_place(struct transmitter *transmitter, const struct channel_config *channel,
		       uint32_t mu)
{
	transmitter->headroom_db = (float)channel->headroom_db;
	transmitter->round_trip = (float)ldexp(channel->distance_m / STEP_METRES, (int)mu);
}

/* TPC commands, TS 38.213 table 7.1.1-1. They do not accumulate beyond a power limit. */
void transmitter_apply_tpc(struct transmitter *transmitter, enum transmitter_loop loop,
			   uint32_t command)
{
	static const float step_db[] = {-1, 0, 1, 3};
	float *power_db = &transmitter->power_db[loop];

	if (step_db[command] > 0 ? *power_db < transmitter->headroom_db
				 : *power_db > LEAST_POWER_DB)
		*power_db += step_db[command];
}

static int32_t advance_in(const struct transmitter *transmitter, struct slot slot)
{
	return slot_before(slot, transmitter->advance_from) ? transmitter->earlier_advance
							    : transmitter->advance;
}

void transmitter_set_advance(struct transmitter *transmitter, int32_t advance)
{
	transmitter->advance = transmitter->earlier_advance = advance;
}

void transmitter_apply_advance(struct transmitter *transmitter, struct slot slot, uint32_t command)
{
	transmitter->earlier_advance = advance_in(transmitter, slot);
	transmitter->advance += (int32_t)(command & LARGEST_COMMAND) - NO_CHANGE;
	transmitter->advance_from = slot_add(slot, ADVANCE_DELAY_SLOTS);
}

static float lateness(const struct transmitter *transmitter, struct slot slot)
{
	return transmitter->round_trip - (float)advance_in(transmitter, slot);
}

/* The part of a symbol that lies outside the receiver's window turns into interference. */
struct exposure transmitter_exposure(const struct transmitter *transmitter,
				     enum transmitter_loop loop, struct slot slot)
{
	float power = powf(10, fminf(transmitter->power_db[loop], transmitter->headroom_db) / 10);
	float outside = (fabsf(lateness(transmitter, slot)) - PREFIX_STEPS) / SYMBOL_STEPS;
	float inside = 1 - CLAMP(outside, 0, 1);

	return (struct exposure){power * inside * inside,
				 .distortion = power * (1 - inside * inside)};
}

uint16_t transmitter_timing(const struct transmitter *transmitter, struct slot slot)
{
	long command = NO_CHANGE + lroundf(lateness(transmitter, slot));

	return (uint16_t)CLAMP(command, 0, LARGEST_COMMAND);
}

/* TS 38.133 table 10.1.17.1-1: steps of 1 dB from -32 dB, and of 2 dB from 22 dB. */
uint8_t transmitter_headroom(const struct transmitter *transmitter)
{
	float db = transmitter->headroom_db - transmitter->power_db[TRANSMITTER_PUSCH];
	float index = floorf(db < 22 ? 33 + db : 44 + db / 2);

	return (uint8_t)CLAMP(index, 0, 63);
}
