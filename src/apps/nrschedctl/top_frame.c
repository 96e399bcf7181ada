#include "apps/nrschedctl/top_frame.h"

#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>
#include <wchar.h>

#include "util/text.h"

enum {
	NAME_COLUMNS = 14,
	LEAST_UE_ROWS = 10, /* for two tables of UEs */
	RNTIS = UINT16_MAX + 1,
};

/* Something that counts, at both ends of the interval. */
struct span {
	const json_t *before, *now;
	double seconds; /* of air */
};

struct cell {
	char text[96];
};

struct ue_row {
	struct span span;
	double bytes, dropped, wait_ms; /* of both directions */
};

/* How many bytes of `text` fit into `*columns`, which becomes the number left over. */
static int fit(const char *text, uint32_t *columns)
{
	const char *end = text;
	mbstate_t state = {0};

	while (*end) {
		wchar_t character = L'?';
		size_t size = mbrtowc(&character, end, strlen(end), &state);
		int width = wcwidth(character);
		uint32_t taken = width < 0 ? 1 : (uint32_t)width;

		if (taken > *columns)
			break;
		*columns -= taken;
		end += size > MB_CUR_MAX ? 1 : size;
	}
	return (int)(end - text);
}

void top_frame_line(struct screen *screen, const char *format, ...)
{
	uint32_t columns = screen->columns;
	char text[1024];
	va_list arguments;

	if (screen->used_rows == screen->rows)
		return;
	va_start(arguments, format);
	vsnprintf(text, sizeof(text), format, arguments);
	va_end(arguments);
	text_make_printable(text);
	fprintf(screen->file, "%s%.*s", screen->used_rows++ ? screen->separator : "",
		fit(text, &columns), text);
}

static double number_at(const json_t *object, const char *key)
{
	return json_number_value(json_object_get(object, key));
}

static const char *text_at(const json_t *object, const char *key)
{
	const char *text = json_string_value(json_object_get(object, key));

	return text ? text : "?";
}

static struct span part_of(struct span span, const char *key)
{
	return (struct span){json_object_get(span.before, key), json_object_get(span.now, key),
			     span.seconds};
}

/* A counter's growth. One that is new, or has restarted, counts from 0. */
static double growth(struct span span, const char *key)
{
	double before = number_at(span.before, key), now = number_at(span.now, key);

	if (span.seconds <= 0)
		return 0;
	return now < before ? now : now - before;
}

/* Three digits or more, or a dash if there is nothing to divide by. */
static struct cell quotient(double part, double whole, const char *unit)
{
	struct cell cell = {"-"};
	double value = whole > 0 ? part / whole : 0;
	int decimals = (value < 99.95) + (value < 9.995) + (value < 0.9995);

	if (whole > 0)
		snprintf(cell.text, sizeof(cell.text), "%.*f%s", value > 0 ? decimals : 0,
			 fmin(value, 1e12), unit);
	return cell;
}

static struct cell percent(double part, double whole)
{
	struct cell cell = {"-"};

	if (whole > 0)
		snprintf(cell.text, sizeof(cell.text), "%.1f%%", fmin(100 * part / whole, 1e6));
	return cell;
}

static struct cell mbps(struct span span)
{
	return quotient(8e-6 * growth(span, "bytes"), span.seconds, "");
}

static struct cell bler(struct span span)
{
	return percent(growth(span, "failed"), growth(span, "blocks"));
}

static struct cell mean_ms(struct span span)
{
	return quotient(growth(span, "latency_us") / 1e3, growth(span, "timed"), "");
}

static struct cell backlog(struct span span)
{
	double bytes = number_at(span.now, "backlog_bytes");

	return bytes < 1e6 ? quotient(bytes, 1e3, "kB") : quotient(bytes, 1e6, "MB");
}

/* A tilde marks a cut. */
static struct cell name_cell(const char *name)
{
	uint32_t room = NAME_COLUMNS;
	struct cell safe, cell;
	int size;

	snprintf(safe.text, sizeof(safe.text), "%.63s", name);
	text_make_printable(safe.text);
	size = fit(safe.text, &room);
	if (safe.text[size]) {
		room = NAME_COLUMNS - 1;
		size = fit(safe.text, &room);
	}
	snprintf(cell.text, sizeof(cell.text), "%.*s%s%*s", MIN(size, 63), safe.text,
		 safe.text[size] ? "~" : "", (int)MIN(room, NAME_COLUMNS), "");
	return cell;
}

static void draw_link(struct screen *screen, const char *title, struct span link)
{
	top_frame_line(
		screen, "%s %8s Mbit/s  %6s of resources  %6s grants/s  %6s resent/s", title,
		mbps(link).text,
		percent(growth(link, "resource_elements"), growth(link, "usable_resource_elements"))
			.text,
		quotient(growth(link, "grants"), link.seconds, "").text,
		quotient(growth(link, "retransmissions"), link.seconds, "").text);
}

