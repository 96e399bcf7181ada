#include "sched/common/sender.h"

#include "sched/grid/run.h"

enum {
	LOWEST_MCS = 1
};

static enum direction direction_of(enum common_kind kind)
{
	return kind == COMMON_MSG3 ? UPLINK : DOWNLINK;
}

bool common_find_pdcch(const struct common_sender *sender, enum common_kind kind,
		       struct pdcch *pdcch)
{
	return result_has_grant_room(sender->result, direction_of(kind)) &&
	       pdcch_find_common(sender->pdcch, kind, pdcch);
}

static struct prb_run free_run(const struct common_sender *sender, uint32_t tdra_index,
			       uint32_t width)
{
	struct prb_set free =
		dl_grid_free_prbs(sender->grid, tdra_symbols(&common_pdsch_tdras[tdra_index]));
	struct prb_set outside = cell_params_all_prbs(sender->params);
	struct prb_set inside = prb_set_of(sender->params->carrier->common.coreset.prbs);

	prb_set_remove(&outside, &inside);
	prb_set_remove(&free, &outside);
	return run_first_fit(&free, width);
}

static uint32_t pdsch_bytes(const struct common_sender *sender,
			    const struct common_allocation *allocation, uint32_t prbs)
{
	return common_tbs_bytes(&sender->params->carrier->common, DOWNLINK,
				&common_pdsch_tdras[allocation->tdra_index], prbs, allocation->mcs);
}

static bool find_roomiest(const struct common_sender *sender, struct common_allocation *best)
{
	uint32_t most = 0;

	for (uint32_t i = 0; i < COMMON_PDSCH_TDRAS; i++) {
		struct common_allocation trial = {(uint8_t)i, LOWEST_MCS,
						  free_run(sender, i, PRB_MAX)};
		uint32_t room =
			trial.prbs.count ? pdsch_bytes(sender, &trial, trial.prbs.count) : 0;

		if (room > most) {
			*best = trial;
			most = room;
		}
	}
	return most > 0;
}

/* The SI-, P- and RA-RNTI allow only QPSK: TS 38.214 5.1.3.1. */
bool common_allocate_pdsch(const struct common_sender *sender, uint32_t bytes,
			   struct common_allocation *allocation)
{
	if (!find_roomiest(sender, allocation))
		return false;
	while (pdsch_bytes(sender, allocation, allocation->prbs.count) < bytes)
		if (sender->params->carrier->common.table->entry[++allocation->mcs].qm != 2)
			return false;
	while (allocation->prbs.count > 1 &&
	       pdsch_bytes(sender, allocation, allocation->prbs.count - 1U) >= bytes)
		allocation->prbs.count--;
	return true;
}

bool common_reallocate_pdsch(const struct common_sender *sender,
			     struct common_allocation *allocation)
{
	uint32_t width = allocation->prbs.count;

	allocation->prbs = free_run(sender, allocation->tdra_index, width);
	return allocation->prbs.count == width;
}

struct transmission common_describe(const struct common_sender *sender, enum common_kind kind,
				    uint16_t rnti, const struct tdra *tdra,
				    const struct common_allocation *allocation)
{
	const struct common_channels *common = &sender->params->carrier->common;
	struct transmission sent = {
		.ue_index = NO_UE,
		.rnti = rnti,
		.common = kind,
		.placement = PLACEMENT_WIDEBAND,
		.fdra = FDRA_RUN,
		.run = allocation->prbs,
		.prbs = prb_set_of(allocation->prbs),
		.tdra = *tdra,
		.symbols = tdra_symbols(tdra),
		.dmrs_symbols = dmrs_symbols(direction_of(kind), tdra, DMRS_FALLBACK_ADDITIONAL),
		.ports = dmrs_fallback_ports(tdra),
		.table = common->table,
		.mcs_index = allocation->mcs,
		.mcs = common->table->entry[allocation->mcs],
		.tb_bytes = common_tbs_bytes(common, direction_of(kind), tdra,
					     allocation->prbs.count, allocation->mcs),
		.code_blocks = 1,
		.cbgs = 1,
	};

	sent.rbgs = rbg_touched(&sender->params->rbgs, &sent.prbs);
	sent.base_graph = tbs_code_blocks(8 * sent.tb_bytes, sent.mcs).base_graph;
	return sent;
}

/* A PDSCH's RIV counts the PRBs of CORESET 0 (TS 38.214 5.1.2.2.2), and a Msg3's those of the BWP.
 */
void common_grant(const struct common_sender *sender, const struct pdcch *pdcch,
		  const struct transmission *sent, const struct common_allocation *allocation)
{
	enum direction direction = direction_of(sent->common);
	struct prb_run band = direction == DOWNLINK
				      ? sender->params->carrier->common.coreset.prbs
				      : (struct prb_run){0, sender->params->rbgs.prbs};
	struct grant *grant = result_add_grant(sender->result, direction, pdcch);
	struct dci *dci = &grant->pdcch.dci;

	grant->transmission = *sent;
	dci->frequency = riv_encode(
		band.count, (struct prb_run){sent->run.first - band.first, sent->run.count});
	dci->tdra_index = allocation->tdra_index;
	dci->mcs = allocation->mcs;
	dci->tpc = DCI_TPC_KEEP;
	dci->si_indicator = sent->common == COMMON_SI;
	dci->paging_indicator = 1;
	pdcch_reserve(sender->pdcch, pdcch);
	if (direction == DOWNLINK)
		dl_grid_reserve(sender->grid, sent->symbols, &sent->prbs, sent->rbgs);
}

void common_send_pdsch(const struct common_sender *sender, const struct pdcch *pdcch,
		       enum common_kind kind, uint16_t rnti,
		       const struct common_allocation *allocation, const uint8_t *message,
		       uint32_t bytes, uint8_t round)
{
	struct transmission sent = common_describe(
		sender, kind, rnti, &common_pdsch_tdras[allocation->tdra_index], allocation);

	sent.message = message;
	sent.message_bytes = (uint16_t)bytes;
	sent.round = round;
	sent.harq = (uint8_t)pdcch->dci.harq;
	common_grant(sender, pdcch, &sent, allocation);
}

/* A TB on the SI-RNTI has at most 2976 bits, TS 38.214 5.1.3.2. */
static bool is_oversized(const struct common_sender *sender, uint16_t rnti,
			 const struct common_allocation *allocation)
{
	return rnti == COMMON_SI_RNTI &&
	       sender->params->carrier->common.table->id < MCS_NR_TABLES &&
	       pdsch_bytes(sender, allocation, allocation->prbs.count) > COMMON_MAX_BYTES;
}

bool common_broadcast(const struct common_sender *sender, enum common_kind kind, uint16_t rnti,
		      const struct opaque *message)
{
	struct common_allocation allocation;
	struct pdcch pdcch;

	if (!common_allocate_pdsch(sender, message->size, &allocation) ||
	    is_oversized(sender, rnti, &allocation) || !common_find_pdcch(sender, kind, &pdcch))
		return false;
	common_send_pdsch(sender, &pdcch, kind, rnti, &allocation, message->bytes, message->size,
			  0);
	return true;
}
