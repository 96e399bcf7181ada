/* The rules of broadcast, random access, grant-free traffic and DRX, on a live cell's messages. */
#include <string.h>

#include "rrm/rrm.h"
#include "sim/run.h"
#include "support/test.h"

enum {
	SLOTS = 400
};

static const char arrivals[] =
	"cell: {prbs: 106}\n"
	"common: {sib1: '0102030405', system_information: [{message: 'aabb', period_frames: 8}]}\n"
	"ues: [{count: 2, attach: random-access, channel: {snr_db: 25}}]\n";

static const char drives[] =
	"cell: {prbs: 51}\n"
	"services: {control: {mcs_table: qam64lowse, grant_free: true}}\n"
	"ues:\n"
	"  - channel: {snr_db: 25}\n"
	"    bearers: [{service: control, dl: {kind: periodic, bytes: 48, per_second: 200},\n"
	"               ul: {kind: periodic, bytes: 48, per_second: 200}}]\n";

static const char sleeper[] =
	"cell: {prbs: 51}\n"
	"services: {bulk: {queue_kib: 16}}\n"
	"ues:\n"
	"  - drx: {cycle_ms: 40, on_ms: 8, inactivity_ms: 10}\n"
	"    channel: {snr_db: 25}\n"
	"    bearers: [{service: bulk, dl: {kind: periodic, bytes: 100, per_second: 25}}]\n";

/* Alters one message of a run. */
struct meddler {
	struct run_tap tap;
	const struct config *config;
	bool (*alter)(struct meddler *meddler, struct p7_message *message); /* true once it has */
	struct phy *phy;
	bool done;
	struct slot slot;	 /* of the message */
	struct p7_message *kept; /* a copy of an earlier one, or zeroed */
	uint16_t rnti;		 /* noted from an earlier one */
};

static const struct common_channels *common_of(const struct meddler *meddler)
{
	return &meddler->config->cell.rrm->carrier.common;
}

static struct ue_resources resources_of(const struct meddler *meddler)
{
	return rrm_ue_resources(&meddler->config->cell, 0, 0,
				meddler->config->cell.ue_classes[0].rnti);
}

static struct p7_dci *dci_for(struct p7_message *message, uint16_t rnti)
{
	for (size_t i = 0; message->id == P7_DL_TTI && i < message->dl_tti.dci_count; i++)
		if (message->dl_tti.dcis[i].rnti == rnti)
			return &message->dl_tti.dcis[i];
	return NULL;
}

static struct p7_pdsch *pdsch_for(struct p7_message *message, uint16_t rnti)
{
	for (size_t i = 0; message->id == P7_DL_TTI && i < message->dl_tti.count; i++)
		if (message->dl_tti.pdus[i].type == P7_PDSCH &&
		    message->dl_tti.pdus[i].pdsch.rnti == rnti)
			return &message->dl_tti.pdus[i].pdsch;
	return NULL;
}

/* An `rnti` of 0 stands for any. */
static struct p7_ul_pdu *uplink_pdu(struct p7_message *message, enum p7_ul_pdu_type type,
				    uint16_t rnti)
{
	for (size_t i = 0; message->id == P7_UL_TTI && i < message->ul_tti.count; i++) {
		struct p7_ul_pdu *pdu = &message->ul_tti.pdus[i];

		if (pdu->type == type &&
		    (!rnti || rnti == (type == P7_PUSCH ? pdu->pusch.rnti : pdu->pucch.rnti)))
			return pdu;
	}
	return NULL;
}

static void remove_pdu(struct p7_message *message, struct p7_ul_pdu *pdu)
{
	*pdu = message->ul_tti.pdus[--message->ul_tti.count];
}

static uint16_t ra_rnti(const struct meddler *meddler)
{
	return prach_ra_rnti(&common_of(meddler)->prach, (struct prach_occasion){{19}, 0});
}

/* The PDSCH of an occasion that has no DCI. */
static struct p7_pdsch *sps_pdsch(const struct meddler *meddler, struct p7_message *message)
{
	uint16_t rnti = resources_of(meddler).cs_rnti;

	return dci_for(message, rnti) ? NULL : pdsch_for(message, rnti);
}

/* A DCI in CORESET 0 that is not a broadcast or a RAR. */
static struct p7_dci *msg4_dci(const struct meddler *meddler, struct p7_message *message)
{
	for (size_t i = 0; message->id == P7_DL_TTI && i < message->dl_tti.count; i++) {
		const struct p7_dl_pdu *pdu = &message->dl_tti.pdus[i];

		if (pdu->type == P7_PDCCH && pdu->pdcch.coreset_type == P7_CORESET_ZERO &&
		    rrm_is_c_rnti(meddler->config->cell.rrm,
				  message->dl_tti.dcis[pdu->pdcch.first_dci].rnti))
			return &message->dl_tti.dcis[pdu->pdcch.first_dci];
	}
	return NULL;
}