static void draw_f1(struct screen *screen, struct span f1)
{
	top_frame_line(screen,
		       "F1 %.12s: %.0f attaches, %.0f releases, %.0f bad messages, "
		       "%.0f dropped packets",
		       text_at(f1.now, "state"), growth(f1, "attaches"), growth(f1, "releases"),
		       growth(f1, "bad_messages"), growth(f1, "dropped_packets"));
}

static void draw_cell(struct screen *screen, struct span cell)
{
	size_t ues = json_array_size(json_object_get(cell.now, "ues"));

	if (!json_is_true(json_object_get(cell.now, "has_phy")))
		top_frame_line(screen, "%zu UEs; the daemon waits for a PHY", ues);
	else if (cell.seconds <= 0)
		top_frame_line(screen, "%zu UEs; waiting for slots to count", ues);
	else
		top_frame_line(screen,
			       "%zu UEs; last %.2f s: %.0f slots, %.0f late, %s us of work each, "
			       "%.0f bad messages",
			       ues, cell.seconds, growth(cell, "slots"), growth(cell, "late_slots"),
			       quotient(growth(cell, "work_us"), growth(cell, "timed"), "").text,
			       growth(cell, "bad_messages"));
	if (json_object_get(cell.now, "f1"))
		draw_f1(screen, part_of(cell, "f1"));
	draw_link(screen, "DL", part_of(cell, "dl"));
	draw_link(screen, "UL", part_of(cell, "ul"));
}

#define FLOW_ROW "%s %2s %8s %9s %7s %8s %8s %9s %7s"

static void draw_flow(struct screen *screen, const char *name, const char *direction,
		      struct span flow)
{
	double delivered = growth(flow, "delivered"), dropped = growth(flow, "dropped");
	double packets = number_at(flow.now, "queued");
	struct cell queued = backlog(flow); /* a BSR counts no packets */

	if (packets > 0 || number_at(flow.now, "backlog_bytes") == 0)
		snprintf(queued.text, sizeof(queued.text), "%.0f", fmin(packets, 1e12));
	top_frame_line(screen, FLOW_ROW, name_cell(name).text, direction, mbps(flow).text,
		       quotient(delivered, flow.seconds, "").text, bler(flow).text,
		       mean_ms(flow).text,
		       percent(growth(flow, "on_time"), delivered + dropped).text,
		       quotient(dropped, flow.seconds, "").text, queued.text);
}

static const json_t *find_service(const json_t *services, const char *name)
{
	for (size_t i = 0; i < json_array_size(services); i++)
		if (strcmp(text_at(json_array_get(services, i), "name"), name) == 0)
			return json_array_get(services, i);
	return NULL;
}

/* The services take half of the screen at most. */
static void draw_services(struct screen *screen, struct span services)
{
	size_t count = json_array_size(services.now), shown = MIN(count, MAX(screen->rows / 4, 1));

	top_frame_line(screen, "%s", "");
	top_frame_line(screen, FLOW_ROW, name_cell("Service").text, "", "Mbit/s", "packets/s",
		       "BLER", "mean ms", "on time", "dropped/s", "queued");
	for (size_t i = 0; i < shown; i++) {
		const json_t *now = json_array_get(services.now, i);
		const char *name = text_at(now, "name");
		struct span service = {find_service(services.before, name), now, services.seconds};

		draw_flow(screen, name, "DL", part_of(service, "dl"));
		draw_flow(screen, name, "UL", part_of(service, "ul"));
	}
	if (shown < count)
		top_frame_line(screen, "and %zu more", count - shown);
}

static uint16_t rnti_of(const json_t *ue)
{
	return (uint16_t)json_integer_value(json_object_get(ue, "rnti"));
}

static int busier_first(const void *one, const void *other)
{
	const struct ue_row *a = one, *b = other;

	if (a->bytes != b->bytes)
		return a->bytes > b->bytes ? -1 : 1;
	return rnti_of(a->span.now) - rnti_of(b->span.now);
}

static int worse_first(const void *one, const void *other)
{
	const struct ue_row *a = one, *b = other;

	if (a->dropped != b->dropped)
		return a->dropped > b->dropped ? -1 : 1;
	if (a->wait_ms != b->wait_ms)
		return a->wait_ms > b->wait_ms ? -1 : 1;
	return rnti_of(a->span.now) - rnti_of(b->span.now);
}

/* The mean latency, or how long the backlog lasts at the present rate, if that is longer. */
static double wait_ms(struct span link)
{
	return fmax(growth(link, "latency_us") / 1e3 / fmax(growth(link, "timed"), 1),
		    1e3 * link.seconds * number_at(link.now, "backlog_bytes") /
			    fmax(growth(link, "bytes"), 1));
}

static struct ue_row row_of(struct span ue)
{
	struct span dl = part_of(ue, "dl"), ul = part_of(ue, "ul");

	return (struct ue_row){ue, growth(dl, "bytes") + growth(ul, "bytes"),
			       growth(dl, "dropped") + growth(ul, "dropped"),
			       fmax(wait_ms(dl), wait_ms(ul))};
}

