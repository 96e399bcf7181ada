#include "sim/lobby.h"

#include <stdlib.h>

#define STORM_STREAM (UINT64_C(3) << 48) /* apart from those of the MAC, the UEs and the faults */

enum {
	FIRST_IDENTITY = UINT16_MAX + 1,
	FIRST_CAPACITY = 16,
};

struct lobby lobby_open(struct truth *truth, const struct roster *roster, struct crowd *crowd,
			uint64_t seed)
{
	return (struct lobby){truth, roster, crowd, seed, .storm = rng_seed(seed, STORM_STREAM)};
}

void lobby_close(struct lobby *lobby)
{
	for (size_t i = 0; i < lobby->count; i++)
		caller_destroy(lobby->callers[i]);
	free((void *)lobby->callers);
}

static bool make_room(struct lobby *lobby)
{
	size_t capacity = MAX(2 * lobby->capacity, (size_t)FIRST_CAPACITY);
	struct caller **callers;

	if (lobby->count < lobby->capacity)
		return true;
	callers = (struct caller **)reallocarray((void *)lobby->callers, capacity,
						 sizeof(struct caller *));
	if (!callers)
		return false;
	lobby->callers = callers;
	lobby->capacity = capacity;
	return true;
}

static bool switch_on(struct lobby *lobby, uint32_t group, uint32_t rank)
{
	struct caller_settings settings = {
		.truth = lobby->truth,
		.class = crowd_class(lobby->crowd, group),
		.tally = &lobby->tally,
		.site = {FIRST_IDENTITY + lobby->serial,
			 crowd_place(&lobby->truth->config->cell.ue_classes[group], rank)},
		.seed = lobby->seed,
		.group = group,
		.paging_id = lobby->serial,
	};
	struct caller *caller = make_room(lobby) ? caller_create(&settings) : NULL;

	if (!caller)
		return false;
	lobby->callers[lobby->count++] = caller;
	lobby->serial++;
	return true;
}

static void switch_off(struct lobby *lobby, struct caller *caller, int64_t now_ns)
{
	if (caller->state == CALLER_CONNECTED)
		crowd_remove(lobby->crowd, roster_find(lobby->roster, caller->rnti), now_ns);
	caller_destroy(caller);
}

bool lobby_resize(struct lobby *lobby, uint32_t group, uint32_t count, int64_t now_ns)
{
	uint32_t present = 0;
	size_t kept = 0;

	for (size_t i = 0; i < lobby->count; i++) {
		if (lobby->callers[i]->settings.group == group && ++present > count)
			switch_off(lobby, lobby->callers[i], now_ns);
		else
			lobby->callers[kept++] = lobby->callers[i];
	}
	lobby->count = kept;
	for (; present < count; present++)
		if (!switch_on(lobby, group, present))
			return false;
	return true;
}

struct caller *lobby_find(const struct lobby *lobby, enum caller_state state, uint16_t rnti)
{
	for (size_t i = 0; i < lobby->count; i++)
		if (lobby->callers[i]->state == state && lobby->callers[i]->rnti == rnti)
			return lobby->callers[i];
	return NULL;
}

void lobby_retune(const struct lobby *lobby, uint32_t group, int64_t symbol)
{
	for (size_t i = 0; i < lobby->count; i++)
		if (lobby->callers[i]->settings.group == group)
			caller_retune(lobby->callers[i], symbol);
}

void lobby_hear_pdcch(const struct lobby *lobby, struct slot slot, const struct air_dci *dci)
{
	if (!air_is_common_candidate(dci, &lobby->truth->config->cell.rrm->carrier.common))
		return;
	for (size_t i = 0; i < lobby->count; i++)
		caller_hear_pdcch(lobby->callers[i], slot, dci);
}

void lobby_hear_pdsch(const struct lobby *lobby, const struct air_slot *air,
		      const struct air_pdsch *pdsch)
{
	for (size_t i = 0; i < lobby->count; i++)
		caller_hear_pdsch(lobby->callers[i], air, pdsch);
}
