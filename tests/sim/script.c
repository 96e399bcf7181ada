#include "sim/script.h"

#include <stdlib.h>
#include <string.h>

#include "bearer/synthetic.h"
#include "nr/dmrs.h"
#include "nr/mac_pdu.h"
#include "nr/pucch.h"
#include "nr/tbs.h"
#include "support/test.h"

static const char cell[] =
	"cell: {duplex: fdd, carrier_mhz: 2140, prbs: 106, pdcch_symbols: 2, layers: {dl: 2}}\n"
	"services:\n"
	"  bulk: {mcs_table: qam256}\n"
	"  voice: {mcs_table: qam64, priority: 5}\n"
	"  urgent: {mcs_table: qam64lowse, priority: 1}\n"
	"ues:\n"
	"  - count: 2\n"
	"    rnti: 0x4601\n"
	"    channel: {snr_db: 40}\n"
	"    bearers: [{service: bulk, dl: {kind: poisson}}, {service: voice}, {service: "
	"urgent}]\n";

/* An order, worked out. */
struct shape {
	const struct order *order;
	const struct time_row *row;
	uint16_t rnti;
	struct dmrs_ports ports;
	struct p7_dmrs dmrs;
	struct p7_modulation modulation;
	struct p7_allocation allocation;
	uint32_t bytes;
	uint8_t base_graph;
};

static struct radio *radio_of(const struct script *script)
{
	return &script->config->plan->radios[0];
}

static struct seat seat_of(const struct script *script, uint32_t ue)
{
	return plan_seat(script->config, 0, ue, (uint16_t)(SCRIPT_RNTI + ue));
}

static struct p7_bwp bwp_of(const struct script *script)
{
	return (struct p7_bwp){.size = radio_of(script)->prbs, .mu = radio_of(script)->mu};
}

static struct shape signal_of(const struct script *script, const struct order *order)
{
	const struct link_radio *link = &radio_of(script)->link[order->direction];
	const struct mcs_table *table = radio_mcs_table(radio_of(script), order->direction,
							order->fallback, order->by_mcs_rnti);
	struct seat seat = seat_of(script, order->ue);
	struct shape shape = {order, &link->rows[order->dci.time_row],
			      order->by_mcs_rnti ? seat.mcs_rnti : seat.rnti, .ports = {2, 1}};
	struct mcs mcs = table->entry[order->dci.mcs];
	uint32_t additional = order->fallback ? DMRS_FALLBACK_ADDITIONAL : link->dmrs_additional;
	uint32_t bits;

	shape.dmrs = (struct p7_dmrs){dmrs_symbols(order->direction, shape.row, additional),
				      .cdm_groups = 2, .ports = 1};
	shape.modulation =
		(struct p7_modulation){mcs_rate_x10240(mcs), mcs_qm(table, order->dci.mcs),
				       (uint8_t)order->dci.mcs, (uint8_t)table->id};
	shape.allocation = (struct p7_allocation){
		P7_ALLOCATION_RUN, .rb_start = order->prbs.first, .rb_size = order->prbs.count,
		.start_symbol = shape.row->start, .symbols = shape.row->length};
	bits = tbs_bits(mcs,
			order->prbs.count *
				tbs_res_per_prb(shape.row->length,
						dmrs_res(shape.dmrs.symbols, shape.ports), 0),
			1);
	shape.bytes = bits / 8;
	shape.base_graph = tbs_code_blocks(bits, mcs).base_graph;
	return shape;
}

static struct shape shape_of(const struct script *script, const struct order *order)
{
	struct shape shape = signal_of(script, order);
	const struct order *first = order;

	while (first > script->orders &&
	       (first->repeat || first->ue != order->ue || first->direction != order->direction ||
		first->dci.harq != order->dci.harq))
		first--;
	if (order->dci.mcs >= mcs_tables[shape.modulation.mcs_table].count) {
		shape.bytes = signal_of(script, first).bytes;
		shape.base_graph = signal_of(script, first).base_graph;
	}
	return shape;
}

