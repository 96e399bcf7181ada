#include "sched/lane.h"

static void add_hop(struct lane *lane, struct pucch_hop hop)
{
	struct lane_hop *same = lane->hops;

	if (!hop.symbols)
		return;
	while (same->symbols && same->symbols != hop.symbols)
		same++;
	if (!same->symbols)
		lane->hop_count++;
	same->symbols = hop.symbols;
	prb_set_put_run(&same->prbs, hop.prbs);
	lane->symbols |= hop.symbols;
}

void lane_init(struct lane *lane, const struct dedicated_config *dedicated, uint32_t bank,
	       uint32_t resource)
{
	const struct pucch_resource *small = &dedicated->pucch_configs[bank].set[0][resource];
	const struct pucch_resource *large = &dedicated->pucch_configs[bank].set[1][resource];

	*lane = (struct lane){0};
	if (large->format >= 2 && small->format < 2)
		lane->capacity_bits =
			(uint16_t)pucch_capacity_bits(large, dedicated->pucch_rate_x100);
	for (uint32_t i = 0; i < 4; i++)
		add_hop(lane, pucch_hop(i < 2 ? large : small, i % 2));
}

bool lane_is_free(const struct lane *lane, uint32_t symbol, const struct grid *grid,
		  const struct prb_set *blocked)
{
	for (const struct lane_hop *hop = lane->hops; hop < lane->hops + lane->hop_count; hop++)
		if (prb_set_overlaps(blocked, &hop->prbs) ||
		    !grid_is_free(grid, (uint16_t)(hop->symbols << symbol), &hop->prbs))
			return false;
	return true;
}

void lane_take(const struct lane *lane, uint32_t symbol, struct grid *grid)
{
	for (const struct lane_hop *hop = lane->hops; hop < lane->hops + lane->hop_count; hop++)
		grid_take(grid, (uint16_t)(hop->symbols << symbol), &hop->prbs);
}
