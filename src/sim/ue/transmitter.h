/* A UE's uplink power control and timing advance, TS 38.213 4.2 and 7. */
#pragma once

#include "sim/link/footprint.h"

enum transmitter_loop {
	TRANSMITTER_PUSCH, /* and SRS */
	TRANSMITTER_PUCCH,
	TRANSMITTER_LOOPS,
};

/* A zeroed struct has had no command. Times are in steps of the timing advance command. */
struct transmitter {
	float headroom_db, power_db[TRANSMITTER_LOOPS];
	float round_trip;
	int32_t advance, earlier_advance; /* the latter holds before `advance_from` */
	struct slot advance_from;
};

void transmitter_place(struct transmitter *transmitter, const struct channel_config *channel,
		       uint32_t mu);

void transmitter_apply_tpc(struct transmitter *transmitter, enum transmitter_loop loop,
			   uint32_t command);

/* Sets the absolute timing advance, as a RAR gives it. */
void transmitter_set_advance(struct transmitter *transmitter, int32_t advance);

/* Applies a timing advance command. `slot` is that of its PDSCH. */
void transmitter_apply_advance(struct transmitter *transmitter, struct slot slot, uint32_t command);

/* The gain and distortion from the UE's power and timing error, for a channel sent in `slot`. */
struct exposure transmitter_exposure(const struct transmitter *transmitter,
				     enum transmitter_loop loop, struct slot slot);

/* The timing advance command that would align the UE, as a receiver measures it. */
uint16_t transmitter_timing(const struct transmitter *transmitter, struct slot slot);

/* The PH field of a power headroom report. */
uint8_t transmitter_headroom(const struct transmitter *transmitter);
