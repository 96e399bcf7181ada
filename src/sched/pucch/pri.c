#include "sched/pucch/pri.h"

static void add_hop(struct pri_resources *resources, struct pucch_hop hop)
{
	struct pri_hop *same = resources->hops;

	if (!hop.symbols)
		return;
	while (same->symbols && same->symbols != hop.symbols)
		same++;
	if (!same->symbols)
		resources->hop_count++;
	same->symbols = hop.symbols;
	prb_set_put_run(&same->prbs, hop.prbs);
	resources->symbols |= hop.symbols;
}

void pri_init(struct pri_resources *resources, const struct dedicated_config *dedicated,
	      uint32_t pucch_config, uint32_t pri)
{
	const struct pucch_resource *small = &dedicated->pucch_configs[pucch_config].set[0][pri];
	const struct pucch_resource *large = &dedicated->pucch_configs[pucch_config].set[1][pri];

	*resources = (struct pri_resources){0};
	if (large->format >= 2 && small->format < 2)
		resources->capacity_bits =
			(uint16_t)pucch_capacity_bits(large, dedicated->pucch_rate_x100);
	for (uint32_t i = 0; i < 4; i++)
		add_hop(resources, pucch_hop(i < 2 ? large : small, i % 2));
}

bool pri_reserve(const struct pri_resources *resources, struct ul_grid *grid,
		 const struct ul_slot *slot, uint32_t symbol)
{
	const struct pri_hop *end = resources->hops + resources->hop_count;

	for (const struct pri_hop *hop = resources->hops; hop < end; hop++)
		if (prb_set_overlaps(&grid->barred, &hop->prbs) ||
		    !grid_is_free(&slot->prbs, (uint16_t)(hop->symbols << symbol), &hop->prbs))
			return false;
	for (const struct pri_hop *hop = resources->hops; hop < end; hop++)
		ul_grid_reserve(grid, slot->slot, (uint16_t)(hop->symbols << symbol), &hop->prbs);
	return true;
}