/* A PDSCH to the end of the slot, and its HARQ-ACK in the next. */
static void hurry_feedback(const struct meddler *meddler, struct p7_dci *pdu, uint32_t k1)
{
	struct dci_layout layout;
	struct dci dci;

	common_dci_layout(&layout, common_of(meddler), COMMON_MSG4);
	ck_assert(dci_unpack(&layout, &pdu->payload, &dci));
	dci.tdra_index = 0;
	dci.k1_index = k1 - 1;
	pdu->payload = dci_pack(&layout, &dci);
}

static void enlarge_sib1(const struct meddler *meddler, struct p7_dci *pdu)
{
	uint16_t prbs = common_of(meddler)->coreset.prbs.count;
	struct dci_layout layout;

	common_dci_layout(&layout, common_of(meddler), COMMON_SIB1);
	pdu->payload = dci_pack(
		&layout,
		&(struct dci){.frequency = riv_encode(prbs, (struct prb_run){0, prbs}), .mcs = 9});
}

/* The PDSCHs go on after it. */
static void turn_into_release(const struct meddler *meddler, struct p7_dci *pdu)
{
	struct dci_layout layout;
	struct dci dci;

	dci_layout_init(&layout, &meddler->config->cell.rrm->dedicated[0], DCI_1_1);
	if (layout.bits != pdu->payload.count)
		dci_layout_init(&layout, &meddler->config->cell.rrm->dedicated[0], DCI_1_0);
	ck_assert(dci_unpack(&layout, &pdu->payload, &dci));
	dci_make_release(&dci, &layout);
	pdu->payload = dci_pack(&layout, &dci);
}

/* Defines an alteration of the first message in which `it` is found. */
#define ALTER(name, type, find, ...) \
	static bool name(struct meddler *meddler, struct p7_message *message) \
	{ \
		struct type *it = (find); \
\
		(void)meddler; \
		if (it) \
			(void)(__VA_ARGS__); \
		return it != NULL; \
	}
#define SI_DCI dci_for(message, COMMON_SI_RNTI)
#define PRACH uplink_pdu(message, P7_PRACH, 0)
#define FIRST_PUSCH uplink_pdu(message, P7_PUSCH, 0)
#define FIRST_PUCCH uplink_pdu(message, P7_PUCCH, 0)
#define CONFIGURED_PUSCH uplink_pdu(message, P7_PUSCH, resources_of(meddler).cs_rnti)
#define IN(slot_number, kind) \
	(message->id == (kind) && meddler->slot.count == (slot_number) ? message : NULL)

ALTER(no_sib1, p7_message, IN(common_of(meddler)->sib1.offset + 40, P7_DL_TTI),
      SI_DCI->rnti = COMMON_P_RNTI)
ALTER(no_si, p7_dci, slot_is_due(meddler->slot, common_of(meddler)->sib1) ? NULL : SI_DCI,
      it->payload.count++)
ALTER(si_off_candidate, p7_dci, SI_DCI, it->level = 2)
ALTER(si_on_other_table, p7_pdsch, pdsch_for(message, COMMON_SI_RNTI),
      it->codewords[0].modulation.mcs_table = P7_MCS_QAM256)
ALTER(si_without_dci, p7_dci, SI_DCI, it->rnti = COMMON_P_RNTI)
ALTER(no_prach, p7_ul_pdu, PRACH, remove_pdu(message, it))
ALTER(other_prach_format, p7_ul_pdu, PRACH, it->prach.format = 0)
ALTER(undue_prach, p7_message, IN(4, P7_UL_TTI), p7_add_ul_pdu(&it->ul_tti, P7_PRACH))
ALTER(other_preamble, p7_message, message->id == P7_RACH ? message : NULL,
      it->rach.pdus[0].preambles[0].index ^= 1)
ALTER(other_ra_rnti, p7_dci, dci_for(message, ra_rnti(meddler)),
      pdsch_for(message, it->rnti)->rnti++, it->rnti++)
ALTER(moved_msg3, p7_ul_pdu, FIRST_PUSCH, it->pusch.allocation.rb_start++)
ALTER(no_msg3, p7_ul_pdu, FIRST_PUSCH, remove_pdu(message, it))
ALTER(other_identity, p7_message, message->id == P7_RX_DATA ? message : NULL,
      ((uint8_t *)it->rx_data.pdus[0].payload.data)[3] ^= 1)
ALTER(moved_msg4_ack, p7_ul_pdu, FIRST_PUCCH, it->pucch.cyclic_shift++)
ALTER(no_msg4_ack, p7_ul_pdu, FIRST_PUCCH, remove_pdu(message, it))
ALTER(hasty_msg4_ack, p7_dci, msg4_dci(meddler, message),
      hurry_feedback(meddler, it, 2)) /* 26 symbols */
