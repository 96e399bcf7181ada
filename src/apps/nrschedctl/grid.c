#include "apps/nrschedctl/grid.h"

#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "config/ranges.h"
#include "io/stats/report.h"
#include "util/log.h"
#include "util/text.h"

enum {
	DEFAULT_COLUMNS = 80
};

uint32_t grid_default_slots(enum grid_form form)
{
	struct winsize size;

	if (form != GRID_LETTERS)
		return PICTURE_SVG_SLOTS;
	if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) < 0 || size.ws_col == 0)
		size.ws_col = DEFAULT_COLUMNS;
	return picture_slots_in_columns(size.ws_col);
}

static bool draw(json_t *answer, enum grid_form form)
{
	struct picture *picture = picture_from_json(answer);
	bool has_slots = picture && picture->slot_count;

	if (!picture)
		log_error("cannot read the daemon's grid; use the daemon's own nrschedctl");
	else if (!has_slots)
		log_error("the daemon has scheduled no slot yet; it waits for a PHY");
	else if (form == GRID_SVG)
		picture_write_svg(picture, stdout);
	else
		picture_print(picture, picture_wants_colour(stdout), stdout);
	free(picture);
	return has_slots;
}

bool grid_show(struct client *client, uint32_t slots, enum grid_form form)
{
	bool is_shown = true;
	char request[32];
	json_t *answer;

	snprintf(request, sizeof(request), "grid %u", slots);
	answer = client_ask(client, "stats.sock", request);
	if (!answer) {
		log_error("%s", client->error);
		return false;
	}
	if (form == GRID_JSON)
		report_print(answer, true, stdout); /* a failure shows on the stream */
	else
		is_shown = draw(answer, form);
	json_decref(answer);
	return is_shown;
}

void grid_print_barred(json_t *answer, FILE *file)
{
	const char *text = json_string_value(json_object_get(answer, "blocked_prbs"));
	struct ranges_text ranges;

	snprintf(ranges.text, sizeof(ranges.text), "%s", text ? text : "?");
	text_make_printable(ranges.text);
	fprintf(file, "%s\n", ranges.text);
}
