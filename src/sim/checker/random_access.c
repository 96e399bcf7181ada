/* Random access, from the preamble to the HARQ-ACK of Msg4: TS 38.213 8 and TS 38.321 5.1. */
#include <string.h>

#include "nr/mac_pdu.h"

#include "sim/checker/internal.h"

enum {
	SYMBOL_TC = 140288,	/* at 15 kHz, with the shorter cyclic prefix */
	ADVANCE_STEP_TC = 1024, /* at 15 kHz */
	ADVANCE_OFFSET_TC = 25600,
	RRC_SETUP_MS = 10, /* TS 38.331 table 12.1-1 */
	T300_MS = 2000,	   /* the longest */
};

void checker_ra_init(struct checker *checker)
{
	for (uint32_t i = 0; i < COMMON_PUSCH_TDRAS; i++)
		checker->access.tdras[i] = common_pusch_tdra(&checker->carrier->common, i);
}

static void renew(const struct checker *checker, struct seen_ra_context *ra, struct slot msg3)
{
	ra->granted = true;
	ra->expires = slot_add(msg3, checker->carrier->common.contention_slots);
}

/*
 * A TC-RNTI stays valid for twice the contention resolution timer, so that RRC can attach the UE.
 */
struct seen_ra_context *checker_ra_context(struct checker *checker, uint16_t rnti)
{
	const struct common_channels *common = &checker->carrier->common;
	struct seen_ra_context *ra = &checker->access.contexts[rnti];
	struct slot slot = checker->air->slot, earlier = slot_add(slot, -common->contention_slots);

	if (!common->enabled || !rrm_is_c_rnti(checker->config->cell.rrm, rnti))
		return NULL;
	if (checker_is_du(checker) && ra->answered && !rrc_table_find(checker->rrc_table, rnti))
		earlier = slot_add(slot, -(T300_MS << common->mu)); /* RRCSetup may come apart */
	if (ra->granted && !slot_before(ra->expires, earlier))
		return ra;
	if (ra->ready.count || rrc_table_find(checker->rrc_table, rnti) ||
	    rrc_table_has_left(checker->rrc_table, rnti) ||
	    !checker_has_lost(checker, slot_add(earlier, -MAX_K2)))
		return NULL;
	*ra = (struct seen_ra_context){.doubtful = true}; /* its RAR may have been missed */
	renew(checker, ra, slot);
	return ra;
}

static struct seen_prach *heard_in(struct checker *checker, struct slot slot, uint16_t ra_rnti)
{
	return &checker->access.occasions[slot_frame_number(slot, checker->carrier->mu) %
					  CHECKER_PRACH_FRAMES][ra_rnti - 1];
}

static void observe_occasion(struct seen_prach *heard, struct slot slot,
			     const struct p7_rach_pdu *pdu)
{
	if (!slot_equal(heard->slot, slot))
		*heard = (struct seen_prach){slot, 0};
	for (size_t i = 0; i < pdu->preamble_count; i++)
		heard->preambles |= UINT64_C(1) << pdu->preambles[i].index % PRACH_PREAMBLES;
}

void checker_observe_preambles(struct checker *checker, struct slot slot,
			       const struct p7_rach *rach)
{
	struct checked_occasion occasions[PRACH_MAX_OCCASIONS];
	uint32_t count = checker_prach_occasions(checker, slot, occasions);

	for (const struct p7_rach_pdu *pdu = rach->pdus; pdu < rach->pdus + rach->count; pdu++)
		for (uint32_t i = 0; i < count; i++)
			if (occasions[i].start_symbol == pdu->symbol)
				observe_occasion(heard_in(checker, slot, occasions[i].ra_rnti),
						 slot, pdu);
}

