#include "rrc/cell_group/coder.h"

static const char left_in_place[] = "it neither repeats nor releases something that the UE has";

void rrc_code_releases(struct per *per, bool is_present, uint64_t ids, struct id_list list)
{
	if (is_present != (ids != 0))
		per_fail(per, ids ? left_in_place : "it releases something that the UE lacks");
	if (!ids)
		return;
	rrc_fixed_index(per, count_bits(ids) - 1, list.most);
	FOR_EACH_BIT(id, ids)
		rrc_fixed_index(per, (uint32_t)id - list.low, list.high - list.low + 1);
}

bool rrc_code_setup_release(struct per *per, bool is_present, bool had, bool has)
{
	if (had && !is_present)
		per_fail(per, left_in_place);
	return is_present && per_flag(per, has);
}

uint8_t rrc_code_size(struct per *per, uint32_t size, uint32_t most, uint32_t room)
{
	if (RRC_NUMBER(per, size, 1, most) > room)
		per_fail(per, "a list is longer than we can hold");
	return per->fault ? 0 : (uint8_t)size;
}

void rrc_code_periodic(struct per *per, struct periodic *when, const uint32_t *periods,
		       uint32_t count)
{
	when->period = (uint16_t)per_enumerated(per, when->period, periods, count, count);
	if (when->period)
		RRC_NUMBER(per, when->offset, 0, when->period - 1);
	else
		per_fail(per, "a period is shorter than a slot");
}

struct per_open rrc_open_first_addition(struct per *per)
{
	if (per_additions(per, 1, 1) != 1)
		per_fail(per, "it has additions that we do not read");
	return per_open(per);
}
