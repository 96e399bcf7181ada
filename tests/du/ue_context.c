#include "du/bench.h"
#include "rrc/message.h"
#include "rrm/profiles.h"

static const struct scripted_ue *in_mac(const struct bench_ue *ue)
{
	return &bench.mac.ues[ue->index];
}

static uint32_t scheduled_bearers(const struct bench_ue *ue)
{
	return rrm_class(&bench.config->cell, in_mac(ue)->class_index)->bearer_count;
}

static const struct f1ap_message *add_drb(const struct bench_ue *ue, struct f1ap_drb drb)
{
	CU_SENDS(F1AP_UE_MODIFICATION_REQUEST, IDS(ue), .drbs = {1, {drb}});
	return expect(F1AP_UE_MODIFICATION_RESPONSE);
}

static enum f1ap_cause refusal_of(const struct bench_ue *ue, struct f1ap_drb drb)
{
	const struct f1ap_message *response = add_drb(ue, drb);

	ck_assert(response->drbs.count == 0 && response->failed_drbs.count == 1);
	ck_assert_uint_eq(response->cell_group.size, 0);
	return response->failed_drbs.items[0].cause;
}

static struct f1ap_drb voice_of(uint8_t id, uint64_t gbr_bps)
{
	struct f1ap_drb drb = drb_of(id, 1, F1AP_RLC_UM);

	drb.qos.is_gbr = true;
	drb.qos.dl_gbr_bps = gbr_bps;
	drb.qos.dl_mbr_bps = 2 * gbr_bps;
	drb.qos.ul_gbr_bps = 30000;
	drb.qos.ul_mbr_bps = 50000;
	return drb;
}

TEST(a_ue_has_srb1_and_its_resources_before_msg4)
{
	struct bench_ue ue;

	bench_start();
	ue = access_cell();
	ck_assert(ue.group.bearer_count == 1 && ue.group.bearers[0].lcid == LCID_SRB1);
	ck_assert_uint_gt(ue.group.resources.sr.when.period, 0);
	ck_assert(context_of(&ue).state == CONTEXT_SETTING_UP && context_of(&ue).cu_ue_id == -1);
	CU_SENDS(F1AP_DL_RRC, IDS(&ue), .srb_id = 0, .rrc = {(const uint8_t[]){0x20, 0x40, 1}, 3});
	ck_assert(bench.mac.ccch_rnti == 0x4601 && bench.mac.ccch.size == 3);
	ue_sends(&ue, LCID_SRB1, 40);
	ck_assert_uint_eq(expect(F1AP_UL_RRC)->cu_ue_id, 100);
	pass_ms(6000);
	ck_assert_int_eq(context_of(&ue).state, CONTEXT_CONNECTED);
	bench_end();
}

TEST(a_full_cell_rejects_a_ue_by_itself)
{
	struct rrc_message read;

	bench_start();
	for (int i = 0; i < BENCH_UES; i++)
		attach();
	bench.mac.upper->ccch(bench.mac.upper, 0x5000, pdu_of(6).bytes, 6);
	expect_silence();
	ck_assert_pstr_eq(
		rrc_read_message(RRC_DL_CCCH, bench.mac.ccch.bytes, bench.mac.ccch.size, &read),
		NULL);
	ck_assert(read.type == RRC_REJECT && bench.mac.ccch_rnti == 0x5000 && F1.rejections == 1);
	bench_end();
}

TEST_EACH(the_cus_rejection_ends_the_context, 2)
{
	uint8_t bytes[8];
	size_t size = rrc_write_message(&(struct rrc_message){RRC_REJECT, .wait_s = 1}, bytes, 8);
	struct bench_ue ue;

	bench_start();
	ue = access_cell();
	CU_SENDS(run ? F1AP_UE_RELEASE_COMMAND : F1AP_DL_RRC, IDS(&ue), .srb_id = 0,
		 .cause = F1AP_CAUSE_UE_REJECTION, .rrc = {bytes, size});
	ck_assert(!in_mac(&ue)->exists && bench.mac.ccch.size == size);
	bench_end();
}

