#include "apps/nrsched-sim/report/comparison.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "apps/nrsched-sim/report/figure.h"
#include "apps/nrsched-sim/report/markup.h"
#include "util/text.h"

enum {
	FIGURES = 6,
	MAX_COLUMNS = 2 + SWEEP_MAX_KEYS + FIGURES + 2,
};

static const char *const figure_titles[FIGURES] = {"Mbit/s", "p50 ms", "p99 ms",
						   "max ms", "late",   "1st BLER"};
static const char *const link_names[DIRECTIONS] = {"DL", "UL"};

enum row_kind {
	ROW_TITLES,
	ROW_FIRST, /* of a flow */
	ROW_FURTHER,
};

struct row {
	enum row_kind kind;
	const char *cells[MAX_COLUMNS];
	size_t count, name_count; /* names come before figures */
};

/* Where rows go. */
struct table {
	void (*take)(struct table *table, const struct row *row);
	FILE *file;
	size_t widths[MAX_COLUMNS];
};

static void add(struct row *row, const char *cell)
{
	row->cells[row->count++] = cell;
}

static void give_titles(struct table *table, const struct sweep *sweep)
{
	struct row row = {ROW_TITLES, {"service", "link"}, 2, 2 + sweep->key_count};

	for (size_t key = 0; key < sweep->key_count; key++)
		add(&row, sweep->keys[key].name);
	for (size_t i = 0; i < FIGURES; i++)
		add(&row, figure_titles[i]);
	if (sweep->key_count) {
		add(&row, "queued");
		add(&row, "violations");
	}
	table->take(table, &row);
}

static void give_row(struct table *table, const struct sweep *sweep, size_t run,
		     const struct outcome *outcome, const struct flow_outcome *flow)
{
	const struct figure figures[FIGURES] = {
		figure_of(flow->mbps),
		figure_of(flow->p50_ms),
		figure_of(flow->p99_ms),
		figure_of(flow->max_ms),
		figure_percent(flow->late_share),
		figure_percent(flow->first_bler),
	};
	const struct figure queued = figure_percent(flow->queued_share);
	const struct figure violations = figure_count(outcome->violations.total);
	struct row row = {
		run ? ROW_FURTHER : ROW_FIRST,
		{flow->service ? flow->service->name : "(cell)", link_names[flow->direction]},
		2,
		2 + sweep->key_count};

	for (size_t key = 0; key < sweep->key_count; key++)
		add(&row, sweep_value(sweep, run, key));
	for (size_t i = 0; i < FIGURES; i++)
		add(&row, figures[i].text);
	if (sweep->key_count) {
		add(&row, queued.text);
		add(&row, violations.text);
	}
	table->take(table, &row);
}

static struct flow_outcome rate_alone(const struct service_config *service,
				      enum direction direction, double mbps)
{
	return (struct flow_outcome){service,		direction,	     .mbps = mbps,
				     .p50_ms = NAN,	.p99_ms = NAN,	     .max_ms = NAN,
				     .late_share = NAN, .queued_share = NAN, .first_bler = NAN};
}

static void give_cell(struct table *table, const struct study *study, enum direction direction)
{
	for (size_t run = 0; run < study->run_count; run++) {
		const struct outcome *outcome = study->outcomes[run];
		const struct flow_outcome all =
			rate_alone(NULL, direction, outcome->mbps[direction]);

		give_row(table, &study->sweep, run, outcome, &all);
	}
}

static void give_flow(struct table *table, const struct study *study,
		      const struct flow_outcome *like)
{
	const struct flow_outcome idle = rate_alone(like->service, like->direction, 0);

	for (size_t run = 0; run < study->run_count; run++) {
		const struct flow_outcome *flow = outcome_find_flow(study->outcomes[run], like);

		give_row(table, &study->sweep, run, study->outcomes[run], flow ? flow : &idle);
	}
}

static bool has_uplink(const struct study *study)
{
	for (const struct flow_outcome *flow = NULL; (flow = study_next_flow(study, flow));)
		if (flow->direction == UPLINK)
			return true;
	return false;
}

static void give_all(struct table *table, const struct study *study)
{
	give_titles(table, &study->sweep);
	give_cell(table, study, DOWNLINK);
	if (has_uplink(study))
		give_cell(table, study, UPLINK);
	for (const struct flow_outcome *flow = NULL; (flow = study_next_flow(study, flow));)
		give_flow(table, study, flow);
}

static size_t count_characters(const char *text)
{
	size_t count = 0;

	for (; *text; text++)
		count += ((unsigned char)*text & 0xc0) != 0x80;
	return count;
}

static void measure_row(struct table *table, const struct row *row)
{
	for (size_t i = 0; i < row->count; i++)
		table->widths[i] = MAX(table->widths[i], count_characters(row->cells[i]));
}

static void print_cell(const char *cell, size_t width, bool is_name, FILE *file)
{
	char *text = strdup(cell);
	int gap = (int)(width - count_characters(cell));

	if (text)
		text_make_printable(text);
	fprintf(file, "%*s%s%*s", is_name ? 0 : gap, "", text ? text : "?", is_name ? gap : 0, "");
	free(text);
}

static void print_row(struct table *table, const struct row *row)
{
	if (row->kind == ROW_FIRST)
		fputc('\n', table->file);
	for (size_t i = 0; i < row->count; i++) {
		print_cell(row->cells[i], table->widths[i], i < row->name_count, table->file);
		fputs(i + 1 < row->count ? "  " : "\n", table->file);
	}
}

void comparison_print(const struct study *study, FILE *file)
{
	struct table table = {measure_row, .file = file};

	give_all(&table, study);
	table.take = print_row;
	give_all(&table, study);
}

static void write_row(struct table *table, const struct row *row)
{
	static const char *const tags[2][2] = {{"td", "td class=\"name\""},
					       {"th", "th class=\"name\""}};

	fputs(row->kind == ROW_FURTHER ? "<tr class=\"further\">" : "<tr>", table->file);
	for (size_t i = 0; i < row->count; i++)
		markup_element(tags[row->kind == ROW_TITLES][i < row->name_count], row->cells[i],
			       table->file);
	fputs("</tr>\n", table->file);
}

void comparison_write_html(const struct study *study, FILE *file)
{
	fputs("<div class=\"wide\"><table class=\"sweep\">\n", file);
	give_all(&(struct table){write_row, .file = file}, study);
	fputs("</table></div>\n", file);
}

void comparison_write_services(const struct outcome *outcome, FILE *file)
{
	static const struct sweep none;
	struct table table = {write_row, .file = file};

	fputs("<div class=\"wide\"><table class=\"services\">\n", file);
	give_titles(&table, &none);
	for (size_t i = 0; i < outcome->flow_count; i++)
		give_row(&table, &none, 0, outcome, &outcome->flows[i]);
	fputs("</table></div>\n", file);
}
