/* The simulated UE's SPS, configured grant and DRX. */
#include "nr/mac_pdu.h"
#include "sim/run.h"
#include "sim/script/script.h"
#include "sim/ue/codebook.h"
#include "support/test.h"

/* Counts what comes back from the occasions of a configured grant. */
struct listener {
	struct run_tap tap;
	uint16_t cs_rnti;
	uint32_t occasions, used, confirmations;
};

static bool overhear(struct run_tap *tap, const struct p7_message *message)
{
	struct listener *listener = CONTAINER_OF(tap, struct listener, tap);

	for (size_t i = 0; message->id == P7_CRC && i < message->crc.count; i++)
		listener->occasions += message->crc.pdus[i].rnti == listener->cs_rnti;
	for (size_t i = 0; message->id == P7_RX_DATA && i < message->rx_data.count; i++) {
		const struct p7_rx_pdu *pdu = &message->rx_data.pdus[i];
		struct mac_pdu_reader reader =
			mac_pdu_read(UPLINK, pdu->payload.data, pdu->payload.size);
		struct mac_subpdu subpdu;

		listener->used += pdu->rnti == listener->cs_rnti;
		while (mac_pdu_next(&reader, &subpdu))
			listener->confirmations += subpdu.lcid == LCID_UL_GRANT_CONFIRMATION;
	}
	return true;
}

static struct config *drive_with(const char *setting)
{
	static const char text[] =
		"cell: {prbs: 51}\n"
		"services: {control: {mcs_table: qam64lowse, mcs: 8, grant_free: true, "
		"packet_bytes: 48, packets_per_second: 200}}\n"
		"ues: [{channel: {snr_db: 25}, bearers: [{service: control}]}]\n";
	struct config_error error;
	struct config *config = config_parse("cell", text, sizeof(text) - 1,
					     (struct config_overrides){&setting, 1}, &error);

	ck_assert_msg(config, "%s", error.text);
	return config;
}

static const char *const types[] = {"services.control.grant_type=1",
				    "services.control.grant_type=2"};

TEST_EACH(a_ue_uses_its_occasions_while_it_has_packets_and_then_skips_them, COUNT_OF(types))
{
	static const uint8_t packet[48];
	struct config *config = drive_with(types[run]);
	struct listener listener = {
		{.see = overhear},
		.cs_rnti = rrm_ue_resources(&config->cell, 0, 0, SCRIPT_RNTI).cs_rnti};
	struct run *cell = run_create(config, 1);
	const struct stats *stats;
	uint32_t used;

	run_set_tap(cell, &listener.tap);
	for (int i = 0; i < 100; i++) {
		run_slots(cell, 10);
		ck_assert_int_eq(phy_offer(run_phy(cell), SCRIPT_RNTI, 0, packet, sizeof(packet)),
				 REFUSAL_NONE);
		ck_assert_int_eq(
			mac_offer(run_mac(cell), SCRIPT_RNTI, 0, packet, sizeof(packet), 0),
			MAC_DONE);
	}
	run_slots(cell, 30);
	used = listener.used;
	ck_assert_uint_ge(used, 90);
	ck_assert_uint_eq(listener.confirmations, (uint32_t)run);
	ck_assert_uint_ge(phy_stats(run_phy(cell))->link[DOWNLINK].grant_free, 90);

	run_seconds(cell, 1);
	stats = run_stats(cell);
	ck_assert_uint_gt(listener.occasions, listener.used);
	ck_assert_uint_eq(listener.used,
			  used + (uint32_t)run); /* to confirm the release of type 2 */
	ck_assert_uint_eq(listener.confirmations, 2 * (uint32_t)run);
	ck_assert_uint_eq(stats->services[0].flow[DOWNLINK].delivered, 100);
	ck_assert_uint_eq(stats->services[0].flow[UPLINK].delivered, 100);
	ck_assert_uint_eq(stats->violations + stats->ul.ack_errors, 0);
	run_destroy(cell);
	config_free(config);
}

