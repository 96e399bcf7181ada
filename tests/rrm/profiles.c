/* A DU's profiles: what a CU's request becomes, and what all of them have in common. */
#include "rrm/profiles.h"

#include "support/cell.h"
#include "support/test.h"
#include "util/rng.h"

static const char du[] =
	"{cell: {band: n78, bandwidth_mhz: 40, arfcn: 641280}, f1: {grant_free_ues: 2},"
	" slices: {plant: {sst: 2}, line: {sst: 2, sd: 7}},"
	" services: {data: {5qi: [8, 9], mcs_table: qam256},"
	"  voice: {5qi: 1, priority: 2, grant_free: true, packet_bytes: 60, packets_per_second: "
	"50},"
	"  robot: {5qi: 82, priority: 1, deadline_ms: 10, mini_slot: 2, mcs_table: qam64lowse}}}";

static struct ue_capability able_ue(void)
{
	return (struct ue_capability){
		{FEATURE_BIT(FEATURE_COUNT) - 1}, 2, {4, 1}, true, true, true, true};
}

static struct drb_request drb_of(uint32_t id, uint16_t five_qi)
{
	return (struct drb_request){(uint8_t)id, (uint8_t)(3 + id), RLC_AM, five_qi,
				    .snssai = {1, CONFIG_NO_SD}};
}

static struct profile_request request_of(struct ue_capability capability, uint16_t five_qi)
{
	return (struct profile_request){capability, true, {drb_of(1, five_qi)}, 1};
}

static uint32_t admit(const struct config *config, uint32_t ue_index,
		      struct profile_request request)
{
	uint32_t class_index;

	ck_assert_int_eq(profile_admit(&config->cell, ue_index, &request, &class_index),
			 PROFILE_ADMITTED);
	return class_index;
}

static enum profile_verdict verdict_of(const struct config *config, uint32_t ue_index,
				       struct profile_request request)
{
	uint32_t class_index;

	return profile_admit(&config->cell, ue_index, &request, &class_index);
}

static const struct service_config *first_drb(const struct config *config, uint32_t class_index)
{
	return rrm_service(&config->cell, rrm_class(&config->cell, class_index),
			   profile_find_bearer(&config->cell, class_index, LCID_FIRST_DRB));
}

TEST(alike_ues_share_a_profile_and_each_gets_only_what_it_can_do)
{
	struct config *config = test_config(du);
	uint32_t able = admit(config, 0, request_of(able_ue(), 9));
	uint32_t plain = admit(config, 1, request_of(rrc_least_capability(), 9));
	const struct dedicated_config *dedicated = config->cell.rrm->dedicated;

	ck_assert_uint_eq(admit(config, 2, request_of(able_ue(), 8)), able);
	ck_assert_uint_eq(config->cell.rrm->du.profiles[able].references, 2);
	ck_assert_int_eq(dedicated[able].pxsch[DOWNLINK].mcs_table->id, MCS_QAM256);
	ck_assert_int_eq(dedicated[able].pxsch[DOWNLINK].allocation, ALLOCATION_DYNAMIC);
	ck_assert_uint_eq(dedicated[able].pxsch[DOWNLINK].max_layers, 2);
	ck_assert_uint_gt(dedicated[able].pxsch[DOWNLINK].cbgs, 0);
	ck_assert_int_eq(dedicated[plain].pxsch[DOWNLINK].mcs_table->id, MCS_QAM64);
	ck_assert_int_eq(dedicated[plain].pxsch[DOWNLINK].allocation, ALLOCATION_RUN);
	ck_assert_uint_eq(dedicated[plain].pxsch[DOWNLINK].max_layers, 1);
	ck_assert_uint_eq(dedicated[plain].pxsch[DOWNLINK].cbgs, 0);

	able = admit(config, 0, request_of(able_ue(), 82));
	plain = admit(config, 1, request_of(rrc_least_capability(), 82));
	ck_assert(dedicated[able].has_mcs_rnti && !dedicated[plain].has_mcs_rnti);
	ck_assert_uint_eq(dedicated[able].pxsch[DOWNLINK].mini_slot, 2);
	ck_assert_uint_eq(dedicated[plain].pxsch[DOWNLINK].mini_slot, 0);
	config_free(config);
}

