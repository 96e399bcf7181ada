#include "apps/nrsched-sim/report/flows.h"

#include <inttypes.h>
#include <math.h>

#include "apps/nrsched-sim/report/chart.h"
#include "apps/nrsched-sim/report/figure.h"
#include "apps/nrsched-sim/report/markup.h"

/* The flows of one plot. A run that lacks the flow has NULL. */
struct lines {
	const struct flow_outcome *flows[CHART_STYLES];
	size_t count;
};

/* Wide enough for every latency and deadline, and low enough for a single packet. */
static struct chart tail_chart(const struct lines *lines, FILE *file)
{
	double least_ms = INFINITY, most_ms = 0, packets = 10;

	for (size_t i = 0; i < lines->count; i++) {
		const struct flow_outcome *flow = lines->flows[i];

		if (flow && flow->tail.count) {
			least_ms = fmin(least_ms, flow->tail.points[0].x);
			most_ms = fmax(most_ms, flow->max_ms);
		}
		if (flow && flow->service->deadline_ms > 0) {
			least_ms = fmin(least_ms, flow->service->deadline_ms);
			most_ms = fmax(most_ms, flow->service->deadline_ms);
		}
		if (flow)
			packets = fmax(packets, (double)(flow->delivered + flow->dropped));
	}
	if (most_ms == 0)
		least_ms = most_ms = 1;
	return (struct chart){
		file, chart_axis_log("latency (ms)", fmax(0.9 * least_ms, 1e-3), 1.1 * most_ms),
		chart_axis_log("share of packets slower", pow(10, -ceil(log10(1.2 * packets))), 1)};
}

/* Runs may differ in their deadline; then only the latest has room for a label. */
static void mark_deadlines(const struct chart *chart, const struct lines *lines)
{
	double least_ms = INFINITY, most_ms = 0;
	char label[64] = "deadlines";

	for (size_t i = 0; i < lines->count; i++) {
		if (lines->flows[i] && lines->flows[i]->service->deadline_ms > 0) {
			least_ms = fmin(least_ms, lines->flows[i]->service->deadline_ms);
			most_ms = fmax(most_ms, lines->flows[i]->service->deadline_ms);
		}
	}
	if (most_ms == 0)
		return;
	if (least_ms == most_ms)
		snprintf(label, sizeof(label), "deadline %g ms", most_ms);
	chart_mark(chart, most_ms, label);
	for (size_t i = 0; i < lines->count; i++) {
		double deadline_ms = lines->flows[i] ? lines->flows[i]->service->deadline_ms : 0;

		if (deadline_ms > 0 && deadline_ms < most_ms)
			chart_mark(chart, deadline_ms, "");
	}
}

static void write_tails(const struct lines *lines, FILE *file)
{
	const struct chart chart = tail_chart(lines, file);

	chart_open(&chart);
	mark_deadlines(&chart, lines);
	for (size_t i = 0; i < lines->count; i++) {
		const struct flow_outcome *flow = lines->flows[i];

		if (flow && flow->delivered + flow->dropped)
			chart_line(&chart, &flow->tail, 1,
				   flow->dropped ? chart.x.high : flow->max_ms, i);
	}
	chart_close(&chart);
}

static void write_rate(const struct outcome *outcome, const struct curve *rate, FILE *file)
{
	struct chart chart = {file, .x = chart_axis_to("air time (s)", outcome->seconds)};
	double most = 0;

	for (size_t i = 0; i < rate->count; i++)
		most = fmax(most, rate->points[i].y);
	chart.y = chart_axis_over("throughput (Mbit/s)", 1.05 * most);
	chart_open(&chart);
	chart_area(&chart, rate->points, rate->count);
	chart_line(&chart, rate, rate->points[0].y, outcome->seconds, 0);
	chart_close(&chart);
}

static void open_card(const struct flow_outcome *flow, FILE *file)
{
	fputs("<section class=\"card\"><h3>", file);
	markup_element("bdi", flow->service->name, file);
	fprintf(file, " <small>%s</small></h3>\n", picture_direction_labels[flow->direction]);
}

