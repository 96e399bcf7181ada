#include "sched/link_adaptation/power.h"

#include "nr/dci.h"

enum {
	SAMPLES = 16, /* for one decision, so that the loop does not chase fast fading */
	SAMPLES_ON_AIR = 4,
	TOLERANCE_DB = 2,
	/* The most that commands add up to. A UE may ignore them, and the loop must not wind up. */
	LIMIT_DB = 24,

	/* Rayleigh fading goes so deep a tenth of the time, so a run of them means a fall. */
	FAINT_DB = 10,
	FAINT_RECEPTIONS = 3,

	TPC_UP_3_DB = 3,
};

/* The TPC commands of TS 38.213 table 7.1.1-1. */
static const int8_t step_db[] = {-1, 0, 1, 3};

void power_miss(struct power_loop *loop)
{
	loop->faint = (uint8_t)MIN(loop->faint + 1, FAINT_RECEPTIONS);
}

void power_measure(struct power_loop *loop, float snr_db, float target_db)
{
	if (snr_db < target_db - FAINT_DB)
		power_miss(loop);
	else
		loop->faint = 0;
	if (loop->samples == 2 * SAMPLES) { /* no DCI has gone out for long: let the old fade */
		loop->sum_db /= 2;
		loop->samples /= 2;
	}
	if (loop->samples++ >= 0)
		loop->sum_db += snr_db;
}

static uint32_t command_for(float shortfall_db)
{
	if (shortfall_db < -TOLERANCE_DB)
		return 0;
	if (shortfall_db <= TOLERANCE_DB)
		return DCI_TPC_KEEP;
	return shortfall_db > TOLERANCE_DB + 3 ? TPC_UP_3_DB : 2;
}

/* A channel that is not heard gives no samples, so this does not wait for any. */
static uint32_t undo_reduction(struct power_loop *loop)
{
	if (loop->accumulated_db < 0)
		loop->accumulated_db = (int8_t)(loop->accumulated_db + step_db[TPC_UP_3_DB]);
	loop->sum_db = 0;
	loop->samples = -SAMPLES_ON_AIR;
	return TPC_UP_3_DB;
}

uint32_t power_command(struct power_loop *loop, float target_db, bool can_raise)
{
	uint32_t command;
	int total_db;

	if (loop->faint == FAINT_RECEPTIONS && loop->accumulated_db < 0)
		return undo_reduction(loop);
	if (loop->samples < SAMPLES)
		return DCI_TPC_KEEP;
	command = command_for(target_db - loop->sum_db / (float)loop->samples);
	total_db = loop->accumulated_db + step_db[command];
	if (total_db < -LIMIT_DB || total_db > LIMIT_DB || (step_db[command] > 0 && !can_raise))
		command = DCI_TPC_KEEP;
	*loop = (struct power_loop){0, command == DCI_TPC_KEEP ? 0 : -SAMPLES_ON_AIR,
				    (int8_t)(loop->accumulated_db + step_db[command]), loop->faint};
	return command;
}

uint32_t power_command_blindly(struct power_loop *loop, float target_db)
{
	return loop->faint == FAINT_RECEPTIONS ? undo_reduction(loop)
					       : power_command(loop, target_db, true);
}