TEST(new_settings_are_used_only_once_the_ue_has_answered)
{
	struct bench_ue ue;

	bench_start();
	ue = attach();
	CU_SENDS(F1AP_UE_SETUP_REQUEST, IDS(&ue), .has_cgi = true, .cgi = bench_cgi,
		 .srbs = {1, {{.id = 2}}}, .drbs = {1, {drb_of(1, 9, F1AP_RLC_AM)}});
	learn(&ue, expect(F1AP_UE_SETUP_RESPONSE));
	ck_assert(ue.group.bearer_count == 3 && bearer_of(&ue, 4)->config.rlc.mode == RLC_AM);
	ck_assert_int_eq(context_of(&ue).state, CONTEXT_RECONFIGURING);

	CU_SENDS(F1AP_DL_RRC, IDS(&ue), .srb_id = 1, .rrc = pdu_of(9)); /* SecurityModeCommand */
	ue_acknowledges(&ue, LCID_SRB1);
	ck_assert(!in_mac(&ue)->is_interim && scheduled_bearers(&ue) == 1);

	CU_SENDS(F1AP_DL_RRC, IDS(&ue), .srb_id = 1, .rrc = pdu_of(900));
	ue_sends(&ue, LCID_SRB1, 8); /* SecurityModeComplete */
	ue_acknowledges(&ue, LCID_SRB1);
	ue_sends(&ue, LCID_SRB1, 30); /* ULInformationTransfer */
	pass_ms(10);
	ck_assert(in_mac(&ue)->is_interim);

	ue_sends(&ue, LCID_SRB1, 8);
	pass_ms(1);
	ck_assert(!in_mac(&ue)->is_interim && scheduled_bearers(&ue) == 3);
	ck_assert(context_of(&ue).state == CONTEXT_CONNECTED && F1.reconfigurations == 1);
	bench_end();
}

TEST_EACH(the_indicator_decides_a_reconfiguration_whose_answer_is_longer, 2)
{
	struct bench_ue ue;

	bench_start();
	ue = attach_with_drb();
	add_drb(&ue, voice_of(2, 30000));
	CU_SENDS(F1AP_DL_RRC, IDS(&ue), .srb_id = 1, .rrc = pdu_of(900));
	ue_acknowledges(&ue, LCID_SRB1);
	ue_sends(&ue, LCID_SRB1, 20);
	expect(F1AP_UL_RRC);
	CU_SENDS(F1AP_UE_MODIFICATION_REQUEST, IDS(&ue),
		 .reconfiguration =
			 run ? F1AP_RECONFIGURATION_FAILED : F1AP_RECONFIGURATION_COMPLETE);
	ck_assert_uint_eq(expect(F1AP_UE_MODIFICATION_RESPONSE)->cell_group.size, 0);
	ck_assert(!in_mac(&ue)->is_interim);
	ck_assert_uint_eq(scheduled_bearers(&ue), run ? 3 : 4);
	bench_end();
}

TEST(two_reconfigurations_in_flight_need_two_answers)
{
	struct bench_ue ue;

	bench_start();
	ue = attach_with_drb();
	for (uint8_t id = 2; id <= 3; id++) {
		learn(&ue, add_drb(&ue, drb_of(id, 8, F1AP_RLC_AM)));
		CU_SENDS(F1AP_DL_RRC, IDS(&ue), .srb_id = 1, .rrc = pdu_of(900));
	}
	ue_acknowledges(&ue, LCID_SRB1);
	ue_sends(&ue, LCID_SRB1, 8);
	expect(F1AP_UL_RRC);
	CU_SENDS(F1AP_UE_MODIFICATION_REQUEST, IDS(&ue),
		 .reconfiguration = F1AP_RECONFIGURATION_COMPLETE);
	ck_assert(in_mac(&ue)->is_interim);
	ue_sends(&ue, LCID_SRB1, 8);
	pass_ms(1);
	ck_assert(scheduled_bearers(&ue) == 5 && ue.group.bearer_count == 5);
	bench_end();
}

TEST(a_cell_group_that_the_cu_drops_is_part_of_the_next)
{
	struct bench_ue ue;

	bench_start();
	ue = attach();
	CU_SENDS(F1AP_UE_SETUP_REQUEST, IDS(&ue), .has_cgi = true, .cgi = bench_cgi,
		 .srbs = {1, {{.id = 2}}});
	expect(F1AP_UE_SETUP_RESPONSE);
	learn(&ue, add_drb(&ue, drb_of(1, 9, F1AP_RLC_AM)));
	ck_assert_uint_eq(ue.group.bearer_count, 3);
	bench_end();
}

TEST(a_ue_that_never_answers_a_reconfiguration_is_given_up)
{
	struct bench_ue ue;

	bench_start();
	ue = attach_with_drb();
	add_drb(&ue, voice_of(2, 30000));
	CU_SENDS(F1AP_DL_RRC, IDS(&ue), .srb_id = 1, .rrc = pdu_of(900));
	pass_ms(4999);
	expect_silence();
	pass_ms(1);
	expect(F1AP_UE_RELEASE_REQUEST);
	bench_end();
}

