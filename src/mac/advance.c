#include "mac/advance.h"

enum {
	NO_CHANGE = 31,
	LARGEST_COMMAND = 63,
	SAMPLES = 8,
	APPLY_SLOTS = 16, /* above the delay of TS 38.213 4.2 at every numerology */
};

bool advance_measure(struct advance *advance, struct slot slot, uint32_t command)
{
	if (command > LARGEST_COMMAND || advance->pending || advance->on_air ||
	    slot_before(slot, advance->settled))
		return false;
	advance->sum = (int16_t)(advance->sum + (int)command - NO_CHANGE);
	if (++advance->samples < SAMPLES)
		return false;
	advance->pending = (int8_t)(advance->sum / SAMPLES); /* towards 0, so noise moves nothing */
	advance->sum = 0;
	advance->samples = 0;
	return advance->pending != 0;
}

void advance_load(struct advance *advance, uint32_t harq)
{
	if (!advance->pending)
		return;
	advance->on_air = advance->pending;
	advance->pending = 0;
	advance->harq = (uint8_t)harq;
}

void advance_write(const struct advance *advance, uint32_t harq, struct mac_pdu_writer *writer)
{
	/* The smallest block has three bytes. The timing advance group is 0. */
	if (advance->on_air && advance->harq == harq)
		*mac_pdu_add_fixed(writer, LCID_DL_TIMING_ADVANCE, 1) =
			(uint8_t)(NO_CHANGE + advance->on_air);
}

void advance_resolve(struct advance *advance, uint32_t harq, struct slot now)
{
	if (!advance->on_air || advance->harq != harq)
		return;
	advance->on_air = 0;
	advance->settled = slot_add(now, APPLY_SLOTS);
}
