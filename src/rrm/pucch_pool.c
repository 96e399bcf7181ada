#include "rrm/pucch_pool.h"

/* The periodicities that TS 38.331 allows, in slots. CSI has those from 4 to 320. */
static const uint16_t periods[] = {1, 2, 4, 5, 8, 10, 16, 20, 40, 80, 160, 320, 640};

bool pool_is_sr_period(uint32_t slots, uint32_t mu)
{
	return slots <= (uint32_t)POOL_LONGEST_SR_MS << mu && !(slots == 5 && mu > 0) &&
	       !(slots == 10 && mu > 1);
}

uint32_t pool_nearest_sr_period(const struct carrier *carrier, uint32_t slots)
{
	uint32_t nearest = 0;

	for (size_t i = 0; i < COUNT_OF(periods) && nearest < slots; i++)
		if (pool_is_sr_period(periods[i], carrier->mu) &&
		    periods[i] % carrier->tdd.slots == 0)
			nearest = periods[i];
	return nearest;
}

uint32_t pool_period_at_most(uint32_t slots)
{
	size_t i = COUNT_OF(periods) - 1;

	while (periods[i] > slots)
		i--;
	return periods[i];
}

static void find_occasions(struct pucch_pool *pool, const struct carrier *carrier)
{
	uint16_t symbols = symbol_run(pool->start_symbol, (uint32_t)pool->symbols * pool->per_slot);

	pool->pattern_occasions = 0;
	for (uint8_t slot = 0; slot < carrier->tdd.slots; slot++)
		if (rrm_has_symbols(carrier, slot, UPLINK, symbols))
			pool->occasion[pool->pattern_occasions++] = slot;
}

uint32_t pool_occasions(const struct pucch_pool *pool, const struct carrier *carrier,
			uint32_t period)
{
	return period == 1 ? pool->pattern_occasions > 0
			   : period / carrier->tdd.slots * pool->pattern_occasions;
}

bool pool_size(struct pucch_pool *pool, const struct carrier *carrier, struct pool_request request)
{
	uint32_t resources = UINT32_MAX, period = 0;

	find_occasions(pool, carrier);
	for (size_t i = 0; i < COUNT_OF(periods) && resources > request.preferred_resources; i++) {
		uint32_t occasions = pool_occasions(pool, carrier, periods[i]);

		if (!occasions || periods[i] < request.shortest_slots ||
		    periods[i] > request.longest_slots || periods[i] % carrier->tdd.slots ||
		    (request.for_sr && !pool_is_sr_period(periods[i], carrier->mu)))
			continue;
		period = periods[i];
		resources = div_ceil(request.ues, occasions);
	}
	if (resources > request.most_resources)
		return false;
	pool->period_slots = (uint16_t)period;
	pool->resources = (uint16_t)resources;
	return true;
}

bool pool_fix_period(struct rrm_builder *builder, struct pool_request *request, int32_t period,
		     const char *key)
{
	uint32_t pattern = builder->rrm->carrier.tdd.slots;

	if (period == CONFIG_AUTO)
		return true;
	request->shortest_slots = request->longest_slots = (uint32_t)period;
	return request->longest_slots % pattern == 0 ||
	       rrm_refuse(builder, key,
			  "every %d slots misses the uplink slots; use a multiple of the "
			  "pattern's %u, or auto",
			  period, pattern);
}

uint32_t pool_assign(const struct pucch_pool *pool, const struct carrier *carrier, uint32_t index,
		     struct periodic *when)
{
	uint32_t occasions = MAX(pool_occasions(pool, carrier, pool->period_slots), 1U);
	uint32_t occasion = index % occasions;

	when->period = pool->period_slots;
	when->offset = (uint16_t)(occasion / pool->pattern_occasions * carrier->tdd.slots +
				  pool->occasion[occasion % pool->pattern_occasions]);
	when->offset %= when->period;
	return pool->first_resource + index / occasions;
}
