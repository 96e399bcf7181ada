#include "sched/link_adaptation/small_tb.h"

#include "sched/link_adaptation/estimate.h"
#include "sched/link_adaptation/tb_size.h"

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

static uint32_t least_res(const struct bearer *bearer, uint32_t mcs_index, uint32_t raw_bits,
			  uint32_t layers)
{
	struct mcs mcs = bearer->table.table->entry[mcs_index];
	uint32_t quantum = bearer->table.sizes.quantum;
	uint32_t res = div_ceil(raw_bits * (uint32_t)MCS_RATE_ONE, mcs.rate * mcs.qm * layers);

	return MAX(div_ceil(res, quantum) * quantum, bearer->least_res);
}

static bool is_better(const struct small_tb *trial, const struct small_tb *best,
		      const struct bearer *bearer, uint32_t bytes)
{
	bool snaps = bearer->table.sizes.rule != SIZE_RULE_NONE;

	if (!best->cost)
		return true;
	if (snaps && (trial->bytes == bytes) != (best->bytes == bytes))
		return trial->bytes == bytes;
	return trial->cost != best->cost ? trial->cost < best->cost : trial->bytes < best->bytes;
}

/* The allocation has no PRBs yet, so the wideband SINR counts. */
static bool suits_channel(const struct small_tb *trial, const struct ue *ue,
			  const struct bearer *bearer, uint32_t bytes)
{
	struct allocation anywhere = trial->allocation;
	float sinr_db;

	anywhere.placement = PLACEMENT_WIDEBAND;
	sinr_db = estimate_sinr_db(ue, bearer, &anywhere);
	return tb_size_for(bearer, &anywhere, sinr_db, bytes).bytes == trial->bytes;
}

void small_tb_try(struct small_tb *best, const struct ue *ue, const struct bearer *bearer,
		  struct allocation trial, uint32_t bytes, uint32_t most_prbs)
{
	uint32_t raw_bits = least_raw_bits(&bearer->table.sizes, 8 * bytes);
	uint32_t per_prb = allocation_res_per_prb(&trial, bearer);

	for (uint32_t mcs_index = bearer->table.table->count; per_prb && mcs_index-- > 0;) {
		uint32_t width =
			div_ceil(least_res(bearer, mcs_index, raw_bits, trial.layers), per_prb);
		struct small_tb found;

		if (width > most_prbs)
			break;
		trial.run.count = (uint16_t)width;
		found = (struct small_tb){
			trial, width * count_bits(trial.symbols),
			bearer_tb_bytes(bearer, mcs_index, width * per_prb, trial.layers)};
		if (is_better(&found, best, bearer, bytes) &&
		    suits_channel(&found, ue, bearer, bytes))
			*best = found;
	}
}
