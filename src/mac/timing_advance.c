#include "mac/timing_advance.h"

enum {
	NO_CHANGE = 31,
	LARGEST_COMMAND = 63,
	SAMPLES = 8,
	APPLY_SLOTS = 16, /* above the delay of TS 38.213 4.2 at every numerology */
};

bool timing_advance_measure(struct timing_advance *ta, struct slot slot, uint32_t command)
{
	if (command > LARGEST_COMMAND || ta->pending || ta->on_air ||
	    slot_before(slot, ta->settled))
		return false;
	ta->sum = (int16_t)(ta->sum + (int)command - NO_CHANGE);
	if (++ta->samples < SAMPLES)
		return false;
	ta->pending = (int8_t)(ta->sum / SAMPLES); /* towards 0, so noise moves nothing */
	ta->sum = 0;
	ta->samples = 0;
	return ta->pending != 0;
}

void timing_advance_load(struct timing_advance *ta, uint32_t harq)
{
	if (!ta->pending)
		return;
	ta->on_air = ta->pending;
	ta->pending = 0;
	ta->harq = (uint8_t)harq;
}

void timing_advance_write(const struct timing_advance *ta, uint32_t harq,
			  struct mac_pdu_writer *writer)
{
	/* There is always room: the smallest TB has three bytes. The TAG is 0. */
	if (ta->on_air && ta->harq == harq)
		*mac_pdu_add_fixed(writer, LCID_DL_TIMING_ADVANCE, 1) =
			(uint8_t)(NO_CHANGE + ta->on_air);
}

void timing_advance_resolve(struct timing_advance *ta, uint32_t harq, struct slot now)
{
	if (!ta->on_air || ta->harq != harq)
		return;
	ta->on_air = 0;
	ta->settled = slot_add(now, APPLY_SLOTS);
}
