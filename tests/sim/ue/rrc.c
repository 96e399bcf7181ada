/* What the simulated UEs' RRC does, in a live DU with the simulated CU. */

#include "sim/run.h"
#include "sim/ue/random_access.h"
#include "support/cell.h"
#include "support/test.h"

static const char cell[] =
	"cell: {band: n78, bandwidth_mhz: 20, arfcn: 641280, pci: 7}\n"
	"f1: {cu: 127.0.0.3, address: 127.0.0.40, du_id: 1, cell_id: 1, plmn: '00101', tac: 1}\n"
	"services: {data: {5qi: 9, rlc: am}}\n"
	"ues:\n"
	"  - {count: 1, attach: random-access, channel: {snr_db: 20},\n"
	"     bearers: [{service: data, dl: {kind: periodic, bytes: 100, per_second: 50},\n"
	"                ul: {kind: periodic, bytes: 100, per_second: 50}}]}\n";

/* The link between the MAC and the PHY, with what goes wrong on it. */
struct trial {
	struct run_tap tap;
	struct config *config;
	struct run *run;
	const struct ra_ue_counters *tally;
	struct p7_pucch sr; /* the latest PDU for an SR alone */
	bool loses_srs, loses_uplink, loses_grants, spoils_sib1;
};

static bool see(struct run_tap *tap, const struct p7_message *message)
{
	return !CONTAINER_OF(tap, struct trial, tap)->loses_uplink || message->id == P7_SLOT ||
	       p7_is_request(message->id);
}

static void lose_sr(struct p7_uci_pdu *pdu)
{
	if (pdu->type == P7_UCI_PUCCH_01)
		pdu->sequence.sr_seen = false;
	else if (pdu->type == P7_UCI_PUCCH_234)
		pdu->coded.sr.word[0] = 0;
}

static void alter(struct run_tap *tap, struct p7_message *message)
{
	static const uint8_t zeros[COMMON_MAX_BYTES];
	const struct trial *trial = CONTAINER_OF(tap, struct trial, tap);

	for (size_t i = 0; trial->loses_srs && message->id == P7_UCI && i < message->uci.count; i++)
		lose_sr(&message->uci.pdus[i]);
	if (trial->loses_grants && message->id == P7_UL_DCI)
		message->ul_dci.count = 0;
	if (trial->spoils_sib1 && message->id == P7_TX_DATA && message->tx_data.count)
		message->tx_data.pdus[0].payload.data = zeros;
}

static void start(struct trial *trial, struct config_overrides overrides)
{
	*trial = (struct trial){{.see = see, .alter = alter},
				.config = test_config_with(cell, overrides)};
	trial->run = run_create(trial->config, 1);
	trial->tally = phy_ra_counters(run_phy(trial->run));
	run_set_tap(trial->run, &trial->tap);
}

static const struct stats *run_for(struct trial *trial, double seconds)
{
	run_seconds(trial->run, seconds);
	return run_stats(trial->run);
}

/* Whether packets arrive in both directions in the next 0.2 s. */
static bool carries_data(struct trial *trial)
{
	const struct flow_stats *flows = run_stats(trial->run)->services[0].flow;
	uint64_t before[] = {flows[DOWNLINK].delivered, flows[UPLINK].delivered};

	flows = run_for(trial, 0.2)->services[0].flow;
	return flows[DOWNLINK].delivered >= before[0] + 8 &&
	       flows[UPLINK].delivered >= before[1] + 8;
}

static void finish(struct trial *trial, uint64_t violations)
{
	ck_assert_uint_eq(phy_violations(run_phy(trial->run))->total, violations);
	run_destroy(trial->run);
	config_free(trial->config);
}