void checker_observe_msg3(struct checker *checker, const struct p7_rx_pdu *pdu)
{
	struct seen_ra_context *ra = &checker->access.contexts[pdu->rnti];
	struct mac_pdu_reader reader = mac_pdu_read(UPLINK, pdu->payload.data, pdu->payload.size);
	struct mac_subpdu subpdu;

	while (ra->granted && !ra->has_identity && mac_pdu_next(&reader, &subpdu)) {
		if (subpdu.lcid == LCID_CCCH || subpdu.lcid == LCID_UL_CCCH_48) {
			memcpy(ra->identity, subpdu.bytes, sizeof(ra->identity));
			ra->has_identity = true;
		}
		if (subpdu.lcid == LCID_UL_C_RNTI)
			ra->answered = true; /* on that RNTI */
	}
}

static void expect_msg3(struct checker *checker, const struct ue_grant *grant, bool first)
{
	struct expectation *expectation = checker_expectation(checker, grant->footprint.slot);

	renew(checker, &checker->access.contexts[grant->rnti], grant->footprint.slot);
	checker_clear_of_barred(checker, &grant->footprint.prbs, grant->rnti, "Msg3");
	if (expectation->msg3_count < COUNT_OF(expectation->msg3s))
		expectation->msg3s[expectation->msg3_count++] = (struct msg3_due){*grant, first};
}

/* How many symbols are missing between `ready` and the UE's advanced start of an uplink channel. */
static double symbols_early(const struct checker *checker, uint16_t rnti, int64_t ready,
			    int64_t start)
{
	uint32_t advance_tc =
		(uint32_t)checker->access.contexts[rnti].timing_advance * ADVANCE_STEP_TC +
		((uint32_t)ADVANCE_OFFSET_TC << checker->carrier->mu);

	return (double)(ready - start) + (double)advance_tc / SYMBOL_TC;
}

/* N_T,1 + 0.5 ms after a RAR's or a Msg4's PDSCH, TS 38.213 8.3 and 8.4. */
static int64_t decoded_symbol(const struct checker *checker, const struct ue_grant *grant)
{
	return ue_grant_end(grant) + (checker->carrier->mu ? 13 + 14 : 14 + 7);
}

/* Msg3 needs the N2 of capability 1, from the symbol at which its grant is known. */
static void check_ready(struct checker *checker, const struct ue_grant *msg3, int64_t known)
{
	double early = symbols_early(checker, msg3->rnti, known + (checker->carrier->mu ? 12 : 10),
				     ue_grant_start(msg3));

	if (early > 0)
		violation_report(checker->violations, VIOLATION_N2, msg3->rnti,
				 "Msg3 is %.1f symbols too early", early);
	if (msg3->tdra->k2 < checker->carrier->min_k2)
		violation_report(checker->violations, VIOLATION_N2, msg3->rnti,
				 "Msg3's K2 of %u is below the cell's least", msg3->tdra->k2);
}

static const char *rar_fault(struct checker *checker, const struct rar *rar, uint64_t preambles)
{
	const struct seen_ra_context *ra = &checker->access.contexts[rar->rnti];
	const struct checked_ue *holder = checker_find_ue(checker, rar->rnti);

	if (!(preambles >> rar->preamble & 1) && checker_trusts_indications(checker))
		return "a response to a preamble that was not heard";
	if (!rrm_is_c_rnti(checker->config->cell.rrm, rar->rnti) ||
	    (holder && !checker_is_dropped(checker, holder)))
		return "a temporary RNTI that is reserved or a UE's";
	if (ra->granted && !ra->answered && !ra->doubtful &&
	    slot_before(checker->air->slot, ra->expires))
		return "a temporary RNTI that is in use";
	return NULL;
}

static void check_rar(struct checker *checker, const struct ue_grant *rar_grant,
		      const struct rar *rar, uint64_t preambles)
{
	const char *fault = rar_fault(checker, rar, preambles);
	struct ue_grant msg3 = {
		.direction = UPLINK,
		.rnti = rar->rnti,
		.dci = {.frequency = rar->riv, .tdra_index = rar->tdra_index, .mcs = rar->mcs},
		.dci_slot = slot_add(rar_grant->dci_slot,
				     common_msg3_delta_slots(checker->carrier->mu)),
	};

	if (fault)
		violation_report(checker->violations, VIOLATION_RANDOM_ACCESS, rar->rnti, "%s",
				 fault);
	fault = checker_read_common(checker, &msg3);
	if (fault) {
		violation_report(checker->violations, VIOLATION_RANDOM_ACCESS, rar->rnti,
				 "a response's grant has %s", fault);
		return;
	}
	checker->access.contexts[rar->rnti] = (struct seen_ra_context){
		.msg3_bits = msg3.tbs_bits, .timing_advance = rar->timing_advance};
	check_ready(checker, &msg3, decoded_symbol(checker, rar_grant));
	expect_msg3(checker, &msg3, true);
}

