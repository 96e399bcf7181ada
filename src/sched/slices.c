#include "sched/slices.h"

enum {
	MEMORY_SLOTS = 20 /* of the whole band: how much an account can save, or be ahead */
};

/* An account is settled in whole grants, so it aims a little inside its bounds. */
static const double caution = 0.005;

static void credit(struct cell *cell, enum direction direction, int64_t res)
{
	int64_t limit =
		(int64_t)MEMORY_SLOTS * cell->carrier->prbs * PRB_SUBCARRIERS * SLOT_SYMBOLS;

	cell->stats->link[direction].shared_resource_elements += (uint64_t)res;
	for (size_t i = 0; i < cell->config->slice_count; i++) {
		const struct slice_config *slice = &cell->config->slices[i];
		struct slice_account *account = &cell->slices[direction][i + 1];
		double least = slice->min_share > 0 ? slice->min_share + caution : 0;
		double most = slice->max_share < 1 ? slice->max_share - caution : 2;

		if (account->allowed < 0)
			account->spent_ns = cell->now_ns;
		account->owed =
			CLAMP(account->owed + (int64_t)(least * (double)res), -limit, limit);
		account->allowed = MIN(account->allowed + (int64_t)(most * (double)res), limit);
	}
}

void slices_open(struct cell *cell)
{
	uint32_t ul_symbols = count_bits(carrier_symbols(cell->carrier, cell->now, UPLINK) &
					 ~(uint32_t)cell->pucch_symbols);

	credit(cell, DOWNLINK,
	       (int64_t)PRB_SUBCARRIERS * cell->carrier->prbs *
		       count_bits(cell->downlink.data_symbols));
	credit(cell, UPLINK,
	       (int64_t)PRB_SUBCARRIERS * cell->config->rrm->pusch_prbs.count * ul_symbols);
}

void slices_charge(struct cell *cell, const struct route *route, const struct transmission *sent)
{
	uint32_t slice = route->service->slice;
	/* The PUCCH's symbols are no part of the whole, so a PUSCH that has them is not charged for
	 * them. */
	uint16_t symbols =
		sent->symbols & (uint16_t) ~(route->direction == UPLINK ? cell->pucch_symbols : 0);
	uint32_t res = (uint32_t)PRB_SUBCARRIERS * sent->run.count * count_bits(symbols);
	struct slice_account *account = &cell->slices[route->direction][slice];

	if (slice == 0)
		return;
	account->owed -= res;
	account->allowed -= res;
	cell->stats->slices[slice - 1].resource_elements[route->direction] += res;
}
