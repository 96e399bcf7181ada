#include "sched/policy/slices.h"

enum {
	MEMORY_SLOTS = 20 /* of the whole band: how much an account can save, or be ahead */
};

/* How far inside its shares a slice aims, since its account is settled in whole grants. */
static const double share_margin = 0.005;

static void credit(struct slices *slices, enum direction direction, uint32_t prbs, uint16_t symbols)
{
	const struct cell_config *config = slices->params->config;
	int64_t res = (int64_t)PRB_SUBCARRIERS * prbs * count_bits(symbols);
	int64_t limit =
		(int64_t)MEMORY_SLOTS * slices->params->rbgs.prbs * PRB_SUBCARRIERS * SLOT_SYMBOLS;

	usage_offer(slices->usage, direction, prbs * count_bits(symbols));
	slices->stats->link[direction].shared_resource_elements += (uint64_t)res;
	for (size_t i = 0; i < config->slice_count; i++) {
		const struct slice_config *slice = &config->slices[i];
		struct slice_account *account = &slices->accounts[direction][i + 1];
		double least = slice->min_share > 0 ? slice->min_share + share_margin : 0;
		double most = slice->max_share < 1 ? slice->max_share - share_margin : 2;

		if (account->allowed < 0)
			account->spent_ns = slices->clock->now_ns;
		account->owed =
			CLAMP(account->owed + (int64_t)(least * (double)res), -limit, limit);
		account->allowed = MIN(account->allowed + (int64_t)(most * (double)res), limit);
	}
}

void slices_credit(struct slices *slices, const struct dl_grid *grid)
{
	const struct cell_params *params = slices->params;

	credit(slices, DOWNLINK, params->rbgs.prbs, grid->slot.data_symbols);
	credit(slices, UPLINK, params->config->rrm->pusch_prbs.count,
	       clock_symbols(slices->clock, UPLINK) & (uint16_t)~params->pucch_symbols);
}

/* The PUCCH's symbols are not credited with their slot, but where a PUSCH turns out to have them.
 */
void slices_charge(struct slices *slices, const struct bearer *bearer,
		   const struct transmission *sent)
{
	uint32_t slice = bearer->service->slice;
	uint32_t res = (uint32_t)PRB_SUBCARRIERS * sent->run.count * count_bits(sent->symbols);
	struct slice_account *account = &slices->accounts[bearer->direction][slice];

	if (bearer->direction == UPLINK && sent->symbols & slices->params->pucch_symbols)
		credit(slices, UPLINK, sent->run.count,
		       sent->symbols & slices->params->pucch_symbols);
	usage_charge_prbs(slices->usage, sent->ue_index, bearer, res / PRB_SUBCARRIERS);
	if (slice == 0)
		return;
	account->owed -= res;
	account->allowed -= res;
	slices->stats->slices[slice - 1].resource_elements[bearer->direction] += res;
}
