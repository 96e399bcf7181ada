#include "sched/pucch/uci_on_pusch.h"

#include "nr/processing.h"
#include "sched/harq/harq.h"
#include "sched/link_adaptation/state.h"
#include "sched/pucch/harq_ack.h"

/* The multiplexing timeline: N1, N2 and Z are longer, TS 38.213 9.2.5. */
static bool is_in_time(struct slot slot, const struct bearer *bearer, const struct tdra *tdra,
		       const struct codebook *codebook, bool aperiodic)
{
	const struct dedicated_config *dedicated = bearer->dedicated;
	uint32_t halves =
		aperiodic && codebook
			? processing_csi_halves(dedicated) +
				  processing_csi_multiplex_halves(dedicated->mu)
			: processing_pusch_halves(dedicated, true) + PROCESSING_MULTIPLEX_HALVES;
	int64_t start_halves = 2 * (slot.count * SLOT_SYMBOLS + tdra->start);

	return bearer_can_prepare(bearer, halves, bearer_pdcch_symbols(bearer), tdra) &&
	       (!codebook || codebook->ready_halves + PROCESSING_MULTIPLEX_HALVES <= start_halves);
}

/* The beta offset indicator. The steadier the channel, the less margin UCI needs over the data. */
static uint8_t choose_beta(const struct ue *ue)
{
	return (uint8_t)MIN((uint32_t)ue->link->ul.snr_db.variance,
			    ue_dedicated(ue)->uci.choices - 1U);
}

bool uci_on_pusch_find(const struct pucch_allocator *allocator, const struct ue *ue,
		       const struct bearer *bearer, const struct tdra *tdra, bool aperiodic,
		       struct pusch_uci *uci)
{
	const struct dedicated_config *dedicated = bearer->dedicated;
	const struct csi_format *format;
	struct uci_due due;
	struct slot slot = slot_add(allocator->clock->now, tdra->k2);
	uint16_t symbols = tdra_symbols(tdra);
	const struct codebook *codebook = symbols & harq_ack_symbols(allocator, ue, slot)
						  ? harq_ack_find(allocator, ue, slot)
						  : NULL;
	bool has_csi, has_srs;

	*uci = (struct pusch_uci){.aperiodic = aperiodic};
	if (pucch_allocator_is_kept_for_csi(ue, slot))
		return false;
	if (!codebook && !aperiodic && !(symbols & pucch_allocator_periodic_symbols(ue, slot)))
		return true;
	due = pucch_allocator_periodic_uci(ue, slot);
	has_csi = due.csi && symbols & pucch_symbols(&ue->resources.csi.resource);
	has_srs = slot_is_due(slot, ue->resources.srs.when) && symbols & ue->ue_class->srs_symbols;

	/* DCI 0_0 has no DAI. */
	if (!dedicated->uci.enabled || bearer->signal.fallback ||
	    (has_csi && (aperiodic || sp_csi_is_in_doubt(&ue->pucch->sp_csi))) || has_srs ||
	    !is_in_time(slot, bearer, tdra, codebook, aperiodic))
		return false;
	uci->semi_persistent = has_csi && due.semi_persistent;
	format = aperiodic ? &dedicated->uci.aperiodic
			   : dedicated_pucch_csi(dedicated, uci->semi_persistent);
	uci->beta_choice = choose_beta(ue);
	uci->load = dedicated_uci_load(dedicated, uci->beta_choice,
				       codebook ? codebook_bits(codebook, dedicated) : 0,
				       has_csi || aperiodic ? csi_bits(format) : 0,
				       csi_part_2_bits(format, format->max_rank));
	return true;
}

uint16_t uci_on_pusch_cost_bits(const struct pusch_uci *uci)
{
	const struct uci_load *load = &uci->load;
	uint32_t cost = 0;

	for (size_t kind = 0; kind < UCI_KINDS; kind++)
		cost += div_ceil((load->bits[kind] + uci_crc_bits(load->bits[kind])) *
					 load->beta[kind],
				 UCI_BETA_ONE);
	return (uint16_t)MIN(cost, UINT16_MAX);
}

