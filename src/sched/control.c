#include "sched/control.h"

enum {
	INTERLEAVED_PIECES = 3 /* the places in the band over which even one CCE is spread */
};

static float control_sinr_db(const struct ue *ue, const struct route *route)
{
	const struct downlink_sight *sight = &ue->downlink;
	float sinr_db = sight_band_db(sight, 1, sight->fast);

	/* Unlike data, a DCI has no outer loop to take up the first deviation. */
	return sinr_db - (route->control_sigmas + 1) * sight_doubt_db(sight, INTERLEAVED_PIECES);
}

/* The log2 of the lowest level that is enough, or of the highest that the UE has. */
static uint32_t lowest_level(const struct ue *ue, const struct route *route)
{
	float sinr_db = control_sinr_db(ue, route);
	uint32_t level = 0;

	for (uint32_t i = 0; i < PDCCH_LEVELS; i++) {
		if (!route->signal.space->candidates[i])
			continue;
		level = i;
		if (route->level_db[i] <= sinr_db)
			break;
	}
	return level;
}

static uint64_t cce_mask(uint32_t cce, uint32_t level)
{
	return (uint64_t)bit_run(0, level) << (cce % 64); /* aligned, so within one word */
}

bool control_find(const struct cell *cell, const struct ue *ue, const struct route *route,
		  struct control *control)
{
	const struct search_space *space = route->signal.space;
	const struct coreset *coreset = &ue_radio(ue)->coresets[space->coreset];
	uint32_t lowest = lowest_level(ue, route), cces = coreset_cces(coreset);
	uint32_t hash = space->common ? 0
				      : pdcch_hash(ue->seat.rnti, coreset->id,
						   slot_in_frame(cell->now, cell->carrier->mu));

	/* The next level has other candidates; beyond it, a DCI would crowd out too many. */
	for (uint32_t i = lowest; i <= lowest + 1 && i < PDCCH_LEVELS; i++) {
		for (uint32_t candidate = 0; candidate < space->candidates[i]; candidate++) {
			uint32_t cce = pdcch_first_cce(hash, cces, 1U << i, candidate,
						       space->candidates[i]);

			if (cell->cces[coreset->id][cce / 64] & cce_mask(cce, 1U << i))
				continue;
			*control = (struct control){
				.space = space,
				.coreset = coreset,
				.start_symbol = (uint8_t)lowest_bit(space->start_symbols),
				.cce = (uint8_t)cce,
				.level = (uint8_t)(1U << i),
				.format = route->format,
			};
			return true;
		}
	}
	return false;
}

void control_take(struct cell *cell, const struct control *control)
{
	cell->cces[control->coreset->id][control->cce / 64] |=
		cce_mask(control->cce, control->level);
	cell->used_cces += control->level;
}
