#include "sched/signal.h"

static void describe_resources(struct transmission *sent, const struct ue *ue,
			       const struct route *route, const struct extent *extent)
{
	const struct dedicated_config *dedicated = route->dedicated;

	sent->placement = extent->placement;
	sent->fdra = extent->shape;
	sent->run = extent->run;
	sent->prbs = extent_prbs(extent, route);
	sent->rbgs = extent->shape == FDRA_BITMAP ? extent->rbgs
						  : rbg_touched(&dedicated->rbgs, &sent->prbs);
	sent->tdra = route->pxsch->tdras[extent->row];
	sent->symbols = extent->symbols;
	sent->dmrs_symbols = extent_dmrs_symbols(extent, route);
	sent->ports = extent_ports(extent, route);
	sent->precoder = sent->partner = 0;
	sent->codeword = extent->codeword;
	sent->other_layers = extent->other_layers;
	if (route->direction == UPLINK)
		return;
	if (extent->symbols == tdra_symbols(&sent->tdra))
		sent->dmrs_symbols = dedicated_move_dmrs(dedicated, &sent->tdra, sent->dmrs_symbols,
							 &sent->prbs);
	/* Those who share a Dch block share its DMRS, so it cannot be precoded for one. */
	if (dedicated->csi.beams && ue->downlink.band.samples && extent->shape != FDRA_DCH)
		sent->precoder = ue->downlink.beam + 1;
}

static void describe_block(struct transmission *sent, const struct route *route,
			   const struct harq_block *block)
{
	bool reserves = block->size_known && !route->dedicated->extension;

	sent->bearer = block->bearer;
	sent->urgent = route->tier != TIER_BULK;
	sent->round = block->rounds;
	sent->combines = block->versions > 0 || block->size_known;
	sent->table = route->table.table;
	sent->mcs = sent->table->entry[block->mcs_index];
	sent->mcs_index =
		reserves ? mcs_reserved_index(sent->table, sent->mcs.qm) : block->mcs_index;
	sent->tb_bytes = block->tb_bytes;
	sent->base_graph = block->code_blocks.base_graph;
	sent->code_blocks = block->code_blocks.count;
	sent->cbgs = block->pending_cbgs;
	sent->partial = block->pending_cbgs != harq_all_cbgs(block, route->cbgs);
}

/* The word that adds most. It is noted at once, and counts when `versions` says that it arrived. */
static uint8_t choose_word(const struct route *route, const struct extent *extent,
			   struct harq_block *block)
{
	const struct extension *extension = route->dedicated->extension;
	struct rv_block sizes =
		extension_rv_block(extension, 8 * block->tb_bytes, block->code_blocks,
				   cbg_block_count(block->code_blocks.count, MAX(route->cbgs, 1U),
						   block->pending_cbgs),
				   extent_res(extent, route), extent->layers,
				   route->table.table->entry[block->mcs_index].qm);
	uint8_t word = rv_word_choose(&extension->rv, &sizes, block->sent,
				      MIN(block->versions, HARQ_WORDS));

	block->sent[block->versions % HARQ_WORDS] = rv_word_round(&sizes, word);
	return word;
}

static void choose_version(struct transmission *sent, const struct route *route,
			   const struct extent *extent, struct harq_block *block)
{
	sent->rv = route->dedicated->extension ? choose_word(route, extent, block)
					       : harq_rv_after(block->versions);
	sent->group_rvs = 0;
	if (!route->cbgs || !route->pxsch->extended.per_group)
		return;
	FOR_EACH_BIT(group, sent->cbgs & ~(uint32_t)block->spoilt_cbgs)
		sent->group_rvs |= (uint32_t)sent->rv << (DCI_WORD_BITS * group);
	/* The PDU then lists no words, and its one word holds for all groups. */
	if (!sent->group_rvs)
		sent->rv = 0;
}

static uint32_t frequency_field(const struct route *route, const struct extent *extent)
{
	const struct dedicated_config *dedicated = route->dedicated;
	uint32_t riv;

	if (extent->shape == FDRA_BITMAP)
		return dci_frequency_of_rbgs(dedicated, extent->rbgs);
	riv = riv_encode(extent->shape == FDRA_DCH ? dch_channel_count(route->dch)
						   : dedicated->prbs,
			 extent->run);
	return route->signal.fallback ? riv
				      : dci_frequency_of_riv(dedicated, route->direction, riv);
}

