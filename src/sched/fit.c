#include "sched/fit.h"

#include "sched/placement.h"
#include "sched/size.h"

/* The smallest raw size that snaps to `bits` or more. */
static uint32_t least_raw_bits(const struct size_settings *sizes, uint32_t bits)
{
	uint32_t raw = bits;

	while (service_snap(sizes, raw) < bits)
		raw += 8;
	while (raw > 8 && service_snap(sizes, raw - 8) >= bits)
		raw -= 8;
	return raw;
}

static uint32_t least_res(const struct route *route, struct mcs mcs, uint32_t raw_bits,
			  uint32_t layers)
{
	uint32_t quantum = route->table.sizes.quantum;
	uint32_t res = div_ceil(raw_bits * (uint32_t)MCS_RATE_ONE, mcs.rate * mcs.qm * layers);

	return MAX(div_ceil(res, quantum) * quantum, route->least_res);
}

static bool is_better(const struct fit *trial, const struct fit *best, const struct route *route,
		      uint32_t bytes)
{
	bool snaps = route->table.sizes.rule != SIZE_RULE_NONE;

	if (!best->cost)
		return true;
	if (snaps && (trial->bytes == bytes) != (best->bytes == bytes))
		return trial->bytes == bytes;
	return trial->cost != best->cost ? trial->cost < best->cost : trial->bytes < best->bytes;
}

void fit_try(struct fit *fit, const struct cell *cell, const struct ue *ue,
	     const struct route *route, struct extent trial, uint32_t bytes, uint32_t most)
{
	uint32_t raw_bits = least_raw_bits(&route->table.sizes, 8 * bytes);
	uint32_t per_prb = extent_res_per_prb(&trial, route);
	struct extent anywhere = trial;

	anywhere.placement =
		PLACEMENT_WIDEBAND; /* it has no place yet, so the band's SINR counts */
	for (uint32_t index = route->table.table->count; per_prb && index-- > 0;) {
		uint32_t width = div_ceil(
			least_res(route, route->table.table->entry[index], raw_bits, trial.layers),
			per_prb);
		struct fit found;

		if (width > most)
			break;
		anywhere.run.count = trial.run.count = (uint16_t)width;
		found = (struct fit){trial, width * count_bits(trial.symbols),
				     size_bytes(route, index, width * per_prb, trial.layers)};
		if (is_better(&found, fit, route, bytes) &&
		    size_for(route, &anywhere, placement_sinr_db(cell, ue, route, &anywhere), bytes)
				    .bytes == found.bytes)
			*fit = found;
	}
}
