#include "apps/nrsched-sim/report/page.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>

#include "apps/nrsched-sim/report/chart.h"
#include "apps/nrsched-sim/report/comparison.h"
#include "apps/nrsched-sim/report/figure.h"
#include "apps/nrsched-sim/report/flows.h"
#include "apps/nrsched-sim/report/markup.h"
#include "apps/nrsched-sim/report/style.h"
#include "apps/nrsched-sim/report/ues.h"
#include "rrm/rrm.h"

static void write_head(const char *name, FILE *file)
{
	fputs("<!DOCTYPE html>\n<html lang=\"en\"><head><meta charset=\"utf-8\"/>\n"
	      "<meta name=\"viewport\" content=\"width=device-width,initial-scale=1\"/>\n"
	      "<meta http-equiv=\"Content-Security-Policy\" "
	      "content=\"default-src 'none';style-src 'unsafe-inline'\"/>\n<title>",
	      file);
	markup_text(name, file);
	fputs(" - nrsched-sim</title>\n", file);
	style_write(file);
	fputs("</head>\n", file);
}

static void write_settings(const struct words *settings, FILE *file)
{
	fputs("<dt>Settings</dt><dd>", file);
	for (size_t i = 0; i < settings->count; i++) {
		fputs(i ? "<br/>" : "", file);
		markup_element("code", settings->word[i], file);
	}
	fputs(settings->count ? "</dd>\n" : "as in the file</dd>\n", file);
}

static void write_swept_key(const struct sweep_key *key, FILE *file)
{
	fputs("<dt>Swept</dt><dd><code>", file);
	markup_text(key->settings[0], file);
	for (size_t i = 1; i < key->count; i++) {
		fputc(',', file);
		markup_text(key->settings[i] + strlen(key->name) + 1, file);
	}
	fputs("</code></dd>\n", file);
}

static void write_command(const struct study *study, FILE *file)
{
	fputs("<dl class=\"facts\"><dt>File</dt><dd>", file);
	markup_element("code", study->path, file);
	fputs("</dd>\n", file);
	write_settings(&study->settings, file);
	for (size_t i = 0; i < study->sweep.key_count; i++)
		write_swept_key(&study->sweep.keys[i], file);
	fprintf(file,
		"<dt>Seed</dt><dd>%" PRIu64 "</dd>\n<dt>Air time</dt><dd>%g s</dd>\n"
		"<dt>Program</dt><dd>nrsched-sim %s, with a simulated PHY</dd></dl>\n",
		study->request.seed, study->request.seconds, PACKAGE_VERSION);
}

static void write_tile(const char *title, struct figure value, const char *unit, bool is_bad,
		       FILE *file)
{
	fprintf(file, "<div%s><dt>%s</dt><dd>%s <small>%s</small></dd></div>\n",
		is_bad ? " class=\"bad\"" : "", title, value.text, unit);
}

/* The misses of the services that have a deadline. */
static void write_deadline_tile(const struct outcome *outcome, FILE *file)
{
	double late = 0, all = 0;

	for (size_t i = 0; i < outcome->flow_count; i++) {
		const struct flow_outcome *flow = &outcome->flows[i];

		if (flow->service->deadline_ms > 0) {
			late += (double)flow->late;
			all += (double)(flow->delivered + flow->dropped);
		}
	}
	write_tile("Missed deadlines", figure_percent(all > 0 ? late / all : NAN), "", false, file);
}

static void write_violations(const struct violations *violations, FILE *file)
{
	const char *separator = "";

	fputs("<p><strong>Rules of the air interface broke:</strong> ", file);
	for (enum violation_kind kind = 0; kind < VIOLATION_KINDS; kind++) {
		if (violations->count[kind]) {
			fprintf(file, "%s%s (%" PRIu64 ")", separator, violation_name(kind),
				violations->count[kind]);
			separator = ", ";
		}
	}
	fputs(". nrsched-sim(1) explains each.</p>\n", file);
}