TEST(qos_chooses_the_service_and_the_rates)
{
	struct bench_ue ue;

	bench_start();
	ue = attach_with_drb();
	CU_SENDS(F1AP_UE_MODIFICATION_REQUEST, IDS(&ue), .drbs = {1, {voice_of(2, 64000)}},
		 .ul_ambr_bps = 5000000);
	ck_assert_uint_eq(expect(F1AP_UE_MODIFICATION_RESPONSE)->drbs.items[0].lcid, 5);
	ck_assert(bearer_of(&ue, 4)->service == 0 && bearer_of(&ue, 5)->service == 1);
	ck_assert_uint_eq(bearer_of(&ue, 4)->rates.maximum_bps[UPLINK], 5000000);
	ck_assert_uint_eq(bearer_of(&ue, 5)->rates.maximum_bps[UPLINK], 50000);
	ck_assert_uint_eq(bearer_of(&ue, 5)->rates.guaranteed_bps[DOWNLINK], 64000);
	CU_SENDS(F1AP_UE_MODIFICATION_REQUEST, IDS(&ue),
		 .modified_drbs = {2, {voice_of(2, 96000), voice_of(7, 1)}});
	ck_assert_int_eq(expect(F1AP_UE_MODIFICATION_RESPONSE)->unmodified_drbs.items[0].cause,
			 F1AP_CAUSE_UNKNOWN_DRB_ID);
	ck_assert_uint_eq(bearer_of(&ue, 5)->rates.maximum_bps[DOWNLINK], 192000);
	bench_end();
}

TEST(a_bearer_that_cannot_be_carried_is_refused_with_its_cause)
{
	struct f1ap_drb foreign_slice = drb_of(2, 9, F1AP_RLC_AM), ipv6 = foreign_slice;
	struct bench_ue ue;

	foreign_slice.snssai.sst = 99;
	ipv6.tunnel.address_bytes = 16;
	bench_start();
	ue = attach_with_drb();
	ck_assert_int_eq(refusal_of(&ue, drb_of(1, 9, F1AP_RLC_AM)), F1AP_CAUSE_MULTIPLE_DRB_IDS);
	ck_assert_int_eq(refusal_of(&ue, drb_of(2, 200, F1AP_RLC_AM)), F1AP_CAUSE_UNSUPPORTED_QCI);
	ck_assert_int_eq(refusal_of(&ue, foreign_slice), F1AP_CAUSE_NO_RESOURCES_FOR_SLICE);
	ck_assert_int_eq(refusal_of(&ue, ipv6), F1AP_CAUSE_TRANSPORT_UNAVAILABLE);
	ck_assert_int_eq(refusal_of(&ue, voice_of(2, 2000000000)), F1AP_CAUSE_NO_RADIO_RESOURCES);
	for (uint8_t id = 2; id <= 8; id++)
		ck_assert_uint_eq(add_drb(&ue, drb_of(id, 9, F1AP_RLC_AM))->drbs.count, 1);
	reconfigure(&ue);
	ck_assert_int_eq(refusal_of(&ue, drb_of(9, 9, F1AP_RLC_AM)), F1AP_CAUSE_NO_RADIO_RESOURCES);
	ck_assert(F1.drb_refusals == 6 && F1.drb_setups == 8);
	bench_end();
}

TEST(a_drb_that_is_released_and_added_again_gets_another_lcid)
{
	struct bench_ue ue;

	bench_start();
	ue = attach_with_drb();
	CU_SENDS(F1AP_UE_MODIFICATION_REQUEST, IDS(&ue), .released_drbs = {1, {{.id = 1}}},
		 .drbs = {1, {drb_of(1, 9, F1AP_RLC_AM)}});
	learn(&ue, expect(F1AP_UE_MODIFICATION_RESPONSE));
	ck_assert(!bearer_of(&ue, 4)->exists && bearer_of(&ue, 5)->exists);
	ck_assert(ue.group.bearer_count == 3 && ue.group.bearers[2].lcid == 5);
	bench_end();
}

TEST(a_ue_that_tries_to_reestablish_loses_both_contexts_and_can_attach_again)
{
	struct bench_ue old, ue;

	bench_start();
	old = attach_with_drb();
	ue = access_cell();
	CU_SENDS(F1AP_DL_RRC, IDS(&ue), .has_old_du_ue_id = true, .old_du_ue_id = old.du_id,
		 .srb_id = 1, .rrc = pdu_of(9));
	ck_assert_uint_eq(expect(F1AP_UE_RELEASE_REQUEST)->du_ue_id, ue.du_id);
	ck_assert_uint_eq(F1.releases, 1);
	CU_SENDS(F1AP_UE_RELEASE_COMMAND, IDS(&ue), .cause = F1AP_CAUSE_NORMAL_RELEASE);
	expect(F1AP_UE_RELEASE_COMPLETE);
	ck_assert_uint_eq(F1.releases, 2);
	attach_with_drb();
	bench_end();
}

