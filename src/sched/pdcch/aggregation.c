#include "sched/pdcch/aggregation.h"

#include "sched/link_adaptation/state.h"

enum {
	INTERLEAVED_DIVERSITY = 3 /* the places in the band over which even one CCE is spread */
};

static float diversity(const struct bearer *bearer, const struct coreset *coreset,
		       uint32_t level_log2)
{
	uint32_t prbs = ((uint32_t)PDCCH_CCE_REGS << level_log2) / coreset->symbols;

	return (float)MAX(prbs / bearer->dedicated->rbgs.size,
			  coreset->interleaved ? INTERLEAVED_DIVERSITY : 1U);
}

static bool is_enough(const struct dl_channel *channel, const struct bearer *bearer,
		      const struct coreset *coreset, uint32_t level_log2)
{
	float spare_db =
		dl_channel_wideband_db(channel, 1, channel->is_fast) - bearer->level_db[level_log2];
	float variance;

	/* No fading margin before the first CQI: the initial SINR is already a low estimate. */
	if (!dl_channel_has_reports(channel) &&
	    bearer->level_db[level_log2] <= MIN(channel->wideband_db, INITIAL_SINR_DB))
		return true;

	/* No level 1 for a strict target: it cannot bridge the fades of single PRBs, which CQI
	 * hides. */
	if (bearer->reliable && level_log2 == 0)
		return false;

	/* A strong channel has room for the deepest margin. */
	if (bearer->pdcch_margin.db[SINR_MARGIN_STEPS - 1] <= spare_db)
		return true;
	variance = dl_channel_variance(channel, diversity(bearer, coreset, level_log2));
	return sinr_margin_db(&bearer->pdcch_margin, variance) <= spare_db;
}

uint32_t aggregation_level_log2(const struct ue *ue, const struct bearer *bearer,
				const struct search_space *space)
{
	uint32_t level_log2 = 0;

	for (uint32_t i = 0; i < PDCCH_LEVELS; i++) {
		if (!space->candidates[i])
			continue;
		level_log2 = i;
		if (is_enough(&ue->link->dl, bearer, &bearer->dedicated->coresets[space->coreset],
			      i))
			break;
	}
	return level_log2;
}