TEST(a_bearer_beside_qam256_takes_it_and_so_needs_no_fallback_dci)
{
	struct config *config = test_config_with(du, TEST_SET("services.video={5qi: 2}"));
	struct profile_request request = request_of(able_ue(), 2);

	ck_assert_int_eq(first_drb(config, admit(config, 0, request))->mcs_table->id, MCS_QAM64);
	request.drbs[request.drb_count++] = drb_of(2, 9);
	ck_assert_int_eq(first_drb(config, admit(config, 0, request))->mcs_table->id, MCS_QAM256);
	config_free(config);
}

TEST(only_a_profile_that_keeps_fallback_dcis_has_its_own_search_space_for_them)
{
	struct config *config = test_config_with(du, TEST_SET("services.video={5qi: 2, mcs: 9}"));
	const struct dedicated_config *dedicated = config->cell.rrm->dedicated;
	struct profile_request request = request_of(able_ue(), 9);

	ck_assert(
		dedicated_search_space(&dedicated[admit(config, 0, request)], true, false)->common);
	request.drbs[request.drb_count++] = drb_of(2, 2);
	ck_assert(!dedicated_search_space(&dedicated[admit(config, 0, request)], true, false)
			   ->common);
	config_free(config);
}

TEST(an_unlisted_5qi_gets_its_figures_from_the_standard_or_from_the_cu)
{
	struct config *config = test_config(du);
	struct profile_request request = request_of(able_ue(), 2);
	const struct service_config *service = first_drb(config, admit(config, 0, request));

	ck_assert_str_eq(service->name, "standard");
	ck_assert_uint_eq(service->priority, 4);
	ck_assert_double_eq(service->deadline_ms, 150);
	service = first_drb(config, admit(config, 0, request_of(able_ue(), 5)));
	ck_assert_uint_eq(service->priority, 1);
	ck_assert_double_eq(service->deadline_ms, 0);

	request.drbs[0].five_qi = 200;
	ck_assert_int_eq(verdict_of(config, 0, request), PROFILE_UNKNOWN_5QI);
	request.drbs[0].priority_level = 61;
	ck_assert_uint_eq(first_drb(config, admit(config, 0, request))->priority, 7);
	config_free(config);
}

TEST(the_snssai_chooses_the_slice)
{
	struct config *config = test_config(du);
	struct profile_request request = request_of(able_ue(), 9);

	ck_assert_uint_eq(first_drb(config, admit(config, 0, request))->slice, 0);
	request.drbs[0].snssai = (struct snssai){2, 7};
	ck_assert_uint_eq(first_drb(config, admit(config, 0, request))->slice, 2);
	request.drbs[0].snssai.sd = 8;
	ck_assert_uint_eq(first_drb(config, admit(config, 0, request))->slice, 1);
	request.drbs[0].snssai.sst = 3;
	ck_assert_int_eq(verdict_of(config, 0, request), PROFILE_UNKNOWN_SLICE);
	config_free(config);
}

/* 16 uplink symbols in 2.5 ms, of 106 PRBs at 5.5547 bits, are 45.2 Mbit/s; half may be promised.
 */
TEST(guaranteed_rates_are_admitted_up_to_their_share)
{
	struct config *config = test_config(du);
	struct profile_request request = request_of(able_ue(), 2);

	request.drbs[0].guaranteed_bps[UPLINK] = 11000000;
	admit(config, 0, request);
	admit(config, 1, request);
	admit(config, 1, request);
	ck_assert_int_eq(verdict_of(config, 2, request), PROFILE_GBR_EXCEEDED);
	profile_dismiss(&config->cell, 0);
	admit(config, 2, request);
	request.drbs[0].guaranteed_bps[UPLINK] = UINT64_MAX;
	ck_assert_int_eq(verdict_of(config, 2, request), PROFILE_GBR_EXCEEDED);
	config_free(config);
}

static struct ue_resources admit_voice(const struct config *config, uint32_t ue_index)
{
	return rrm_ue_resources(&config->cell, admit(config, ue_index, request_of(able_ue(), 1)),
				ue_index, 0x4601);
}

TEST(a_ue_beyond_the_places_for_sps_gets_dynamic_grants)
{
	struct config *config = test_config(du);

	ck_assert_uint_eq(admit_voice(config, 40).sps_ack.cyclic_shift, 0);
	ck_assert_uint_eq(admit_voice(config, 7).sps_ack.cyclic_shift, 1);
	ck_assert_uint_eq(admit_voice(config, 8).cs_rnti, 0);
	profile_dismiss(&config->cell, 40);
	ck_assert_uint_ne(admit_voice(config, 8).cs_rnti, 0);
	config_free(config);
}

