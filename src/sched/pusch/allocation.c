#include "sched/pusch/allocation.h"

#include "sched/grid/run.h"
#include "sched/link_adaptation/estimate.h"
#include "sched/link_adaptation/small_tb.h"

enum {
	LAYERED_BYTES = 1000 /* less than this goes on one layer, which is the most robust */
};

/* The gain that another layer must promise, since it leaves each less diversity than its SINR
 * shows. */
static const float layer_gain = 1.05F;

/* One PUSCH in the making. */
struct request {
	const struct pusch_site *site;
	struct prb_set free;
	struct pusch_allocation *pusch;
};

/* The shortest run of free PRBs that has `width`, or else the longest. */
static struct prb_run tightest_run(const struct prb_set *free, uint32_t width)
{
	struct prb_run best = {0};

	FOR_EACH_RUN(run, free)
		if (best.count < width ? run.count > best.count
				       : run.count >= width && run.count < best.count)
			best = run;
	return best;
}

/* A PUSCH is contiguous, so one at an end of the tightest run leaves most to the next. */
static struct prb_run edge_fit(const struct request *request, uint32_t width,
			       const float *efficiency)
{
	const struct rbg_layout *rbgs = &request->site->grid->params->rbgs;
	struct prb_run run = tightest_run(&request->free, width), low, high;

	if (run.count <= width)
		return run;
	low = (struct prb_run){run.first, (uint16_t)width};
	high = (struct prb_run){(uint16_t)(prb_run_end(run) - width), (uint16_t)width};
	return efficiency && run_mean_efficiency(high, rbgs, efficiency) >
				       run_mean_efficiency(low, rbgs, efficiency)
		       ? high
		       : low;
}

static void pick_prbs(const struct request *request, uint32_t width)
{
	const struct pusch_site *site = request->site;
	struct allocation *first = &request->pusch->codewords[0];
	const float *efficiency = estimate_srs_efficiencies(site->ue, first);

	if (first->fdra == FDRA_DCH)
		dch_pool_pick(&site->slot->dchs, site->bearer, &request->free, width, first);
	else if (efficiency && site->may_split_band)
		first->run =
			run_best_fit(&request->free, width, &site->grid->params->rbgs, efficiency);
	else
		first->run = edge_fit(request, width, efficiency);
	request->pusch->codewords[1].run = first->run;
}

/* A PUCCH that is not sent leaves its PRBs to the PUSCH that replaces it. */
static struct prb_set free_prbs(const struct pusch_site *site, uint16_t symbols)
{
	const struct pri_resources *unsent = site->unsent;
	struct prb_set free = ul_grid_free_prbs(
		site->grid, site->slot, unsent ? symbols & (uint16_t)~unsent->symbols : symbols);

	for (size_t i = 0; unsent && i < unsent->hop_count; i++) {
		struct prb_set usable = ul_grid_free_prbs(site->grid, site->slot,
							  symbols & unsent->hops[i].symbols);
		struct prb_set taken = free;

		prb_set_add(&usable, &unsent->hops[i].prbs);
		prb_set_remove(&taken, &usable);
		prb_set_remove(&free, &taken);
	}
	return free;
}

uint32_t pusch_site_widest_prbs(const struct pusch_site *site)
{
	struct prb_set free =
		free_prbs(site, tdra_symbols(bearer_tdra(site->bearer, site->tdra_index)));

	return tightest_run(&free, PRB_MAX).count;
}

/* Others' Dchs are spread over the band, and may leave more Dchs than PRBs in a row. */
static void join_dchs_if_wider(const struct request *request)
{
	const struct pusch_site *site = request->site;
	struct allocation *first = &request->pusch->codewords[0], dch = *first;

	dch.fdra = FDRA_DCH;
	dch.placement = PLACEMENT_DCH;
	dch_pool_pick(&site->slot->dchs, site->bearer, &request->free, PRB_MAX, &dch);
	if (dch.run.count > tightest_run(&request->free, PRB_MAX).count)
		*first = dch;
}

/* Dchs split the band, so under `auto` a small TB does without them where others want the rest. */
static bool keeps_to_a_run(const struct pusch_site *site, uint32_t bytes)
{
	return bytes < LAYERED_BYTES && !site->may_split_band && !site->bearer->reliable &&
	       site->ue->ue_class->cell->scheduler.frequency == FREQUENCY_AUTO;
}

/* A Dch is only for one layer, in a whole slot that has a set to spare. */
static struct request start(const struct pusch_site *site, uint32_t bytes, const uint8_t layers[2],
			    struct pusch_allocation *pusch)
{
	struct allocation *first = &pusch->codewords[0];
	struct request request = {site, .pusch = pusch};

	*first = estimate_start_allocation(site->ue, site->bearer);
	allocation_set_tdra(first, site->bearer, site->tdra_index);
	request.free = free_prbs(site, first->symbols);
	if (site->bearer->dch && site->bearer->tier != TIER_MINI && layers[0] + layers[1] == 1) {
		if (first->fdra == FDRA_DCH && !keeps_to_a_run(site, bytes))
			pick_prbs(&request, 1);
		else if (site->slot->dchs.opened)
			join_dchs_if_wider(&request);
	}
	if (first->fdra == FDRA_DCH && !first->run.count) {
		first->fdra = FDRA_RUN;
		first->placement = PLACEMENT_WIDEBAND;
	}
	pusch->count = layers[1] ? 2 : 1;
	pusch->codewords[1] = *first;
	for (uint8_t i = 0; i < 2; i++) {
		pusch->codewords[i].codeword = i;
		pusch->codewords[i].layers = layers[i];
		pusch->codewords[i].other_layers = layers[1 - i];
	}
	return request;
}

