/* A UE's TBs: multiplexing in the downlink, and demultiplexing in the uplink. */
#include "mac/bearers.h"
#include "rrm/profiles.h"
#include "util/log.h"

enum {
	EMPTY_BUFFER_PADDING_BYTES = 16
};

void bearers_receive_timing(struct mac_ue *ue, struct slot slot, uint32_t command)
{
	if (timing_advance_measure(&ue->timing_advance, slot, command))
		bearers_report_backlog(ue, MAC_CE_BEARER);
}

void bearers_prefetch(const struct mac_ue *ue, const struct transmission *sent)
{
	__builtin_prefetch(&ue->timing_advance);
	__builtin_prefetch(&ue->loads[sent->harq]);
	if (ue->senders[sent->bearer])
		sender_prefetch(ue->senders[sent->bearer], sent->tb_bytes);
}

/* TS 38.321 6.1.3.16: serving cell 0 and the UE's BWP, and S0 for its one semi-persistent report.
 */
static void write_csi_activation(const struct mac_ue *ue, struct mac_pdu_writer *writer)
{
	uint8_t *element = mac_pdu_add_fixed(writer, LCID_DL_SP_CSI, CSI_ACTIVATION_BYTES);

	element[0] =
		ue->mac->config->rrm->dedicated[ue->mac->requests.class_of[ue->ue_index]].bwp_id;
	element[1] = 1;
}

void bearers_write_tb(struct mac_ue *ue, const struct transmission *sent,
		      struct mac_pdu_writer writer)
{
	struct mux_load *load = &ue->loads[sent->harq];
	struct mux_order order;

	if (sent->round == 0 && sent->bearer == MAC_CE_BEARER)
		timing_advance_load(&ue->timing_advance, sent->harq);
	timing_advance_write(&ue->timing_advance, sent->harq, &writer);
	if (sent->activates_csi)
		write_csi_activation(ue, &writer);
	if (sent->round > 0) {
		mux_rewrite(load, &writer);
		mac_pdu_pad(&writer);
		return;
	}
	order.count = cell_fill_order(ue->mac->cell, sent, order.bearer);
	mux_fill(load, ue->senders, &order, &writer, 0, ue->mac->now_ns);
	mac_flow_stats(ue, sent->bearer, DOWNLINK)->padding_bits += 8ULL * mac_pdu_pad(&writer);
	for (size_t i = 0; i < order.count; i++)
		bearers_report_backlog(ue, order.bearer[i]);
}

void bearers_delivered(struct mac_ue *ue, uint32_t harq, int64_t decoded_ns)
{
	uint32_t bytes = mux_delivered(&ue->loads[harq], decoded_ns);

	timing_advance_resolve(&ue->timing_advance, harq, ue->mac->now);
	bearers_count_bytes(ue, DOWNLINK, bytes);
}

void bearers_lost(struct mac_ue *ue, uint32_t harq)
{
	mux_lost(&ue->loads[harq]);
	timing_advance_resolve(&ue->timing_advance, harq, ue->mac->now);
	for (uint32_t i = 0; i < ue->ue_class->bearer_count; i++)
		bearers_report_backlog(ue, i);
}

/*
 * Much padding means an empty buffer, whatever the BSR says: a UE pads only when it has nothing
 * more to send (TS 38.321 5.4.3.1.3). Grant-free bearers are exempt, since a UE may keep their data
 * for its configured grant, which in turn carries no other bearer.
 */
static void discount_padding(const struct mac_ue *ue, const struct transmission *sent,
			     size_t padding_bytes, struct bsr *report)
{
	uint32_t empty_lcgs = 0, exempt_lcgs = 0;

	if (sent->grant_free || padding_bytes < MAX(sent->tb_bytes / 2, EMPTY_BUFFER_PADDING_BYTES))
		return;
	for (uint32_t bearer = 0; bearer < ue->ue_class->bearer_count; bearer++) {
		uint32_t lcg_bit = 1U << ue->ue_class->bearers[bearer].lcg;

		empty_lcgs |= lcg_bit;
		if (rrm_service(ue->mac->config, ue->ue_class, bearer)->grant_free)
			exempt_lcgs |= lcg_bit;
	}
	empty_lcgs &= ~exempt_lcgs;
	report->known |= (uint8_t)empty_lcgs;
	for (uint32_t lcg = 0; lcg < BSR_LCGS; lcg++)
		if (empty_lcgs >> lcg & 1)
			report->bytes[lcg] = 0;
}

