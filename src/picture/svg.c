/* A picture as SVG. Time runs to the right, and frequency upwards. Lengths are in pixels. */
#include "picture/picture.h"

enum {
	PLOT_WIDTH = 1120,
	PLOT_HEIGHT = 280,
	LEFT = 60,
	RIGHT = 20,
	TITLE_HEIGHT = 30,
	PANEL_HEIGHT = TITLE_HEIGHT + PLOT_HEIGHT + 24,
	LEGEND_COLUMNS = 7,
	LEGEND_ROW_HEIGHT = 22,
	HEIGHT = DIRECTIONS * PANEL_HEIGHT + 3 * LEGEND_ROW_HEIGHT + 10,
	MOST_SLOT_LABELS = 20,
};

static const char free_colour[] = "#ffffff", closed_colour[] = "#ececec";

/* One direction's plot. */
struct panel {
	FILE *file;
	const struct picture *picture;
	enum direction direction;
	double symbol_width, prb_height;
};

static double x_of(const struct panel *panel, size_t slot, uint32_t symbol)
{
	return (double)(slot * SLOT_SYMBOLS + symbol) * panel->symbol_width;
}

static double y_of(const struct panel *panel, uint32_t prb)
{
	return PLOT_HEIGHT - prb * panel->prb_height;
}

/* A path's rectangles, one for each run of the symbols. */
static void trace(const struct panel *panel, size_t slot, uint32_t symbols, struct prb_run prbs)
{
	while (symbols) {
		uint32_t first = lowest_bit(symbols), count = lowest_bit(~(symbols >> first));

		fprintf(panel->file, "M%.1f %.1fH%.1fV%.1fH%.1fz", x_of(panel, slot, first),
			y_of(panel, prbs.first), x_of(panel, slot, first + count),
			y_of(panel, prb_run_end(prbs)), x_of(panel, slot, first));
		symbols &= ~bit_run(first, count);
	}
}

static void write_mark(const struct panel *panel, size_t slot, const struct mark *mark)
{
	const struct use_style *style = &picture_styles[mark->use];

	fprintf(panel->file, "<path class=\"%s\" fill=\"%s\"%s d=\"", style->name,
		style->svg_colour, mark->rnti ? " stroke=\"#fff\" stroke-width=\"0.5\"" : "");
	for (struct prb_run run = prb_set_next_run(&mark->prbs, 0); run.count;
	     run = prb_set_next_run(&mark->prbs, prb_run_end(run)))
		trace(panel, slot, mark->symbols, run);
	fprintf(panel->file, "\"><title>%s", style->label);
	if (mark->rnti)
		fprintf(panel->file, ", RNTI 0x%04x", mark->rnti);
	fputs("</title></path>\n", panel->file);
}

static void write_slot(const struct panel *panel, size_t index)
{
	const struct picture_slot *slot = &panel->picture->slots[index];

	if (slot->symbols[panel->direction]) {
		fprintf(panel->file, "<path fill=\"%s\" d=\"", free_colour);
		trace(panel, index, slot->symbols[panel->direction],
		      (struct prb_run){0, panel->picture->prbs});
		fputs("\"/>\n", panel->file);
	}
	for (enum use use = 0; use < USES; use++)
		for (size_t i = 0; i < slot->mark_count; i++)
			if (slot->marks[i].use == use &&
			    slot->marks[i].direction == panel->direction)
				write_mark(panel, index, &slot->marks[i]);
}

static void write_axes(const struct panel *panel)
{
	const struct picture *picture = panel->picture;

	for (size_t i = 0; i < picture->slot_count; i++) {
		fprintf(panel->file,
			"<path stroke=\"#888\" stroke-width=\"0.6\" d=\"M%.1f 0V%d\"/>",
			x_of(panel, i, 0), PLOT_HEIGHT + 4);
		if (i % div_ceil(picture->slot_count, MOST_SLOT_LABELS) == 0)
			fprintf(panel->file,
				"<text x=\"%.1f\" y=\"%d\" text-anchor=\"middle\">%u.%u</text>\n",
				x_of(panel, i, SLOT_SYMBOLS / 2), PLOT_HEIGHT + 16,
				picture->slots[i].frame, picture->slots[i].number);
	}
	for (uint32_t prb = 0; prb < picture->prbs; prb += 2U * picture->rbg_size)
		fprintf(panel->file, "<text x=\"-6\" y=\"%.1f\" text-anchor=\"end\">%u</text>\n",
			y_of(panel, prb) + 3, prb);
	fprintf(panel->file,
		"<text transform=\"rotate(-90)\" x=\"%d\" y=\"-38\" "
		"text-anchor=\"middle\">resource block</text>\n"
		"<rect width=\"%d\" height=\"%d\" fill=\"none\" stroke=\"#555\"/>\n",
		-PLOT_HEIGHT / 2, PLOT_WIDTH, PLOT_HEIGHT);
}

static void write_panel(const struct picture *picture, enum direction direction, FILE *file)
{
	const struct panel panel = {file, picture, direction,
				    (double)PLOT_WIDTH /
					    (MAX(picture->slot_count, 1) * SLOT_SYMBOLS),
				    (double)PLOT_HEIGHT / picture->prbs};

	fprintf(file,
		"<g transform=\"translate(%d %u)\">\n"
		"<text y=\"-8\" font-size=\"14\" font-weight=\"bold\">%s</text>\n"
		"<text x=\"%d\" y=\"-8\" text-anchor=\"end\">frame.slot, of 14 symbols "
		"each</text>\n"
		"<rect width=\"%d\" height=\"%d\" fill=\"%s\"/>\n",
		LEFT, direction * PANEL_HEIGHT + TITLE_HEIGHT, picture_direction_labels[direction],
		PLOT_WIDTH, PLOT_WIDTH, PLOT_HEIGHT, closed_colour);
	for (size_t i = 0; i < picture->slot_count; i++)
		write_slot(&panel, i);
	write_axes(&panel);
	fputs("</g>\n", file);
}

static void write_legend_entry(uint32_t place, const char *colour, const char *label, FILE *file)
{
	uint32_t x = LEFT + place % LEGEND_COLUMNS * (PLOT_WIDTH / LEGEND_COLUMNS);
	uint32_t y = DIRECTIONS * PANEL_HEIGHT + 14 + place / LEGEND_COLUMNS * LEGEND_ROW_HEIGHT;

	fprintf(file,
		"<rect x=\"%u\" y=\"%u\" width=\"13\" height=\"13\" fill=\"%s\" stroke=\"#888\"/>"
		"<text x=\"%u\" y=\"%u\">%s</text>\n",
		x, y, colour, x + 19, y + 11, label);
}

void picture_write_svg(const struct picture *picture, FILE *file)
{
	fprintf(file,
		"<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%d\" height=\"%d\" "
		"viewBox=\"0 0 %d %d\" font-family=\"sans-serif\" font-size=\"11\">\n"
		"<title>Recent slots of the cell</title>\n"
		"<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n",
		LEFT + PLOT_WIDTH + RIGHT, HEIGHT, LEFT + PLOT_WIDTH + RIGHT, HEIGHT);
	write_panel(picture, DOWNLINK, file);
	write_panel(picture, UPLINK, file);
	for (enum use use = 0; use < USES; use++)
		write_legend_entry(USES - 1 - use, picture_styles[use].svg_colour,
				   picture_styles[use].label, file);
	write_legend_entry(USES, free_colour, "free", file);
	write_legend_entry(USES + 1, closed_colour, "other direction, guard", file);
	fputs("</svg>\n", file);
}