static bool is_acked_in(const struct order *order, uint32_t ue, int64_t slot)
{
	return order->direction == DOWNLINK && order->ue == ue && order->slot + order->k1 == slot;
}

static struct bits pack(const struct script *script, const struct shape *shape)
{
	const struct order *order = shape->order;
	struct dci dci = order->dci;
	struct dci_layout layout;

	dci.downlink = order->direction == DOWNLINK;
	dci.frequency = riv_encode(radio_of(script)->prbs, order->prbs);
	dci.k1_index = order->k1 - 1U;
	dci.antenna_ports += dmrs_ports_encode(order->direction, shape->ports);
	dci.cbgs = bits_mirror(order->groups, SCRIPT_CBGS);
	dci.flush = !order->flush;
	dci.ul_sch = 1;
	dci.dai = order->dai_error;
	for (const struct order *other = script->orders; other < order; other++)
		dci.dai += is_acked_in(other, order->ue, order->slot + order->k1) &&
			   other->fallback == order->fallback;
	dci_layout_init(&layout, radio_of(script),
			dci_format_of(order->direction, order->fallback));
	return dci_pack(&layout, &dci);
}

/* Takes the first candidate of level 4 that no DCI of the slot has. */
static void add_dci(struct script *script, const struct shape *shape, uint64_t *cces)
{
	const struct order *order = shape->order;
	const struct radio *radio = radio_of(script);
	const struct coreset *coreset = &radio->coresets[0];
	struct script_requests *requests = &script->requests;
	struct p7_dl_request *request =
		order->direction == DOWNLINK ? &requests->dl_tti.dl_tti : &requests->ul_dci.ul_dci;
	struct p7_pdcch *pdcch = &p7_add_dl_pdu(request, P7_PDCCH)->pdcch;
	uint32_t hash = pdcch_hash((uint16_t)(SCRIPT_RNTI + order->ue), coreset->id,
				   slot_in_frame(requests->slot, radio->mu));
	uint32_t count = radio->search_spaces[order->fallback].candidates[2], cce = 0;

	*pdcch = (struct p7_pdcch){bwp_of(script),
				   .symbols = coreset->symbols,
				   .frequency_resource = {0xff, 0xff, 0x80},
				   .interleaved = coreset->interleaved,
				   .reg_bundle = coreset->bundle_regs,
				   .interleaver = coreset->interleaver_rows,
				   .coreset_type = P7_CORESET_CONFIGURED,
				   .shift = coreset->shift};
	for (uint32_t i = 0; i < count && (i == 0 || *cces >> cce & 1); i++)
		cce = pdcch_first_cce(hash, coreset_cces(coreset), 4, i, count);
	*cces |= UINT64_C(1) << cce;
	*p7_add_dci(request, pdcch) = (struct p7_dci){shape->rnti, .cce = (uint8_t)cce, .level = 4,
						      .payload = pack(script, shape)};
}

static void add_pdsch(struct script *script, const struct shape *shape)
{
	struct p7_tx_data *data = &script->requests.tx_data.tx_data;
	struct mac_pdu_writer writer = {.block = script->blocks[data->count], .size = shape->bytes};
	uint8_t *sdu = mac_pdu_add(&writer, CONFIG_FIRST_LCID, 1 + SCRIPT_PACKET_BYTES);
	uint16_t index = data->count;

	ck_assert_ptr_nonnull(sdu);
	sdu[0] = 0; /* the RLC header of a whole SDU */
	synthetic_write((struct synthetic){shape->order->packet, 0}, 0, SCRIPT_PACKET_BYTES,
			sdu + 1);
	mac_pdu_pad(&writer);
	*p7_add_tx_pdu(data) = (struct p7_tx_pdu){index, {writer.block, writer.size}};
	p7_add_dl_pdu(&script->requests.dl_tti.dl_tti, P7_PDSCH)->pdsch = (struct p7_pdsch){
		.rnti = shape->rnti,
		.pdu_index = index,
		.bwp = bwp_of(script),
		.codeword_count = 1,
		.codewords = {{shape->modulation, (uint8_t)shape->order->dci.rv, shape->bytes}},
		.layers = 1,
		.dmrs = shape->dmrs,
		.allocation = shape->allocation,
		.base_graph = shape->base_graph,
	};
}

