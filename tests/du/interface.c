#include "du/bench.h"
#include "rrc/message.h"
#include "util/rng.h"

TEST(setup_describes_the_cell_and_its_answer_switches_it_on)
{
	const struct f1ap_message *message;
	const struct f1ap_served_cell *cell;

	bench_create();
	ck_assert_int_eq(F1.state, F1_CONNECTING);
	du_connected(bench.du);
	message = expect(F1AP_SETUP_REQUEST);
	cell = &message->served_cell;
	ck_assert_uint_eq(message->du_id, 3584);
	ck_assert(cell->pci == 7 && cell->identity.tac == 5 && cell->identity.cell_id == 9);
	ck_assert(!cell->is_fdd && cell->dl.band == 78 && cell->dl.prbs == 106);
	ck_assert_uint_eq(cell->dl.arfcn, 641280 - 106 * 12);
	ck_assert(cell->slice_count == 2 && cell->slices[1].sst == 2 && cell->slices[1].sd == 7);
	ck_assert(cell->sib1.size > 40 && bench.mac.sib1.size >= cell->sib1.size);
	ck_assert(!bench.mac.is_active);

	CU_SENDS(F1AP_SETUP_RESPONSE, .activate = {1, {{.cgi = bench_cgi}}});
	ck_assert(bench.mac.is_active && F1.state == F1_ACTIVE);
	ck_assert(expect(F1AP_DU_UPDATE)->cell_status.items[0].is_in_service);
	bench_end();
}

TEST(a_refused_setup_is_repeated_after_the_time_to_wait)
{
	bench_create();
	du_connected(bench.du);
	expect(F1AP_SETUP_REQUEST);
	CU_SENDS(F1AP_SETUP_FAILURE, .transaction = 77, .cause = F1AP_CAUSE_PLMN_NOT_SERVED,
		 .time_to_wait_s = 10);
	ck_assert_int_eq(F1.state, F1_REFUSED);
	pass_host_ms(9999);
	expect_silence();
	pass_host_ms(1);
	expect(F1AP_SETUP_REQUEST);
	bench_end();
}

TEST(the_du_hangs_up_on_a_cu_that_does_not_answer_setup)
{
	bench_create();
	du_connected(bench.du);
	pass_host_ms(4999);
	ck_assert_uint_eq(bench.hang_ups, 0);
	pass_host_ms(1);
	ck_assert(bench.hang_ups == 1 && F1.state == F1_CONNECTING && F1.timeouts == 1);
	bench_end();
}

TEST(a_cu_that_stalls_is_probed_and_then_given_up_with_every_ue)
{
	struct bench_ue served, waiting;

	bench_start();
	served = attach_with_drb();
	waiting = access_cell();
	bench.mac.upper->event(bench.mac.upper, waiting.index, UPPER_ACCESS_FAILED);
	expect(F1AP_DU_UPDATE);
	ck_assert(!bench.mac.ues[waiting.index].exists && bench.mac.ues[served.index].exists);
	pass_ms(5000);
	ck_assert(bench.hang_ups == 1 && !bench.mac.ues[served.index].exists &&
		  !bench.mac.is_active);
	bench_end();
}

TEST(a_lost_cu_takes_its_ues_along_and_old_ids_find_no_new_ue)
{
	struct bench_ue old, new;

	bench_start();
	old = attach_with_drb();
	du_disconnected(bench.du);
	ck_assert(!bench.mac.is_active && !bench.mac.ues[0].exists && F1.losses == 1);
	du_connected(bench.du);
	expect(F1AP_SETUP_REQUEST);
	CU_SENDS(F1AP_SETUP_RESPONSE, .activate = {1, {{.cgi = bench_cgi}}});
	expect(F1AP_DU_UPDATE);
	new = attach_with_drb();
	ck_assert(new.index == old.index &&new.teids[1] != old.teids[1]);
	CU_SENDS(F1AP_DL_RRC, IDS(&old), .srb_id = 1, .rrc = pdu_of(20));
	ck_assert_int_eq(expect(F1AP_ERROR_INDICATION)->cause, F1AP_CAUSE_UNKNOWN_DU_UE_ID);
	bench_end();
}