static void write_headline(const struct outcome *outcome, FILE *file)
{
	const struct carrier_config *cell = &outcome->config->cell.carrier;

	fputs("<dl class=\"tiles\">\n", file);
	for (size_t i = 0; i < DIRECTIONS; i++)
		write_tile(picture_direction_labels[i], figure_of(outcome->mbps[i]), "Mbit/s",
			   false, file);
	write_tile("Connected UEs", figure_count(outcome->ue_count), "", false, file);
	write_deadline_tile(outcome, file);
	write_tile("Late slots", figure_count(outcome->late_slots), "", outcome->late_slots, file);
	write_tile("Violations", figure_count(outcome->violations.total), "",
		   outcome->violations.total, file);
	fputs("</dl>\n", file);
	if (outcome->violations.total)
		write_violations(&outcome->violations, file);
	fprintf(file, "<p>%" PRIu64 " slot%s of %u blocks at %u kHz, %s%s.</p>\n", outcome->slots,
		outcome->slots == 1 ? "" : "s", outcome->config->cell.rrm->carrier.prbs,
		cell->scs_khz, cell->duplex == DUPLEX_TDD ? "TDD " : "FDD",
		cell->duplex == DUPLEX_TDD ? cell->tdd_pattern : "");
}

static void explain_columns(FILE *file)
{
	fputs("<p>Latencies are of delivered packets. A late packet missed its deadline or was "
	      "dropped. 1st BLER is the share of blocks whose first transmission failed.</p>\n",
	      file);
}

static void write_services(const struct outcome *outcome, FILE *file)
{
	fputs("<h2>Services</h2>\n", file);
	if (!outcome->flow_count) {
		fputs("<p>No packet was offered.</p>\n", file);
		return;
	}
	explain_columns(file);
	comparison_write_services(outcome, file);
	fputs("<h2>Latency and throughput</h2>\n", file);
	flows_write(outcome, file);
}

static void write_slices(const struct outcome *outcome, FILE *file)
{
	const json_t *slices = json_object_get(outcome->stats, "slices");

	fputs("<h2>Slices</h2>\n<p>Their shares of the resources that data could use.</p>\n"
	      "<div class=\"wide\"><table class=\"slices\">\n<tr><th class=\"name\">slice</th>"
	      "<th>minimum</th><th>maximum</th><th>DL</th><th>UL</th></tr>\n",
	      file);
	for (size_t i = 0; i < outcome->config->cell.slice_count; i++) {
		const struct slice_config *slice = &outcome->config->cell.slices[i];
		const json_t *used = json_object_get(slices, slice->name);
		const double shares[] = {slice->min_share, slice->max_share,
					 json_number_value(json_object_get(used, "dl_share")),
					 json_number_value(json_object_get(used, "ul_share"))};

		fputs("<tr>", file);
		markup_element("td class=\"name\"", slice->name, file);
		for (size_t j = 0; j < COUNT_OF(shares); j++)
			markup_element("td", figure_percent(shares[j]).text, file);
		fputs("</tr>\n", file);
	}
	fputs("</table></div>\n", file);
}

static void write_grid(const struct picture *picture, FILE *file)
{
	fputs("<h2>Resource grid</h2>\n<p>What lay where in the last slots.</p>\n"
	      "<div class=\"card grid desk\">\n",
	      file);
	picture_write_svg(picture, file);
	fputs("</div>\n<div class=\"card grid phone\">\n", file);
	picture_write_narrow_svg(picture, file);
	fputs("</div>\n", file);
}

static void write_run(const struct outcome *outcome, FILE *file)
{
	write_headline(outcome, file);
	write_services(outcome, file);
	if (outcome->config->cell.slice_count)
		write_slices(outcome, file);
	fputs("<h2>Throughput by UE</h2>\n", file);
	ues_write(outcome, file);
	if (outcome->picture->slot_count)
		write_grid(outcome->picture, file);
}

static void write_sweep(const struct study *study, FILE *file)
{
	fputs("<h2>Comparison</h2>\n", file);
	explain_columns(file);
	fputs("<p class=\"phone\">The table scrolls sideways.</p>\n", file);
	comparison_write_html(study, file);
	if (study->run_count <= CHART_STYLES && study_next_flow(study, NULL)) {
		fputs("<h2>Latency compared</h2>\n", file);
		flows_write_compared(study, file);
	}
	fputs("<h2>Each run</h2>\n", file);
	for (size_t run = 0; run < study->run_count; run++) {
		fputs("<details>", file);
		markup_element("summary", sweep_label(&study->sweep, run).text, file);
		write_run(study->outcomes[run], file);
		fputs("</details>\n", file);
	}
}

void page_write(const struct study *study, FILE *file)
{
	const char *slash = strrchr(study->path, '/'), *name = slash ? slash + 1 : study->path;

	write_head(name, file);
	fputs("<body><main>\n<h1><small>Simulation of</small> ", file);
	markup_text(name, file);
	fputs("</h1>\n", file);
	write_command(study, file);
	if (study->sweep.key_count)
		write_sweep(study, file);
	else
		write_run(study->outcomes[0], file);
	fputs("</main></body></html>\n", file);
}
