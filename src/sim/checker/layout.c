/* Rules that need no DCI: where the PDUs lie, and the cell's own signals. */
#include <stdlib.h>

#include "sim/checker/internal.h"

enum {
	SSB_SUBCARRIERS = 240,
	CSI_RS_NON_ZERO_POWER = 1,
	CSI_RS_PRB_STEP = 4, /* the CSI-RS's start and width are multiples of this, TS 38.331 */
};

static void check_direction(struct checker *checker, enum direction direction, uint16_t symbols,
			    uint16_t rnti, const char *channel)
{
	uint32_t wrong = symbols & ~(uint32_t)carrier_symbols(checker->carrier, checker->air->slot,
							      direction);

	if (wrong)
		violation_report(checker->violations, VIOLATION_DIRECTION, rnti, "%s in symbol %u",
				 channel, lowest_bit(wrong));
}

/* Checks a channel's position. `was_free` is the result of marking its resources. */
static void place(struct checker *checker, enum direction direction, uint16_t symbols,
		  bool was_free, uint16_t rnti, const char *channel)
{
	if (!symbols)
		violation_report(checker->violations, VIOLATION_OUT_OF_BAND, rnti,
				 "%s is empty, or not within the band and the slot", channel);
	check_direction(checker, direction, symbols, rnti, channel);
	if (!was_free)
		violation_report(checker->violations, VIOLATION_OVERLAP, rnti,
				 "%s on resources in use", channel);
}

static void place_signal(struct checker *checker, struct prb_run prbs, uint16_t symbols,
			 const char *signal)
{
	struct area area = {prb_set_of(prbs), symbols};

	place(checker, DOWNLINK, symbols, occupancy_mark(&checker->occupancy, DOWNLINK, &area), 0,
	      signal);
}

void checker_clear_of_barred(struct checker *checker, const struct prb_set *prbs, uint16_t rnti,
			     const char *channel)
{
	if (prb_set_overlaps(prbs, &checker->air->barred))
		violation_report(checker->violations, VIOLATION_BARRED_PRBS, rnti,
				 "%s on blocked blocks", channel);
}

/*
 * A PDU for a UE that has just left is no violation: the MAC may not know yet. Nor can a DU know
 * that RRCSetup has reached nobody.
 */
static void check_rnti(struct checker *checker, uint16_t rnti, const char *channel)
{
	if (checker_is_du(checker) && checker->access.contexts[rnti].ready.count)
		return;
	if (!rrc_table_find(checker->rrc_table, rnti) &&
	    !rrc_table_has_left(checker->rrc_table, rnti) &&
	    !checker_is_shared_rnti(checker, rnti) && !checker_ra_context(checker, rnti))
		violation_report(checker->violations, VIOLATION_UNKNOWN_RNTI, rnti, "%s for no UE",
				 channel);
}

/* PDCCHs are marked first, so any resource in use is another DCI's. */
static void check_pdcchs(struct checker *checker)
{
	for (size_t i = 0; i < checker->air->dci_count; i++) {
		const struct air_dci *dci = &checker->air->dcis[i];

		if (!checker_is_preemption_rnti(checker, dci->pdu.rnti))
			check_rnti(checker, dci->pdu.rnti, "PDCCH");
		checker_clear_of_barred(checker, &dci->area.prbs, dci->pdu.rnti, "PDCCH");
		check_direction(checker, DOWNLINK, dci->area.symbols, dci->pdu.rnti, "PDCCH");
		if (!occupancy_mark(&checker->occupancy, DOWNLINK, &dci->area))
			violation_report(checker->violations, VIOLATION_CCE_COLLISION,
					 dci->pdu.rnti, "level %u from CCE %u", dci->pdu.level,
					 dci->pdu.cce);
	}
}