/* To be freed. NULL if memory is short. */
static struct ue_row *list_ues(struct span ues)
{
	size_t count = json_array_size(ues.now);
	size_t *places = calloc(RNTIS, sizeof(*places)); /* in `before`, from 1 */
	struct ue_row *rows = places ? calloc(count + 1, sizeof(*rows)) : NULL;

	for (size_t i = 0; rows && i < json_array_size(ues.before); i++)
		places[rnti_of(json_array_get(ues.before, i))] = i + 1;
	for (size_t i = 0; rows && i < count; i++) {
		const json_t *now = json_array_get(ues.now, i);
		size_t place = places[rnti_of(now)];
		struct span ue = {place ? json_array_get(ues.before, place - 1) : NULL, now,
				  ues.seconds};

		rows[i] = row_of(ue);
	}
	free(places);
	return rows;
}

/* In a DU, the UE's state takes the place of its mode and its HARQ processes. */
static struct cell state_cell(const json_t *ue)
{
	const json_t *f1 = json_object_get(ue, "f1");
	struct cell cell;

	if (f1)
		snprintf(cell.text, sizeof(cell.text), "%-13.13s %4.0f %4.0f", text_at(f1, "state"),
			 fmin(number_at(f1, "drbs"), 99), fmin(number_at(ue, "cqi"), 99));
	else
		snprintf(cell.text, sizeof(cell.text), "%4.4s %4.0f %10.0f", text_at(ue, "mode"),
			 fmin(number_at(ue, "cqi"), 99), fmin(number_at(ue, "harq_busy"), 99));
	return cell;
}

static void draw_ue(struct screen *screen, struct span ue)
{
	struct span dl = part_of(ue, "dl"), ul = part_of(ue, "ul");

	top_frame_line(screen, "0x%04x %s %11s %4.0f %7s %11s %4.0f %7s", rnti_of(ue.now),
		       state_cell(ue.now).text, mbps(dl).text, number_at(dl.now, "mcs"),
		       bler(dl).text, mbps(ul).text, number_at(ul.now, "mcs"), bler(ul).text);
}

#define WORST_ROW "%-14s %11s %9s %8s %11s %9s %8s"

static void draw_worst_ue(struct screen *screen, struct span ue)
{
	struct span dl = part_of(ue, "dl"), ul = part_of(ue, "ul");
	char rnti[sizeof("0x4601")];

	snprintf(rnti, sizeof(rnti), "0x%04x", rnti_of(ue.now));
	top_frame_line(screen, WORST_ROW, rnti, backlog(dl).text,
		       quotient(growth(dl, "dropped"), ue.seconds, "").text, mean_ms(dl).text,
		       backlog(ul).text, quotient(growth(ul, "dropped"), ue.seconds, "").text,
		       mean_ms(ul).text);
}

/* A starved UE is never among the busiest. These take a third of the rows that are left. */
static void draw_worst_ues(struct screen *screen, struct ue_row *rows, size_t count)
{
	size_t room = screen->rows - screen->used_rows, shown = 0;

	qsort(rows, count, sizeof(*rows), worse_first);
	while (shown < MIN(count, room / 3) && rows[shown].dropped + rows[shown].wait_ms > 0)
		shown++;
	if (shown == 0 || room < LEAST_UE_ROWS)
		return;
	top_frame_line(screen, "%s", "");
	top_frame_line(screen, WORST_ROW, "Worst served", "DL backlog", "dropped/s", "mean ms",
		       "UL backlog", "dropped/s", "mean ms");
	for (size_t i = 0; i < shown; i++)
		draw_worst_ue(screen, rows[i].span);
}

static bool draw_ues(struct screen *screen, struct span ues, bool is_du)
{
	struct ue_row *rows = list_ues(ues);
	size_t count = json_array_size(ues.now), room, shown;

	if (!rows)
		return false;
	draw_worst_ues(screen, rows, count);
	qsort(rows, count, sizeof(*rows), busier_first);
	top_frame_line(screen, "%s", "");
	top_frame_line(screen, "%-6s %s %11s %4s %7s %11s %4s %7s", "RNTI",
		       is_du ? "state         DRBs  CQI" : "mode  CQI  HARQ busy", "DL Mbit/s",
		       "MCS", "BLER", "UL Mbit/s", "MCS", "BLER");
	room = screen->rows - screen->used_rows;
	shown = count <= room ? count : MAX(room, 1) - 1;
	for (size_t i = 0; i < shown; i++)
		draw_ue(screen, rows[i].span);
	if (shown < count)
		top_frame_line(screen, "and %zu more", count - shown);
	free(rows);
	return true;
}

bool top_frame_draw(struct screen *screen, const json_t *before, const json_t *now)
{
	struct span cell = {before, now, 0};

	if (before && number_at(before, "started_ms") == number_at(now, "started_ms"))
		cell.seconds = (number_at(now, "slots") - number_at(before, "slots")) *
			       number_at(now, "slot_ns") / 1e9;
	draw_cell(screen, cell);
	draw_services(screen, part_of(cell, "services"));
	return draw_ues(screen, part_of(cell, "ues"), json_object_get(now, "f1") != NULL);
}