/* The slot of the occasion with this RA-RNTI whose RAR window is open, TS 38.213 8.2. */
static bool find_occasion(const struct checker *checker, uint16_t rnti, struct slot *slot)
{
	int64_t window = checker->carrier->common.rar_window_slots;
	struct checked_occasion occasions[PRACH_MAX_OCCASIONS];

	for (int64_t age = 1; age <= window + CHECKER_PRACH_SLOTS; age++) {
		*slot = slot_add(checker->air->slot, -age);
		for (uint32_t i = checker_prach_occasions(checker, *slot, occasions); i-- > 0;) {
			int64_t since = checker->air->slot.count * SLOT_SYMBOLS - occasions[i].end;

			if (occasions[i].ra_rnti == rnti && since >= 1 &&
			    since <= window * SLOT_SYMBOLS)
				return true;
		}
	}
	return false;
}

void checker_rar(struct checker *checker, const struct ue_grant *grant, const struct air_tb *tb)
{
	uint64_t preambles = UINT64_MAX;
	struct slot slot;
	struct rar_pdu pdu;

	if (!find_occasion(checker, grant->rnti, &slot))
		violation_report(checker->violations, VIOLATION_RANDOM_ACCESS, grant->rnti,
				 "a response outside the window of any occasion with this RA-RNTI");
	else if (slot_equal(heard_in(checker, slot, grant->rnti)->slot, slot))
		preambles = heard_in(checker, slot, grant->rnti)->preambles;
	else
		preambles = 0;
	if (!tb)
		return;
	if (!rar_read(tb->bytes.data, tb->bytes.size, &pdu)) {
		violation_report(checker->violations, VIOLATION_RANDOM_ACCESS, grant->rnti,
				 "a malformed response");
		return;
	}
	for (size_t i = 0; i < pdu.count; i++)
		check_rar(checker, grant, &pdu.responses[i], preambles);
}

/*
 * The contention resolution timer, TS 38.321 5.1.5. A grant in a lost slot may have restarted it.
 */
static void check_timer(struct checker *checker, const struct seen_ra_context *ra, uint16_t rnti)
{
	struct slot started = slot_add(ra->expires, -checker->carrier->common.contention_slots);

	if (slot_before(ra->expires, checker->air->slot) && !checker_has_lost(checker, started))
		violation_report(checker->violations, VIOLATION_RANDOM_ACCESS, rnti,
				 "a DCI after the contention resolution timer has run out");
}

void checker_msg3_retransmission(struct checker *checker, const struct ue_grant *grant)
{
	const struct seen_ra_context *ra = &checker->access.contexts[grant->rnti];
	struct ue_grant msg3 = *grant;

	msg3.dci.harq = 0; /* the field is reserved */
	check_timer(checker, ra, grant->rnti);
	if (!ra->doubtful && grant->tbs_bits != ra->msg3_bits)
		violation_report(checker->violations, VIOLATION_TB_CHANGED, grant->rnti,
				 "%u bits in place of %u for Msg3", grant->tbs_bits, ra->msg3_bits);
	check_ready(checker, grant,
		    grant->dci_slot.count * SLOT_SYMBOLS + highest_bit(grant->pdcch_symbols) + 1);
	expect_msg3(checker, &msg3, false);
}