static void add_pusch(struct script *script, const struct shape *shape)
{
	const struct order *order = shape->order;

	p7_add_ul_pdu(&script->requests.ul_tti.ul_tti, P7_PUSCH)->pusch = (struct p7_pusch){
		.parts = P7_PUSCH_DATA,
		.rnti = shape->rnti,
		.handle = (uint32_t)order->slot,
		.bwp = bwp_of(script),
		.modulation = shape->modulation,
		.transform_precoding = P7_TRANSFORM_PRECODING_OFF,
		.layers = 1,
		.dmrs = shape->dmrs,
		.allocation = shape->allocation,
		.data = {(uint8_t)order->dci.rv, (uint8_t)order->dci.harq, !order->repeat,
			 .tb_bytes = shape->bytes},
		.base_graph = shape->base_graph,
	};
}

static void add_pucchs(struct script *script, uint32_t ue)
{
	struct slot slot = script->requests.slot;
	struct seat seat = seat_of(script, ue);
	struct uci_due due = {.sr = slot_is_due(slot, seat.sr.when),
			      .csi = slot_is_due(slot, seat.csi.when)};
	struct pucch pucchs[PUCCH_MAX_PER_SLOT];

	for (size_t i = 0; i < script->order_count; i++) {
		const struct order *order = &script->orders[i];

		if (is_acked_in(order, ue, slot.count)) {
			due.ack_bits =
				(uint16_t)(due.ack_bits + (order->fallback ? 1 : SCRIPT_CBGS));
			due.ack_resource = (uint8_t)order->dci.pucch_resource;
		}
	}
	for (size_t i = 0, count = pucch_resolve(radio_of(script), &seat, due, pucchs); i < count;
	     i++) {
		const struct pucch_resource *resource = &pucchs[i].resource;

		p7_add_ul_pdu(&script->requests.ul_tti.ul_tti, P7_PUCCH)->pucch = (struct p7_pucch){
			.rnti = seat.rnti,
			.bwp = bwp_of(script),
			.format = resource->format,
			.rb_start = resource->prbs.first,
			.rb_size = resource->prbs.count,
			.start_symbol = resource->start_symbol,
			.symbols = resource->symbols,
			.hopping = resource->hopping,
			.second_hop_rb = resource->second_hop_prb,
			.cyclic_shift = resource->cyclic_shift,
			.sr_bits = pucchs[i].sr,
			.ack_bits = pucchs[i].ack_bits,
			.csi1_bits = pucchs[i].csi_bits,
		};
	}
}

static void add_signals(struct script *script)
{
	const struct carrier *carrier = &script->config->plan->carrier;
	struct p7_dl_request *request = &script->requests.dl_tti.dl_tti;
	struct slot slot = script->requests.slot;

	if (slot_is_due(slot, carrier->ssb.when))
		p7_add_dl_pdu(request, P7_SSB)->ssb = (struct p7_ssb){
			.offset_point_a = (uint16_t)(carrier->ssb.prbs.first << carrier->mu),
			.mib = carrier_mib(carrier, slot)};
	if (slot_is_due(slot, carrier->csi_rs.when))
		p7_add_dl_pdu(request, P7_CSI_RS)->csi_rs =
			(struct p7_csi_rs){bwp_of(script), .rbs = 108, .csi_type = 1, .row = 3,
					   .l0 = carrier->csi_rs.symbol};
}

