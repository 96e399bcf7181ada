/* What a UE sends: uplink HARQ (TS 38.321 5.4.2) and UCI (TS 38.213 9). */
#include <stdlib.h>
#include <string.h>

#include "sim/air/match.h"
#include "sim/air/ul_indications.h"
#include "sim/ue/sim_ue.h"

static bool make_room(struct sim_ue_ul_harq *tb, uint32_t size)
{
	if (size > tb->capacity) {
		free(tb->bytes);
		tb->bytes = malloc(size);
		tb->capacity = tb->bytes ? size : 0;
	}
	return size <= tb->capacity;
}

/*
 * The bearers that may not use a grant. A configured grant serves its own bearer alone, and a PUSCH
 * after its next occasion leaves that bearer's data to the occasion, if it fits there.
 */
static uint32_t withheld_bearers(struct sim_ue *ue, const struct ue_grant *grant, int64_t now_ns)
{
	const struct sim_ue_sps *sps = &ue->sps[UPLINK];
	uint32_t bearer = ue->rrc->dedicated->grant_free.bearer;

	if (grant->kind == UE_GRANT_OCCASION)
		return ~(1U << bearer);
	if (!sps->is_active || sps->is_released || !slot_before(sps->next, grant->footprint.slot))
		return 0;
	ul_buffer_catch_up(ue->ul_buffer, now_ns);
	return 8 * ul_buffer_backlog_bytes(ue->ul_buffer, bearer) <= sps->activation.tbs_bits
		       ? 1U << bearer
		       : 0;
}

static void build_tb(struct sim_ue *ue, struct sim_ue_ul_harq *tb, const struct ue_grant *grant,
		     int64_t now_ns)
{
	struct ul_buffer_grant fill = {
		now_ns,
		symbols_ns(ue_grant_end(grant) + UL_INDICATIONS_DELAY_SYMBOLS,
			   ue->rrc->dedicated->mu),
		transmitter_headroom(&ue->transmitter),
		.withheld = withheld_bearers(ue, grant, now_ns), .confirms = ue->owes_confirmation};
	struct mac_pdu_writer writer;

	if (!make_room(tb, grant->tbs_bits / 8))
		return;
	tb->size = grant->tbs_bits / 8;
	tb->code_blocks = ue_grant_code_blocks(grant);
	tb->arrived = false;
	tb->serial = ++ue->serial;
	writer = (struct mac_pdu_writer){.tb = tb->bytes, .size = tb->size};
	ul_buffer_fill(ue->ul_buffer, &tb->load, &writer, &fill);
	if (fill.confirms)
		sim_ue_confirm_configured_grant(ue);
}

static void flush(struct sim_ue *ue, struct sim_ue_ul_harq *tb, int64_t now_ns)
{
	ul_buffer_catch_up(ue->ul_buffer, now_ns);
	mux_lost(&tb->load);
	tb->size = 0;
}

/* `serial` is that of the process's TB before this grant. */
static void send_tb(struct sim_ue *ue, struct sim_ue_ul_harq *tb, const struct ue_grant *grant,
		    uint64_t serial)
{
	ue->last_pusch.count = MAX(ue->last_pusch.count, grant->footprint.slot.count);
	tb->ndi = grant->dci.ndi;
	tb->grant = *grant;
	tb->exposure =
		transmitter_exposure(&ue->transmitter, TRANSMITTER_PUSCH, grant->footprint.slot);
	if (grant->footprint.codeword) {
		tb->exposure.gain *= ue->second_gain;
		tb->exposure.distortion *= ue->second_gain;
	}
	if (tb->size && ue_uci_is_multiplexed(ue->rrc->dedicated))
		ue_uci_note(ue->rrc->dedicated, grant, tb->size * 8, tb->code_blocks,
			    tb->serial != serial, &tb->codeword);
}

