#include "sched/grant/transmission.h"

#include "sched/link_adaptation/state.h"

static void describe_resources(struct transmission *sent, const struct harq_tb *tb,
			       const struct allocation *allocation)
{
	const struct bearer *bearer = tb->bearer;
	const struct dedicated_config *dedicated = bearer->dedicated;
	const struct dl_channel *channel = &tb->ue->link->dl;

	sent->placement = allocation->placement;
	sent->fdra = allocation->fdra;
	sent->run = allocation->run;
	sent->prbs = allocation_prbs(allocation, bearer);
	sent->rbgs = allocation->fdra == FDRA_BITMAP ? allocation->rbgs
						     : rbg_touched(&dedicated->rbgs, &sent->prbs);
	sent->tdra = *bearer_tdra(bearer, allocation->tdra_index);
	sent->symbols = allocation->symbols;
	sent->dmrs_symbols = allocation_dmrs_symbols(allocation, bearer);
	sent->ports = allocation_ports(allocation, bearer);
	sent->codeword = allocation->codeword;
	sent->other_layers = allocation->other_layers;
	if (bearer->direction == UPLINK)
		return;
	if (allocation->symbols == tdra_symbols(&sent->tdra))
		sent->dmrs_symbols = dedicated_move_dmrs(dedicated, &sent->tdra, sent->dmrs_symbols,
							 &sent->prbs);

	/* No precoder on a Dch: the UEs that share its PRBs share their DMRS. */
	if (csi_pmi_ports(&dedicated->csi) && dl_channel_has_reports(channel) &&
	    allocation->fdra != FDRA_DCH)
		sent->precoder = precoder_index(csi_pmi_ports(&dedicated->csi), allocation->layers,
						channel->pmi);
}

/* A UE that knows the TBS gets a reserved MCS index, which keeps it: TS 38.214 5.1.3.2. */
static void describe_tb(struct transmission *sent, const struct harq_tb *tb)
{
	const struct harq_process *process = tb->process;
	bool is_reserved = process->ue_knows_tbs && !tb->bearer->dedicated->extension;

	sent->bearer = process->bearer_index;
	sent->harq = tb->id;
	sent->urgent = tb->bearer->tier != TIER_BULK;
	sent->round = process->rounds;
	sent->combines = process->combined > 0 || process->ue_knows_tbs;
	sent->table = tb->bearer->table.table;
	sent->mcs = sent->table->entry[process->mcs_index];
	sent->mcs_index =
		is_reserved ? mcs_reserved_index(sent->table, sent->mcs.qm) : process->mcs_index;
	sent->tb_bytes = process->tb_bytes;
	sent->base_graph = process->code_blocks.base_graph;
	sent->code_blocks = process->code_blocks.count;
	sent->cbgs = process->pending_cbgs;
	sent->partial = process->pending_cbgs != harq_all_cbgs(tb);
}

/* Where each CBG has its own word, a flushed one has word 0. */
static void describe_rvs(struct transmission *sent, const struct harq_tb *tb,
			 const struct allocation *allocation)
{
	sent->rv = harq_choose_rv(tb, allocation);
	if (!tb->bearer->cbgs || !tb->bearer->pxsch->extended.per_cbg)
		return;
	FOR_EACH_BIT(cbg, sent->cbgs & ~(uint32_t)tb->process->flushed_cbgs)
		sent->cbg_rvs |= (uint32_t)sent->rv << (DCI_WORD_BITS * cbg);

	/* The PDU then lists no words, and its one word holds for all CBGs. */
	if (!sent->cbg_rvs)
		sent->rv = 0;
}

static uint16_t rnti_of(const struct harq_tb *tb)
{
	const struct ue_resources *resources = &tb->ue->resources;

	if (tb->process->is_grant_free)
		return resources->cs_rnti;
	return tb->bearer->signal.by_mcs_rnti ? resources->mcs_rnti : resources->rnti;
}

void transmission_describe(struct transmission *sent, const struct harq_tb *tb,
			   const struct allocation *allocation)
{
	*sent = (struct transmission){.ue_index = tb->ue->index, .rnti = rnti_of(tb)};
	describe_resources(sent, tb, allocation);
	describe_tb(sent, tb);
	describe_rvs(sent, tb, allocation);
}