static bool resolves(const struct seen_ra_context *ra, const struct air_tb *tb)
{
	struct mac_pdu_reader reader = mac_pdu_read(DOWNLINK, tb->bytes.data, tb->bytes.size);
	struct mac_subpdu subpdu;

	return ra->has_identity && mac_pdu_next(&reader, &subpdu) &&
	       subpdu.lcid == LCID_DL_CONTENTION_RESOLUTION &&
	       memcmp(subpdu.bytes, ra->identity, sizeof(ra->identity)) == 0;
}

static bool has_ccch(const struct air_tb *tb)
{
	struct mac_pdu_reader reader = mac_pdu_read(DOWNLINK, tb->bytes.data, tb->bytes.size);
	struct mac_subpdu subpdu;

	while (mac_pdu_next(&reader, &subpdu))
		if (subpdu.lcid == LCID_CCCH)
			return true;
	return false;
}

/* Row 2 of TS 38.213 table 9.2.1-1: format 0 in the last two symbols, 3 PRBs in, with 3 shifts. */
static struct pucch_resource ack_resource(const struct common_channels *common, uint32_t first_cce,
					  uint32_t pri)
{
	uint32_t r_pucch = 2 * first_cce / coreset_cces(&common->coreset) + 2 * pri;
	uint32_t r = r_pucch < 8 ? r_pucch : r_pucch - 8;
	uint16_t low = (uint16_t)(3 + r / 3), high = (uint16_t)(common->prbs - 1 - low);

	return (struct pucch_resource){.start_symbol = 12,
				       .symbols = 2,
				       .cyclic_shift = (uint8_t)(4 * (r % 3)),
				       .prbs = {r_pucch < 8 ? low : high, 1},
				       .hopping = true,
				       .second_hop_prb = r_pucch < 8 ? high : low};
}

static void expect_ack(struct checker *checker, const struct ue_grant *grant, uint32_t first_cce)
{
	uint32_t k1 = grant->dci.k1_index + 1;
	struct slot slot = slot_add(grant->dci_slot, k1);
	struct expectation *expectation = checker_expectation(checker, slot);
	struct pucch pucch = {ack_resource(&checker->carrier->common, first_cce, grant->dci.pri),
			      .ack_bits = 1};
	double early = symbols_early(checker, grant->rnti, decoded_symbol(checker, grant),
				     air_start(slot, pucch_symbols(&pucch.resource)));

	if (early > 0)
		violation_report(checker->violations, VIOLATION_N1, grant->rnti,
				 "Msg4's feedback is %.1f symbols too early", early);
	if (k1 < checker->carrier->min_k1)
		violation_report(checker->violations, VIOLATION_N1, grant->rnti,
				 "Msg4's K1 of %u is below the cell's least", k1);
	if (expectation->msg4_count < COUNT_OF(expectation->msg4s))
		expectation->msg4s[expectation->msg4_count++] =
			(struct msg4_due){grant->rnti, pucch};
}

/* An attached UE on search space 0 shares it with its own Msg4, which only the TB tells apart. */
bool checker_is_in_random_access(struct checker *checker, const struct air_dci *dci)
{
	const struct air_slot *air = checker->air;
	const struct seen_ra_context *ra = checker_ra_context(checker, dci->pdu.rnti);
	const struct rrc_context *rrc = rrc_table_find(checker->rrc_table, dci->pdu.rnti);

	if (!ra || (checker_is_du(checker) ? !ra->ready.count
					   : !rrc || rrc->dedicated->coresets[0].id != 0))
		return ra != NULL;
	for (size_t i = 0; i < air->pdsch_count; i++) {
		const struct p7_pdsch *pdsch = &air->pdschs[i].pdu;
		const struct air_tb *tb = air_tb_of(air, pdsch);

		if (pdsch->rnti == dci->pdu.rnti && tb && (resolves(ra, tb) || has_ccch(tb)))
			return bits_read(&dci->pdu.payload, 0, 1); /* the format's identifier */
	}
	return false;
}