/* The MAC PDU is built as soon as the grant is read. A DCI on the CS-RNTI only retransmits. */
static void apply_codeword(struct sim_ue *ue, const struct ue_grant *grant)
{
	struct sim_ue_ul_harq *tb = &ue->ul_harq[grant->dci.harq];
	int64_t now_ns =
		symbols_ns(air_end(grant->dci_slot, grant->pdcch_symbols), ue->rrc->dedicated->mu);
	bool is_dynamic = grant->kind == UE_GRANT_DYNAMIC;
	uint64_t serial = tb->serial;

	if ((is_dynamic && tb->ndi != grant->dci.ndi) ||
	    (grant->tbs_bits && grant->tbs_bits != tb->size * 8))
		flush(ue, tb, now_ns);
	if (is_dynamic && !tb->size && grant->tbs_bits)
		build_tb(ue, tb, grant, now_ns);
	send_tb(ue, tb, grant, serial);
}

/* The UE skips an occasion with neither data nor a confirmation to send: TS 38.321 5.4.3.1.3. */
void sim_ue_use_occasion(struct sim_ue *ue, const struct ue_grant *grant, int64_t now_ns)
{
	struct sim_ue_ul_harq *tb = &ue->ul_harq[grant->dci.harq];
	uint64_t serial = tb->serial;

	flush(ue, tb, now_ns);
	if (!grant->tbs_bits ||
	    !(ue->owes_confirmation ||
	      ul_buffer_backlog_bytes(ue->ul_buffer, ue->rrc->dedicated->grant_free.bearer)))
		return;
	build_tb(ue, tb, grant, now_ns);
	send_tb(ue, tb, grant, serial);
	ue->context->stats->link[UPLINK].grant_free++;
}

void sim_ue_apply_ul_grant(struct sim_ue *ue, const struct ue_grant *grant)
{
	struct ue_grant second;

	apply_codeword(ue, grant);
	if (ue_grant_second(ue->rrc, grant, &second))
		apply_codeword(ue, &second);
}

struct sim_ue_ul_harq *sim_ue_sent_pusch(struct sim_ue *ue, struct slot slot,
					 const struct air_pusch *pusch)
{
	struct sim_ue_ul_harq *tb = &ue->ul_harq[pusch->pdu.data.harq % HARQ_PROCESSES];

	if (!tb->size || !slot_equal(tb->grant.footprint.slot, slot) ||
	    match_pusch(&tb->grant, tb->code_blocks.count, pusch))
		return NULL;
	return tb;
}

struct p7_quality sim_ue_pusch_quality(struct sim_ue *ue, const struct sim_ue_ul_harq *sent)
{
	const struct footprint *footprint;

	if (!sent)
		return ul_indications_quality(0, 0);
	footprint = &sent->grant.footprint;
	return ul_indications_quality(
		footprint_sinr(footprint, &sent->exposure, ue->fading[UPLINK]),
		transmitter_timing(&ue->transmitter, footprint->slot));
}

void sim_ue_tb_arrived(struct sim_ue *ue, uint32_t harq, struct p7_bytes bytes, int64_t now_ns)
{
	struct sim_ue_ul_harq *tb = &ue->ul_harq[harq % HARQ_PROCESSES];

	if (tb->arrived || !tb->size || bytes.size != tb->size ||
	    memcmp(bytes.data, tb->bytes, bytes.size) != 0)
		return;
	tb->arrived = true;
	demux_receive_tb(ue->demux[UPLINK], bytes, now_ns);
	if (ue->ul_buffer)
		mux_delivered(&tb->load, now_ns);
}

/* The PUCCHs that a UE sends in a slot, for the DCIs that it has received so far. */
struct uci_plan {
	struct bits acks[PUCCH_MAX_SUBSLOTS];
	struct pucch pucchs[PUCCH_MAX_PER_SLOT];
	size_t count;

	const struct sim_ue_ul_harq *codewords[2]; /* of a PUSCH that can carry UCI, or NULL */
	struct ue_uci_moved moved;
};