static const char *ssb_fault(const struct carrier *carrier, const struct air_slot *air)
{
	const struct ssb *ssb = &carrier->ssb;
	/* In subcarriers of 15 kHz. */
	uint32_t first =
		air->ssb.offset_point_a * (uint32_t)PRB_SUBCARRIERS + air->ssb.subcarrier_offset;
	uint32_t prb = (uint32_t)PRB_SUBCARRIERS << carrier->mu;
	uint32_t lowest = ((uint32_t)carrier->first_prb + ssb->prbs.first) * prb;

	if (air->ssb_count != slot_is_due(air->slot, ssb->when))
		return air->ssb_count ? "none is due" : "it is missing";
	if (!air->ssb_count)
		return NULL;
	if (air->ssb.pci != carrier->pci || air->ssb.index != 0)
		return "wrong cell or index";
	if (first < lowest ||
	    first + ((uint32_t)SSB_SUBCARRIERS << ssb->mu) > lowest + ssb->prbs.count * prb)
		return "wrong frequency";
	return air->ssb.mib != carrier_mib(carrier, air->slot) ? "wrong MIB" : NULL;
}

static const char *csi_rs_fault(const struct carrier *carrier, const struct air_slot *air)
{
	/* The rows of TS 38.211 table 7.4.1.5.3-1 that have one symbol. */
	static const uint8_t row_ports[] = {0, 1, 1, 2, 4, 0, 8};
	const struct p7_csi_rs *pdu = &air->csi_rs;

	if (air->csi_rs_count != slot_is_due(air->slot, carrier->csi_rs.when))
		return air->csi_rs_count ? "none is due" : "it is missing";
	if (!air->csi_rs_count)
		return NULL;
	if (pdu->csi_type != CSI_RS_NON_ZERO_POWER || pdu->row >= COUNT_OF(row_ports) ||
	    row_ports[pdu->row] != carrier->csi_rs.ports)
		return "wrong type or ports";
	if (pdu->l0 != carrier->csi_rs.symbol)
		return "wrong symbol";
	if (abs(pdu->start_rb - carrier->first_prb) >= CSI_RS_PRB_STEP ||
	    abs(pdu->start_rb + pdu->rbs - carrier->first_prb - carrier->prbs) >= CSI_RS_PRB_STEP)
		return "it does not span the band";
	return NULL;
}

/* TS 38.214 5.1.6.1.1: symbols 4 and 8, 5 and 9, or 6 and 10, on one port with density 3. */
static const char *trs_fault(const struct carrier *carrier, const struct air_slot *air)
{
	const struct trs *trs = &carrier->trs;
	uint32_t due = carrier_trs_symbols(carrier, air->slot), sent = 0;

	if (air->trs_count != (due ? COUNT_OF(air->trs) : 0))
		return due ? "the TRS needs two resources in this slot" : "no TRS is due";
	for (const struct p7_csi_rs *pdu = air->trs; pdu < air->trs + air->trs_count; pdu++) {
		if (pdu->row != 1 || pdu->density != 3 || pdu->cdm_type || pdu->freq_domain != 1 ||
		    pdu->scrambling_id != carrier->pci)
			return "the TRS has the wrong subcarriers or scrambling";
		if (pdu->start_rb != carrier->first_prb + trs->prbs.first ||
		    pdu->rbs != trs->prbs.count ||
		    (pdu->rbs != carrier->prbs &&
		     (pdu->rbs != 52 || pdu->start_rb % CSI_RS_PRB_STEP)))
			return "the TRS has the wrong PRBs";
		sent |= 1U << pdu->l0 % 16;
	}
	if (sent != due || (due && sent != 0x110 && sent != 0x220 && sent != 0x440))
		return "the TRS has the wrong symbols";
	return NULL;
}