void checker_msg4(struct checker *checker, const struct ue_grant *grant, uint32_t first_cce,
		  const struct air_tb *tb)
{
	struct seen_ra_context *ra = &checker->access.contexts[grant->rnti];
	bool is_setup = checker_is_du(checker) && tb && has_ccch(tb);
	bool follows_resolution = is_setup && ra->answered && !resolves(ra, tb);

	if (is_setup && !ra->ready.count)
		ra->ready = slot_add(grant->dci_slot, RRC_SETUP_MS << checker->carrier->mu);
	if (!follows_resolution)
		check_timer(checker, ra, grant->rnti);
	if (tb && !follows_resolution && !ra->doubtful && checker_trusts_indications(checker) &&
	    !resolves(ra, tb))
		violation_report(checker->violations, VIOLATION_RANDOM_ACCESS, grant->rnti,
				 "Msg4 does not return the start of a Msg3");
	ra->answered = true;
	expect_ack(checker, grant, first_cce);
}

void checker_dci_before_setup(struct checker *checker, uint16_t rnti)
{
	if (slot_before(checker->air->slot, checker->access.contexts[rnti].ready))
		violation_report(checker->violations, VIOLATION_RANDOM_ACCESS, rnti,
				 "a dedicated DCI before the UE can have applied RRCSetup");
}

static void check_msg3(struct checker *checker, const struct msg3_due *due)
{
	for (size_t i = 0; i < checker->air->pusch_count; i++) {
		const struct air_pusch *pusch = &checker->air->puschs[i];
		const char *difference;

		if (checker->claimed[UPLINK][i] || pusch->pdu.rnti != due->grant.rnti)
			continue;
		checker->claimed[UPLINK][i] = true;
		difference = match_pusch(&due->grant, 1, pusch);
		if (!difference && due->first && !pusch->pdu.data.new_data)
			difference = "new data";
		checker_report_difference(checker, &due->grant, difference);
		return;
	}
	violation_report(checker->violations, VIOLATION_DCI_WITHOUT_PDU, due->grant.rnti,
			 "no PUSCH for Msg3");
}

static void check_ack(struct checker *checker, const struct msg4_due *due)
{
	for (size_t i = 0; i < checker->air->pucch_count; i++) {
		const struct air_pucch *pucch = &checker->air->pucchs[i];

		if (checker->claimed_pucchs[i] || pucch->pdu.rnti != due->rnti)
			continue;
		checker->claimed_pucchs[i] = true;
		if (!air_same_pucch(&pucch->pucch, &due->pucch))
			violation_report(checker->violations, VIOLATION_PUCCH_MISMATCH, due->rnti,
					 "the UE answers Msg4 with one bit on block %u, shift %u",
					 due->pucch.resource.prbs.first,
					 due->pucch.resource.cyclic_shift);
		return;
	}
	violation_report(checker->violations, VIOLATION_DCI_WITHOUT_PDU, due->rnti,
			 "no PUCCH for Msg4");
}

bool checker_is_ungranted(struct checker *checker, uint16_t rnti)
{
	const struct seen_ra_context *ra =
		rrc_table_find(checker->rrc_table, rnti) ? NULL : checker_ra_context(checker, rnti);

	if (checker_is_shared_rnti(checker, rnti))
		return true;
	/* After Msg4, the MAC may serve a UE that the PHY has not yet been told of. */
	return ra && !ra->answered && !ra->doubtful &&
	       !checker_has_lost(checker, slot_add(checker->air->slot, -MAX_K2));
}

void checker_ra_due(struct checker *checker)
{
	const struct air_slot *air = checker->air;
	const struct expectation *expectation = checker_expectation(checker, air->slot);

	for (size_t i = 0; i < expectation->msg3_count; i++)
		check_msg3(checker, &expectation->msg3s[i]);
	for (size_t i = 0; i < expectation->msg4_count; i++)
		check_ack(checker, &expectation->msg4s[i]);
	for (size_t i = 0; i < air->pucch_count; i++)
		if (!checker->claimed_pucchs[i] &&
		    checker_is_ungranted(checker, air->pucchs[i].pdu.rnti))
			violation_report(checker->violations, VIOLATION_PDU_WITHOUT_DCI,
					 air->pucchs[i].pdu.rnti, "PUCCH");
}