static void add_orders(struct script *script)
{
	int64_t slot = script->requests.slot.count;
	uint64_t cces = 0;

	for (size_t i = 0; i < script->order_count; i++) {
		const struct order *order = &script->orders[i];
		struct shape shape;

		if (slot < order->slot || slot > order->slot + 4)
			continue;
		shape = shape_of(script, order);
		if (order->slot == slot && !order->missed)
			add_dci(script, &shape, &cces);
		if (order->direction == DOWNLINK && order->slot == slot)
			add_pdsch(script, &shape);
		if (order->direction == UPLINK && order->slot + shape.row->k2 == slot)
			add_pusch(script, &shape);
	}
}

static void schedule(struct script *script, const struct p7_message *indication)
{
	static const enum p7_id ids[] = {P7_DL_TTI, P7_TX_DATA, P7_UL_DCI, P7_UL_TTI};
	struct script_requests *requests = &script->requests;
	struct p7_message *messages[] = {&requests->dl_tti, &requests->tx_data, &requests->ul_dci,
					 &requests->ul_tti};

	requests->slot = script->indicated = slot_add(script->indicated, 1);
	requests->withheld = false;
	for (size_t i = 0; i < COUNT_OF(messages); i++)
		p7_begin(messages[i], ids[i], indication->sfn, indication->slot);
	add_signals(script);
	add_orders(script);
	add_pucchs(script, 0);
	add_pucchs(script, 1);
	if (script->tamper)
		script->tamper(requests);
	for (size_t i = 0; i < COUNT_OF(messages) && !requests->withheld; i++)
		ck_assert_pstr_eq(phy_receive(script->phy, messages[i]), NULL);
}

static void note_sequence(const struct p7_uci_sequence *uci, struct script_heard *heard)
{
	heard->sr |= uci->sr_seen;
	for (size_t i = 0; i < uci->harq_count; i++)
		heard->acks[i] = uci->harq[i] == P7_ACK ? '1' : '0';
	if (uci->harq_count && uci->harq_confidence == P7_NOT_HEARD)
		memcpy(heard->acks, "-", 2);
}

static void note_coded(const struct script *script, const struct p7_uci_pdu *pdu,
		       struct script_heard *heard)
{
	const struct p7_uci_coded *uci = &pdu->coded;

	heard->sr |= uci->sr.count && bits_read(&uci->sr, 0, 1);
	for (uint32_t i = 0; i < uci->harq.bits.count; i++)
		heard->acks[i] = bits_read(&uci->harq.bits, i, 1) ? '1' : '0';
	if (pdu->parts & P7_UCI_HARQ && uci->harq.crc == P7_UCI_CRC_FAIL)
		memcpy(heard->acks, "-", 2);
	if (pdu->parts & P7_UCI_CSI1 && uci->csi1.crc != P7_UCI_CRC_FAIL)
		heard->has_csi = csi_unpack(&radio_of(script)->csi, &uci->csi1.bits, &heard->csi);
}

static void note(struct script *script, const struct p7_message *message)
{
	struct slot slot = slot_nearest_numbered(script->indicated, radio_of(script)->mu,
						 message->sfn, message->slot);
	struct script_heard *heard = &script->heard[slot.count % SCRIPT_SLOTS];

	for (size_t i = 0; message->id == P7_UCI && i < message->uci.count; i++) {
		const struct p7_uci_pdu *pdu = &message->uci.pdus[i];

		if (pdu->rnti == SCRIPT_RNTI && pdu->type == P7_UCI_PUCCH_01)
			note_sequence(&pdu->sequence, heard);
		else if (pdu->rnti == SCRIPT_RNTI)
			note_coded(script, pdu, heard);
	}
	if (message->id == P7_CRC) {
		const struct p7_crc_pdu *pdu = &message->crc.pdus[0];

		heard->has_crc = true;
		heard->failed = pdu->failed;
		heard->rnti = pdu->rnti;
		heard->handle = pdu->handle;
		heard->ul_cqi = pdu->quality.ul_cqi;
		heard->crc_ns = script->now_ns;
	}
	if (message->id == P7_RX_DATA) {
		struct p7_bytes payload = message->rx_data.pdus[0].payload;

		heard->size = payload.size;
		memcpy(heard->bytes, payload.data, MIN(payload.size, sizeof(heard->bytes)));
	}
}