TEST(a_reset_ends_the_ues_that_it_lists_or_all)
{
	struct bench_ue first, second, third;

	bench_start();
	first = attach_with_drb();
	second = attach();
	third = attach();
	CU_SENDS(F1AP_RESET, .transaction = 9, .cause = F1AP_CAUSE_OM_INTERVENTION,
		 .reset_ues = {2,
			       {{.has_cu_ue_id = true, .cu_ue_id = first.cu_id},
				{.has_du_ue_id = true, .du_ue_id = third.du_id}}});
	ck_assert_uint_eq(expect(F1AP_RESET_ACKNOWLEDGE)->reset_ues.count, 2);
	ck_assert(F1.releases == 2 && bench.mac.ues[second.index].exists);
	CU_SENDS(F1AP_RESET, .transaction = 10, .cause = F1AP_CAUSE_OM_INTERVENTION);
	ck_assert_uint_eq(expect(F1AP_RESET_ACKNOWLEDGE)->transaction, 10);
	ck_assert(F1.releases == 3 && bench.mac.is_active);
	bench_end();
}

TEST(the_cu_switches_the_cell_off_and_on_but_cannot_change_its_pci)
{
	bench_start();
	attach();
	CU_SENDS(F1AP_CU_UPDATE, .deactivate = {1, {{.cgi = bench_cgi}}});
	expect(F1AP_CU_UPDATE_ACKNOWLEDGE);
	ck_assert_int_eq(expect(F1AP_UE_RELEASE_REQUEST)->cause, F1AP_CAUSE_CELL_NOT_AVAILABLE);
	ck_assert(!expect(F1AP_DU_UPDATE)->cell_status.items[0].is_in_service);
	CU_SENDS(F1AP_CU_UPDATE, .activate = {1, {{.cgi = bench_cgi, .has_pci = true, .pci = 8}}});
	ck_assert_uint_eq(expect(F1AP_CU_UPDATE_ACKNOWLEDGE)->failed_cells.count, 1);
	ck_assert(!bench.mac.is_active);
	CU_SENDS(F1AP_CU_UPDATE, .activate = {1, {{.cgi = bench_cgi, .has_pci = true, .pci = 7}}});
	ck_assert_uint_eq(expect(F1AP_CU_UPDATE_ACKNOWLEDGE)->failed_cells.count, 0);
	ck_assert(bench.mac.is_active);
	expect_silence();
	CU_SENDS(F1AP_DU_UPDATE_ACKNOWLEDGE);
	ck_assert(expect(F1AP_DU_UPDATE)->cell_status.items[0].is_in_service);
	bench_end();
}

TEST(only_a_change_of_the_cell_is_sent_as_an_update)
{
	bench_start();
	du_follow_config(bench.du);
	expect_silence();
	bench.config->cell.slices[0].snssai.sd = 8;
	du_follow_config(bench.du);
	ck_assert_uint_eq(expect(F1AP_DU_UPDATE)->served_cell.slices[1].sd, 8);
	bench_end();
}

TEST(a_page_for_this_cell_becomes_a_pcch_message)
{
	struct f1ap_message paging = {F1AP_PAGING,
				      .paging = {.ue_index = 517, .identity = 0x123456789a05},
				      .paging_cells = {1, {{.cgi = {bench_cgi.plmn, 10}}}}};
	struct rrc_paging read;

	bench_start();
	cu_sends(&paging);
	ck_assert_uint_eq(bench.mac.page.size, 0);
	paging.paging_cells.items[0].cgi = bench_cgi;
	cu_sends(&paging);
	ck_assert_pstr_eq(rrc_read_paging(bench.mac.page.bytes, bench.mac.page.size, &read), NULL);
	ck_assert(bench.mac.paged_ue_id == 517 && read.records[0].identity == 0x123456789a05);
	bench_end();
}

TEST(damaged_and_misplaced_messages_are_counted_and_indicated)
{
	bench_create();
	du_connected(bench.du);
	expect(F1AP_SETUP_REQUEST);
	CU_SENDS(F1AP_RESET, .cause = F1AP_CAUSE_OM_INTERVENTION);
	ck_assert_int_eq(expect(F1AP_ERROR_INDICATION)->cause, F1AP_CAUSE_WRONG_STATE);
	du_receive_f1ap(bench.du, (const uint8_t[]){0x00, 0x05, 0x00, 0x40, 0x00}, 5);
	ck_assert_int_eq(expect(F1AP_ERROR_INDICATION)->cause, F1AP_CAUSE_TRANSFER_SYNTAX);
	CU_SENDS(F1AP_ERROR_INDICATION, .cause = F1AP_CAUSE_SEMANTIC_ERROR);
	expect_silence();
	ck_assert(F1.bad_messages == 2 && F1.sent_errors == 2 && F1.received_errors == 1);
	bench_end();
}