static void find_pusch(const struct sim_ue *ue, struct slot slot, struct uci_plan *plan)
{
	plan->codewords[0] = plan->codewords[1] = NULL;
	if (!ue_uci_is_multiplexed(ue->rrc->dedicated) || slot_before(ue->last_pusch, slot))
		return;
	for (size_t i = 0; i < HARQ_PROCESSES; i++) {
		const struct sim_ue_ul_harq *tb = &ue->ul_harq[i];

		if (tb->size && slot_equal(tb->grant.footprint.slot, slot))
			plan->codewords[tb->grant.footprint.codeword] = tb;
	}
}

static void plan_uci(const struct sim_ue *ue, struct slot slot, struct uci_plan *plan)
{
	const struct rrc_context *rrc = ue->rrc;
	const struct dedicated_config *dedicated = rrc->dedicated;
	struct uci_due due = rrc_table_uci_due(rrc, slot);

	due.semi_persistent = !slot_before(slot, ue->sp_csi_from);
	plan->acks[0] = (struct bits){0};
	for (uint32_t i = 0, start = 0; start < SLOT_SYMBOLS;
	     i++, start += dedicated->subslot_symbols) {
		int64_t occasion = slot.count * SLOT_SYMBOLS + start;
		struct ue_codebook_report report;

		if (occasion > ue->codebook.last_occasion)
			break;
		report = ue_codebook_report(&ue->codebook, occasion,
					    dedicated->pxsch[DOWNLINK].cbgs, NULL);
		plan->acks[i] = report.bits;
		if (report.resource == PUCCH_SPS_RESOURCE ||
		    report.resource < dedicated->pucch_configs[rrc->resources.pucch_config].count)
			due.acks[i] = (struct ack_due){report.bits.count, report.resource};
	}
	plan->count = pucch_resolve(dedicated, &rrc->resources, &due, plan->pucchs);
	find_pusch(ue, slot, plan);
	if (plan->codewords[0])
		plan->moved = ue_uci_move_to_pusch(plan->pucchs, &plan->count,
						   plan->codewords[0]->grant.footprint.symbols);
}

static const struct pucch *find_pucch(const struct uci_plan *plan, const struct pucch *pucch)
{
	for (size_t i = 0; i < plan->count; i++)
		if (air_same_pucch(&plan->pucchs[i], pucch))
			return &plan->pucchs[i];
	return NULL;
}

static struct csi_report measure(struct sim_ue *ue, const struct csi_measurement *measurement,
				 struct slot slot)
{
	struct csi_report report = csi_measurement_report(measurement, ue->fading[DOWNLINK], slot);

	report.pmi = (struct pmi){ue->beam_gains.best, .co_phase = ue->beam_gains.co_phase};
	ue->stats.cqi = report.cqi;
	return report;
}

static const struct csi_measurement *pucch_measurement(const struct sim_ue *ue, struct slot slot)
{
	return slot_before(slot, ue->sp_csi_from) ? &ue->measurements->periodic
						  : &ue->measurements->semi_persistent;
}

static struct bits report_csi(struct sim_ue *ue, struct slot slot)
{
	const struct csi_measurement *measurement = pucch_measurement(ue, slot);
	struct csi_report report = measure(ue, measurement, slot);

	return csi_pack(measurement->format, &report);
}

/*
 * The uplink DAI makes the UE answer assignments that it has missed, even all: TS 38.213 9.1.3.2.
 */
static struct bits acks_on_pusch(const struct sim_ue *ue, const struct uci_plan *plan)
{
	const struct ue_grant *grant = &plan->codewords[0]->grant;
	const uint32_t totals[] = {grant->dci.dai, grant->dci.second_dai};

	if (plan->acks[0].count && !plan->moved.acks)
		return (struct bits){0};
	if (dci_is_fallback(grant->format) || grant->kind == UE_GRANT_OCCASION)
		return plan->acks[0];
	return ue_codebook_report(&ue->codebook, grant->footprint.slot.count * SLOT_SYMBOLS,
				  ue->rrc->dedicated->pxsch[DOWNLINK].cbgs, totals)
		.bits;
}