/* The SSB, CSI-RS and TRS. UEs expect them even if a PDU is missing, so they are always marked. */
static void check_signals(struct checker *checker)
{
	const struct carrier *carrier = checker->carrier;
	const char *fault = ssb_fault(carrier, checker->air);

	if (fault)
		violation_report(checker->violations, VIOLATION_SSB, 0, "%s", fault);
	fault = csi_rs_fault(carrier, checker->air);
	if (fault)
		violation_report(checker->violations, VIOLATION_CSI_RS, 0, "%s", fault);
	fault = trs_fault(carrier, checker->air);
	if (fault)
		violation_report(checker->violations, VIOLATION_CSI_RS, 0, "%s", fault);
	if (carrier_trs_symbols(carrier, checker->air->slot))
		place_signal(checker, carrier->trs.prbs, carrier->trs.symbols, "TRS");
	if (slot_is_due(checker->air->slot, carrier->ssb.when))
		place_signal(checker, carrier->ssb.prbs, carrier->ssb.symbols, "SSB");
	if (slot_is_due(checker->air->slot, carrier->csi_rs.when))
		place_signal(checker, (struct prb_run){0, carrier->prbs},
			     symbol_run(carrier->csi_rs.symbol, 1), "CSI-RS");
}

static void check_pdsch(struct checker *checker, const struct air_pdsch *pdsch, size_t index)
{
	const struct p7_pdsch *pdu = &pdsch->pdu;
	const struct air_tb *tb = air_tb_of(checker->air, pdu);

	check_rnti(checker, pdu->rnti, "PDSCH");
	place(checker, DOWNLINK, pdsch->area.symbols, checker_mark_pdsch(checker, pdsch), pdu->rnti,
	      "PDSCH");
	checker_clear_of_barred(checker, &pdsch->area.prbs, pdu->rnti, "PDSCH");
	if (!tb || pdu->pdu_index != index)
		violation_report(checker->violations, VIOLATION_TX_DATA, pdu->rnti,
				 "PDSCH %zu has no block of its own", index);
	else if (tb->bytes.size != pdu->codewords[0].tb_bytes)
		violation_report(checker->violations, VIOLATION_TX_DATA, pdu->rnti,
				 "%u bytes for a block of %u", tb->bytes.size,
				 pdu->codewords[0].tb_bytes);
}

static void check_pusch(struct checker *checker, const struct air_pusch *pusch)
{
	const struct p7_pusch *pdu = &pusch->pdu;

	check_rnti(checker, pdu->rnti, "PUSCH");
	place(checker, UPLINK, pusch->area.symbols,
	      pusch->is_second || checker_mark_pusch(checker, pusch), pdu->rnti, "PUSCH");
}

static void check_pucch(struct checker *checker, const struct air_pucch *pucch)
{
	uint16_t rnti = pucch->pdu.rnti;

	check_rnti(checker, rnti, "PUCCH");
	if (!pucch->in_band) {
		violation_report(checker->violations, VIOLATION_OUT_OF_BAND, rnti,
				 "PUCCH is empty, or not within the band and the slot");
		return;
	}
	check_direction(checker, UPLINK, pucch_symbols(&pucch->pucch.resource), rnti, "PUCCH");
	if (!occupancy_mark_pucch(&checker->occupancy, &pucch->pucch))
		violation_report(checker->violations, VIOLATION_OVERLAP, rnti,
				 "PUCCH on resources in use");
}

void checker_layout(struct checker *checker)
{
	const struct air_slot *air = checker->air;

	occupancy_clear(&checker->occupancy);
	check_pdcchs(checker);
	check_signals(checker);
	checker_prach(checker);
	/* Amendments go first: they may overlap the other PDSCHs, and nothing else. */
	for (int amends = air->amended; amends >= 0; amends--)
		for (size_t i = 0; i < air->pdsch_count; i++)
			if (air->pdschs[i].amends == amends)
				check_pdsch(checker, &air->pdschs[i], i);
	checker_count_stranded(checker);
	if (air->tb_count > air->pdsch_count)
		violation_report(checker->violations, VIOLATION_TX_DATA, 0,
				 "more blocks than PDSCHs");
	for (size_t i = 0; i < air->pusch_count; i++)
		check_pusch(checker, &air->puschs[i]);
	for (size_t i = 0; i < air->pucch_count; i++)
		check_pucch(checker, &air->pucchs[i]);
	for (size_t i = 0; i < air->srs_count; i++)
		check_rnti(checker, air->srss[i].rnti, "SRS");
}
