#include "sched/link_adaptation/power.h"

#include "nr/dci.h"

enum {
	SAMPLES = 16, /* for one decision, so that the loop does not chase fast fading */
	SAMPLES_ON_AIR = 4,
	TOLERANCE_DB = 2,
	/* The most that commands add up to. A UE may ignore them, and the loop must not wind up. */
	LIMIT_DB = 24,
};

/* The TPC commands of TS 38.213 table 7.1.1-1. */
static const int8_t step_db[] = {-1, 0, 1, 3};

void power_measure(struct power_loop *loop, float snr_db)
{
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
	return shortfall_db > TOLERANCE_DB + 3 ? 3 : 2;
}

uint32_t power_command(struct power_loop *loop, float target_db, bool can_raise)
{
	uint32_t command;
	int total_db;

	if (loop->samples < SAMPLES)
		return DCI_TPC_KEEP;
	command = command_for(target_db - loop->sum_db / (float)loop->samples);
	total_db = loop->accumulated_db + step_db[command];
	if (total_db < -LIMIT_DB || total_db > LIMIT_DB || (step_db[command] > 0 && !can_raise))
		command = DCI_TPC_KEEP;
	*loop = (struct power_loop){0, command == DCI_TPC_KEEP ? 0 : -SAMPLES_ON_AIR,
				    (int8_t)(loop->accumulated_db + step_db[command])};
	return command;
}
