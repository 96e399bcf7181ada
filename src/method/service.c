#include "method/service.h"

#include <math.h>

#define SET(number) (1 << ((number)-1))

enum {
	ALL_SETS = 0xff,
	VOICE_SETS = SET(3) | SET(4) | SET(7) | SET(8), /* with the EVS frames */
	WIDE_SETS = SET(5) | SET(6),
	SHORT_SETS = SET(2) | SET(4) | SET(6) | SET(8),
};

/* Each size, with the sets that have it. */
/* clang-format off */
static const struct {
	uint16_t bits;
	uint8_t sets;
} sizes[] = {
	{8, ALL_SETS}, {16, ALL_SETS}, {24, ALL_SETS},
	{32, ALL_SETS}, {40, ALL_SETS}, {48, SHORT_SETS},
	{56, ALL_SETS}, {64, SHORT_SETS}, {72, ALL_SETS},
	{88, WIDE_SETS | SET(7) | SET(8)}, {104, ALL_SETS}, {120, ALL_SETS},
	{128, VOICE_SETS}, {136, WIDE_SETS | SET(7)}, {144, ALL_SETS},
	{152, ALL_SETS}, {176, ALL_SETS}, {208, ALL_SETS},
	{216, VOICE_SETS}, {224, ALL_SETS}, {232, VOICE_SETS},
	{256, ALL_SETS}, {264, VOICE_SETS}, {280, WIDE_SETS | SET(7) | SET(8)},
	{288, WIDE_SETS}, {296, ALL_SETS}, {328, ALL_SETS},
	{336, VOICE_SETS | WIDE_SETS}, {344, ALL_SETS}, {376, WIDE_SETS},
	{392, ALL_SETS}, {408, WIDE_SETS}, {416, VOICE_SETS},
	{424, VOICE_SETS | WIDE_SETS}, {440, ALL_SETS}, {456, WIDE_SETS | SET(7)},
	{472, WIDE_SETS}, {488, ALL_SETS}, {504, WIDE_SETS},
	{512, VOICE_SETS}, {520, WIDE_SETS}, {528, VOICE_SETS},
	{536, ALL_SETS}, {560, VOICE_SETS}, {632, VOICE_SETS},
};
/* clang-format on */

uint32_t service_raw_bits(struct mcs mcs, uint32_t res, uint32_t layers, uint32_t quantum)
{
	uint64_t scaled = (uint64_t)(res - res % quantum) * layers * mcs.qm * mcs.rate;

	return (uint32_t)(scaled / MCS_RATE_ONE / 8 * 8);
}

/* The set's sizes on either side of `bits`, or at it; 0 where there is none. */
struct neighbours {
	uint32_t below, above;
};

static struct neighbours neighbours_of(uint32_t set, uint32_t bits)
{
	struct neighbours found = {0};

	for (size_t i = 0; i < COUNT_OF(sizes) && !found.above; i++) {
		if (!(sizes[i].sets & SET(set)))
			continue;
		if (sizes[i].bits <= bits)
			found.below = sizes[i].bits;
		if (sizes[i].bits >= bits)
			found.above = sizes[i].bits;
	}
	return found;
}

uint32_t service_set_top(uint32_t set)
{
	return neighbours_of(set, UINT32_MAX).below;
}

static uint32_t nearest(struct neighbours near, uint32_t bits, bool tie_goes_up)
{
	if (!near.above || bits - near.below + tie_goes_up <= near.above - bits)
		return near.below;
	return near.above;
}

uint32_t service_snap(const struct size_settings *settings, uint32_t raw_bits)
{
	enum size_rule rule = settings->rule;
	struct neighbours near;
	uint32_t size, distance;

	if (rule == SIZE_RULE_NONE || raw_bits == 0 ||
	    (service_rule_has_threshold(rule) && raw_bits > settings->limit))
		return raw_bits;
	near = neighbours_of(settings->set, raw_bits);
	if (rule == SIZE_RULE_DOWN || rule == SIZE_RULE_UP)
		return rule == SIZE_RULE_DOWN ? near.below : near.above;
	size = nearest(near, raw_bits, rule == SIZE_RULE_NEAREST_HIGH);
	distance = MAX(size, raw_bits) - MIN(size, raw_bits);
	if (rule == SIZE_RULE_WITHIN_BITS && distance > settings->limit)
		return raw_bits;
	if (rule == SIZE_RULE_WITHIN_SHARE &&
	    1000L * distance > lround(1000 * settings->limit) * size)
		return raw_bits;
	return size;
}

uint32_t service_tbs_bits(const struct service_table *service, uint32_t mcs, uint32_t res,
			  uint32_t layers)
{
	return service_snap(&service->sizes, service_raw_bits(service->table->entry[mcs], res,
							      layers, service->sizes.quantum));
}
