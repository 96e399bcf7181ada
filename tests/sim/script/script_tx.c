#include "sim/script/script_tx.h"

/* Returns its PRBs or Dch channels. */
static uint32_t allocate(const struct dedicated_config *dedicated, struct script_tx *tx)
{
	const struct script_grant *scripted = tx->scripted;
	struct p7_allocation *allocation = &tx->allocation;
	struct prb_set prbs = prb_set_of(scripted->prbs);

	*allocation = (struct p7_allocation){P7_ALLOCATION_BITMAP, .start_symbol = tx->tdra->start,
					     .symbols = tx->tdra->length};
	if (scripted->bitmap) {
		allocation->rb_bitmap =
			rbg_prbs(&dedicated->rbgs, rbg_touched(&dedicated->rbgs, &prbs));
		return prb_set_count(&allocation->rb_bitmap);
	}
	if (scripted->dci.dch) {
		tx->extension.dch = (struct p7_dch){scripted->prbs,
						    dedicated->extension->dch[scripted->direction]};
		allocation->rb_bitmap = dch_prbs(&tx->extension.dch.layout, scripted->prbs);
	} else {
		allocation->type = P7_ALLOCATION_RUN;
		allocation->rb_start = scripted->prbs.first;
		allocation->rb_size = scripted->prbs.count;
		allocation->vrb_to_prb = (uint8_t)scripted->dci.interleaved;
	}
	return scripted->prbs.count;
}

static uint16_t dmrs_of(const struct dedicated_config *dedicated,
			const struct script_grant *scripted, const struct tdra *tdra)
{
	uint32_t additional = scripted->fallback
				      ? DMRS_FALLBACK_ADDITIONAL
				      : dedicated->pxsch[scripted->direction].dmrs_additional;
	uint16_t symbols = dmrs_symbols(scripted->direction, tdra, additional);
	struct prb_set prbs = prb_set_of(scripted->prbs);

	if (scripted->symbols)
		return extension_dmrs_symbols(scripted->symbols, additional);
	return scripted->direction == DOWNLINK
		       ? dedicated_move_dmrs(dedicated, tdra, symbols, &prbs)
		       : symbols;
}

static void size_tb(const struct dedicated_config *dedicated, struct script_tx *tx, uint32_t width)
{
	const struct script_grant *scripted = tx->scripted;
	const struct service_table *service =
		dedicated->extension
			? extension_table(dedicated->extension, scripted->fallback, &scripted->dci)
			: NULL;
	const struct mcs_table *table =
		service ? service->table
			: dedicated_mcs_table(dedicated, scripted->direction, scripted->fallback,
					      scripted->by_mcs_rnti);
	struct mcs mcs = table->entry[scripted->dci.mcs];
	uint32_t pilots = dmrs_res(tx->dmrs.symbols, tx->ports), bits;
	uint16_t symbols = scripted->symbols ? scripted->symbols : tdra_symbols(tx->tdra);

	tx->modulation =
		(struct p7_modulation){mcs_rate_x10240(mcs), mcs_qm(table, scripted->dci.mcs),
				       (uint8_t)scripted->dci.mcs, (uint8_t)table->id};
	tx->keeps_size = scripted->dci.keeps_size || scripted->dci.mcs >= table->count;
	bits = service ? service_tbs_bits(service, scripted->dci.mcs,
					  width * extension_res_per_prb(symbols, pilots), 1)
		       : tbs_bits(mcs, width * tbs_res_per_prb(tx->tdra->length, pilots, 0), 1);
	tx->bytes = bits / 8;
	tx->blocks = tbs_code_blocks(bits, mcs);
}

static struct script_tx signal_of(const struct script *script, const struct script_grant *scripted)
{
	const struct dedicated_config *dedicated = dedicated_of(script);
	struct ue_resources resources = resources_of(script, scripted->ue);
	struct script_tx tx = {
		scripted, &dedicated->pxsch[scripted->direction].tdras[scripted->dci.tdra_index],
		scripted->by_mcs_rnti ? resources.mcs_rnti : resources.rnti,
		.ports = {2, (uint8_t)(1U << scripted->port)}};