static void fill_extended_fields(struct dci *dci, const struct transmission *sent,
				 const struct route *route, const struct extent *extent,
				 const struct harq_block *block)
{
	bool by_bitmap = route->dedicated->extension->mapping == MAPPING_FORM_BITMAP;

	dci->table = route->signal.field;
	dci->dch = extent->shape == FDRA_DCH;
	dci->keeps_size = block->size_known;
	dci->layers = extent->layers - 1U;
	dci->mapping = by_bitmap ? bits_mirror(extent->symbols, SLOT_SYMBOLS) : extent->mapping;
	if (!route->pxsch->extended.per_group)
		return;
	for (uint32_t group = 0; group < route->cbgs; group++)
		dci->group_rvs = dci->group_rvs << DCI_WORD_BITS |
				 (sent->group_rvs >> (DCI_WORD_BITS * group)) % RV_WORDS;
	dci->group_flush = bits_mirror(block->spoilt_cbgs & sent->cbgs, route->cbgs);
	dci->flush = 1;
}

void signal_transmission(struct transmission *sent, struct ue *ue, const struct route *route,
			 const struct extent *extent)
{
	struct harq_block *block = &ue->link[route->direction].harq.block[sent->harq];

	sent->rnti = block->grant_free		 ? ue->resources.cs_rnti
		     : route->signal.by_mcs_rnti ? ue->resources.mcs_rnti
						 : ue->resources.rnti;
	describe_resources(sent, ue, route, extent);
	describe_block(sent, route, block);
	choose_version(sent, route, extent, block);
}

void signal_second_codeword(struct dci *dci, const struct ue *ue, const struct transmission *second)
{
	dci->second_layers = count_bits(second->ports.ports);
	dci->second_mcs = second->mcs_index;
	dci->second_ndi = ue->link[UPLINK].harq.ndi >> second->harq & 1;
	dci->second_rv = second->rv;
	dci->second_harq = second->harq;
}

void signal_grant(struct grant *grant, struct ue *ue, const struct route *route,
		  const struct extent *extent)
{
	struct transmission *sent = &grant->transmission;
	const struct harq *harq = &ue->link[route->direction].harq;
	const struct harq_block *block = &harq->block[sent->harq];
	struct dci *dci = &grant->pdcch.dci;

	signal_transmission(sent, ue, route, extent);
	dci->bwp = route->dedicated->bwp_id;
	dci->frequency = frequency_field(route, extent);
	dci->interleaved = extent->shape == FDRA_INTERLEAVED;
	dci->tdra_index = extent->row;
	dci->mcs = sent->mcs_index;
	dci->ndi = harq->ndi >> sent->harq & 1;
	dci->rv = sent->rv;
	dci->harq = sent->harq;
	/* A PUSCH's field names its first port, and its layers have the next. */
	dci->antenna_ports = dmrs_ports_encode(
		route->direction, route->direction == UPLINK
					  ? (struct dmrs_ports){sent->ports.cdm_groups, 1}
					  : sent->ports);
	dci->cbgs = bits_mirror(sent->cbgs, route->cbgs);
	dci->flush = !(block->spoilt_cbgs & sent->cbgs);
	dci->ul_sch = 1;
	/* On the CS-RNTI, NDI 0 and process 0 make an activation, and NDI 1 a retransmission. */
	if (block->grant_free) {
		dci->ndi = sent->round > 0;
		dci->harq *= dci->ndi;
	}
	if (route->direction == UPLINK)
		dci->dai = dci->second_dai = UCI_DAI_NONE;
	if (route->dedicated->extension)
		fill_extended_fields(dci, sent, route, extent, block);
}

void signal_activation(struct grant *grant, const struct ue *ue, const struct route *route,
		       const struct extent *extent, uint32_t mcs_index)
{
	grant->transmission.rnti = ue->resources.cs_rnti;
	grant->pdcch.dci = (struct dci){
		.bwp = route->dedicated->bwp_id,
		.frequency = frequency_field(route, extent),
		.tdra_index = extent->row,
		.mcs = mcs_index,
		.dai = UCI_DAI_NONE,
		.tpc = DCI_TPC_KEEP,
		.antenna_ports = dmrs_ports_encode(UPLINK, extent_ports(extent, route)),
		.ul_sch = 1,
		.table = route->signal.field,
	};
}
