#include "sim/script/script.h"

#include <stdlib.h>
#include <string.h>

#include "nr/mac_pdu.h"
#include "nr/pucch.h"
#include "sim/script/script_tx.h"
#include "sim/traffic/synthetic.h"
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

enum {
	ALPHA_1 = 3 /* nFAPI's index */
};

static struct p7_bwp bwp_of(const struct script *script)
{
	return (struct p7_bwp){.size = dedicated_of(script)->prbs,
			       .start = dedicated_of(script)->first_prb,
			       .mu = dedicated_of(script)->mu};
}

static struct p7_pdcch *add_pdcch(struct script *script, struct p7_dl_request *request,
				  uint8_t symbol)
{
	const struct dedicated_config *dedicated = dedicated_of(script);
	const struct coreset *coreset = &dedicated->coresets[symbol > 0];
	struct p7_pdcch *pdcch = &p7_add_dl_pdu(request, P7_PDCCH)->pdcch;

	*pdcch = (struct p7_pdcch){bwp_of(script),
				   .start_symbol = symbol,
				   .symbols = coreset->symbols,
				   .interleaved = coreset->interleaved,
				   .reg_bundle = coreset->bundle_regs,
				   .interleaver = coreset->interleaver_rows,
				   .coreset_type = P7_CORESET_CONFIGURED,
				   .shift = coreset->shift};
	for (uint32_t i = coreset->prbs.first / 6U; i < prb_run_end(coreset->prbs) / 6; i++)
		pdcch->frequency_resource[i / 8] |= (uint8_t)(0x80U >> i % 8);
	return pdcch;
}

static void add_preemption(struct script *script, uint16_t symbols, uint64_t *cces)
{
	struct p7_dl_request *request = &script->requests.dl_tti.dl_tti;
	struct p7_dci *dci = p7_add_dci(request, add_pdcch(script, request, 0));

	*cces |= 1;
	*dci = (struct p7_dci){SCRIPT_INT_RNTI, .level = 4};
	bits_append(&dci->payload, bits_mirror(symbols, SLOT_SYMBOLS), SLOT_SYMBOLS);
}

/* Takes the first candidate of level 4 that no DCI of the slot has. Within a slot there is one. */
static void add_dci(struct script *script, const struct script_tx *tx, uint64_t *cces)
{
	const struct script_grant *scripted = tx->scripted;
	const struct dedicated_config *dedicated = dedicated_of(script);
	const struct coreset *coreset = &dedicated->coresets[0];
	struct script_requests *requests = &script->requests;
	struct p7_dl_request *request = scripted->direction == DOWNLINK ? &requests->dl_tti.dl_tti
									: &requests->ul_dci.ul_dci;
	struct p7_pdcch *pdcch = add_pdcch(script, request, scripted->pdcch_symbol);
	uint32_t hash = pdcch_hash((uint16_t)(SCRIPT_RNTI + scripted->ue), coreset->id,
				   slot_in_frame(requests->slot, dedicated->mu));
	uint32_t count = dedicated->search_spaces[scripted->fallback].candidates[2], cce = 0;

	for (uint32_t i = 0; !scripted->pdcch_symbol && i < count && (i == 0 || *cces >> cce & 1);
	     i++)
		cce = pdcch_first_cce(hash, coreset_cces(coreset), 4, i, count);
	*cces |= UINT64_C(1) << cce;
	*p7_add_dci(request, pdcch) = (struct p7_dci){tx->rnti, .cce = (uint8_t)cce, .level = 4,
						      .payload = script_tx_pack(script, tx)};
}

static uint16_t precoder_of(const struct script *script, const struct script_tx *tx)
{
	struct pmi pmi = {(uint8_t)(tx->scripted->precoder - 1), .co_phase = tx->rnti % 2};

	return tx->scripted->precoder
		       ? precoder_index(csi_pmi_ports(&dedicated_of(script)->csi), 1, pmi)
		       : 0;
}