/* The mask of the LCG whose packet this subPDU leaves unfinished, or 0. */
static uint32_t unfinished_lcg(struct mac_ue *ue, const struct mac_subpdu *subpdu)
{
	const struct mac_bearer *bearer = bearers_find(ue, subpdu->lcid);
	struct rlc_header header;

	if (!bearer || bearer->index == MAC_NO_BEARER ||
	    rlc_is_control(&bearer->rlc, subpdu->bytes, subpdu->length) ||
	    rlc_read_header(&bearer->rlc, subpdu->bytes, subpdu->length, &header) || header.last)
		return 0;
	return 1U << ue->ue_class->bearers[bearer->index].lcg;
}

/*
 * A full TB that ends inside a packet means more data, even if the BSR says none. The grants then
 * double, since at one for each retxBSR-Timer the segments would outlast t-Reassembly.
 */
static void expect_rest(const struct transmission *sent, uint32_t lcgs, struct bsr *report)
{
	FOR_EACH_BIT(lcg, lcgs & report->known)
		if (report->bytes[lcg] == 0)
			report->bytes[lcg] = 2 * sent->tb_bytes;
}

/* Only a whole SDU shows the packet size. */
static bool is_whole_sdu(const struct rlc_config *config, const struct mac_subpdu *subpdu)
{
	struct rlc_header header;

	return !rlc_is_control(config, subpdu->bytes, subpdu->length) &&
	       !rlc_read_header(config, subpdu->bytes, subpdu->length, &header) &&
	       rlc_is_whole(header);
}

static const char *read_sdu(const struct mac_bearer *bearer, const struct transmission *sent,
			    struct slot slot, const struct mac_subpdu *subpdu)
{
	const struct mac_ue *ue = bearer->ue;
	int64_t end_ns = slot_symbol_ns(slot, tdra_end(&sent->tdra), ue->mac->requests.carrier->mu);
	const char *error;

	if (bearer->index != MAC_NO_BEARER) {
		cell_receive_data(ue->mac->cell, slot, ue->ue_index, bearer->index);
		if (is_whole_sdu(&bearer->rlc, subpdu))
			cell_receive_packet_size(ue->mac->cell, ue->ue_index, bearer->index,
						 mac_pdu_subpdu_bytes(subpdu->length));
	}
	error = receiver_receive(bearer->receiver, subpdu->bytes, subpdu->length, end_ns);
	if (bearer->rlc.mode == RLC_AM)
		bearers_report(bearer);
	return error;
}

/* Returns NULL, or why the subPDU was refused. MAC CEs that the cell does not use are skipped. */
static const char *read_subpdu(struct mac_ue *ue, const struct transmission *sent, struct slot slot,
			       const struct mac_subpdu *subpdu, struct bsr *latest)
{
	const struct mac_bearer *bearer = bearers_find(ue, subpdu->lcid);
	const char *error = NULL;
	struct bsr report;

	if (bearer)
		return read_sdu(bearer, sent, slot, subpdu);
	if (subpdu->lcid <= LCID_LAST_CHANNEL && !(ue->removed_lcids >> subpdu->lcid & 1))
		return "the UE has no bearer with that LCID";
	if (subpdu->lcid == LCID_UL_SINGLE_PHR) /* dB: TS 38.133 table 10.1.17.1-1 */
		cell_receive_phr(ue->mac->cell, ue->ue_index, (subpdu->bytes[0] & 0x3f) - 33);
	if (subpdu->lcid == LCID_UL_GRANT_CONFIRMATION)
		cell_receive_cg_confirmation(ue->mac->cell, ue->ue_index);
	if (bsr_has_lcid(subpdu->lcid) && !(error = bsr_read(subpdu, &report)))
		*latest = report;
	return error;
}

void bearers_read_tb(struct mac_ue *ue, const struct transmission *sent, struct slot slot,
		     struct p7_bytes tb)
{
	struct mac_pdu_reader reader = mac_pdu_read(UPLINK, tb.data, tb.size);
	struct mac_subpdu subpdu;
	struct mac_subpdu last_sdu = {0};
	struct bsr report = {0};
	const char *error = NULL;

	while (mac_pdu_next(&reader, &subpdu)) {
		const char *refusal = read_subpdu(ue, sent, slot, &subpdu, &report);

		error = error ? error : refusal;
		if (subpdu.lcid <= LCID_LAST_CHANNEL)
			last_sdu = subpdu;
	}
	error = error ? error : reader.error;
	if (!error && last_sdu.length && !reader.padding_bytes && report.known & ~report.waiting)
		expect_rest(sent, unfinished_lcg(ue, &last_sdu), &report);
	if (!error)
		discount_padding(ue, sent, reader.padding_bytes, &report);
	cell_receive_bsr(ue->mac->cell, sent, &report);
	mac_flow_stats(ue, sent->bearer, UPLINK)->padding_bits += 8ULL * reader.padding_bytes;
	if (error && ue->mac->stats->ul.malformed_pdus++ == 0)
		log_warning("malformed uplink PDU from 0x%04x: %s", ue->rnti, error);
}