TEST(a_later_dynamic_grant_does_not_cost_an_occasion_its_packet)
{
	static const char text[] = "cell: {prbs: 106}\n"
				   "services: {control: {mcs_table: qam64lowse, mcs: 8, "
				   "grant_free: true, grant_type: 1, deadline_ms: 5},\n"
				   "           bulk: {queue_kib: 16}}\n"
				   "ues: [{count: 4, channel: {snr_db: 25}, bearers: [{service: "
				   "bulk, ul: {kind: full-buffer}},\n"
				   "       {service: control, ul: {kind: periodic, bytes: 48, "
				   "per_second: 200, phase_ms: 4.5}}]}]\n";
	struct config_error error;
	struct config *config =
		config_parse("cell", text, sizeof(text) - 1, (struct config_overrides){0}, &error);
	const struct flow_stats *flow;
	struct run *cell;

	ck_assert_msg(config, "%s", error.text);
	cell = run_create(config, 1);
	run_seconds(cell, 0.2);
	flow = &run_stats(cell)->services[0].flow[UPLINK];
	ck_assert_uint_eq(flow->dropped, 0);
	ck_assert_uint_ge(flow->on_time, 152);
	run_destroy(cell);
	config_free(config);
}

TEST(a_semi_persistent_bit_comes_last_and_alone_has_its_own_resource)
{
	struct ue_codebook codebook = {0};
	struct ue_codebook_report report;

	ue_codebook_add(&codebook, (struct assignment){28, .lacks_dci = true, .acks = 1});
	ck_assert_uint_eq(ue_codebook_report(&codebook, 28, 0, NULL).resource, PUCCH_SPS_RESOURCE);
	ue_codebook_add(&codebook, (struct assignment){28, .resource = 3});
	report = ue_codebook_report(&codebook, 28, 0, NULL);
	ck_assert_uint_eq(report.resource, 3);
	ck_assert_uint_eq(report.bits.count, 2);
	ck_assert_uint_eq(bits_read(&report.bits, 0, 2), 1);
}

static struct script *sleeper(void)
{
	struct script *script = script_create(NULL);

	script->config->cell.rrm->dedicated[0].drx = (struct drx_params){80, 8, 10, true};
	return script;
}

TEST(a_ue_monitors_dcis_only_in_its_on_duration_and_after_new_data)
{
	static const struct {
		uint8_t slot, harq;
		bool repeats, is_monitored;
	} dcis[] = {{6, 0, false, true},   {16, 1, false, true},  {24, 1, true, true},
		    {27, 2, false, false}, {79, 3, false, false}, {80, 4, false, true}};
	struct script *script = sleeper();

	script->config->cell.rrm->csi.period_slots = 0; /* the script would await it during sleep */

	for (uint32_t i = 0; i < COUNT_OF(dcis); i++)
		script_add(script, (struct script_grant){dcis[i].slot, .fallback = true,
							 .repeat = dcis[i].repeats, .packet = i,
							 .dci.harq = dcis[i].harq});
	script_run(script, 90);
	for (size_t i = 0; i < COUNT_OF(dcis); i++)
		ck_assert_str_eq(script->received[dcis[i].slot + SCRIPT_K].acks,
				 dcis[i].is_monitored ? "1" : "-");
	script_destroy(script);
}

TEST(a_ue_reports_csi_only_in_its_on_duration)
{
	struct script *awake = script_create(NULL), *asleep = sleeper();
	uint32_t withheld = 0;

	script_run(awake, 170);
	script_run(asleep, 170);
	for (size_t slot = 0; slot < 160; slot++) {
		ck_assert_int_eq(asleep->received[slot].has_csi,
				 awake->received[slot].has_csi && slot % 80 < 8);
		withheld += awake->received[slot].has_csi && !asleep->received[slot].has_csi;
	}
	ck_assert_uint_gt(withheld, 0);
	script_destroy(awake);
	script_destroy(asleep);
}
