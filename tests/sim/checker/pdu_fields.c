/* A live cell in which one field is wrong in every PDU: the checker says so, and UEs suffer. */
#include <string.h>

#include "rrm/rrm.h"
#include "sim/run.h"
#include "support/test.h"

enum {
	SLOTS = 400,
	CLASS_RNTI = 0x4000,
};

static const char cell[] = "cell: {prbs: 106, pci: 7, antenna_ports: 4}\n"
			   "common: {sib1: '0102030405'}\n"
			   "ues:\n"
			   "  - {attach: random-access, channel: {snr_db: 25}}\n"
			   "  - rnti: 0x4000\n"
			   "    count: 2\n"
			   "    channel: {snr_db: 25}\n"
			   "    bearers: [{dl: {kind: full-buffer}, ul: {kind: full-buffer}}]\n";

enum field {
	NO_FIELD,
	SIB1_REF_POINT,
	RAR_REF_POINT,
	REF_POINT_BWP,
	PDSCH_SCRAMBLING,
	PDSCH_DMRS_SCRAMBLING,
	PDSCH_LBRM,
	PRECODER_RANK,
	PUSCH_SCRAMBLING,
	PUSCH_LBRM,
	PUCCH_HOPPING_ID,
	PUCCH_SCRAMBLING,
	CSI_RS_SCRAMBLING,
	TRS_SYMBOL,
	TRS_DENSITY,
	TRS_PRBS,
};

/* What a wrong field stops, or at least halves. */
enum harm {
	NO_HARM,
	ARRIVAL,
	DOWNLINK_DATA,
	UPLINK_DATA,
};

static const struct {
	enum field field;
	enum violation_kind kind;
	enum harm harm;
} cases[] = {
	{SIB1_REF_POINT, VIOLATION_PDU_MISMATCH, ARRIVAL},
	{RAR_REF_POINT, VIOLATION_PDU_MISMATCH, ARRIVAL},
	{REF_POINT_BWP, VIOLATION_PDU_MISMATCH, ARRIVAL},
	{PDSCH_SCRAMBLING, VIOLATION_PDU_MISMATCH, DOWNLINK_DATA},
	{PDSCH_DMRS_SCRAMBLING, VIOLATION_PDU_MISMATCH, DOWNLINK_DATA},
	{PDSCH_LBRM, VIOLATION_PDU_MISMATCH, DOWNLINK_DATA},
	{PRECODER_RANK, VIOLATION_PDU_MISMATCH, DOWNLINK_DATA},
	{PUSCH_SCRAMBLING, VIOLATION_PDU_MISMATCH, UPLINK_DATA},
	{PUSCH_LBRM, VIOLATION_PDU_MISMATCH, UPLINK_DATA},
	{PUCCH_HOPPING_ID, VIOLATION_PUCCH_MISMATCH, NO_HARM},
	{PUCCH_SCRAMBLING, VIOLATION_PUCCH_MISMATCH, DOWNLINK_DATA},
	{CSI_RS_SCRAMBLING, VIOLATION_CSI_RS, NO_HARM},
	{TRS_SYMBOL, VIOLATION_CSI_RS, NO_HARM},
	{TRS_DENSITY, VIOLATION_CSI_RS, NO_HARM},
	{TRS_PRBS, VIOLATION_CSI_RS, NO_HARM},
};

struct meddler {
	struct run_tap tap;
	enum field field;
	const struct carrier *carrier;
	uint64_t violations, msg3s, bytes[DIRECTIONS];
	uint32_t co_phases; /* a mask of those seen */
};

static void alter_common(const struct meddler *meddler, struct p7_pdsch *pdu)
{
	if (meddler->field == RAR_REF_POINT)
		pdu->ref_point = P7_REF_POINT_BWP;
	if (meddler->field == SIB1_REF_POINT)
		pdu->ref_point = P7_REF_POINT_A;
	if (meddler->field == REF_POINT_BWP) {
		pdu->allocation.rb_start = (uint16_t)(pdu->allocation.rb_start + pdu->bwp.start);
		pdu->bwp.start = 0;
		pdu->bwp.size = meddler->carrier->prbs;
	}
}

static void alter_pdsch(struct meddler *meddler, struct p7_pdsch *pdu)
{
	uint16_t *precoder = &pdu->beams.values[0];

	pdu->scrambling_id = meddler->field == PDSCH_SCRAMBLING ? 0 : pdu->scrambling_id;
	pdu->dmrs.scrambling_id =
		meddler->field == PDSCH_DMRS_SCRAMBLING ? 0 : pdu->dmrs.scrambling_id;
	pdu->lbrm_size /= meddler->field == PDSCH_LBRM ? 8 : 1;
	if (*precoder)
		meddler->co_phases |= 1U << precoder_at(4, *precoder).pmi.co_phase;
	if (meddler->field == PRECODER_RANK)
		*precoder = pdu->layers == 1 ? 33 : 1;
	if (pdu->bwp.size < meddler->carrier->prbs)
		alter_common(meddler, pdu);
}