	tx.dmrs = (struct p7_dmrs){dmrs_of(dedicated, scripted, tx.tdra), .cdm_groups = 2,
				   .ports = tx.ports.ports};
	tx.extension.symbols = scripted->symbols;
	if (scripted->cbg_mask != UINT8_MAX)
		tx.extension.resent = (struct p7_resent){SCRIPT_CBGS, .sent = scripted->cbg_mask};
	if (scripted->dci.cbg_rvs)
		tx.extension.resent = (struct p7_resent){SCRIPT_CBGS, scripted->cbg_mask, true, 0};
	for (uint32_t cbg = 0; cbg < SCRIPT_CBGS; cbg++)
		tx.extension.resent.rvs |=
			(scripted->dci.cbg_rvs >> DCI_WORD_BITS * (SCRIPT_CBGS - 1 - cbg)) %
				RV_WORDS
			<< DCI_WORD_BITS * cbg;
	size_tb(dedicated, &tx, allocate(dedicated, &tx));
	return tx;
}

struct script_tx script_tx_of(const struct script *script, const struct script_grant *scripted)
{
	struct script_tx tx = signal_of(script, scripted);
	const struct script_grant *first = scripted;

	while (first > script->grants &&
	       (first->repeat || first->preempted || first->ue != scripted->ue ||
		first->direction != scripted->direction || first->dci.harq != scripted->dci.harq))
		first--;
	if (tx.keeps_size) {
		tx.bytes = signal_of(script, first).bytes;
		tx.blocks = signal_of(script, first).blocks;
	}
	return tx;
}

int64_t script_tx_occasion(const struct script *script, const struct script_grant *scripted)
{
	const struct dedicated_config *dedicated = dedicated_of(script);
	const struct tdra *tdra = &dedicated->pxsch[DOWNLINK].tdras[scripted->dci.tdra_index];

	if (scripted->direction != DOWNLINK || scripted->preempted)
		return -1;
	return scripted->slot * dedicated_subslots(dedicated) +
	       dedicated_ack_subslot(dedicated, tdra_end(tdra), scripted->k1);
}

static uint32_t frequency_of(const struct dedicated_config *dedicated,
			     const struct script_grant *scripted)
{
	struct prb_set prbs = prb_set_of(scripted->prbs);
	uint32_t riv = riv_encode(
		scripted->dci.dch
			? dch_channel_count(&dedicated->extension->dch[scripted->direction])
			: dedicated->prbs,
		scripted->prbs);

	if (scripted->bitmap)
		return dci_frequency_of_rbgs(dedicated, rbg_touched(&dedicated->rbgs, &prbs));
	return scripted->fallback ? riv : dci_frequency_of_riv(dedicated, scripted->direction, riv);
}

struct bits script_tx_pack(const struct script *script, const struct script_tx *tx)
{
	const struct script_grant *scripted = tx->scripted;
	struct dci dci = scripted->dci;
	struct dci_layout layout;

	dci.downlink = scripted->direction == DOWNLINK;
	dci.frequency = frequency_of(dedicated_of(script), scripted);
	dci.tpc = (uint32_t)(DCI_TPC_KEEP + scripted->tpc);
	dci.k1_index = scripted->k1 - 1U;
	dci.antenna_ports += dmrs_ports_encode(scripted->direction, tx->ports);
	dci.cbgs = bits_mirror(scripted->cbg_mask, SCRIPT_CBGS);
	dci.flush = !scripted->flush;
	dci.ul_sch = 1;
	dci.dai = scripted->dai_error;
	if (scripted->direction == UPLINK) {
		dci.dai += UCI_DAI_NONE;
		dci.second_dai = uci_uplink_dai(scripted->uci_acks);
	}
	for (const struct script_grant *other = script->grants; other < scripted; other++)
		dci.dai +=
			other->ue == scripted->ue && script_tx_occasion(script, other) >= 0 &&
			script_tx_occasion(script, other) == script_tx_occasion(script, scripted) &&
			other->fallback == scripted->fallback;
	dci.dai %= 4;
	dci_layout_init(&layout, dedicated_of(script),
			dci_format_of(scripted->direction, scripted->fallback));
	return dci_pack(&layout, &dci);
}
