#include "apps/nrschedctl/top_frame.h"

#include <locale.h>
#include <stdlib.h>
#include <string.h>

#include "io/stats/counters.h"
#include "io/stats/metrics.h"
#include "support/test.h"

/* After ten seconds, in which the first UE has had a gigabyte. */
static struct stats *cell_with(const char *service)
{
	struct stats *stats = stats_create(1, 3);

	stats->has_phy = true;
	stats->slot_ns = 500000;
	stats->slots = 20000;
	stats->services[0].name = service;
	stats->ue_count = 2;
	stats->ues[0].rnti = 1;
	stats->ues[1].rnti = 2;
	stats->link[DOWNLINK].delivered_bytes = 1000000000;
	stats->ues[0].link[DOWNLINK] =
		(struct ue_link_stats){1000000000, 5, .bler = {{1000}, {900}}};
	return stats;
}

/* Takes over both. */
static char *frame_of(json_t *before, struct stats *stats)
{
	json_t *now = counters_json(stats);
	char *text;
	size_t size;
	struct screen screen = {open_memstream(&text, &size), 80, 24, .separator = "\n"};

	ck_assert(top_frame_draw(&screen, before, now));
	fclose(screen.file);
	json_decref(before);
	json_decref(now);
	stats_destroy(stats);
	return text;
}

static void assert_has(const char *text, const char *part)
{
	ck_assert_msg(strstr(text, part), "no \"%s\" in:\n%s", part, text);
}

TEST(rates_and_ranks_are_those_of_the_interval)
{
	struct stats *stats = cell_with("embb");
	json_t *before = counters_json(stats);
	struct flow_stats *flow = &stats->services[0].flow[UPLINK];
	char *text;

	stats->slots += 4000;
	stats->link[DOWNLINK].delivered_bytes += 750000;
	stats->ues[0].link[DOWNLINK] =
		(struct ue_link_stats){1000250000, 7, .bler = {{1010}, {901}}};
	stats->ues[1].link[DOWNLINK].delivered_bytes = 500000;
	stats->ues[stats->ue_count++] =
		(struct ue_stats){3, .link[UPLINK] = {.delivered_bytes = 300000}};
	flow->delivered = 30;
	flow->on_time = 20;
	flow->dropped = 10;
	histogram_add(&flow->latency_ns, 2500000);
	text = frame_of(before, stats);
	assert_has(text, "last 2.00 s: 4000 slots");
	assert_has(text, "DL     3.00 Mbit/s");
	assert_has(text, "UL        0      15.0       -     2.50    50.0%      5.00");
	assert_has(text, "BLER\n0x0002");
	assert_has(strstr(text, "0x0003"),
		   "\n0x0001  lch    0          0        1.00    7   10.0%");
	free(text);
}

TEST(no_rate_spans_a_restart)
{
	struct stats *stats = cell_with("embb");
	json_t *before = counters_json(stats);
	char *text;

	stats->started_ms++;
	stats->slots *= 2;
	text = frame_of(before, stats);
	assert_has(text, "DL        - Mbit/s");
	free(text);
}

TEST(a_name_stays_text_and_keeps_to_its_column)
{
	char *text = frame_of(NULL, cell_with("\033[2J\n%s"));

	assert_has(text, "\n?[2J?%s        DL");
	free(text);
	if (!setlocale(LC_CTYPE, "C.UTF-8"))
		return;
	text = frame_of(NULL, cell_with("工場工場工場工場"));
	assert_has(text, "\n工場工場工場~  DL");
	free(text);
}

TEST(a_name_stays_text_in_the_metrics)
{
	struct stats *stats = cell_with("a\"\n\\");
	char *text = metrics_text(stats, 0);

	assert_has(text, "service=\"a\\\"\\n\\\\\"} 0\n");
	free(text);
	stats_destroy(stats);
}

TEST(a_starved_uplink_shows_its_backlog_and_leads_the_worst_served)
{
	struct stats *stats = cell_with("camera");
	json_t *before = counters_json(stats);
	char *text;

	stats->slots += 4000;
	stats->ues[0].link[DOWNLINK].packets = (struct packet_stats){4, 0, 4, 10000, 3000};
	stats->ues[1].bearers[0].backlog_bytes[UPLINK] = 150000;
	stats_sum_backlogs(stats);
	text = metrics_text(stats, 2);
	assert_has(text, "service_backlog_bytes{direction=\"ul\",service=\"camera\"} 150000\n");
	assert_has(text, "ue_latency_seconds_sum{rnti=\"0x0001\",direction=\"dl\"} 0.010000\n");
	free(text);
	text = frame_of(before, stats);
	assert_has(text, "0   150kB\n");
	assert_has(text, "mean ms\n0x0002                 0kB         0        -       150kB");
	assert_has(text, "\n0x0001                 0kB         0     2.50");
	free(text);
}