static void fill_at_random(struct rng *rng, struct f1ap_message *message)
{
	static const uint16_t five_qis[] = {1, 2, 5, 9, 9, 82, 200};

	message->cause = F1AP_CAUSE_UNKNOWN_CU_UE_ID;
	message->has_cgi = true;
	message->cgi = bench_cgi;
	message->srb_id = (uint8_t)rng_between(rng, 0, 3);
	if (message->type == F1AP_DL_RRC || rng_chance(rng, 0.3))
		message->rrc = pdu_of(rng_between(rng, 1, 900));
	message->wants_delivery_report = rng_chance(rng, 0.5);
	message->reconfiguration = rng_between(rng, 0, 2);
	message->transmission = rng_between(rng, 0, 2);
	for (uint32_t i = rng_between(rng, 0, 3); i > 0; i--) {
		uint8_t id = (uint8_t)rng_between(rng, 1, 10);
		struct f1ap_drbs *list =
			rng_chance(rng, 0.7) ? &message->drbs : &message->modified_drbs;

		list->items[list->count++] =
			drb_of(id, five_qis[rng_between(rng, 0, 6)], rng_between(rng, 0, 3));
		if (rng_chance(rng, 0.3))
			message->released_drbs.items[message->released_drbs.count++].id =
				(uint8_t)rng_between(rng, 1, 10);
	}
}

static void send_at_random(struct rng *rng, const struct bench_ue *ue)
{
	static const enum f1ap_type types[] = {F1AP_DL_RRC,
					       F1AP_UE_SETUP_REQUEST,
					       F1AP_UE_MODIFICATION_REQUEST,
					       F1AP_UE_MODIFICATION_CONFIRM,
					       F1AP_UE_MODIFICATION_REFUSE,
					       F1AP_UE_RELEASE_COMMAND,
					       F1AP_ERROR_INDICATION};
	struct f1ap_message message = {types[rng_between(rng, 0, rng_chance(rng, 0.8) ? 2 : 6)],
				       IDS(ue)};
	uint8_t bytes[F1AP_MAX_BYTES];
	size_t size;

	fill_at_random(rng, &message);
	size = f1ap_encode(&message, bytes, sizeof(bytes));
	ck_assert_uint_gt(size, 0);
	if (rng_chance(rng, 0.1))
		bytes[rng_between(rng, 0, (uint32_t)MIN(size, 60) - 1)] ^=
			(uint8_t)(1 << rng_between(rng, 0, 7));
	du_receive_f1ap(bench.du, bytes, size);
}

static void act_at_random(struct rng *rng, struct bench_ue *ue)
{
	if (rng_chance(rng, 0.6)) {
		send_at_random(rng, ue);
	} else if (rng_chance(rng, 0.7)) {
		ue_acknowledges(ue, LCID_SRB1);
		ue_sends(ue, LCID_SRB1, rng_between(rng, 8, 9));
	} else if (rng_chance(rng, 0.8)) {
		pass_ms(rng_between(rng, 0, 50));
	} else {
		bench.mac.upper->event(bench.mac.upper, ue->index,
				       rng_between(rng, 0, UPPER_RETURNED));
	}
}

/* The scripted MAC asserts each call, and every answer must decode. */
TEST_EACH(any_course_of_messages_keeps_the_du_and_the_mac_in_step, 4)
{
	struct rng rng = rng_seed((uint64_t)run, 0);
	struct bench_ue ue = {0};

	bench_start();
	for (int step = 0; step < 400; step++) {
		if (!bench.mac.ues[0].exists)
			ue = attach();
		act_at_random(&rng, &ue);
		for (const struct f1ap_message *message; (message = next_message());)
			if (message->type == F1AP_DU_UPDATE)
				CU_SENDS(F1AP_DU_UPDATE_ACKNOWLEDGE);
		ck_assert_uint_eq(F1.attaches - F1.releases, bench.mac.ues[0].exists);
		if (bench.mac.ues[0].exists) {
			struct ue_context_stats context = context_of(&ue);
			uint32_t drbs = 0;

			for (uint32_t lcid = LCID_FIRST_DRB; lcid <= LCID_LAST_DRB; lcid++)
				drbs += bearer_of(&ue, (uint8_t)lcid)->exists;
			ck_assert_uint_eq(context.drb_count, drbs);
		}
	}
	ck_assert(F1.drb_setups > 20 && F1.drb_refusals > 5 && F1.releases > 3);
	bench_end();
}