static const struct harq_process *process_of(const struct ue *ue, const struct transmission *sent)
{
	return &ue->harq[UPLINK]->processes[sent->harq];
}

/* TS 38.212 6.3.2.4 */
static struct uci_res size_in_nr(const struct ue *ue, const struct transmission *sent,
				 const struct uci_load *load)
{
	const struct dedicated_config *dedicated = ue_dedicated(ue);
	uint32_t code_blocks = cbg_code_block_count(
		sent->code_blocks, MAX(dedicated->pxsch[UPLINK].cbgs, 1U), sent->cbgs);
	struct ldpc_sizes ldpc =
		tbs_ldpc_sizes(8 * sent->tb_bytes, process_of(ue, sent)->code_blocks, 0);
	struct uci_pusch pusch = {sent->run.count, sent->symbols, sent->dmrs_symbols,
				  code_blocks * ldpc.input_bits, dedicated->uci.alpha_x100};

	return uci_pusch_res(&pusch, load);
}

static struct uci_codeword codeword_of(const struct ue *ue, const struct transmission *sent)
{
	const struct harq_process *process = process_of(ue, sent);

	return (struct uci_codeword){(uint64_t)process->code_blocks.count *
					     process->code_blocks.bits,
				     process->first_res, process->first.layers,
				     (uint8_t)count_bits(sent->ports.ports), sent->round > 0};
}

static struct uci_cw_res size_in_extended(const struct ue *ue, const struct scheduled_pusch *pusch,
					  const struct uci_load *load, bool with_alpha)
{
	const struct transmission *sent = &pusch->transmission;
	struct uci_codeword codewords[2] = {codeword_of(ue, sent)};
	uint32_t res =
		sent->run.count *
		extension_res_per_prb(sent->symbols, dmrs_res(sent->dmrs_symbols, sent->ports));

	if (sent->other_layers)
		codewords[1] = codeword_of(ue, &pusch[1].transmission);
	return uci_cw_size(&ue_dedicated(ue)->extension->uci, codewords, load, with_alpha,
			   extension_uci_room(ue_dedicated(ue), res));
}

/* The uplink DAIs, TS 38.213 9.1.3.2. With two sub-codebooks, the first is for whole TBs. */
static void fill_dais(struct dci *dci, const struct codebook *codebook)
{
	dci->dai = uci_uplink_dai(codebook->count[SUB_CODEBOOK_TBS]);
	dci->second_dai = uci_uplink_dai(codebook->count[SUB_CODEBOOK_CBGS]);
}

void uci_on_pusch_apply(struct pucch_allocator *allocator, struct grant *grant,
			struct pusch_uci uci)
{
	const struct transmission *sent = &grant->transmission;
	const struct ue *ue = &allocator->ues[sent->ue_index];
	struct slot slot = slot_add(allocator->clock->now, sent->tdra.k2);
	uint32_t codewords = sent->other_layers ? 2 : 1;
	struct dci *dci = &grant->pdcch.dci;

	if (!uci_on_pusch_cost_bits(&uci))
		return;
	if (uci.load.bits[UCI_ACK])
		fill_dais(dci, harq_ack_find(allocator, ue, slot));
	if (uci.load.bits[UCI_CSI_1] && !uci.aperiodic)
		ue->pucch->sp_csi.last_pusch = slot;
	dci->csi_request = uci.aperiodic;
	dci->beta_choice = uci.beta_choice;
	dci->alpha = allocator->params->config->scheduler.uci.layer_alpha &&
		     ue_dedicated(ue)->pxsch[UPLINK].extended.layers;
	if (ue_dedicated(ue)->extension)
		uci.sizes =
			size_in_extended(ue, result_last_pusch(allocator->result, slot, codewords),
					 &uci.load, dci->alpha);
	else
		uci.sizes.per_layer = size_in_nr(ue, sent, &uci.load);
	result_set_pusch_uci(allocator->result, slot, codewords, &uci);
}