static bool has_full_buffer(const struct config *config, const struct flow_outcome *flow)
{
	for (size_t i = 0; i < config->cell.ue_class_count; i++) {
		for (size_t j = 0; j < config->cell.ue_classes[i].bearer_count; j++) {
			const struct bearer_config *bearer = &config->cell.ue_classes[i].bearers[j];

			if (&config->cell.services[bearer->service] == flow->service &&
			    config_traffic(config, i, j, flow->direction)->kind ==
				    TRAFFIC_FULL_BUFFER)
				return true;
		}
	}
	return false;
}

static void write_packets(const struct outcome *outcome, const struct flow_outcome *flow,
			  FILE *file)
{
	fprintf(file,
		"<p>Packets: %" PRIu64 " offered, %" PRIu64 " delivered, %" PRIu64
		" dropped, %" PRIu64 " still queued.",
		flow->offered, flow->delivered, flow->dropped, flow->queued);
	if (flow->service->deadline_ms > 0 && !isnan(flow->late_share))
		fprintf(file, " <strong>%" PRIu64 " missed the deadline (%s).</strong>", flow->late,
			figure_percent(flow->late_share).text);
	if (flow->delivered && flow->queued > flow->offered / 10)
		fputs(" <strong>A backlog is left, which the latencies do not show.</strong>",
		      file);
	if (has_full_buffer(outcome->config, flow))
		fputs(" A full buffer's packets are timed from when they are scheduled.", file);
	fputs("</p>\n", file);
}

static void explain_tails(FILE *file)
{
	fputs("<p>A latency plot shows the share of packets that took longer than each time. "
	      "Dropped packets count as late for ever: the line levels off at their share. "
	      "Packets still queued are left out.</p>\n",
	      file);
}

void flows_write(const struct outcome *outcome, FILE *file)
{
	explain_tails(file);
	fprintf(file, "<p>Throughput is delivered payload, in steps of %g ms.</p>\n",
		outcome->period_ms);
	for (size_t i = 0; i < outcome->flow_count; i++) {
		const struct flow_outcome *flow = &outcome->flows[i];

		open_card(flow, file);
		write_packets(outcome, flow, file);
		if (flow->delivered + flow->dropped) {
			fputs("<div class=\"pair\">\n", file);
			write_tails(&(struct lines){{flow}, 1}, file);
			write_rate(outcome, &flow->rate, file);
			fputs("</div>", file);
		}
		fputs("</section>\n", file);
	}
}

static void write_legend(const struct study *study, FILE *file)
{
	fputs("<ul class=\"legend\">", file);
	for (size_t run = 0; run < study->run_count; run++) {
		fputs("<li>", file);
		chart_write_sample(run, file);
		for (size_t key = 0; key < study->sweep.key_count; key++) {
			fputs(key ? ", " : " ", file);
			markup_text(sweep_value(&study->sweep, run, key), file);
		}
		fputs("</li>", file);
	}
	fputs("</ul>\n", file);
}

void flows_write_compared(const struct study *study, FILE *file)
{
	explain_tails(file);
	fputs("<p>The legends give the values of", file);
	for (size_t key = 0; key < study->sweep.key_count; key++) {
		fputs(key ? ", " : " ", file);
		markup_element("code", study->sweep.keys[key].name, file);
	}
	fputs(".</p>\n<div class=\"pair\">\n", file);
	for (const struct flow_outcome *flow = NULL; (flow = study_next_flow(study, flow));) {
		struct lines lines = {.count = study->run_count};

		for (size_t run = 0; run < study->run_count; run++)
			lines.flows[run] = outcome_find_flow(study->outcomes[run], flow);
		open_card(flow, file);
		write_tails(&lines, file);
		write_legend(study, file);
		fputs("</section>\n", file);
	}
	fputs("</div>\n", file);
}
