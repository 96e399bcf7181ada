#include "sched/multiplex.h"

#include "nr/processing.h"
#include "sched/ack.h"
#include "sched/uci.h"

static bool is_in_time(const struct cell *cell, const struct route *route, const struct tdra *tdra,
		       const struct ack_group *acks)
{
	uint32_t pusch_halves =
		processing_pusch_halves(route->dedicated, true) + PROCESSING_MULTIPLEX_HALVES;
	int64_t start_halves = 2 * ((cell->now.count + tdra->k2) * SLOT_SYMBOLS + tdra->start);

	return processing_fits(pusch_halves, count_bits(route_pdcch_symbols(route)), tdra->k2,
			       tdra->start) &&
	       (!acks || acks->ready_halves + PROCESSING_MULTIPLEX_HALVES <= start_halves);
}

/* The steadier the channel, the less margin the UCI needs over the data. */
static uint8_t choose_beta(const struct ue *ue)
{
	return (uint8_t)MIN((uint32_t)ue->uplink.snr_db.variance, ue_radio(ue)->uci.choices - 1U);
}

bool multiplex_plan(struct cell *cell, const struct ue *ue, const struct route *route,
		    const struct tdra *tdra, bool aperiodic, struct pusch_uci *uci)
{
	const struct dedicated_config *dedicated = route->dedicated;
	const struct uplink_slot *uplink = cell_open_uplink(cell, slot_add(cell->now, tdra->k2));
	uint16_t symbols = tdra_symbols(tdra);
	const struct ack_group *acks =
		symbols & ack_symbols(uplink, ue) ? ack_find(uplink, ue) : NULL;
	bool csi = uci_periodic(ue, uplink->slot).csi &&
		   symbols & pucch_symbols(&ue->resources.csi.resource);
	const struct csi_format *format = aperiodic ? &dedicated->uci.aperiodic : &dedicated->csi;

	*uci = (struct pusch_uci){.aperiodic = aperiodic};
	if (!acks && !aperiodic && !(symbols & uci_periodic_symbols(ue, uplink->slot)))
		return true;
	/* The fallback format has no DAI. */
	if (!dedicated->uci.enabled || route->signal.fallback || (csi && aperiodic) ||
	    !is_in_time(cell, route, tdra, acks) ||
	    (slot_is_due(uplink->slot, ue->resources.srs.when) && symbols & ue->group->srs_symbols))
		return false;
	uci->beta_choice = choose_beta(ue);
	uci->load = dedicated_uci_load(
		dedicated, uci->beta_choice, acks ? ack_bits(acks, dedicated) : 0,
		csi || aperiodic ? csi_bits(format) : 0, csi_part_2_bits(format, format->max_rank));
	return true;
}

uint16_t multiplex_cost_bits(const struct pusch_uci *uci)
{
	uint32_t cost = 0;

	for (size_t kind = 0; kind < UCI_KINDS; kind++)
		cost += div_ceil((uci->load.bits[kind] + uci_crc_bits(uci->load.bits[kind])) *
					 uci->load.beta[kind],
				 UCI_BETA_ONE);
	return (uint16_t)MIN(cost, UINT16_MAX);
}

static struct uci_res size_in_nr(const struct dedicated_config *dedicated,
				 const struct transmission *sent, const struct harq_block *block,
				 const struct uci_load *load)
{
	uint32_t blocks = cbg_block_count(sent->code_blocks, MAX(dedicated->pxsch[UPLINK].cbgs, 1U),
					  sent->cbgs);
	struct uci_pusch pusch = {
		sent->run.count, sent->symbols, sent->dmrs_symbols,
		blocks * tbs_ldpc_sizes(8 * sent->tb_bytes, block->code_blocks, 0).input_bits,
		dedicated->uci.alpha_x100};

	return uci_pusch_res(&pusch, load);
}

static struct uci_codeword codeword_of(const struct ue *ue, const struct transmission *sent)
{
	const struct harq_block *block = &ue->link[UPLINK].harq.block[sent->harq];

	return (struct uci_codeword){(uint64_t)block->code_blocks.count * block->code_blocks.bits,
				     block->data_res, block->first.layers,
				     (uint8_t)count_bits(sent->ports.ports), sent->round > 0};
}

static struct uci_cw_res size_in_extended(const struct ue *ue, const struct scheduled_pusch *pusch,
					  bool with_alpha)
{
	const struct transmission *sent = &pusch->transmission;
	struct uci_codeword codewords[2] = {codeword_of(ue, sent)};
	uint32_t res =
		sent->run.count *
		extension_res_per_prb(sent->symbols, dmrs_res(sent->dmrs_symbols, sent->ports));

	if (sent->other_layers)
		codewords[1] = codeword_of(ue, &pusch[1].transmission);
	return uci_cw_size(&ue_radio(ue)->extension->uci, codewords, &pusch->uci.load, with_alpha,
			   extension_uci_room(ue_radio(ue), res));
}

/* Where there are two codebooks, the first DAI is for whole blocks. */
static void count_assignments(struct dci *dci, const struct ack_group *acks)
{
	dci->dai = uci_uplink_dai(acks->count[CODEBOOK_BLOCKS]);
	dci->second_dai = uci_uplink_dai(acks->count[CODEBOOK_CBGS]);
}

void multiplex_apply(struct cell *cell, struct grant *grant, struct pusch_uci uci)
{
	const struct transmission *sent = &grant->transmission;
	const struct ue *ue = &cell->ues[sent->ue_index];
	struct uplink_slot *uplink = cell_open_uplink(cell, slot_add(cell->now, sent->tdra.k2));
	struct scheduled_pusch *pusch =
		&uplink->puschs[uplink->pusch_count - (sent->other_layers ? 2 : 1)];
	struct dci *dci = &grant->pdcch.dci;

	if (!multiplex_cost_bits(&uci))
		return;
	if (uci.load.bits[UCI_ACK])
		count_assignments(dci, ack_find(uplink, ue));
	dci->csi_request = uci.aperiodic;
	dci->beta_choice = uci.beta_choice;
	dci->alpha = cell->config->scheduler.uci.layer_alpha &&
		     ue_radio(ue)->pxsch[UPLINK].extended.layers;
	pusch->uci = uci;
	if (ue_radio(ue)->extension)
		pusch->uci.sizes = size_in_extended(ue, pusch, dci->alpha);
	else
		pusch->uci.sizes.per_layer = size_in_nr(
			ue_radio(ue), sent, &ue->link[UPLINK].harq.block[sent->harq], &uci.load);
}