TEST(a_full_table_refuses_until_a_profile_is_released)
{
	struct config *config = test_config(du);
	struct profile_request request = request_of(able_ue(), 200);
	uint32_t last = 0, serial;

	for (uint32_t i = 0; i < CONFIG_MAX_UE_CLASSES - 1; i++) {
		request.drbs[0].priority_level = (uint8_t)(1 + i % 8 * 10);
		request.drbs[0].lcid = (uint8_t)(LCID_FIRST_DRB + i / 8);
		last = admit(config, i, request);
	}
	serial = config->cell.rrm->du.profiles[last].serial;
	request.drbs[0].lcid = LCID_LAST_DRB;
	ck_assert_int_eq(verdict_of(config, 0, request), PROFILE_TOO_MANY);
	ck_assert_uint_eq(profile_interim(&config->cell, last, last), PROFILE_OF_SETUP);
	profile_release(&config->cell, last);
	ck_assert_uint_eq(admit(config, 0, request), last);
	ck_assert_uint_ne(config->cell.rrm->du.profiles[last].serial, serial);
	config_free(config);
}

TEST(a_reload_reaches_the_profiles)
{
	struct config *config = test_config(du);
	uint32_t class_index = admit(config, 0, request_of(able_ue(), 9));

	config->cell.services[0].maximum_mbps = 5;
	profile_follow_services(&config->cell);
	ck_assert_double_eq(first_drb(config, class_index)->maximum_mbps, 5);
	config_free(config);
}

static struct profile_request random_request(struct rng *rng, struct ue_capability capability)
{
	static const uint16_t five_qis[] = {1, 2, 5, 9, 82, 85};
	struct profile_request request = {capability, rng_chance(rng, 0.5), .drb_count = 0};

	for (uint32_t id = 1; id <= PROFILE_MAX_DRBS; id++)
		if (rng_chance(rng, 0.3))
			request.drbs[request.drb_count++] =
				drb_of(id, five_qis[rng_between(rng, 0, COUNT_OF(five_qis) - 1U)]);
	return request;
}

static const struct search_space *common_space(const struct dedicated_config *dedicated)
{
	const struct search_space *space = dedicated->search_spaces;

	while (space < dedicated->search_spaces + dedicated->search_space_count - 1 &&
	       !space->common)
		space++;
	return space;
}

static void assert_holds_under(const struct cell_config *cell, uint32_t interim, uint32_t other,
			       uint32_t ue_index)
{
	const struct dedicated_config *a = &cell->rrm->dedicated[interim],
				      *b = &cell->rrm->dedicated[other];
	struct ue_resources x = rrm_ue_resources(cell, interim, ue_index, 0x4601),
			    y = rrm_ue_resources(cell, other, ue_index, 0x4601);

	ck_assert(common_space(b)->common && common_space(b)->fallback);
	ck_assert_ptr_null(dedicated_search_space(b, true, true));
	ck_assert_ptr_null(dedicated_search_space(a, false, false));
	ck_assert_mem_eq(dedicated_search_space(a, true, false)->candidates,
			 common_space(b)->candidates, PDCCH_LEVELS);
	ck_assert_uint_eq(coreset_cces(&a->coresets[0]), coreset_cces(&b->coresets[0]));
	ck_assert_mem_eq(a->pucch_configs, b->pucch_configs, sizeof(a->pucch_configs));
	ck_assert_uint_eq(b->subslot_symbols, SLOT_SYMBOLS);
	ck_assert_uint_eq(x.pucch_config, y.pucch_config);
	ck_assert_uint_eq(x.sr.when.offset, y.sr.when.offset);
	ck_assert_uint_eq(x.sr.resource.cyclic_shift, y.sr.resource.cyclic_shift);
	if (b->drx.cycle_slots)
		ck_assert(a->drx.cycle_slots && x.drx_offset == y.drx_offset);
	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		const struct pxsch_config *few = &a->pxsch[direction], *all = &b->pxsch[direction];
		struct dci_layout before, after;

		dci_layout_init_common(&before, a, direction == DOWNLINK ? DCI_1_0 : DCI_0_0);
		dci_layout_init_common(&after, b, direction == DOWNLINK ? DCI_1_0 : DCI_0_0);
		ck_assert_uint_eq(before.bits, after.bits);
		ck_assert_ptr_eq(dedicated_mcs_table(a, direction, true, false),
				 dedicated_mcs_table(b, direction, true, false));
		ck_assert_uint_le(few->tdra_count, all->tdra_count);
		for (size_t i = 0; i < few->tdra_count; i++)
			ck_assert(tdra_symbols(&few->tdras[i]) == tdra_symbols(&all->tdras[i]) &&
				  few->tdras[i].k2 == all->tdras[i].k2 &&
				  few->tdras[i].mapping == all->tdras[i].mapping);
	}
}