/* The layers of each codeword that carry most. The first, stronger one gets an odd layer. */
static void choose_layers(const struct ue *ue, const struct bearer *bearer, uint8_t layers[2])
{
	const struct mcs_table *table = bearer->table.table;
	bool has_two = bearer->pxsch->extended.second_codeword;
	uint8_t most =
		has_two && count_bits(harq_free_processes(ue, UPLINK)) < 2 ? 1 : bearer->max_layers;
	float top = (float)mcs_efficiency(table->entry[table->count - 1]), best = 0;

	for (uint8_t all = 1; all <= most; all++) {
		const uint8_t trial[2] = {has_two ? all - all / 2 : all, has_two ? all / 2 : 0};
		float bits = 0;

		for (uint32_t i = 0; i < 2; i++)
			bits += (float)trial[i] *
				MIN(sinr_efficiency(ul_channel_codeword_db(&ue->link->ul, i, all)),
				    top);
		if (bits > best * layer_gain) {
			layers[0] = trial[0];
			layers[1] = trial[1];
			best = bits;
		}
	}
}

/* What its codewords carry together; 0 unless each has a TB of some use. */
static uint32_t carried_bytes(const struct request *request)
{
	const struct bearer *bearer = request->site->bearer;
	uint32_t all = 0;

	for (size_t i = 0; i < request->pusch->count; i++) {
		const struct allocation *codeword = &request->pusch->codewords[i];
		uint32_t bytes = 0;

		if (allocation_is_useful(codeword, bearer))
			bytes = tb_size_for(bearer, codeword,
					    estimate_sinr_db(request->site->ue, bearer, codeword),
					    UINT32_MAX)
					.bytes;
		if (!bytes)
			return 0;
		all += bytes;
	}
	return all;
}

/* The fewest PRBs that hold `bytes`, of the `most_prbs` that do. */
static uint32_t narrowest(const struct request *request, uint32_t bytes, uint32_t most_prbs)
{
	const struct pusch_site *site = request->site;
	const struct allocation *first = &request->pusch->codewords[0];
	struct small_tb small = {0};

	if (small_tb_applies(site->bearer, bytes) && request->pusch->count == 1 &&
	    !estimate_srs_efficiencies(site->ue, first))
		small_tb_try(&small, site->ue, site->bearer, *first, bytes, most_prbs);
	if (small.cost)
		return small.allocation.run.count;
	for (uint32_t low = 1; low < most_prbs;) {
		uint32_t middle = (low + most_prbs) / 2;

		pick_prbs(request, middle);
		if (carried_bytes(request) < bytes)
			low = middle + 1;
		else
			most_prbs = middle;
	}
	return most_prbs;
}

bool pusch_allocate_new(const struct pusch_site *site, uint32_t bytes, uint16_t uci_bits,
			struct pusch_allocation *pusch)
{
	uint8_t layers[2] = {1, 0};
	struct request request;
	uint32_t most_bytes;

	if (bytes >= LAYERED_BYTES && site->bearer->max_layers > 1)
		choose_layers(site->ue, site->bearer, layers);
	request = start(site, bytes, layers, pusch);
	pusch->codewords[0].uci_bits = pusch->codewords[1].uci_bits = uci_bits;
	pick_prbs(&request, PRB_MAX);
	most_bytes = carried_bytes(&request);
	if (most_bytes > bytes)
		pick_prbs(&request, narrowest(&request, bytes, pusch->codewords[0].run.count));
	return most_bytes > 0;
}

/* Two failed codewords whose TBS the UE knows get one layer each: more power, and more diversity.
 */
static void choose_retx_layers(const struct harq_tb *first, const struct harq_tb *second,
			       uint8_t layers[2])
{
	layers[0] = first->process->first.layers;
	layers[1] = second ? second->process->first.layers : 0;
	if (second && first->process->ue_knows_tbs &&
	    first->bearer->dedicated->extension->uci.counting != UCI_COUNTING_FIXED)
		layers[0] = layers[1] = 1;
}

bool pusch_allocate_retx(const struct pusch_site *site, const struct harq_tb *first,
			 const struct harq_tb *second, struct pusch_allocation *pusch)
{
	const struct harq_process *process = first->process;
	uint32_t width = process->first.run.count, per_prb;
	struct request request;
	uint8_t layers[2];

	choose_retx_layers(first, second, layers);
	request = start(site, process->tb_bytes, layers, pusch);
	per_prb = allocation_res_per_prb(&pusch->codewords[0], site->bearer);
	if (!per_prb)
		return false;
	if (!process->ue_knows_tbs) {
		/* A UE that missed the first DCI must derive the same TBS from this one. */
		pick_prbs(&request, width);
		return per_prb * width == process->first_res &&
		       pusch->codewords[0].run.count == width;
	}

	/* Half the REs will do, since this slot's UCI or SRS may leave less room than the first's.
	 */
	pick_prbs(&request, div_ceil(harq_pending_res(first), per_prb));
	return 2 * per_prb * pusch->codewords[0].run.count >= harq_pending_res(first);
}