TEST_EACH(a_ue_is_set_up_once_and_gets_its_bearer_by_reconfiguration, 3)
{
	static const char *const features[] = {"ues.0.features=all", "ues.0.features=none",
					       "cell.pci=1007"};
	struct trial trial;

	start(&trial, TEST_SET(features[run]));
	ck_assert_uint_eq(run_for(&trial, 0.4)->ue_count, 1);
	ck_assert_uint_eq(trial.tally->rrc.setups, 1);
	ck_assert_uint_eq(trial.tally->rrc.reconfigurations, 1);
	ck_assert(carries_data(&trial));
	finish(&trial, 0);
}

TEST(rrc_messages_count_under_signalling_at_both_ends)
{
	struct trial trial;

	start(&trial, TEST_SET("ues.0.count=1"));
	run_for(&trial, 0.3);
	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		uint8_t service = trial.config->cell.f1.signalling_service;
		struct flow_stats *flow =
			&mac_stats(run_mac(trial.run))->services[service].flow[direction];
		const struct flow_stats *seen =
			&run_stats(trial.run)->services[service].flow[direction];

		ck_assert_uint_ge(seen->delivered, 2);
		ck_assert_uint_eq(seen->offered, seen->delivered);
		ck_assert_uint_eq(seen->delivered, flow->delivered);
	}
	run_destroy(trial.run);
	config_free(trial.config);
}

TEST_EACH(the_mac_names_the_table_that_a_service_really_has, 2)
{
	static const char *const features[] = {"ues.0.features=none", "ues.0.features=all"};
	struct trial trial;

	start(&trial, TEST_SET("services.data.mcs_table=qam256", features[run]));
	run_for(&trial, 0.3);
	ck_assert_str_eq(mac_stats(run_mac(trial.run))->services[0].flow[UPLINK].mcs_table,
			 run ? "qam256" : "qam64");
	run_destroy(trial.run);
	config_free(trial.config);
}

/* The cell listens on the SR's own resource where the UE sends it with its CSI. */
static void pass_over_csi(struct run_tap *tap, struct p7_message *message)
{
	struct p7_pucch *sr = &CONTAINER_OF(tap, struct trial, tap)->sr;

	for (size_t i = 0; message->id == P7_UL_TTI && i < message->ul_tti.count; i++) {
		struct p7_pucch *pucch = &message->ul_tti.pdus[i].pucch;

		if (message->ul_tti.pdus[i].type != P7_PUCCH || !pucch->sr_bits || pucch->ack_bits)
			continue;
		if (!pucch->csi1_bits)
			*sr = *pucch;
		else if (sr->sr_bits)
			*pucch = *sr;
	}
}

TEST(a_cell_may_pass_over_a_ues_csi_only_while_a_reconfiguration_can_take)
{
	struct trial trial;

	start(&trial, TEST_SET("ues.0.features=none"));
	trial.tap.alter = pass_over_csi;
	ck_assert_uint_eq(run_for(&trial, 4)->violations, 0);
	ck_assert_uint_gt(run_for(&trial, 3)->violations, 0);
	run_destroy(trial.run);
	config_free(trial.config);
}

TEST(a_ue_that_cannot_read_sib1_sends_no_preamble)
{
	struct trial trial;

	start(&trial, TEST_SET("ues.0.count=1"));
	trial.spoils_sib1 = true;
	ck_assert_uint_gt(run_for(&trial, 0.2)->violations, 0);
	ck_assert_uint_gt(trial.tally->decoded[COMMON_SIB1], 0);
	ck_assert_uint_eq(trial.tally->preambles, 0);
	finish(&trial, phy_violations(run_phy(trial.run))->count[VIOLATION_BROADCAST]);
}