static const char *const cells[] = {
	"f1.max_ues=64",
	"f1.max_ues=300",
	"f1.drx={cycle_ms: 40}",
	"f1.ue_features=oai",
	"cell.tdd={pattern: DDDDDDDSUU, special: {dl: 6, ul: 4}}",
	"cell.tdd.pattern=DDSUU",
	"cell={band: n78, bandwidth_mhz: 100, layers: {dl: 4}}",
	"cell={band: n78, bandwidth_mhz: 20}",
	"cell={band: n3, bandwidth_mhz: 20, scs_khz: 15}",
	"cell={band: n3, bandwidth_mhz: 10, scs_khz: 15}",
};

TEST_EACH(any_ue_is_admitted_and_its_interim_holds_under_both_profiles, COUNT_OF(cells))
{
	struct config *config = test_config_with(du, TEST_SET(cells[run]));
	const struct cell_config *cell = &config->cell;
	struct rng rng = rng_seed(1, (uint64_t)run);

	for (int round = 0; round < 100; round++) {
		struct ue_capability ue = able_ue();
		uint32_t ue_index = rng_between(&rng, 0, cell->rrm->ue_capacity - 1U), classes[3];

		for (uint32_t lacks = rng_between(&rng, 0, 11); lacks > 0; lacks--)
			ue.features.bits &=
				~FEATURE_BIT(rng_between(&rng, 0, FEATURE_FIRST_MANDATORY - 1U));
		ue.has_dl_qam256 = rng_chance(&rng, 0.5);
		ue.processing = (uint8_t)rng_between(&rng, 1, 2);
		classes[0] = admit(config, ue_index, random_request(&rng, ue));
		classes[1] = admit(config, ue_index, random_request(&rng, ue));
		classes[2] = profile_interim(cell, classes[0], classes[1]);
		for (size_t i = 0; i < 2; i++) {
			assert_holds_under(cell, classes[2], classes[i], ue_index);
			ck_assert_uint_eq(rrm_features(cell, classes[i]).bits & ~ue.features.bits,
					  0);
		}
		for (size_t i = 0; i < COUNT_OF(classes); i++)
			profile_release(cell, classes[i]);
		profile_dismiss(cell, ue_index);
	}
	config_free(config);
}

static void put_prbs(struct prb_set *prbs, struct pucch_resource resource)
{
	prb_set_put_run(prbs, resource.prbs);
	if (resource.hopping)
		prb_set_put_run(prbs,
				(struct prb_run){resource.second_hop_prb, resource.prbs.count});
}

TEST_EACH(the_csi_reports_leave_msg4_a_resource_for_its_harq_ack, COUNT_OF(cells))
{
	struct config *config = test_config_with(du, TEST_SET(cells[run]));
	const struct rrm_config *rrm = config->cell.rrm;
	struct prb_set reports = {0};
	uint32_t clear = 0;

	for (uint32_t ue_index = 0; ue_index < rrm->ue_capacity; ue_index++) {
		put_prbs(&reports, rrm_pooled_short_csi(&config->cell, ue_index).resource);
		put_prbs(&reports, rrm_pooled_resources(&config->cell, ue_index).sr.resource);
	}
	for (uint32_t pri = 0; pri < PUCCH_RESOURCES_PER_SET; pri++) {
		struct prb_set ack = {0};

		put_prbs(&ack, common_ack_resource(&rrm->carrier.common, 0, pri));
		clear += !prb_set_overlaps(&ack, &reports);
	}
	ck_assert_uint_gt(clear, 0);
	config_free(config);
}