static void add_pdsch(struct script *script, const struct script_tx *tx)
{
	struct p7_tx_data *data = &script->requests.tx_data.tx_data;
	struct p7_dl_request *request = &script->requests.dl_tti.dl_tti;
	const struct pxsch_config *pxsch = &dedicated_of(script)->pxsch[DOWNLINK];
	uint16_t index = script->pdsch_count++;
	struct mac_pdu_writer writer = {.tb = script->tbs[index], .size = tx->bytes};
	uint8_t *sdu;

	if (tx->scripted->advance)
		*mac_pdu_add_fixed(&writer, LCID_DL_TIMING_ADVANCE, 1) =
			(uint8_t)(P7_TIMING_ALIGNED + tx->scripted->advance);
	/* Each PDSCH follows its PDCCH. */
	if (tx->scripted->paired)
		request->groups.group[request->groups.count++] = (struct p7_group){
			2, {(uint8_t)(request->count - 2), (uint8_t)request->count}};
	sdu = mac_pdu_add(&writer, CONFIG_FIRST_LCID, 1 + SCRIPT_PACKET_BYTES);
	ck_assert_ptr_nonnull(sdu);
	sdu[0] = 0; /* the RLC header of a whole SDU */
	synthetic_write((struct synthetic){tx->scripted->packet, 0}, 0, SCRIPT_PACKET_BYTES,
			sdu + 1);
	mac_pdu_pad(&writer);
	*p7_add_tx_pdu(data) = (struct p7_tx_pdu){index, {writer.tb, writer.size}};
	p7_add_dl_pdu(request, P7_PDSCH)->pdsch = (struct p7_pdsch){
		.rnti = tx->rnti,
		.pdu_index = index,
		.beams = {.prgs = 1, .values = {precoder_of(script, tx)}},
		.lbrm_size = tbs_lbrm_bits(dedicated_of(script)->prbs, pxsch->max_layers,
					   pxsch->mcs_table->id == MCS_QAM256),
		.bwp = bwp_of(script),
		.codeword_count = 1,
		.codewords = {{tx->modulation, (uint8_t)tx->scripted->dci.rv, tx->bytes}},
		.layers = 1,
		.dmrs = tx->dmrs,
		.allocation = tx->allocation,
		.base_graph = tx->blocks.base_graph,
		.extension = tx->extension,
	};
}

static struct p7_code_blocks present_code_blocks(const struct script_tx *tx)
{
	uint32_t count = tx->blocks.count, cbgs = MIN(count, (uint32_t)SCRIPT_CBGS);
	struct p7_code_blocks present = {.count = tx->extension.resent.max_cbgs ? (uint16_t)count
										: 0};

	FOR_EACH_BIT(cbg, tx->scripted->cbg_mask & bit_run(0, cbgs)) {
		struct cbg_span span = cbg_span(count, cbgs, (uint32_t)cbg);

		for (uint32_t i = 0; i < span.count; i++)
			p7_flag_code_block(&present, span.first + i);
	}
	return present;
}

static void add_pusch(struct script *script, const struct script_tx *tx)
{
	const struct script_grant *scripted = tx->scripted;
	struct uci_load load = dedicated_uci_load(dedicated_of(script), scripted->dci.beta_choice,
						  SCRIPT_CBGS * (uint32_t)scripted->uci_acks, 0, 0);

	p7_add_ul_pdu(&script->requests.ul_tti.ul_tti, P7_PUSCH)->pusch = (struct p7_pusch){
		.parts = scripted->uci_acks ? P7_PUSCH_DATA | P7_PUSCH_UCI : P7_PUSCH_DATA,
		.uci = {load.bits[UCI_ACK], .alpha = ALPHA_1,
			.beta_ack = uci_beta_index(UCI_ACK, load.beta[UCI_ACK])},
		.rnti = tx->rnti,
		.handle = (uint32_t)scripted->slot,
		.bwp = bwp_of(script),
		.modulation = tx->modulation,
		.transform_precoding = P7_TRANSFORM_PRECODING_OFF,
		.layers = 1,
		.dmrs = tx->dmrs,
		.allocation = tx->allocation,
		.data = {(uint8_t)scripted->dci.rv, (uint8_t)scripted->dci.harq, !scripted->repeat,
			 tx->bytes, present_code_blocks(tx)},
		.base_graph = tx->blocks.base_graph,
		.extension = tx->extension,
	};
}