TEST(a_ue_whose_srs_go_unheard_returns_by_c_rnti_and_is_given_them_again)
{
	struct trial trial;
	uint64_t preambles;

	start(&trial, TEST_SET("ues.0.count=1"));
	run_for(&trial, 0.4);
	trial.loses_srs = true;
	for (int i = 0; i < 200 && !trial.tally->rrc.c_rnti_accesses; i++)
		run_for(&trial, 0.01);
	trial.loses_srs = false;
	ck_assert_uint_eq(trial.tally->rrc.c_rnti_accesses, 1);
	run_for(&trial, 0.3);
	ck_assert_uint_gt(trial.tally->rrc.reconfigurations, 1);
	preambles = trial.tally->preambles;
	ck_assert(carries_data(&trial));
	ck_assert_uint_eq(trial.tally->preambles, preambles);
	ck_assert_uint_eq(trial.tally->rrc.setups, 1);
	finish(&trial, 0);
}

/* The cell's probes are grants, so the UE's SRs never run out. */
TEST(a_ue_that_is_not_heard_at_all_is_released_and_attaches_again)
{
	struct trial trial;

	start(&trial, TEST_SET("ues.0.count=1"));
	run_for(&trial, 0.4);
	trial.loses_uplink = true;
	for (int i = 0; i < 300 && !trial.tally->rrc.releases; i++)
		run_for(&trial, 0.01);
	ck_assert_uint_eq(trial.tally->rrc.releases, 1);
	ck_assert_uint_eq(run_stats(trial.run)->ue_count, 0);
	trial.loses_uplink = false;
	ck_assert_uint_eq(run_for(&trial, 0.4)->ue_count, 1);
	ck_assert_uint_eq(trial.tally->rrc.setups, 2);
	ck_assert(carries_data(&trial));
	finish(&trial, 0);
}

TEST(a_ue_that_is_neither_heard_nor_granted_fails_and_attaches_again)
{
	struct trial trial;

	start(&trial, TEST_SET("ues.0.count=1"));
	run_for(&trial, 0.4);
	trial.loses_uplink = trial.loses_grants = true;
	for (int i = 0; i < 300 && !trial.tally->rrc.failures; i++)
		run_for(&trial, 0.01);
	ck_assert_uint_eq(trial.tally->rrc.failures, 1);
	ck_assert_uint_eq(run_stats(trial.run)->ue_count, 0);
	trial.loses_uplink = trial.loses_grants = false;
	ck_assert_uint_eq(run_for(&trial, 0.4)->ue_count, 1);
	ck_assert_uint_eq(trial.tally->rrc.setups, 2);
	ck_assert(carries_data(&trial));
	finish(&trial, phy_violations(run_phy(trial.run))->count[VIOLATION_PDU_WITHOUT_DCI]);
}

/* Gives the second UE one of the first's DCIs, just after it has acknowledged RRCSetup. */
struct hurrier {
	struct run_tap tap;
	bool has_ack, is_done;
};

static void hurry(struct run_tap *tap, struct p7_message *message)
{
	struct hurrier *hurrier = CONTAINER_OF(tap, struct hurrier, tap);

	for (size_t i = 0; message->id == P7_UCI && i < message->uci.count; i++)
		hurrier->has_ack |= message->uci.pdus[i].rnti == 0x4602;
	if (!hurrier->has_ack || hurrier->is_done || message->id != P7_DL_TTI ||
	    !message->dl_tti.dci_count || message->dl_tti.dcis[0].rnti != 0x4601)
		return;
	message->dl_tti.dcis[0].rnti = 0x4602;
	hurrier->is_done = true;
}

TEST(a_dci_while_the_ue_still_processes_rrc_setup_is_a_violation)
{
	struct hurrier hurrier = {.tap = {.alter = hurry}};
	struct trial trial;

	start(&trial, TEST_SET("ues.0.bearers.0.dl.per_second=2000"));
	run_for(&trial, 0.2);
	run_set_tap(trial.run, &hurrier.tap);
	ck_assert(phy_set_count(run_phy(trial.run), 0, 2));
	run_for(&trial, 0.1);
	ck_assert(hurrier.is_done);
	ck_assert_uint_eq(phy_violations(run_phy(trial.run))->count[VIOLATION_RANDOM_ACCESS], 1);
	run_destroy(trial.run);
	config_free(trial.config);
}
