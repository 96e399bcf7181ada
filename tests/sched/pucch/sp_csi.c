/* The activation of semi-persistent CSI. At 30 kHz, 3 ms are 6 slots. */
#include "sched/pucch/sp_csi.h"

#include "support/scenario.h"
#include "support/test.h"

static const struct dedicated_config dedicated = {.mu = 1, .sp_csi.quantity = CSI_CQI};
static const struct ue_class ue_class = {.dedicated = &dedicated};
static const struct slot_clock clock_at_100 = {.now = {100}};
static const struct ue ue = {.ue_class = &ue_class, .clock = &clock_at_100};

static struct sp_csi acknowledged_in_104(void)
{
	struct sp_csi state = {0};

	sp_csi_start_tb(&state, &ue, 3, 100);
	sp_csi_receive_ack(&state, &ue, 3, (struct slot){104});
	return state;
}

TEST(the_report_starts_in_the_first_slot_after_3_ms_from_the_ack)
{
	struct sp_csi state = acknowledged_in_104();

	ck_assert(!sp_csi_is_active(&state, (struct slot){110}));
	ck_assert(sp_csi_is_active(&state, (struct slot){111}));
	ck_assert_uint_eq(sp_csi_due_bytes(&state, &ue), 0);
}

TEST(the_ack_of_a_tb_without_the_mac_ce_activates_nothing)
{
	struct sp_csi state = {0};

	sp_csi_start_tb(&state, &ue, 3, 100);
	sp_csi_start_tb(&state, &ue, 3, 4);
	sp_csi_receive_ack(&state, &ue, 3, (struct slot){104});
	ck_assert(!sp_csi_is_active(&state, (struct slot){200}));
	ck_assert_uint_eq(sp_csi_due_bytes(&state, &ue), 3);
}

TEST_EACH(the_mac_ce_waits_for_a_pusch_that_has_the_periodic_report, 2)
{
	struct sp_csi state = {.last_pusch = {106 + run}};

	sp_csi_start_tb(&state, &ue, 3, 100);
	ck_assert_uint_eq(state.processes, run ? 0 : 0x8);
}

TEST(only_a_decoded_report_ends_the_doubt)
{
	struct sp_csi state = acknowledged_in_104();

	sp_csi_receive_report(&state, (struct slot){120}, true, false);
	ck_assert(sp_csi_is_in_doubt(&state));
	sp_csi_receive_report(&state, (struct slot){140}, true, true);
	ck_assert(!sp_csi_is_in_doubt(&state));
}

TEST(four_missed_reports_undo_a_misread_ack)
{
	struct sp_csi state = acknowledged_in_104();

	for (int64_t slot = 120; slot <= 180; slot += 20) {
		ck_assert(sp_csi_is_active(&state, (struct slot){slot}));
		sp_csi_receive_report(&state, (struct slot){slot}, true, false);
	}
	ck_assert(!sp_csi_is_active(&state, (struct slot){200}));
	ck_assert_uint_eq(sp_csi_due_bytes(&state, &ue), 3);
}

/* The lengths of the CSI reports that the MAC expects on a PUCCH. */
struct listener {
	struct run_tap tap;
	uint32_t first_bits, last_bits;
};

static bool note_report(struct run_tap *tap, const struct p7_message *message)
{
	struct listener *listener = CONTAINER_OF(tap, struct listener, tap);

	for (size_t i = 0; message->id == P7_UL_TTI && i < message->ul_tti.count; i++) {
		const struct p7_ul_pdu *pdu = &message->ul_tti.pdus[i];

		if (pdu->type != P7_PUCCH || !pdu->pucch.csi1_bits)
			continue;
		listener->last_bits = pdu->pucch.csi1_bits;
		if (!listener->first_bits)
			listener->first_bits = listener->last_bits;
	}
	return true;
}

/* One layer: a CQI of 4 bits, and 2 more for each of the 13 subbands of 51 PRBs. */
TEST_EACH(a_live_ue_reports_subbands_once_it_is_told_to_if_it_can, 2)
{
	struct config *config = test_config_with(
		"{cell: {prbs: 51, layers: {dl: 1}},"
		" ues: [{channel: {snr_db: 20}, bearers: [{dl: {kind: full-buffer}}]}]}",
		TEST_SET(run ? "ues.0.features=[csi-without-pmi, two-pucchs]"
			     : "ues.0.features=all"));
	struct listener listener = {.tap.see = note_report};
	struct run *cell = run_create(config, 1);

	run_set_tap(cell, &listener.tap);
	run_slots(cell, 200);
	ck_assert_uint_eq(listener.first_bits, 4);
	ck_assert_uint_eq(listener.last_bits, run ? 4 : 30);
	ck_assert_uint_eq(phy_violations(run_phy(cell))->total, 0);
	run_destroy(cell);
	config_free(config);
}