ALTER(msg4_ack_at_k1_5, p7_dci, msg4_dci(meddler, message), hurry_feedback(meddler, it, 5))
ALTER(large_sib1, p7_dci, SI_DCI, enlarge_sib1(meddler, it))
ALTER(no_activation, p7_dci, dci_for(message, resources_of(meddler).cs_rnti), it->payload.count++)
ALTER(early_release, p7_dci, dci_for(message, resources_of(meddler).cs_rnti),
      turn_into_release(meddler, it))
ALTER(activation_on_c_rnti, p7_dci, dci_for(message, resources_of(meddler).cs_rnti),
      it->rnti = resources_of(meddler).rnti)
ALTER(sps_on_c_rnti, p7_pdsch, sps_pdsch(meddler, message), it->rnti = resources_of(meddler).rnti)
ALTER(other_sps_mcs, p7_pdsch, sps_pdsch(meddler, message), it->codewords[0].modulation.mcs++)
ALTER(no_configured_pusch, p7_ul_pdu, CONFIGURED_PUSCH, remove_pdu(message, it))
ALTER(other_configured_process, p7_ul_pdu, CONFIGURED_PUSCH, it->pusch.data.harq ^= 1)

static bool pusch_on_prach(struct meddler *meddler, struct p7_message *message)
{
	if (FIRST_PUSCH && !PRACH)
		*meddler->kept = *message;
	if (!PRACH || !uplink_pdu(meddler->kept, P7_PUSCH, 0))
		return false;
	message->ul_tti.count = 1;
	*p7_add_ul_pdu(&message->ul_tti, P7_PUSCH) = *uplink_pdu(meddler->kept, P7_PUSCH, 0);
	FIRST_PUSCH->pusch.allocation.rb_start = common_of(meddler)->prach.prbs.first;
	return true;
}

static bool no_sps_ack(struct meddler *meddler, struct p7_message *message)
{
	struct p7_ul_pdu *pdu = uplink_pdu(message, P7_PUCCH, meddler->rnti);

	if (sps_pdsch(meddler, message))
		meddler->rnti = resources_of(meddler).rnti;
	if (!meddler->rnti || !pdu || !pdu->pucch.ack_bits)
		return false;
	remove_pdu(message, pdu);
	return true;
}

/* Frames later, when the same candidates hold and the UE's timer has run out. */
static bool dci_in_sleep(struct meddler *meddler, struct p7_message *message)
{
	const struct dedicated_config *dedicated = &meddler->config->cell.rrm->dedicated[0];
	struct ue_resources resources = resources_of(meddler);
	uint32_t phase = slot_in_period(slot_add(meddler->slot, -resources.drx_offset),
					dedicated->drx.cycle_slots);

	if (dci_for(message, resources.rnti))
		*meddler->kept = *message;
	if (message->id != P7_UL_TTI || !dci_for(meddler->kept, resources.rnti) ||
	    meddler->kept->slot != message->slot || phase < dedicated->drx.cycle_slots * 3U / 4)
		return false;
	meddler->kept->sfn = message->sfn;
	return !phy_receive(meddler->phy, meddler->kept);
}

static bool csi_in_sleep(struct meddler *meddler, struct p7_message *message)
{
	struct ue_resources resources = resources_of(meddler);

	if (FIRST_PUCCH && FIRST_PUCCH->pucch.csi1_bits && !FIRST_PUCCH->pucch.ack_bits)
		*meddler->kept = *message;
	if (message->id != P7_UL_TTI || meddler->kept->id != P7_UL_TTI ||
	    meddler->kept->slot != message->slot ||
	    drx_is_on_duration(&meddler->config->cell.rrm->dedicated[0], &resources, meddler->slot))
		return false;
	message->ul_tti = meddler->kept->ul_tti;
	return true;
}

#define TYPE_1 "services.control={mcs_table: qam64lowse, grant_free: true, grant_type: 1, mcs: 9}"

