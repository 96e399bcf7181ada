/* Closed-loop power control of one uplink channel, by accumulated TPC commands: TS 38.213 7. */
#pragma once

#include "util/base.h"

/* A zeroed loop is at its start. */
struct power_loop {
	float sum_db;
	int16_t samples; /* below 0 while those that predate a command pass */
	int8_t accumulated_db;
	uint8_t faint; /* receptions in a row that were missed, or far below the target */
};

void power_measure(struct power_loop *loop, float snr_db, float target_db);

/* A reception was due, and nothing was heard. */
void power_miss(struct power_loop *loop);

/* The TPC field of the next DCI. `can_raise` is false while the UE reports no headroom. */
uint32_t power_command(struct power_loop *loop, float target_db, bool can_raise);

/*
 * The same for a link that is cut off. The UE may have missed any command, so the loop raises a
 * faint channel's power whatever it has sent before.
 */
uint32_t power_command_blindly(struct power_loop *loop, float target_db);
