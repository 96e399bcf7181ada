#include "sched/link_adaptation/olla.h"

static const float step_db = 0.25F, limit_db = 40;

float olla_step_db(float value_db, double bler_target, bool failed)
{
	value_db += failed ? -step_db : step_db * (float)(bler_target / (1 - bler_target));
	return CLAMP(value_db, -limit_db, limit_db);
}

void olla_update(struct olla *olla, const struct allocation *allocation, double bler_target,
		 bool failed)
{
	float *offset_db = &olla->offset_db[olla_loop_of(allocation)];

	*offset_db = olla_step_db(*offset_db, bler_target, failed);
}

void olla_reset(struct olla *olla)
{
	olla->offset_db[0] = 0;
}