static const struct violation_case {
	enum violation_kind kind;
	const char *cell;
	bool (*alter)(struct meddler *meddler, struct p7_message *message);
	const char *setting;
} cases[] = {
	{VIOLATION_BROADCAST, arrivals, .alter = no_sib1},
	{VIOLATION_BROADCAST, arrivals, .alter = no_si},
	{VIOLATION_ILLEGAL_CCE, arrivals, .alter = si_off_candidate},
	{VIOLATION_PDU_MISMATCH, arrivals, .alter = si_on_other_table},
	{VIOLATION_PDU_WITHOUT_DCI, arrivals, .alter = si_without_dci},
	{VIOLATION_PRACH, arrivals, .alter = no_prach},
	{VIOLATION_PRACH, arrivals, .alter = other_prach_format},
	{VIOLATION_PRACH, arrivals, .alter = undue_prach},
	{VIOLATION_OVERLAP, arrivals, .alter = pusch_on_prach},
	{VIOLATION_RANDOM_ACCESS, arrivals, .alter = other_preamble},
	{VIOLATION_RANDOM_ACCESS, arrivals, .alter = other_ra_rnti},
	{VIOLATION_RANDOM_ACCESS, arrivals, .alter = other_identity},
	{VIOLATION_PDU_MISMATCH, arrivals, .alter = moved_msg3},
	{VIOLATION_DCI_WITHOUT_PDU, arrivals, .alter = no_msg3},
	{VIOLATION_PUCCH_MISMATCH, arrivals, .alter = moved_msg4_ack},
	{VIOLATION_DCI_WITHOUT_PDU, arrivals, .alter = no_msg4_ack},
	{VIOLATION_N1, arrivals, .alter = hasty_msg4_ack},
	{VIOLATION_N1, arrivals, msg4_ack_at_k1_5, "cell.min_k1=6"},
	{VIOLATION_BROADCAST, arrivals, .alter = large_sib1},
	{VIOLATION_GRANT_FREE, drives, .alter = sps_on_c_rnti},
	{VIOLATION_GRANT_FREE, drives, .alter = early_release},
	{VIOLATION_GRANT_FREE, drives, .alter = activation_on_c_rnti},
	{VIOLATION_BAD_DCI, drives, .alter = no_activation},
	{VIOLATION_PDU_MISMATCH, drives, .alter = other_sps_mcs},
	{VIOLATION_DCI_WITHOUT_PDU, drives, .alter = no_sps_ack},
	{VIOLATION_GRANT_FREE, drives, .alter = no_configured_pusch},
	{VIOLATION_GRANT_FREE, drives, no_configured_pusch, TYPE_1},
	{VIOLATION_PDU_MISMATCH, drives, .alter = other_configured_process},
	{VIOLATION_PDU_MISMATCH, drives, other_configured_process, TYPE_1},
	{VIOLATION_ASLEEP, sleeper, .alter = dci_in_sleep},
	{VIOLATION_PUCCH_MISMATCH, sleeper, .alter = csi_in_sleep},
};

/* The run decodes each message into a buffer of its own, so the tap may write to it. */
static bool see(struct run_tap *tap, const struct p7_message *message)
{
	struct meddler *meddler = CONTAINER_OF(tap, struct meddler, tap);

	meddler->slot = slot_nearest_numbered(meddler->slot, meddler->config->cell.rrm->carrier.mu,
					      message->sfn, message->slot);
	if (meddler->alter && !meddler->done)
		meddler->done = meddler->alter(meddler, (struct p7_message *)message);
	return true;
}

static struct config *parse(const char *cell, const char *setting)
{
	struct config_error error;
	struct config *config =
		config_parse("cell", cell, strlen(cell),
			     (struct config_overrides){&setting, setting != NULL}, &error);

	ck_assert_msg(config, "%s", error.text);
	return config;
}

static struct violations violations_of(const struct violation_case *test)
{
	static struct p7_message kept;
	struct config *config = parse(test->cell, test->setting);
	struct meddler meddler = {{.see = see}, config, test->alter, .kept = &kept};
	struct run *run = run_create(config, 1);
	struct violations violations;

	memset(&kept, 0, sizeof(kept));
	meddler.phy = run_phy(run);
	run_set_tap(run, &meddler.tap);
	run_slots(run, SLOTS);
	ck_assert_msg(!test->alter || meddler.done, "there was nothing to alter");
	violations = *phy_violations(run_phy(run));
	run_destroy(run);
	config_free(config);
	return violations;
}

TEST_EACH(each_violation_of_a_procedure_is_counted_under_its_kind, COUNT_OF(cases))
{
	ck_assert_msg(violations_of(&cases[run]).count[cases[run].kind], "no violation of %s",
		      violation_name(cases[run].kind));
}

static const struct violation_case clean[] = {
	{.cell = arrivals},
	{.cell = drives},
	{.cell = drives, .setting = TYPE_1},
	{.cell = sleeper},
};

TEST_EACH(the_same_cells_left_alone_have_no_violation, COUNT_OF(clean))
{
	ck_assert_uint_eq(violations_of(&clean[run]).total, 0);
}

TEST_EACH(nobody_is_blamed_for_procedures_that_lose_slots, COUNT_OF(clean))
{
	struct violation_case test = {.cell = clean[run].cell,
				      .setting = "faults={skip_slots: 0.05}"};

	ck_assert_uint_eq(violations_of(&test).total, 0);
}
