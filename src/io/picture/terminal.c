/* A picture in letters. Time runs to the right, and frequency upwards. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "io/picture/picture.h"

enum {
	MARGIN_COLUMNS = 4,
	LEGEND_COLUMNS = 74, /* and then the free PRBs */
};

struct pen {
	FILE *file;
	bool in_colour;
	enum use use; /* whose colour is on */
};

static void put(struct pen *pen, enum use use, char letter)
{
	if (pen->in_colour && use != pen->use) {
		if (use == USES)
			fputs("\033[0m", pen->file);
		else
			fprintf(pen->file, "\033[30;48;5;%dm", picture_styles[use].xterm_colour);
	}
	pen->use = use;
	fputc(letter, pen->file);
}

static enum use use_at(const struct picture_slot *slot, enum direction direction, uint32_t symbol,
		       uint32_t prb)
{
	enum use top = USES;

	for (const struct mark *mark = slot->marks; mark < slot->marks + slot->mark_count; mark++)
		if (mark->direction == direction && mark->symbols >> symbol & 1 &&
		    prb_set_has(&mark->prbs, prb) && (top == USES || mark->use > top))
			top = mark->use;
	return top;
}

/* The use of most PRBs, or USES if all are free. URLLC is often narrow, and always shows. */
static enum use main_use(const struct picture_slot *slot, enum direction direction, uint32_t symbol,
			 struct prb_run prbs)
{
	uint32_t counts[USES + 1] = {0};
	enum use most = USE_BARRED;

	for (uint32_t prb = prbs.first; prb < prb_run_end(prbs); prb++)
		counts[use_at(slot, direction, symbol, prb)]++;
	if (counts[USE_URGENT])
		return USE_URGENT;
	for (enum use use = 0; use < USES; use++)
		if (counts[use] >= counts[most])
			most = use;
	return counts[most] ? most : USES;
}

static void print_row(struct pen *pen, const struct picture *picture, enum direction direction,
		      struct prb_run prbs)
{
	fprintf(pen->file, "%3u|", prbs.first);
	for (size_t i = 0; i < picture->slot_count; i++) {
		const struct picture_slot *slot = &picture->slots[i];

		for (uint32_t symbol = 0; symbol < SLOT_SYMBOLS; symbol++) {
			enum use use = main_use(slot, direction, symbol, prbs);

			if (use < USES)
				put(pen, use, picture_styles[use].letter);
			else
				put(pen, use, slot->symbols[direction] >> symbol & 1 ? '.' : ' ');
		}
		put(pen, USES, '|');
	}
	fputc('\n', pen->file);
}

static void print_link(struct pen *pen, const struct picture *picture, enum direction direction)
{
	int due = MARGIN_COLUMNS;

	fprintf(pen->file, "%s\n", picture_direction_labels[direction]);
	for (uint32_t row = div_ceil(picture->prbs, picture->rbg_size); row-- > 0;) {
		uint32_t first = row * picture->rbg_size;

		print_row(pen, picture, direction,
			  (struct prb_run){(uint16_t)first, (uint16_t)MIN(picture->prbs - first,
									  picture->rbg_size)});
	}
	for (size_t i = 0; i < picture->slot_count; i++) {
		fprintf(pen->file, "%*s", due, "");
		due = SLOT_SYMBOLS + 1 -
		      fprintf(pen->file, "%u.%u", picture->slots[i].frame,
			      picture->slots[i].number);
	}
	fputs("\n\n", pen->file);
}

static void print_legend(struct pen *pen, uint32_t uses)
{
	size_t column = 0;

	for (enum use use = USES; use-- > 0;) {
		size_t width = strlen(picture_styles[use].label) + strlen("x   ");

		if (!(uses >> use & 1))
			continue;
		if (column + width > LEGEND_COLUMNS) {
			fputc('\n', pen->file);
			column = 0;
		}
		fputs(column ? "  " : "", pen->file);
		put(pen, use, picture_styles[use].letter);
		put(pen, USES, ' ');
		fputs(picture_styles[use].label, pen->file);
		column += width;
	}
	fputs(column ? "  . free\n" : ". free\n", pen->file);
}

uint32_t picture_slots_in_columns(uint32_t columns)
{
	uint32_t room = columns - MIN(columns, (uint32_t)MARGIN_COLUMNS);

	return CLAMP(room / (SLOT_SYMBOLS + 1), 1U, (uint32_t)PICTURE_MAX_SLOTS);
}

bool picture_wants_colour(FILE *file)
{
	const char *refusal = getenv("NO_COLOR"), *terminal = getenv("TERM");

	return isatty(fileno(file)) && !(refusal && *refusal) && terminal &&
	       strcmp(terminal, "dumb") != 0;
}

void picture_print(const struct picture *picture, bool in_colour, FILE *file)
{
	struct pen pen = {file, in_colour, USES};

	print_link(&pen, picture, DOWNLINK);
	print_link(&pen, picture, UPLINK);
	fprintf(file, "A letter is one symbol of %u blocks. Slots are named frame.slot.\n",
		picture->rbg_size);
	print_legend(&pen, picture_uses(picture, 0));
}
