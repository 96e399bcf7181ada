#include "apps/nrsched-sim/report/ues.h"

#include <math.h>
#include <stdlib.h>

#include "apps/nrsched-sim/report/chart.h"
#include "apps/nrsched-sim/report/figure.h"
#include "apps/nrsched-sim/report/markup.h"

enum {
	MOST_BARS = 32
};

/* Each UE's rate as y, the highest first, and its place as x. */
struct ranking {
	struct point points[CONFIG_MAX_UES];
	size_t count;
};

static int by_falling_rate(const void *first, const void *second)
{
	const struct point *a = first, *b = second;

	return (a->y < b->y) - (a->y > b->y);
}

/* Ranks the UEs of one class, or all for NULL. */
static void rank(struct ranking *ranking, const struct outcome *outcome, enum direction direction,
		 const struct ue_class_config *ue_class)
{
	ranking->count = 0;
	for (size_t i = 0; i < outcome->ue_count && ranking->count < CONFIG_MAX_UES; i++)
		if (!ue_class || outcome->ues[i].ue_class == ue_class)
			ranking->points[ranking->count++].y = outcome->ues[i].mbps[direction];
	qsort(ranking->points, ranking->count, sizeof(struct point), by_falling_rate);
	for (size_t i = 0; i < ranking->count; i++)
		ranking->points[i].x = (double)i;
}

static void write_bar(double mbps, double most_mbps, FILE *file)
{
	fprintf(file,
		"<td class=\"bar\"><div><span>%s</span><i><b style=\"width:%.1f%%\"></b></i></div>"
		"</td>",
		figure_of(mbps).text, most_mbps > 0 ? 100 * mbps / most_mbps : 0);
}

static void write_bars(const struct outcome *outcome, FILE *file)
{
	const struct ue_outcome *end = outcome->ues + outcome->ue_count;
	double most[DIRECTIONS] = {0};

	for (const struct ue_outcome *ue = outcome->ues; ue < end; ue++)
		for (size_t i = 0; i < DIRECTIONS; i++)
			most[i] = fmax(most[i], ue->mbps[i]);
	fputs("<div class=\"wide\"><table class=\"ues\">\n"
	      "<tr><th class=\"name\">RNTI</th><th class=\"name\">group</th>"
	      "<th class=\"name\">DL Mbit/s</th><th class=\"name\">UL Mbit/s</th></tr>\n",
	      file);
	for (const struct ue_outcome *ue = outcome->ues; ue < end; ue++) {
		fprintf(file, "<tr><td class=\"name\">0x%04x</td>", ue->rnti);
		markup_element("td class=\"name\"", ue->ue_class ? ue->ue_class->name : "-", file);
		for (size_t i = 0; i < DIRECTIONS; i++)
			write_bar(ue->mbps[i], most[i], file);
		fputs("</tr>\n", file);
	}
	fputs("</table></div>\n", file);
}

static void write_ranking(const struct outcome *outcome, enum direction direction, FILE *file)
{
	struct chart chart = {.file = file};
	struct ranking ranking;
	size_t unserved = 0;

	rank(&ranking, outcome, direction, NULL);
	for (size_t i = 0; i < ranking.count; i++)
		unserved += ranking.points[i].y == 0;
	fprintf(file,
		"<section class=\"card\"><h3>%s</h3><p>%zu of %zu UEs had no packet "
		"delivered.</p>\n",
		picture_direction_labels[direction], unserved, ranking.count);
	if (unserved < ranking.count) {
		chart.x = chart_axis_to("UEs, from the fastest", (double)ranking.count);
		chart.y = chart_axis_over("throughput (Mbit/s)", ranking.points[0].y);
		chart_open(&chart);
		chart_area(&chart, ranking.points, ranking.count);
		chart_close(&chart);
	}
	fputs("</section>\n", file);
}

static void write_ue_class(const struct outcome *outcome, const struct ue_class_config *ue_class,
			   FILE *file)
{
	struct ranking ranking;

	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		rank(&ranking, outcome, direction, ue_class);
		if (!ranking.count)
			return;
		fputs(direction ? "<tr class=\"further\">" : "<tr>", file);
		markup_element("td class=\"name\"", ue_class->name, file);
		fprintf(file,
			"<td class=\"name\">%s</td><td>%zu</td><td>%s</td><td>%s</td><td>%s</td>"
			"</tr>\n",
			direction == DOWNLINK ? "DL" : "UL", ranking.count,
			figure_of(ranking.points[ranking.count - 1].y).text,
			figure_of(ranking.points[ranking.count / 2].y).text,
			figure_of(ranking.points[0].y).text);
	}
}

static void write_many_ues(const struct outcome *outcome, FILE *file)
{
	fputs("<div class=\"pair\">\n", file);
	write_ranking(outcome, DOWNLINK, file);
	write_ranking(outcome, UPLINK, file);
	fputs("</div>\n<div class=\"wide\"><table class=\"groups\">\n"
	      "<tr><th class=\"name\">group</th><th class=\"name\">link</th><th>UEs</th>"
	      "<th>least Mbit/s</th><th>median</th><th>most</th></tr>\n",
	      file);
	for (size_t i = 0; i < outcome->config->cell.ue_class_count; i++)
		write_ue_class(outcome, &outcome->config->cell.ue_classes[i], file);
	fputs("</table></div>\n", file);
}

void ues_write(const struct outcome *outcome, FILE *file)
{
	if (!outcome->ue_count) {
		fputs("<p>No UE was connected at the end.</p>\n", file);
		return;
	}
	fputs("<p>The mean over the whole run, for the UEs that were connected at its end. "
	      "Each direction has its own scale.</p>\n",
	      file);
	if (outcome->ue_count <= MOST_BARS)
		write_bars(outcome, file);
	else
		write_many_ues(outcome, file);
}
