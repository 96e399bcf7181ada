#include "sim/shape.h"

/* Returns its blocks or channels. */
static uint32_t allocate(const struct dedicated_config *dedicated, struct shape *shape)
{
	const struct order *order = shape->order;
	struct p7_allocation *allocation = &shape->allocation;
	struct prb_set prbs = prb_set_of(order->prbs);

	*allocation =
		(struct p7_allocation){P7_ALLOCATION_BITMAP, .start_symbol = shape->tdra->start,
				       .symbols = shape->tdra->length};
	if (order->bitmap) {
		allocation->rb_bitmap =
			rbg_prbs(&dedicated->rbgs, rbg_touched(&dedicated->rbgs, &prbs));
		return prb_set_count(&allocation->rb_bitmap);
	}
	if (order->dci.dch) {
		shape->extension.dch =
			(struct p7_dch){order->prbs, dedicated->extension->dch[order->direction]};
		allocation->rb_bitmap = dch_prbs(&shape->extension.dch.layout, order->prbs);
	} else {
		allocation->type = P7_ALLOCATION_RUN;
		allocation->rb_start = order->prbs.first;
		allocation->rb_size = order->prbs.count;
		allocation->vrb_to_prb = (uint8_t)order->dci.interleaved;
	}
	return order->prbs.count;
}

static uint16_t dmrs_of(const struct dedicated_config *dedicated, const struct order *order,
			const struct tdra *tdra)
{
	uint32_t additional = order->fallback ? DMRS_FALLBACK_ADDITIONAL
					      : dedicated->pxsch[order->direction].dmrs_additional;
	uint16_t symbols = dmrs_symbols(order->direction, tdra, additional);
	struct prb_set prbs = prb_set_of(order->prbs);

	if (order->symbols)
		return extension_dmrs_symbols(order->symbols, additional);
	return order->direction == DOWNLINK ? dedicated_move_dmrs(dedicated, tdra, symbols, &prbs)
					    : symbols;
}

static void size_block(const struct dedicated_config *dedicated, struct shape *shape,
		       uint32_t width)
{
	const struct order *order = shape->order;
	const struct service_table *service =
		dedicated->extension
			? extension_table(dedicated->extension, order->fallback, &order->dci)
			: NULL;
	const struct mcs_table *table =
		service ? service->table
			: dedicated_mcs_table(dedicated, order->direction, order->fallback,
					      order->by_mcs_rnti);
	struct mcs mcs = table->entry[order->dci.mcs];
	uint32_t pilots = dmrs_res(shape->dmrs.symbols, shape->ports), bits;
	uint16_t symbols = order->symbols ? order->symbols : tdra_symbols(shape->tdra);

	shape->modulation =
		(struct p7_modulation){mcs_rate_x10240(mcs), mcs_qm(table, order->dci.mcs),
				       (uint8_t)order->dci.mcs, (uint8_t)table->id};
	shape->keeps_size = order->dci.keeps_size || order->dci.mcs >= table->count;
	bits = service ? service_tbs_bits(service, order->dci.mcs,
					  width * extension_res_per_prb(symbols, pilots), 1)
		       : tbs_bits(mcs, width * tbs_res_per_prb(shape->tdra->length, pilots, 0), 1);
	shape->bytes = bits / 8;
	shape->blocks = tbs_code_blocks(bits, mcs);
}

static struct shape signal_of(const struct script *script, const struct order *order)
{
	const struct dedicated_config *dedicated = radio_of(script);
	struct ue_resources resources = seat_of(script, order->ue);
	struct shape shape = {order,
			      &dedicated->pxsch[order->direction].tdras[order->dci.tdra_index],
			      order->by_mcs_rnti ? resources.mcs_rnti : resources.rnti,
			      .ports = {2, (uint8_t)(1U << order->port)}};

	shape.dmrs = (struct p7_dmrs){dmrs_of(dedicated, order, shape.tdra), .cdm_groups = 2,
				      .ports = shape.ports.ports};
	shape.extension.symbols = order->symbols;
	if (order->groups != UINT8_MAX)
		shape.extension.resent = (struct p7_resent){SCRIPT_CBGS, .sent = order->groups};
	if (order->dci.group_rvs)
		shape.extension.resent = (struct p7_resent){SCRIPT_CBGS, order->groups, true, 0};
	for (uint32_t group = 0; group < SCRIPT_CBGS; group++)
		shape.extension.resent.rvs |=
			(order->dci.group_rvs >> DCI_WORD_BITS * (SCRIPT_CBGS - 1 - group)) %
				RV_WORDS
			<< DCI_WORD_BITS * group;
	size_block(dedicated, &shape, allocate(dedicated, &shape));
	return shape;
}

struct shape shape_of(const struct script *script, const struct order *order)
{
	struct shape shape = signal_of(script, order);
	const struct order *first = order;

	while (first > script->orders &&
	       (first->repeat || first->preempted || first->ue != order->ue ||
		first->direction != order->direction || first->dci.harq != order->dci.harq))
		first--;
	if (shape.keeps_size) {
		shape.bytes = signal_of(script, first).bytes;
		shape.blocks = signal_of(script, first).blocks;
	}
	return shape;
}

int64_t shape_occasion(const struct script *script, const struct order *order)
{
	const struct dedicated_config *dedicated = radio_of(script);
	const struct tdra *tdra = &dedicated->pxsch[DOWNLINK].tdras[order->dci.tdra_index];

	if (order->direction != DOWNLINK || order->preempted)
		return -1;
	return order->slot * dedicated_subslots(dedicated) +
	       dedicated_ack_subslot(dedicated, tdra_end(tdra), order->k1);
}

static uint32_t frequency_of(const struct dedicated_config *dedicated, const struct order *order)
{
	struct prb_set prbs = prb_set_of(order->prbs);
	uint32_t riv = riv_encode(
		order->dci.dch ? dch_channel_count(&dedicated->extension->dch[order->direction])
			       : dedicated->prbs,
		order->prbs);

	if (order->bitmap)
		return dci_frequency_of_rbgs(dedicated, rbg_touched(&dedicated->rbgs, &prbs));
	return order->fallback ? riv : dci_frequency_of_riv(dedicated, order->direction, riv);
}

struct bits shape_pack(const struct script *script, const struct shape *shape)
{
	const struct order *order = shape->order;
	struct dci dci = order->dci;
	struct dci_layout layout;

	dci.downlink = order->direction == DOWNLINK;
	dci.frequency = frequency_of(radio_of(script), order);
	dci.tpc = (uint32_t)(DCI_TPC_KEEP + order->tpc);
	dci.k1_index = order->k1 - 1U;
	dci.antenna_ports += dmrs_ports_encode(order->direction, shape->ports);
	dci.cbgs = bits_mirror(order->groups, SCRIPT_CBGS);
	dci.flush = !order->flush;
	dci.ul_sch = 1;
	dci.dai = order->dai_error;
	if (order->direction == UPLINK) {
		dci.dai += UCI_DAI_NONE;
		dci.second_dai = uci_uplink_dai(order->uci_acks);
	}
	for (const struct order *other = script->orders; other < order; other++)
		dci.dai += other->ue == order->ue && shape_occasion(script, other) >= 0 &&
			   shape_occasion(script, other) == shape_occasion(script, order) &&
			   other->fallback == order->fallback;
	dci.dai %= 4;
	dci_layout_init(&layout, radio_of(script),
			dci_format_of(order->direction, order->fallback));
	return dci_pack(&layout, &dci);
}