static bool gives_way(const struct script *script, uint16_t rnti,
		      const struct pucch_resource *pucch)
{
	const struct p7_ul_tti *request = &script->requests.ul_tti.ul_tti;

	for (const struct p7_ul_pdu *pdu = request->pdus; pdu < request->pdus + request->count;
	     pdu++)
		if (pdu->type == P7_PUSCH && pdu->pusch.rnti == rnti &&
		    symbol_run(pdu->pusch.allocation.start_symbol, pdu->pusch.allocation.symbols) &
			    pucch_symbols(pucch))
			return dedicated_of(script)->uci.enabled;
	return false;
}

static void add_pucchs(struct script *script, uint32_t ue)
{
	struct slot slot = script->requests.slot;
	struct ue_resources resources = resources_of(script, ue);
	struct uci_due due = {.sr = slot_is_due(slot, resources.sr.when),
			      .csi = slot_is_due(slot, resources.csi.when)};
	struct pucch pucchs[PUCCH_MAX_PER_SLOT];

	for (size_t i = 0; i < script->grant_count; i++) {
		const struct script_grant *scripted = &script->grants[i];
		int64_t subslot = script_tx_occasion(script, scripted) -
				  slot.count * dedicated_subslots(dedicated_of(script));

		if (scripted->ue == ue && subslot >= 0 &&
		    subslot < dedicated_subslots(dedicated_of(script)))
			due.acks[subslot] =
				(struct ack_due){(uint16_t)(due.acks[subslot].bits +
							    (scripted->fallback ? 1 : SCRIPT_CBGS)),
						 (uint8_t)scripted->dci.pri};
	}
	for (size_t i = 0, count = pucch_resolve(dedicated_of(script), &resources, &due, pucchs);
	     i < count; i++) {
		const struct pucch_resource *resource = &pucchs[i].resource;

		if (gives_way(script, resources.rnti, resource))
			continue;
		p7_add_ul_pdu(&script->requests.ul_tti.ul_tti, P7_PUCCH)->pucch = (struct p7_pucch){
			.rnti = resources.rnti,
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

static void add_srs(struct script *script, uint32_t ue)
{
	const struct carrier *carrier = &script->config->cell.rrm->carrier;
	struct ue_resources resources = resources_of(script, ue);

	if (slot_is_due(script->requests.slot, resources.srs.when))
		p7_add_ul_pdu(&script->requests.ul_tti.ul_tti, P7_SRS)->srs = (struct p7_srs){
			.rnti = resources.rnti,
			.bwp = bwp_of(script),
			.symbol = carrier->srs.symbol,
			.bandwidth_index = carrier->srs.bandwidth_index,
			.comb = 4,
			.comb_offset = resources.srs.comb_offset,
			.cyclic_shift = resources.srs.cyclic_shift,
			.first_prb = (uint16_t)(carrier->first_prb + carrier->srs.prbs.first),
		};
}

static void add_signals(struct script *script)
{
	const struct carrier *carrier = &script->config->cell.rrm->carrier;
	struct p7_dl_request *request = &script->requests.dl_tti.dl_tti;
	struct slot slot = script->requests.slot;

	if (slot_is_due(slot, carrier->ssb.when))
		p7_add_dl_pdu(request, P7_SSB)->ssb = (struct p7_ssb){
			.offset_point_a = (uint16_t)((carrier->first_prb + carrier->ssb.prbs.first)
						     << carrier->mu),
			.pci = carrier->pci,
			.subcarrier_offset = carrier->ssb.subcarrier_offset,
			.mib = carrier_mib(carrier, slot)};
	FOR_EACH_BIT(symbol, carrier_trs_symbols(carrier, slot))
		p7_add_dl_pdu(request, P7_CSI_RS)->csi_rs = (struct p7_csi_rs){
			bwp_of(script),
			.start_rb = (uint16_t)(carrier->first_prb + carrier->trs.prbs.first),
			.rbs = carrier->trs.prbs.count,
			.row = 1,
			.freq_domain = 1,
			.l0 = (uint8_t)symbol,
			.density = 3,
			.scrambling_id = carrier->pci};
	if (slot_is_due(slot, carrier->csi_rs.when))
		p7_add_dl_pdu(request, P7_CSI_RS)->csi_rs =
			(struct p7_csi_rs){bwp_of(script),
					   .start_rb = carrier->first_prb / 4 * 4,
					   .rbs = 108,
					   .csi_type = 1,
					   .row = carrier->csi_rs.ports == 8 ? 6 : 3,
					   .freq_domain = carrier->csi_rs.ports == 8 ? 0xf : 1,
					   .l0 = carrier->csi_rs.symbol,
					   .cdm_type = 1,
					   .density = 2,
					   .power_offset = 8,
					   .power_offset_ss = 1};
}

static void add_grants(struct script *script)
{
	int64_t slot = script->requests.slot.count;
	uint64_t cces = 0;

	for (size_t i = 0; i < script->grant_count; i++) {
		const struct script_grant *scripted = &script->grants[i];
		struct script_tx tx;

		if (slot < scripted->slot || slot > scripted->slot + 4 ||
		    script->requests.amends != (scripted->amends && slot == scripted->slot))
			continue;
		if (scripted->preempted) {
			if (scripted->slot == slot)
				add_preemption(script, scripted->preempted, &cces);
			continue;
		}
		tx = script_tx_of(script, scripted);
		if (scripted->slot == slot && !scripted->missed)
			add_dci(script, &tx, &cces);
		if (scripted->direction == DOWNLINK && scripted->slot == slot)
			add_pdsch(script, &tx);
		if (scripted->direction == UPLINK && scripted->slot + tx.tdra->k2 == slot)
			add_pusch(script, &tx);
	}
}

static bool is_empty(const struct p7_message *request)
{
	if (request->id == P7_TX_DATA)
		return !request->tx_data.count;
	return request->id == P7_UL_TTI ? !request->ul_tti.count : !request->dl_tti.count;
}

static void send_requests(struct script *script, const struct p7_message *indication, bool amends)
{
	static const enum p7_id ids[] = {P7_DL_TTI, P7_TX_DATA, P7_UL_DCI, P7_UL_TTI};
	struct script_requests *requests = &script->requests;
	struct p7_message *messages[] = {&requests->dl_tti, &requests->tx_data, &requests->ul_dci,
					 &requests->ul_tti};

	requests->amends = amends;
	for (size_t i = 0; i < COUNT_OF(messages); i++) {
		p7_begin(messages[i], ids[i], indication->sfn, indication->slot);
		messages[i]->amendment = amends;
	}
	if (!amends)
		add_signals(script);
	add_grants(script);
	for (uint32_t ue = 0; ue < 2 && !amends; ue++) {
		add_pucchs(script, ue);
		add_srs(script, ue);
	}
	if (script->tamper && !amends)
		script->tamper(requests);
	for (size_t i = 0; i < COUNT_OF(messages) && !requests->withheld; i++)
		if (!amends || !is_empty(messages[i]))
			ck_assert_pstr_eq(phy_receive(script->phy, messages[i]), NULL);
}

static void schedule(struct script *script, const struct p7_message *indication)
{
	script->requests.slot = script->indicated = slot_add(script->indicated, 1);
	script->requests.withheld = false;
	script->pdsch_count = 0;
	send_requests(script, indication, false);
	send_requests(script, indication, true);
}

static void note_sequence(const struct p7_uci_sequence *uci, struct script_received *received)
{
	char *acks = received->acks + strlen(received->acks);

	received->sr |= uci->sr_seen;
	for (size_t i = 0; i < uci->harq_count; i++)
		acks[i] = uci->harq[i] == P7_ACK ? '1' : '0';
	if (uci->harq_count && uci->harq_confidence == P7_NOT_HEARD)
		memcpy(acks, "-", 2);
}

static void note_coded(const struct script *script, const struct p7_uci_pdu *pdu,
		       struct script_received *received)
{
	const struct p7_uci_coded *uci = &pdu->coded;
	char *acks = received->acks + strlen(received->acks);

	received->sr |= uci->sr.count && bits_read(&uci->sr, 0, 1);
	for (uint32_t i = 0; i < uci->harq.bits.count; i++)
		acks[i] = bits_read(&uci->harq.bits, i, 1) ? '1' : '0';
	if (pdu->parts & P7_UCI_HARQ && uci->harq.crc == P7_UCI_CRC_FAIL)
		memcpy(acks, "-", 2);
	if (pdu->parts & P7_UCI_CSI1 && uci->csi1.crc != P7_UCI_CRC_FAIL)
		received->has_csi =
			csi_unpack(&dedicated_of(script)->csi, &uci->csi1.bits, &received->csi);
}

static void note(struct script *script, const struct p7_message *message)
{
	struct slot slot = slot_nearest_numbered(script->indicated, dedicated_of(script)->mu,
						 message->sfn, message->slot);
	struct script_received *received = &script->received[slot.count % SCRIPT_SLOTS];

	for (size_t i = 0; message->id == P7_UCI && i < message->uci.count; i++) {
		const struct p7_uci_pdu *pdu = &message->uci.pdus[i];

		if (pdu->rnti == SCRIPT_RNTI && pdu->parts & P7_UCI_HARQ)
			received->pucch_cqi = pdu->quality.ul_cqi;
		if (pdu->rnti == SCRIPT_RNTI && pdu->type == P7_UCI_PUCCH_01)
			note_sequence(&pdu->sequence, received);
		else if (pdu->rnti == SCRIPT_RNTI)
			note_coded(script, pdu, received);
	}
	if (message->id == P7_CRC) {
		const struct p7_crc_pdu *pdu = &message->crc.pdus[0];

		received->has_crc = true;
		received->failed = pdu->failed;
		received->rnti = pdu->rnti;
		received->handle = pdu->handle;
		received->ul_cqi = pdu->quality.ul_cqi;
		received->timing_advance = pdu->quality.timing_advance;
		received->failed_code_blocks = pdu->failed_code_blocks;
		received->crc_ns = script->now_ns;
	}
	if (message->id == P7_SRS_INDICATION && message->srs.pdus[0].rnti == SCRIPT_RNTI)
		received->srs = message->srs.pdus[0];
	if (message->id == P7_RX_DATA) {
		struct p7_bytes payload = message->rx_data.pdus[0].payload;

		received->size = payload.size;
		memcpy(received->bytes, payload.data, MIN(payload.size, sizeof(received->bytes)));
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

static void add_mini_slots(struct dedicated_config *dedicated)
{
	static const uint8_t starts[] = {4, 7, 2};
	struct search_space *space = &dedicated->search_spaces[dedicated->search_space_count++];

	*space = (struct search_space){.id = 3, .coreset = 1, .candidates[2] = 1};
	dedicated->coresets[dedicated->coreset_count++] =
		(struct coreset){2, {SCRIPT_MID_SLOT_PRB, 24}, 1, .bundle_regs = PDCCH_CCE_REGS};
	dedicated->preemption = (struct preemption_config){
		SCRIPT_INT_RNTI, {.id = 4, .common = true, .start_symbols = 1, .candidates[2] = 1}};
	for (size_t i = 0; i < COUNT_OF(starts) * DIRECTIONS; i++) {
		struct pxsch_config *pxsch = &dedicated->pxsch[i % DIRECTIONS];
		uint8_t start = starts[i / DIRECTIONS];

		pxsch->mini_slot = 2;
		pxsch->tdras[pxsch->tdra_count++] =
			(struct tdra){start, 2, i % DIRECTIONS == UPLINK ? SCRIPT_K : 0, MAPPING_B};
		space->start_symbols |= symbol_run(start, 1);
	}
}

static void fix_dedicated(struct dedicated_config *dedicated)
{
	const struct tdra tdras[DIRECTIONS][4] = {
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
		memcpy(dedicated->pxsch[i].tdras, tdras[i], sizeof(tdras[i]));
		dedicated->pxsch[i].tdra_count = COUNT_OF(tdras[i]);
		dedicated->pxsch[i].cbgs = SCRIPT_CBGS;
	}
	dedicated->pxsch[DOWNLINK].allocation = ALLOCATION_DYNAMIC;
	dedicated->pxsch[DOWNLINK].vrb_bundle = 2;
	dedicated->flush_field = true;
	dedicated->uci.enabled = false;
	dedicated->pucch_config_count = 1;
	for (dedicated->k1_count = 0; dedicated->k1_count < MAX_K1_VALUES; dedicated->k1_count++)
		dedicated->k1[dedicated->k1_count] = (uint8_t)(dedicated->k1_count + 1);
	for (size_t i = 0; i < dedicated->search_space_count; i++)
		memcpy(dedicated->search_spaces[i].candidates, (uint8_t[PDCCH_LEVELS]){[2] = 4},
		       PDCCH_LEVELS);
	add_mini_slots(dedicated);
}

void script_use_uci(struct script *script)
{
	dedicated_of(script)->uci.enabled = true;
}

void script_use_subslots(struct script *script)
{
	struct dedicated_config *dedicated = dedicated_of(script);
	struct pucch_config *pucch_config = &dedicated->pucch_configs[0];

	dedicated->subslot_symbols = SLOT_SYMBOLS / 2;
	for (size_t i = 0; i < 2U * pucch_config->count; i++)
		pucch_config->set[i % 2][i / 2].start_symbol %= dedicated->subslot_symbols;
}

struct script *script_create(const char *settings)
{
	struct script *script = calloc(1, sizeof(*script));
	char *text = strdup(settings ? settings : ""), *rest = text;
	const char *lines[8];
	struct config_error error;
	size_t count = 0;

	ck_assert(script && text);
	while (rest && *rest && count < COUNT_OF(lines))
		lines[count++] = strsep(&rest, "\n");
	script->config = config_parse("script", cell, sizeof(cell) - 1,
				      (struct config_overrides){lines, count}, &error);
	free(text);
	ck_assert_msg(script->config, "%s", error.text);
	script->host.send = indicate;
	script->indicated.count = -1;
	fix_dedicated(dedicated_of(script));
	return script;
}

void script_destroy(struct script *script)
{
	phy_destroy(script->phy);
	config_free(script->config);
	free(script);
}

void script_add(struct script *script, struct script_grant scripted)
{
	ck_assert_uint_lt(script->grant_count, SCRIPT_MAX_GRANTS);
	if (!scripted.prbs.count)
		scripted.prbs = (struct prb_run){(uint16_t)(10 + 20 * scripted.ue), 20};
	scripted.k1 = scripted.k1 ? scripted.k1 : SCRIPT_K;
	scripted.cbg_mask = scripted.cbg_mask ? scripted.cbg_mask : UINT8_MAX;
	script->grants[script->grant_count++] = scripted;
}

void script_run(struct script *script, int64_t slot)
{
	int64_t end_ns = slot_symbol_ns((struct slot){slot}, 0, dedicated_of(script)->mu);

	if (!script->with_srs)
		script->config->cell.rrm->srs.period_slots = 0;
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
