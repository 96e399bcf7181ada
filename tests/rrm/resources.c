/* The resources that RRM assigns, against values worked out by hand. */
#include <stdio.h>

#include "rrm/rrm.h"
#include "support/cell.h"
#include "support/test.h"

static struct ue_resources resources_of(const struct config *config, uint32_t ue_index)
{
	return rrm_ue_resources(&config->cell, 0, ue_index, 0x4601);
}

static void assert_when(struct periodic when, uint16_t period, uint16_t offset)
{
	ck_assert_uint_eq(when.period, period);
	ck_assert_uint_eq(when.offset, offset);
}

/* DDDSU at 30 kHz: 5 ms are 10 slots, of which 3, 4, 8 and 9 end in two uplink symbols. */
TEST(scheduling_requests_fill_the_period_then_the_cyclic_shifts_then_the_other_edge)
{
	struct config *config = test_config("ues: [{count: 32}]");

	assert_when(resources_of(config, 0).sr.when, 10, 3);
	assert_when(resources_of(config, 3).sr.when, 10, 9);
	assert_when(resources_of(config, 5).sr.when, 10, 4);
	ck_assert_uint_eq(resources_of(config, 3).sr.resource.cyclic_shift, 0);
	ck_assert_uint_eq(resources_of(config, 5).sr.resource.cyclic_shift, 2);
	ck_assert_uint_eq(resources_of(config, 23).sr.resource.prbs.first, 0);
	ck_assert_uint_eq(resources_of(config, 24).sr.resource.prbs.first, 105);
	ck_assert_uint_eq(resources_of(config, 24).sr.resource.second_hop_prb, 0);
	config_free(config);
}

/* 10 ms are 20 slots, of which 4, 9, 14 and 19 are U slots. */
TEST(csi_reports_use_the_uplink_slots_and_srs_the_last_of_them)
{
	struct config *config = test_config("ues: [{count: 8}]");

	assert_when(resources_of(config, 0).csi.when, 20, 4);
	assert_when(resources_of(config, 6).csi.when, 20, 14);
	ck_assert_uint_eq(resources_of(config, 6).csi.resource.format, 3);
	ck_assert_uint_eq(resources_of(config, 6).csi.resource.prbs.first, 105);
	assert_when(resources_of(config, 6).srs.when, 20, 19);
	ck_assert_uint_eq(resources_of(config, 6).srs.comb_offset, 2);
	ck_assert_uint_eq(resources_of(config, 6).srs.cyclic_shift, 3);
	config_free(config);
}

TEST(auto_does_without_srs_that_would_be_stale)
{
	struct config *automatic = test_config("ues: [{count: 60}]");
	struct config *lch = test_config("scheduler: {frequency: lch}\nues: [{count: 60}]");

	ck_assert_uint_eq(resources_of(automatic, 0).srs.when.period, 0);
	ck_assert_uint_eq(resources_of(lch, 0).srs.when.period, 80);
	config_free(automatic);
	config_free(lch);
}

/* The CSI reports are in slots 4 and 9. Two slots earlier, on a whole millisecond, are 2 and 6. */
TEST(the_on_duration_starts_before_the_csi_report)
{
	struct config *config = test_config("ues: [{count: 2, drx: {cycle_ms: 40}}]");

	ck_assert_uint_eq(config->cell.rrm->dedicated[0].drx.cycle_slots, 80);
	ck_assert_uint_eq(resources_of(config, 0).drx_offset, 2);
	ck_assert_uint_eq(resources_of(config, 1).drx_offset, 6);
	config_free(config);
}

/* A TB has 4 bytes of headers and 3 of MAC CEs beside the packet. */
TEST(a_source_sizes_a_grant_free_bearer_and_otherwise_its_service_does)
{
	struct config *config = test_config(
		"services: {v: {grant_free: true, packet_bytes: 40, packets_per_second: 50}}\n"
		"ues: [{bearers: [{ul: {kind: periodic, bytes: 100, per_second: 100}}]}]");
	const struct grant_free_config *grant_free = &config->cell.rrm->dedicated[0].grant_free;

	ck_assert_uint_eq(rrm_grant_free_tb_bytes(&config->cell, 0, DOWNLINK), 47);
	ck_assert_uint_eq(rrm_grant_free_tb_bytes(&config->cell, 0, UPLINK), 107);
	ck_assert_uint_eq(grant_free->period_slots[DOWNLINK], 40);
	ck_assert_uint_eq(grant_free->period_slots[UPLINK], 20);
	config_free(config);
}

TEST(a_ue_has_no_more_uplink_layers_than_antennas)
{
	struct config *config =
		test_config("{profile: extended, cell: {layers: {ul: 3}},"
			    " ues: [{channel: {antennas: 1}}, {}, {channel: {antennas: 8}}]}");

	for (uint32_t i = 0; i < 3; i++)
		ck_assert_uint_eq(config->cell.rrm->dedicated[i].pxsch[UPLINK].max_layers, i + 1);
	config_free(config);
}

/* DDDSU at 30 kHz has 5 slots. */
TEST(occasions_come_at_a_multiple_of_the_pattern)
{
	static const struct {
		const char *service;
		uint32_t period_slots, tb_bytes;
	} rows[] = {
		{"packets_per_second: 10", 200, 47},
		{"packets_per_second: 10, grant_type: 1, mcs: 9", 160, 47},
		{"packets_per_second: 2", 640, 47},
		{"packets_per_second: 60", 30, 47},
		{"packets_per_second: 60, deadline_ms: 20", 20, 47},
		{"packets_per_second: 60, deadline_ms: 5", 5, 47},
		{"packets_per_second: 250, deadline_ms: 4", 5, 47},
		{"packets_per_second: 1000", 5, 135},
	};

	for (size_t i = 0; i < COUNT_OF(rows); i++) {
		char text[256];
		struct config *config;

		snprintf(text, sizeof(text),
			 "{services: {v: {grant_free: true, packet_bytes: 40, %s}}, ues: [{}]}",
			 rows[i].service);
		config = test_config(text);
		ck_assert_uint_eq(config->cell.rrm->dedicated[0].grant_free.period_slots[UPLINK],
				  rows[i].period_slots);
		ck_assert_uint_eq(rrm_grant_free_tb_bytes(&config->cell, 0, UPLINK),
				  rows[i].tb_bytes);
		config_free(config);
	}
}