TEST(unreadable_capabilities_are_counted_and_leave_the_mandatory_features)
{
	struct bench_ue ue;

	bench_start();
	ue = attach_with_drb();
	CU_SENDS(F1AP_UE_MODIFICATION_REQUEST, IDS(&ue),
		 .capabilities = {(const uint8_t[]){0x10, 0x7f}, 2});
	ck_assert_uint_eq(expect(F1AP_UE_MODIFICATION_RESPONSE)->cell_group.size, 0);
	ck_assert_uint_eq(F1.bad_messages, 1);
	bench_end();
}

TEST(a_handover_into_the_cell_is_refused)
{
	bench_start();
	CU_SENDS(F1AP_UE_SETUP_REQUEST, .has_cu_ue_id = true, .cu_ue_id = 5, .has_cgi = true,
		 .cgi = bench_cgi);
	ck_assert_uint_eq(expect(F1AP_UE_SETUP_FAILURE)->cu_ue_id, 5);
	bench_end();
}

TEST(a_delivery_report_names_the_pdcp_sn)
{
	struct bench_ue ue;
	const struct f1ap_message *report;

	bench_start();
	ue = attach_with_drb();
	CU_SENDS(F1AP_DL_RRC, IDS(&ue), .srb_id = 2, .wants_delivery_report = true,
		 .rrc = {(const uint8_t[]){0x01, 0x23, 0, 0, 0, 0, 0}, 7});
	expect_silence();
	ue_acknowledges(&ue, LCID_SRB2);
	report = expect(F1AP_RRC_DELIVERY_REPORT);
	ck_assert(report->srb_id == 2 && report->delivery.triggering_sn == 0x123);
	bench_end();
}

TEST_EACH(a_released_ue_stays_until_it_has_let_go_of_its_pucch, 2)
{
	struct bench_ue ue;

	bench_start();
	ue = attach_with_drb();
	CU_SENDS(F1AP_UE_RELEASE_COMMAND, IDS(&ue), .cause = F1AP_CAUSE_NORMAL_RELEASE, .srb_id = 1,
		 .rrc = pdu_of(8));
	pass_ms(10);
	if (run)
		ue_acknowledges(&ue, LCID_SRB1);
	pass_ms(run ? 69 : 289);
	ck_assert(in_mac(&ue)->exists && context_of(&ue).state == CONTEXT_RELEASING);
	pass_ms(1);
	ck_assert_uint_eq(expect(F1AP_UE_RELEASE_COMPLETE)->du_ue_id, ue.du_id);
	ck_assert(!in_mac(&ue)->exists);
	bench_end();
}

TEST(a_release_ends_without_a_phy_too)
{
	struct bench_ue ue;

	bench_start();
	ue = attach();
	CU_SENDS(F1AP_UE_RELEASE_COMMAND, IDS(&ue), .cause = F1AP_CAUSE_NORMAL_RELEASE, .srb_id = 1,
		 .rrc = pdu_of(8));
	pass_host_ms(1000);
	expect_silence();
	pass_host_ms(400);
	expect(F1AP_UE_RELEASE_COMPLETE);
	bench_end();
}

TEST_EACH(a_radio_link_failure_is_reported_once_and_ends_even_unanswered, 2)
{
	struct bench_ue ue;

	bench_start();
	ue = attach_with_drb();
	bench.mac.upper->event(bench.mac.upper, ue.index, UPPER_RLC_FAILURE);
	bench.mac.upper->event(bench.mac.upper, ue.index, UPPER_SILENT);
	ck_assert_int_eq(expect(F1AP_UE_RELEASE_REQUEST)->cause, F1AP_CAUSE_RL_FAILURE_RLC);
	if (run)
		CU_SENDS(F1AP_UE_RELEASE_COMMAND, IDS(&ue), .cause = F1AP_CAUSE_NORMAL_RELEASE);
	pass_ms(5000);
	expect(run ? F1AP_UE_RELEASE_COMPLETE : F1AP_DU_UPDATE);
	ck_assert(!in_mac(&ue)->exists && F1.radio_link_failures == 1);
	bench_end();
}

TEST(a_ue_that_returns_by_random_access_gets_its_sr_again)
{
	struct bench_ue ue;

	bench_start();
	ue = attach_with_drb();
	ue.group.resources.sr = (struct periodic_pucch){0};
	bench.mac.upper->event(bench.mac.upper, ue.index, UPPER_RETURNED);
	bench.mac.upper->event(bench.mac.upper, ue.index, UPPER_RETURNED);
	learn(&ue, expect(F1AP_UE_MODIFICATION_REQUIRED));
	expect_silence();
	ck_assert_uint_gt(ue.group.resources.sr.when.period, 0);
	CU_SENDS(F1AP_UE_MODIFICATION_CONFIRM, IDS(&ue), .rrc = pdu_of(900));
	ck_assert(in_mac(&ue)->is_interim);
	bench_end();
}