static void fill_pusch(struct sim_ue *ue, const struct uci_plan *plan,
		       struct sim_ue_pusch_uci *sent)
{
	const struct ue_grant *grant = &plan->codewords[0]->grant;
	const struct csi_measurement *measurement =
		grant->dci.csi_request ? &ue->measurements->aperiodic
				       : pucch_measurement(ue, grant->footprint.slot);
	struct uci_codeword codewords[2] = {plan->codewords[0]->codeword};
	struct csi_report report = {.rank = 1};

	if (plan->codewords[1])
		codewords[1] = plan->codewords[1]->codeword;
	sent->payloads[UCI_ACK] = acks_on_pusch(ue, plan);
	if (grant->dci.csi_request || plan->moved.csi) {
		report = measure(ue, measurement, grant->footprint.slot);
		sent->payloads[UCI_CSI_1] = csi_pack(measurement->format, &report);
		sent->payloads[UCI_CSI_2] = csi_pack_part_2(measurement->format, &report);
	}
	sent->uci = ue_uci_plan(ue->rrc->dedicated, grant, codewords, sent->payloads[UCI_ACK].count,
				plan->moved, report.rank);
}

void sim_ue_sent_uci(struct sim_ue *ue, struct slot slot, struct sim_ue_pusch_uci *sent)
{
	struct uci_plan plan;

	plan_uci(ue, slot, &plan);
	*sent = (struct sim_ue_pusch_uci){.payloads[UCI_ACK] = plan.acks[0]};
	if (plan.codewords[0])
		fill_pusch(ue, &plan, sent);
}

static bool wants_grant(struct sim_ue *ue, struct slot slot, const struct pucch *pucch)
{
	return pucch->sr && ul_buffer_wants_grant(ue->ul_buffer,
						  slot_symbol_ns(slot, pucch->resource.start_symbol,
								 ue->rrc->dedicated->mu));
}

bool sim_ue_sent_pucch(struct sim_ue *ue, struct slot slot, const struct pucch *pucch,
		       struct sim_ue_uci *uci)
{
	const struct pucch *planned;
	struct uci_plan plan;

	*uci = (struct sim_ue_uci){0};
	if (!pucch->ack_bits && !pucch->csi_bits && !wants_grant(ue, slot, pucch))
		return false;
	plan_uci(ue, slot, &plan);
	planned = find_pucch(&plan, pucch);
	if (!planned)
		return false;
	if (pucch->ack_bits)
		uci->acks = plan.acks[planned->subslot];
	if (pucch->csi_bits)
		uci->csi = report_csi(ue, slot);
	uci->sr = wants_grant(ue, slot, pucch);
	if (uci->sr)
		ul_buffer_note_sr_sent(ue->ul_buffer);
	return true;
}

/* The symbols of its PUSCHs, and of its PUCCHs other than a lone SR. */
static uint16_t busy_symbols(const struct sim_ue *ue, struct slot slot)
{
	struct uci_plan plan;
	uint16_t symbols = 0;

	plan_uci(ue, slot, &plan);
	for (size_t i = 0; i < plan.count; i++)
		if (plan.pucchs[i].ack_bits || plan.pucchs[i].csi_bits)
			symbols |= pucch_symbols(&plan.pucchs[i].resource);
	for (size_t i = 0; i < HARQ_PROCESSES; i++) {
		const struct sim_ue_ul_harq *tb = &ue->ul_harq[i];

		if (tb->size && slot_equal(tb->grant.footprint.slot, slot))
			symbols |= tb->grant.footprint.symbols;
	}
	return symbols;
}

bool sim_ue_sent_srs(const struct sim_ue *ue, struct slot slot, const struct p7_srs *pdu)
{
	return air_is_ue_srs(pdu, ue->carrier, ue->rrc->dedicated, &ue->rrc->resources.srs, slot) &&
	       !(busy_symbols(ue, slot) >> pdu->symbol & 1);
}
