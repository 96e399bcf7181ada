/* A picture as SVG. Time runs to the right, and frequency upwards. Lengths are in pixels. */
#include "io/picture/picture.h"

enum {
	PLOT_HEIGHT = 280,
	TITLE_HEIGHT = 30,
	PANEL_HEIGHT = TITLE_HEIGHT + PLOT_HEIGHT + 24,
	LEGEND_COLUMN_WIDTH = 180,
	LEGEND_ROW_HEIGHT = 22,
	SLOT_LABEL_WIDTH = 56,
	LETTER_WIDTH = 7, /* of the smallest area that gets its letter */
	LETTER_HEIGHT = 10,
};

struct format {
	uint32_t left, plot_width, right;
	uint32_t most_slots;
};

static const char free_colour[] = "#ffffff", closed_colour[] = "#ececec";

/* One direction's plot. */
struct panel {
	FILE *file;
	const struct picture *picture;
	const struct format *format;
	size_t first_slot;
	enum direction direction;
	double symbol_width, prb_height;
};

static double x_of(const struct panel *panel, size_t slot, uint32_t symbol)
{
	return (double)((slot - panel->first_slot) * SLOT_SYMBOLS + symbol) * panel->symbol_width;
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

static void write_letter(const struct use_style *style, double x, double y, FILE *file)
{
	fprintf(file, "<text class=\"letter\" x=\"%.1f\" y=\"%.1f\"%s>%c</text>", x, y + 3.5,
		style->is_dark ? " fill=\"#fff\"" : "", style->letter);
}

/* Where there is room, a letter tells the use without its colour. The PDCCH and PUCCH get none. */
static void write_letters(const struct panel *panel, size_t slot, const struct mark *mark)
{
	uint32_t first, count;

	if (!mark->symbols || mark->use == USE_PDCCH_PUCCH)
		return;
	first = lowest_bit(mark->symbols);
	count = lowest_bit(~((uint32_t)mark->symbols >> first));
	for (struct prb_run run = prb_set_next_run(&mark->prbs, 0); run.count;
	     run = prb_set_next_run(&mark->prbs, prb_run_end(run)))
		if (count * panel->symbol_width >= LETTER_WIDTH &&
		    run.count * panel->prb_height >= LETTER_HEIGHT)
			write_letter(&picture_styles[mark->use],
				     x_of(panel, slot, first) + count * panel->symbol_width / 2,
				     y_of(panel, run.first) - run.count * panel->prb_height / 2,
				     panel->file);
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
	write_letters(panel, slot, mark);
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
	uint32_t width = panel->format->plot_width;
	uint32_t stride = div_ceil((uint32_t)(picture->slot_count - panel->first_slot),
				   width / SLOT_LABEL_WIDTH);

	for (size_t i = panel->first_slot; i < picture->slot_count; i++) {
		fprintf(panel->file,
			"<path stroke=\"#888\" stroke-width=\"0.6\" d=\"M%.1f 0V%d\"/>",
			x_of(panel, i, 0), PLOT_HEIGHT + 4);
		if ((i - panel->first_slot) % stride == 0)
			fprintf(panel->file,
				"<text x=\"%.1f\" y=\"%d\" text-anchor=\"middle\">%u.%u</text>\n",
				x_of(panel, i, SLOT_SYMBOLS / 2), PLOT_HEIGHT + 16,
				picture->slots[i].frame, picture->slots[i].number);
	}
	for (uint32_t prb = 0; prb < picture->prbs; prb += 2U * picture->rbg_size)
		fprintf(panel->file, "<text x=\"-6\" y=\"%.1f\" text-anchor=\"end\">%u</text>\n",
			y_of(panel, prb) + 3, prb);
	fprintf(panel->file,
		"<text transform=\"rotate(-90)\" x=\"%d\" y=\"-34\" "
		"text-anchor=\"middle\">resource block</text>\n"
		"<rect width=\"%u\" height=\"%d\" fill=\"none\" stroke=\"#555\"/>\n",
		-PLOT_HEIGHT / 2, width, PLOT_HEIGHT);
}

static void write_panel(const struct panel *panel)
{
	uint32_t width = panel->format->plot_width;

	fprintf(panel->file,
		"<g transform=\"translate(%u %u)\">\n"
		"<text y=\"-8\" font-size=\"14\" font-weight=\"bold\">%s</text>\n"
		"<text x=\"%u\" y=\"-8\" text-anchor=\"end\">frame.slot, of 14 symbols "
		"each</text>\n"
		"<rect width=\"%u\" height=\"%d\" fill=\"%s\"/>\n",
		panel->format->left, panel->direction * PANEL_HEIGHT + TITLE_HEIGHT,
		picture_direction_labels[panel->direction], width, width, PLOT_HEIGHT,
		closed_colour);
	for (size_t i = panel->first_slot; i < panel->picture->slot_count; i++)
		write_slot(panel, i);
	write_axes(panel);
	fputs("</g>\n", panel->file);
}

static uint32_t legend_columns(const struct format *format)
{
	return (format->left + format->plot_width) / LEGEND_COLUMN_WIDTH;
}

static void write_legend_entry(const struct format *format, uint32_t place,
			       const struct use_style *style, FILE *file)
{
	uint32_t columns = legend_columns(format);
	uint32_t x = format->left + place % columns * (format->plot_width / columns);
	uint32_t y = DIRECTIONS * PANEL_HEIGHT + 14 + place / columns * LEGEND_ROW_HEIGHT;

	fprintf(file,
		"<rect x=\"%u\" y=\"%u\" width=\"14\" height=\"14\" fill=\"%s\" stroke=\"#888\"/>"
		"<text x=\"%u\" y=\"%u\">%s</text>\n",
		x, y, style->svg_colour, x + 19, y + 11, style->label);
	if (style->letter)
		write_letter(style, x + 7, y + 7, file);
}

static void write_legend(const struct format *format, uint32_t uses, FILE *file)
{
	uint32_t place = 0;

	for (enum use use = USES; use-- > 0;)
		if (uses >> use & 1)
			write_legend_entry(format, place++, &picture_styles[use], file);
	write_legend_entry(format, place++,
			   &(struct use_style){.label = "free", .svg_colour = free_colour}, file);
	write_legend_entry(
		format, place,
		&(struct use_style){.label = "other direction, guard", .svg_colour = closed_colour},
		file);
}

static void write_svg(const struct picture *picture, const struct format *format, FILE *file)
{
	uint32_t slots = MIN((uint32_t)picture->slot_count, format->most_slots);
	struct panel panel = {file,
			      picture,
			      format,
			      picture->slot_count - slots,
			      .symbol_width =
				      (double)format->plot_width / (MAX(slots, 1) * SLOT_SYMBOLS),
			      .prb_height = (double)PLOT_HEIGHT / picture->prbs};
	uint32_t uses = picture_uses(picture, panel.first_slot);
	uint32_t rows = div_ceil(count_bits(uses) + 2, legend_columns(format));
	uint32_t width = format->left + format->plot_width + format->right;
	uint32_t height = DIRECTIONS * PANEL_HEIGHT + rows * LEGEND_ROW_HEIGHT + 16;

	fprintf(file,
		"<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"%u\" height=\"%u\" "
		"viewBox=\"0 0 %u %u\" font-family=\"sans-serif\" font-size=\"12\">\n"
		"<title>Recent slots of the cell</title>\n"
		"<style>.letter{font:10px "
		"monospace;text-anchor:middle;pointer-events:none}</style>\n"
		"<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n",
		width, height, width, height);
	for (; panel.direction < DIRECTIONS; panel.direction++)
		write_panel(&panel);
	write_legend(format, uses, file);
	fputs("</svg>\n", file);
}

void picture_write_svg(const struct picture *picture, FILE *file)
{
	write_svg(picture, &(struct format){60, 1120, 20, PICTURE_MAX_SLOTS}, file);
}

void picture_write_narrow_svg(const struct picture *picture, FILE *file)
{
	write_svg(picture, &(struct format){46, 320, 4, 5}, file);
}
