#include "sched/pdcch/dci_builder.h"

static uint32_t fdra_field(const struct bearer *bearer, const struct allocation *allocation)
{
	const struct dedicated_config *dedicated = bearer->dedicated;
	uint32_t riv;

	if (allocation->fdra == FDRA_BITMAP)
		return dci_frequency_of_rbgs(dedicated, allocation->rbgs);
	if (bearer->signal.fallback)
		return riv_grid_encode(bearer->riv_grid, allocation->run);
	riv = riv_encode(allocation->fdra == FDRA_DCH ? dch_channel_count(bearer->dch)
						      : dedicated->prbs,
			 allocation->run);
	return dci_frequency_of_riv(dedicated, bearer->direction, riv);
}

/* In the extended profile a PUSCH's field names its first port, and other layers have the next. */
static uint32_t antenna_ports_field(const struct bearer *bearer, struct dmrs_ports ports)
{
	if (bearer->direction == UPLINK && bearer->dedicated->extension)
		ports.ports = 1;
	return dmrs_ports_encode(bearer->direction, ports);
}

static void add_extended_fields(struct dci *dci, const struct harq_tb *tb,
				const struct transmission *sent,
				const struct allocation *allocation)
{
	const struct bearer *bearer = tb->bearer;
	bool by_bitmap = bearer->dedicated->extension->mapping == MAPPING_FORM_BITMAP;

	dci->table = bearer->signal.field;
	dci->dch = allocation->fdra == FDRA_DCH;
	dci->keeps_size = tb->process->ue_knows_tbs;
	dci->layers = allocation->layers - 1U;
	dci->mapping =
		by_bitmap ? bits_mirror(allocation->symbols, SLOT_SYMBOLS) : allocation->mapping;
	if (!bearer->pxsch->extended.per_cbg)
		return;
	for (uint32_t cbg = 0; cbg < bearer->cbgs; cbg++)
		dci->cbg_rvs = dci->cbg_rvs << DCI_WORD_BITS |
			       (sent->cbg_rvs >> (DCI_WORD_BITS * cbg)) % RV_WORDS;
	dci->cbg_flush = bits_mirror(tb->process->flushed_cbgs & sent->cbgs, bearer->cbgs);
	dci->flush = 1;
}

void dci_build_grant(struct dci *dci, const struct harq_tb *tb, const struct transmission *sent,
		     const struct allocation *allocation)
{
	const struct bearer *bearer = tb->bearer;

	dci->bwp = bearer->dedicated->bwp_id;
	dci->frequency = fdra_field(bearer, allocation);
	dci->interleaved = allocation->fdra == FDRA_INTERLEAVED;
	dci->tdra_index = allocation->tdra_index;
	dci->mcs = sent->mcs_index;
	dci->ndi = harq_ndi(tb);
	dci->rv = sent->rv;
	dci->harq = tb->id;
	dci->antenna_ports = antenna_ports_field(bearer, sent->ports);
	dci->cbgs = bits_mirror(sent->cbgs, bearer->cbgs);
	dci->flush = !(tb->process->flushed_cbgs & sent->cbgs);
	dci->ul_sch = 1;

	/* On the CS-RNTI, NDI 0 with process 0 activates, and NDI 1 retransmits: TS 38.213 10.2. */
	if (tb->process->is_grant_free) {
		dci->ndi = sent->round > 0;
		dci->harq *= dci->ndi;
	}
	if (bearer->direction == UPLINK)
		dci->dai = dci->second_dai = UCI_DAI_NONE;
	if (bearer->dedicated->extension)
		add_extended_fields(dci, tb, sent, allocation);
	else if (bearer->direction == UPLINK && allocation->layers > 1)
		dci->precoding = dci_precoding_of_layers(dci_srs_ports(bearer->dedicated),
							 allocation->layers);
}

void dci_build_second_codeword(struct dci *dci, const struct harq_tb *tb,
			       const struct transmission *sent)
{
	dci->second_layers = count_bits(sent->ports.ports);
	dci->second_mcs = sent->mcs_index;
	dci->second_ndi = harq_ndi(tb);
	dci->second_rv = sent->rv;
	dci->second_harq = tb->id;
}

void dci_build_cg_activation(struct dci *dci, const struct bearer *bearer,
			     const struct allocation *allocation, uint32_t mcs_index)
{
	*dci = (struct dci){
		.bwp = bearer->dedicated->bwp_id,
		.frequency = fdra_field(bearer, allocation),
		.tdra_index = allocation->tdra_index,
		.mcs = mcs_index,
		.dai = UCI_DAI_NONE,
		.tpc = DCI_TPC_KEEP,
		.antenna_ports = antenna_ports_field(bearer, allocation_ports(allocation, bearer)),
		.ul_sch = 1,
		.table = bearer->signal.field,
	};
}

void dci_build_release(struct pdcch *pdcch, const struct bearer *bearer, uint32_t tdra_index)
{
	pdcch->releases = true;
	pdcch->dci.bwp = bearer->dedicated->bwp_id;
	pdcch->dci.tdra_index = tdra_index;
	pdcch->dci.tpc = DCI_TPC_KEEP;
	pdcch->dci.ul_sch = 1;
}