static void alter_trs(enum field field, struct p7_csi_rs *pdu)
{
	if (field == TRS_SYMBOL)
		pdu->l0++;
	if (field == TRS_DENSITY)
		pdu->density = 2;
	if (field == TRS_PRBS)
		pdu->rbs = 48;
}

static void alter_uplink(enum field field, struct p7_ul_pdu *pdu)
{
	if (pdu->type == P7_PUSCH && field == PUSCH_SCRAMBLING)
		pdu->pusch.scrambling_id = 0;
	if (pdu->type == P7_PUSCH && field == PUSCH_LBRM)
		pdu->pusch.lbrm_size = 1000;
	if (pdu->type == P7_PUCCH && field == PUCCH_HOPPING_ID)
		pdu->pucch.hopping_id = 0;
	if (pdu->type == P7_PUCCH && field == PUCCH_SCRAMBLING)
		pdu->pucch.scrambling_id = 0;
}

static void alter(struct run_tap *tap, struct p7_message *message)
{
	struct meddler *meddler = CONTAINER_OF(tap, struct meddler, tap);

	for (size_t i = 0; message->id == P7_DL_TTI && i < message->dl_tti.count; i++) {
		struct p7_dl_pdu *pdu = &message->dl_tti.pdus[i];

		if (pdu->type == P7_PDSCH)
			alter_pdsch(meddler, &pdu->pdsch);
		if (pdu->type == P7_CSI_RS && pdu->csi_rs.row == 1)
			alter_trs(meddler->field, &pdu->csi_rs);
		if (pdu->type == P7_CSI_RS && meddler->field == CSI_RS_SCRAMBLING)
			pdu->csi_rs.scrambling_id = 0;
	}
	for (size_t i = 0; message->id == P7_UL_TTI && i < message->ul_tti.count; i++)
		alter_uplink(meddler->field, &message->ul_tti.pdus[i]);
	for (size_t i = 0; message->id == P7_RX_DATA && i < message->rx_data.count; i++)
		meddler->msg3s += message->rx_data.pdus[i].rnti / 2 != CLASS_RNTI / 2;
}

static struct config *parse_cell(void)
{
	struct config_error error;
	struct config *config =
		config_parse("cell", cell, strlen(cell), (struct config_overrides){0}, &error);

	ck_assert_msg(config, "%s", error.text);
	return config;
}

/* Counts the violations of one kind, or with VIOLATION_KINDS all. */
static struct meddler outcome_of(enum field field, enum violation_kind kind)
{
	struct config *config = parse_cell();
	struct meddler meddler = {{.alter = alter}, field, .carrier = &config->cell.rrm->carrier};
	struct run *run = run_create(config, 1);
	const struct violations *violations = phy_violations(run_phy(run));

	run_set_tap(run, &meddler.tap);
	run_slots(run, SLOTS);
	meddler.violations = kind == VIOLATION_KINDS ? violations->total : violations->count[kind];
	for (size_t direction = 0; direction < DIRECTIONS; direction++)
		meddler.bytes[direction] =
			run_stats(run)->services[0].flow[direction].delivered_bytes;
	run_destroy(run);
	config_free(config);
	return meddler;
}

TEST(a_cell_left_alone_works_and_precodes_with_each_ues_co_phase)
{
	struct meddler right = outcome_of(NO_FIELD, VIOLATION_KINDS);

	ck_assert_uint_eq(right.violations, 0);
	ck_assert(right.msg3s && right.bytes[DOWNLINK] && right.bytes[UPLINK]);
	ck_assert_uint_eq(right.co_phases, 3);
}

TEST_EACH(a_wrong_field_is_a_violation_and_does_its_harm, COUNT_OF(cases))
{
	struct meddler right = outcome_of(NO_FIELD, VIOLATION_KINDS);
	struct meddler wrong = outcome_of(cases[run].field, cases[run].kind);

	ck_assert_uint_gt(wrong.violations, 0);
	if (cases[run].harm == ARRIVAL)
		ck_assert_uint_eq(wrong.msg3s, 0);
	if (cases[run].harm == DOWNLINK_DATA)
		ck_assert_uint_lt(wrong.bytes[DOWNLINK], right.bytes[DOWNLINK] / 2);
	if (cases[run].harm == UPLINK_DATA)
		ck_assert_uint_lt(wrong.bytes[UPLINK], right.bytes[UPLINK] / 2);
}
