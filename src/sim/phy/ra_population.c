#include "sim/phy/ra_population.h"

#include <stdlib.h>

#define STORM_STREAM \
	(UINT64_C(3) \
	 << 48) /* a random stream apart from those of the MAC, the UEs and the faults */

enum {
	FIRST_IDENTITY = UINT16_MAX + 1,
	FIRST_CAPACITY = 16,
};

struct ra_population ra_population_open(struct sim_context *context,
					const struct rrc_table *rrc_table,
					struct population *population, uint64_t seed)
{
	return (struct ra_population){context, rrc_table, population, seed,
				      .storm = rng_seed(seed, STORM_STREAM)};
}

static void destroy_ue(struct ra_ue *ra_ue)
{
	ue_rrc_destroy(ue_rrc_of(ra_ue));
	ra_ue_destroy(ra_ue);
}

void ra_population_close(struct ra_population *ra_population)
{
	for (size_t i = 0; i < ra_population->count; i++)
		destroy_ue(ra_population->ues[i]);
	free((void *)ra_population->ues);
}

static bool make_room(struct ra_population *ra_population)
{
	size_t capacity = MAX(2 * ra_population->capacity, (size_t)FIRST_CAPACITY);
	struct ra_ue **ues;

	if (ra_population->count < ra_population->capacity)
		return true;
	ues = (struct ra_ue **)reallocarray((void *)ra_population->ues, capacity,
					    sizeof(struct ra_ue *));
	if (!ues)
		return false;
	ra_population->ues = ues;
	ra_population->capacity = capacity;
	return true;
}

static bool switch_on(struct ra_population *ra_population, uint32_t class_index, uint32_t rank)
{
	struct ra_ue_settings settings = {
		.context = ra_population->context,
		.class = population_class(ra_population->population, class_index),
		.counters = &ra_population->counters,
		.position = {FIRST_IDENTITY + ra_population->serial,
			     population_place(
				     &ra_population->context->config->cell.ue_classes[class_index],
				     rank)},
		.seed = ra_population->seed,
		.ue_class = class_index,
		.paging_id = ra_population->serial,
	};
	struct ra_ue *ra_ue = make_room(ra_population) ? ra_ue_create(&settings) : NULL;

	if (!ra_ue)
		return false;
	if (ra_population->rrc_host && !ue_rrc_create(ra_ue, ra_population->rrc_host)) {
		destroy_ue(ra_ue);
		return false;
	}
	ra_population->ues[ra_population->count++] = ra_ue;
	ra_population->serial++;
	return true;
}

static void switch_off(struct ra_population *ra_population, struct ra_ue *ra_ue, int64_t now_ns)
{
	if (ra_population->rrc_host)
		ue_rrc_leave(ue_rrc_of(ra_ue));
	else if (ra_ue->state == RA_UE_CONNECTED)
		population_remove(ra_population->population,
				  rrc_table_find(ra_population->rrc_table, ra_ue->rnti), now_ns);
	destroy_ue(ra_ue);
}

bool ra_population_resize(struct ra_population *ra_population, uint32_t class_index, uint32_t count,
			  int64_t now_ns)
{
	uint32_t present = 0;
	size_t kept = 0;

	for (size_t i = 0; i < ra_population->count; i++) {
		if (ra_population->ues[i]->settings.ue_class == class_index && ++present > count)
			switch_off(ra_population, ra_population->ues[i], now_ns);
		else
			ra_population->ues[kept++] = ra_population->ues[i];
	}
	ra_population->count = kept;
	for (; present < count; present++)
		if (!switch_on(ra_population, class_index, present))
			return false;
	return true;
}

struct ra_ue *ra_population_find(const struct ra_population *ra_population, enum ra_ue_state state,
				 uint16_t rnti)
{
	for (size_t i = 0; i < ra_population->count; i++)
		if (ra_population->ues[i]->state == state && ra_population->ues[i]->rnti == rnti)
			return ra_population->ues[i];
	return NULL;
}

void ra_population_retune(const struct ra_population *ra_population, uint32_t class_index,
			  int64_t symbol)
{
	for (size_t i = 0; i < ra_population->count; i++)
		if (ra_population->ues[i]->settings.ue_class == class_index)
			ra_ue_retune(ra_population->ues[i], symbol);
}

void ra_population_receive_pdcch(const struct ra_population *ra_population, struct slot slot,
				 const struct air_dci *dci)
{
	for (size_t i = 0; i < ra_population->count; i++)
		ra_ue_receive_pdcch(ra_population->ues[i], slot, dci);
}

void ra_population_receive_pdsch(const struct ra_population *ra_population,
				 const struct air_slot *air, const struct air_pdsch *pdsch)
{
	for (size_t i = 0; i < ra_population->count; i++)
		ra_ue_receive_pdsch(ra_population->ues[i], air, pdsch);
}