static void indicate(struct phy_host *host, const struct p7_message *indication)
{
	struct script *script = CONTAINER_OF(host, struct script, host);

	if (indication->id == P7_SLOT)
		schedule(script, indication);
	else
		note(script, indication);
}

static void fix_radio(struct radio *radio)
{
	const struct time_row rows[DIRECTIONS][4] = {
		{{2, 11, 0, MAPPING_A},
		 {2, 4, 0, MAPPING_A},
		 {7, 4, 0, MAPPING_B},
		 {2, 12, 0, MAPPING_A}},
		{{0, 12, SCRIPT_K, MAPPING_A},
		 {0, 12, 0, MAPPING_A},
		 {0, 12, 4, MAPPING_A},
		 {0, 14, SCRIPT_K, MAPPING_A}},
	};

	for (size_t i = 0; i < DIRECTIONS; i++) {
		memcpy(radio->link[i].rows, rows[i], sizeof(rows[i]));
		radio->link[i].row_count = COUNT_OF(rows[i]);
		radio->link[i].allocation = ALLOCATION_RUN;
	}
	radio->link[DOWNLINK].cbgs = SCRIPT_CBGS;
	radio->flush_field = true;
	radio->ack_bank_count = 1;
	for (radio->k1_count = 0; radio->k1_count < RADIO_MAX_K1_VALUES; radio->k1_count++)
		radio->k1[radio->k1_count] = (uint8_t)(radio->k1_count + 1);
	for (size_t i = 0; i < radio->search_space_count; i++)
		radio->search_spaces[i].candidates[2] = 4;
}

struct script *script_create(const char *setting)
{
	struct script *script = calloc(1, sizeof(*script));
	struct config_error error;

	ck_assert_ptr_nonnull(script);
	script->config = config_parse("script", cell, sizeof(cell) - 1,
				      (struct config_overrides){&setting, setting != NULL}, &error);
	ck_assert_msg(script->config, "%s", error.text);
	script->host.send = indicate;
	script->indicated.count = -1;
	fix_radio(radio_of(script));
	return script;
}

void script_destroy(struct script *script)
{
	phy_destroy(script->phy);
	config_free(script->config);
	free(script);
}

void script_add(struct script *script, struct order order)
{
	ck_assert_uint_lt(script->order_count, SCRIPT_MAX_ORDERS);
	if (!order.prbs.count)
		order.prbs = (struct prb_run){(uint16_t)(10 + 20 * order.ue), 20};
	order.k1 = order.k1 ? order.k1 : SCRIPT_K;
	order.groups = order.groups ? order.groups : UINT8_MAX;
	script->orders[script->order_count++] = order;
}

void script_run(struct script *script, int64_t slot)
{
	int64_t end_ns = slot_symbol_ns((struct slot){slot}, 0, radio_of(script)->mu);

	if (!script->phy)
		script->phy = phy_create(script->config, 1, &script->host);
	ck_assert_ptr_nonnull(script->phy);
	while ((script->now_ns = phy_next_event_ns(script->phy)) < end_ns)
		phy_advance(script->phy, script->now_ns);
}

struct p7_dl_pdu *script_dl_pdu(struct script_requests *requests, enum p7_dl_pdu_type type)
{
	struct p7_dl_request *request = &requests->dl_tti.dl_tti;
	size_t i = 0;

	while (i < request->count && request->pdus[i].type != type)
		i++;
	ck_assert_uint_lt(i, request->count);
	return &request->pdus[i];
}

struct p7_ul_pdu *script_ul_pdu(struct script_requests *requests, enum p7_ul_pdu_type type)
{
	struct p7_ul_tti *request = &requests->ul_tti.ul_tti;
	size_t i = 0;

	while (i < request->count && request->pdus[i].type != type)
		i++;
	ck_assert_uint_lt(i, request->count);
	return &request->pdus[i];
}
