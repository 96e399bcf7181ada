#include "io/stats/report.h"

#include <stdlib.h>
#include <string.h>

#include "io/stats/metrics.h"
#include "io/stats/tables.h"
#include "support/test.h"

/* One second of a cell. */
static struct stats *example(size_t ues)
{
	struct stats *stats = stats_create(1, ues);
	struct flow_stats *flow = &stats->services[0].flow[DOWNLINK];

	stats->slots = 2000;
	stats->slot_ns = 500000;
	stats->link[DOWNLINK].delivered_bytes = 1250000;
	stats->services[0].name = "urllc";
	flow->mcs_table = "qam64lowse";
	flow->bler = (struct bler_stats){{1000000, 4}, {1, 1}};
	histogram_add(&flow->latency_ns, 750000);
	stats->ue_count = ues;
	for (size_t i = 0; i < ues; i++)
		stats->ues[i] = (struct ue_stats){(uint16_t)(0x4601 + i), .on_dch = true};
	return stats;
}

/* Destroys the stats. The text lasts until the next call. */
static const char *printed(struct stats *stats, bool as_json)
{
	static char text[65536];
	FILE *file = fmemopen(text, sizeof(text), "w");

	ck_assert(stats_print(stats, as_json, file));
	fclose(file);
	stats_destroy(stats);
	return text;
}

TEST(the_json_has_its_figures_in_their_units)
{
	json_t *report = json_loads(printed(example(1), true), 0, NULL);
	double mbps, first_bler, second_bler, latency_ms;
	const char *mode;
	int schema, rnti;

	ck_assert_int_eq(json_unpack(report, "{si s{sf} s{s{s{sf sf s{sf}}}} s[{si ss}]}", "schema",
				     &schema, "dl", "mbps", &mbps, "services", "urllc", "dl",
				     "first_bler", &first_bler, "second_bler", &second_bler,
				     "latency_ms", "p99_999", &latency_ms, "ues", "rnti", &rnti,
				     "mode", &mode),
			 0);
	ck_assert(schema == 1 && mbps == 10 && latency_ms == 0.75 && rnti == 0x4601);
	ck_assert(first_bler == 1e-6 && second_bler == 0.25);
	ck_assert_str_eq(mode, "dch");
	json_decref(report);
}

TEST_EACH(a_slice_has_its_share_of_what_data_could_have_used, 2)
{
	static const char *const parts[][4] = {
		{"Connected UEs: 3\n", "\nfactory               25.0%      50.0%\n", "\narrivals ",
		 "\ngrant free "},
		{"\"connected_ues\":3,",
		 "\"slices\":{\"factory\":{\"dl_share\":0.25,\"ul_share\":0.5}}", "\"arrivals\":2,",
		 "\"grant_free\":7,"},
	};
	struct stats *stats = example(3);
	const char *text;

	stats->slices[0] = (struct slice_stats){"factory", {100, 40}};
	stats->link[DOWNLINK].shared_resource_elements = 400;
	stats->link[UPLINK].shared_resource_elements = 80;
	stats->link[UPLINK].grant_free = 7;
	stats->access.arrivals = 2;
	text = printed(stats, run);
	for (size_t i = 0; i < COUNT_OF(parts[run]); i++)
		ck_assert_msg(strstr(text, parts[run][i]), "it lacks %s", parts[run][i]);
}

TEST_EACH(only_a_simulation_shows_violations_and_ack_errors, 2)
{
	struct stats *stats = example(0);
	const char *text;

	stats->simulated = run;
	stats->slots = 0;
	text = printed(stats, true);
	ck_assert_int_eq(strstr(text, "\"violations\":0") != NULL, run);
	ck_assert_int_eq(strstr(text, "\"ack_errors\":0") != NULL, run);
}

TEST(the_tables_keep_small_shares_and_say_what_they_leave_out)
{
	const char *text = printed(example(100), false);

	ck_assert(strstr(text, " 1.0e-04% ") && strstr(text, " 0.750"));
	ck_assert(strstr(text, "0x4620") && !strstr(text, "0x4621"));
	ck_assert(strstr(text, "first 32 of 100 UEs"));
}

TEST(huge_counters_and_odd_names_neither_widen_the_tables_nor_reach_the_terminal)
{
	struct stats *stats = example(1);
	const char *text;

	stats->services[0].name = "\033[2J\n\xc2\x9b a very long name that goes on and on";
	stats->services[0].flow[DOWNLINK].offered = stats->late_slots = INT64_MAX;
	stats->services[0].flow[DOWNLINK].delivered_bytes = INT64_MAX;
	text = printed(stats, false);
	ck_assert(!strpbrk(text, "\033\x9b") && strstr(text, "?[2J?") && strstr(text, "~ DL"));
	for (; *text; text += strcspn(text, "\n") + 1)
		ck_assert_uint_le(strcspn(text, "\n"), TABLES_MAX_WIDTH);
}

TEST(a_failed_write_is_reported)
{
	struct stats *stats = example(1);
	char small[16];
	FILE *file = fmemopen(small, sizeof(small), "w");

	ck_assert(!stats_print(stats, true, file));
	fclose(file);
	stats_destroy(stats);
}

static struct stats *example_du(void)
{
	struct stats *stats = example(1);

	stats->f1 = (struct f1_stats){F1_ACTIVE, .attaches = 3, .packets[UPLINK] = 17};
	stats->ues[0].context =
		(struct ue_context_stats){CONTEXT_RECONFIGURING,
					  4096,
					  -1,
					  {{.id = 1, .lcid = 4, .five_qi = 9, .is_am = true}},
					  1};
	return stats;
}

TEST(only_a_du_shows_f1_and_each_ues_context)
{
	const char *json = printed(example_du(), true);

	ck_assert(strstr(json, "\"f1\":{\"state\":\"active\",\"setups\":0,"));
	ck_assert(strstr(json, "\"ul_packets\":17,"));
	ck_assert(strstr(json,
			 "\"f1\":{\"state\":\"reconfiguring\",\"du_ue_id\":4096,\"cu_ue_id\":null,"
			 "\"drbs\":[{\"id\":1,\"lcid\":4,\"5qi\":9,\"service\":\"urllc\",\"rlc\":"
			 "\"am\"}]}"));
	ck_assert(strstr(printed(example_du(), false), "F1: active\n"));
	ck_assert(strstr(printed(example_du(), false), " 0x4601 reconfiguring       4096          "
						       "-    1    4    9  am            urllc\n"));
	ck_assert(!strstr(printed(example(1), true), "f1"));
}

TEST(a_dus_metrics_have_the_states_as_labels)
{
	struct stats *stats = example_du();
	char *text = metrics_text(stats, 1);

	ck_assert(strstr(text, "\nnrsched_f1_state{state=\"active\"} 1\n"));
	ck_assert(strstr(text, "\nnrsched_f1_state{state=\"connecting\"} 0\n"));
	ck_assert(strstr(text, "\nnrsched_f1_attaches_total 3\n"));
	ck_assert(strstr(text, "\nnrsched_ue_state{rnti=\"0x4601\",state=\"reconfiguring\"} 1\n"));
	free(text);
	stats_destroy(stats);
}
