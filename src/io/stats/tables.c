#include "io/stats/tables.h"

#include <math.h>
#include <string.h>

#include "util/text.h"

enum {
	CELL_SIZE = 96,
	NAME_WIDTH = 16,
	LINK_NAME_WIDTH = 32,
	LINK_WIDTH = 16,
};

enum style {
	STYLE_PLAIN,
	STYLE_PERCENT,
	STYLE_RNTI,
};

struct column {
	const char *title;
	const char *key, *subkey; /* the second is optional */
	int width;
	enum style style;
};

struct table {
	const struct column *columns;
	size_t count;
};

static const struct column packet_columns[] = {
	{"MCS table", "mcs_table", NULL, 10, STYLE_PLAIN},
	{"Mbit/s", "mbps", NULL, 8, STYLE_PLAIN},
	{"offered", "offered", NULL, 10, STYLE_PLAIN},
	{"delivered", "delivered", NULL, 10, STYLE_PLAIN},
	{"on time", "on_time", NULL, 10, STYLE_PLAIN},
	{"dropped", "dropped", NULL, 9, STYLE_PLAIN},
	{"queued", "queued", NULL, 7, STYLE_PLAIN},
	{"backlog B", "backlog_bytes", NULL, 9, STYLE_PLAIN},
};

static const struct column quality_columns[] = {
	{"1st BLER", "first_bler", NULL, 10, STYLE_PERCENT},
	{"2nd BLER", "second_bler", NULL, 10, STYLE_PERCENT},
	{"mean ms", "latency_ms", "mean", 9, STYLE_PLAIN},
	{"p50 ms", "latency_ms", "p50", 9, STYLE_PLAIN},
	{"p99 ms", "latency_ms", "p99", 9, STYLE_PLAIN},
	{"p99.999 ms", "latency_ms", "p99_999", 11, STYLE_PLAIN},
	{"max ms", "latency_ms", "max", 11, STYLE_PLAIN},
};

static const struct column slice_columns[] = {
	{"DL share", "dl_share", NULL, 10, STYLE_PERCENT},
	{"UL share", "ul_share", NULL, 10, STYLE_PERCENT},
};

static const struct column ue_columns[] = {
	{"RNTI", "rnti", NULL, 6, STYLE_RNTI},
	{"mode", "mode", NULL, 4, STYLE_PLAIN},
	{"CQI", "cqi", NULL, 4, STYLE_PLAIN},
	{"HARQ busy", "harq_busy", NULL, 10, STYLE_PLAIN},
	{"DL Mbit/s", "dl", "mbps", 11, STYLE_PLAIN},
	{"MCS", "dl", "mcs", 4, STYLE_PLAIN},
	{"1st BLER", "dl", "first_bler", 10, STYLE_PERCENT},
	{"UL Mbit/s", "ul", "mbps", 11, STYLE_PLAIN},
	{"MCS", "ul", "mcs", 4, STYLE_PLAIN},
	{"1st BLER", "ul", "first_bler", 10, STYLE_PERCENT},
};

static const struct column ue_packet_columns[] = {
	{"backlog B", "backlog_bytes", NULL, 10, STYLE_PLAIN},
	{"delivered", "delivered", NULL, 11, STYLE_PLAIN},
	{"dropped", "dropped", NULL, 10, STYLE_PLAIN},
	{"dropped TBs", "dropped_blocks", NULL, 11, STYLE_PLAIN},
	{"mean ms", "latency_ms", "mean", 9, STYLE_PLAIN},
	{"max ms", "latency_ms", "max", 9, STYLE_PLAIN},
};

static const struct column context_columns[] = {
	{"RNTI", "rnti", NULL, 6, STYLE_RNTI},
	{"state", "f1", "state", 13, STYLE_PLAIN},
	{"DU's ID", "f1", "du_ue_id", 10, STYLE_PLAIN},
	{"CU's ID", "f1", "cu_ue_id", 10, STYLE_PLAIN},
};

static const struct column drb_columns[] = {
	{"DRB", "id", NULL, 4, STYLE_PLAIN},
	{"LCID", "lcid", NULL, 4, STYLE_PLAIN},
	{"5QI", "5qi", NULL, 4, STYLE_PLAIN},
	{"RLC", "rlc", NULL, 3, STYLE_PLAIN},
	{"service", "service", NULL, NAME_WIDTH, STYLE_PLAIN},
};

struct cell {
	char text[CELL_SIZE];
};

static bool starts_character(char byte)
{
	return ((unsigned char)byte & 0xc0) != 0x80;
}

static int count_characters(const char *text)
{
	int count = 0;

	for (; *text; text++)
		count += starts_character(*text);
	return count;
}

/* At most `width` characters; a tilde marks a cut. */
static struct cell text_cell(const char *text, int width)
{
	struct cell cell = {0};
	size_t length = strnlen(text, sizeof(cell.text) - 1);

	memcpy(cell.text, text, length);
	text_make_printable(cell.text);
	while (count_characters(cell.text) > width) {
		for (int removed = 0; removed < 2 && length > 0;)
			removed += starts_character(cell.text[--length]);
		cell.text[length++] = '~';
		cell.text[length] = '\0';
	}
	return cell;
}

/* Three digits or more, so that a small share never reads as 0. */
static struct cell real_cell(double value, const char *unit)
{
	struct cell cell;

	if (value == 0 || fabs(value) >= 1e7)
		snprintf(cell.text, sizeof(cell.text), "%.2g%s", value, unit);
	else if (fabs(value) < 0.001)
		snprintf(cell.text, sizeof(cell.text), "%.1e%s", value, unit);
	else
		snprintf(cell.text, sizeof(cell.text), "%.*f%s",
			 MAX(2 - (int)floor(log10(fabs(value))), 0), value, unit);
	return cell;
}

static struct cell value_cell(const json_t *value, int width, enum style style)
{
	struct cell cell;

	if (json_is_string(value))
		return text_cell(json_string_value(value), width);
	if (!json_is_number(value))
		return (struct cell){"-"};
	if (style == STYLE_PERCENT)
		return real_cell(100 * json_number_value(value), "%");
	if (json_is_integer(value) &&
	    snprintf(cell.text, sizeof(cell.text), style == STYLE_RNTI ? "0x%04llx" : "%lld",
		     json_integer_value(value)) <= width)
		return cell;
	return real_cell(json_number_value(value), "");
}

static void print_left(struct cell cell, int width, FILE *file)
{
	fprintf(file, "%s%*s", cell.text, MAX(width - count_characters(cell.text), 0), "");
}

static void print_right(struct cell cell, int width, FILE *file)
{
	fprintf(file, " %*s%s", MAX(width - count_characters(cell.text), 0), "", cell.text);
}

static void print_title_cells(struct table table, FILE *file)
{
	for (size_t i = 0; i < table.count; i++)
		fprintf(file, " %*s", table.columns[i].width, table.columns[i].title);
}

static void print_titles(struct table table, FILE *file)
{
	print_title_cells(table, file);
	fputc('\n', file);
}

static void print_cells(struct table table, const json_t *object, FILE *file)
{
	for (size_t i = 0; i < table.count; i++) {
		const struct column *column = &table.columns[i];
		const json_t *value = json_object_get(object, column->key);

		if (column->subkey)
			value = json_object_get(value, column->subkey);
		print_right(value_cell(value, column->width, column->style), column->width, file);
	}
}

static void print_row(struct table table, const json_t *object, FILE *file)
{
	print_cells(table, object, file);
	fputc('\n', file);
}

static struct cell member_cell(const json_t *object, const char *key)
{
	return value_cell(json_object_get(object, key), 10, STYLE_PLAIN);
}

static void print_summary(const json_t *report, FILE *file)
{
	const json_t *work = json_object_get(report, "slot_us");

	fprintf(file, "Slots: %s (%s late)   bad messages: %s   unexpected feedback: %s\n",
		member_cell(report, "slots").text, member_cell(report, "late_slots").text,
		member_cell(report, "bad_messages").text,
		member_cell(report, "unexpected_feedback").text);
	fprintf(file, "Connected UEs: %s\n", member_cell(report, "connected_ues").text);
	if (json_object_get(report, "f1"))
		fprintf(file, "F1: %s\n", member_cell(json_object_get(report, "f1"), "state").text);
	if (json_number_value(json_object_get(work, "max")) > 0)
		fprintf(file, "Work per slot, us: p50 %s   p99 %s   p99.9 %s   max %s\n",
			member_cell(work, "p50").text, member_cell(work, "p99").text,
			member_cell(work, "p99_9").text, member_cell(work, "max").text);
	if (json_object_get(report, "violations"))
		fprintf(file, "Violations of the air interface's rules: %s\n",
			member_cell(report, "violations").text);
}

static struct cell key_cell(const char *key)
{
	struct cell name = text_cell(strcmp(key, "mbps") == 0 ? "Mbit/s" : key, LINK_NAME_WIDTH);

	for (char *underscore; (underscore = strchr(name.text, '_'));)
		*underscore = ' ';
	return name;
}

static void print_link_row(const json_t *dl, const json_t *ul, const char *key, FILE *file)
{
	print_left(key_cell(key), LINK_NAME_WIDTH, file);
	print_right(value_cell(json_object_get(dl, key), LINK_WIDTH, STYLE_PLAIN), LINK_WIDTH,
		    file);
	print_right(value_cell(json_object_get(ul, key), LINK_WIDTH, STYLE_PLAIN), LINK_WIDTH,
		    file);
	fputc('\n', file);
}

/* A row for each key, so that a new counter needs no word here. */
static void print_links(const json_t *report, FILE *file)
{
	json_t *dl = json_object_get(report, "dl"), *ul = json_object_get(report, "ul"), *value;
	const char *key;

	fprintf(file, "\n%-*s %*s %*s\n", LINK_NAME_WIDTH, "Cell", LINK_WIDTH, "downlink",
		LINK_WIDTH, "uplink");
	json_object_foreach(dl, key, value) {
		print_link_row(dl, ul, key, file);
	}
	json_object_foreach(ul, key, value) {
		if (!json_object_get(dl, key))
			print_link_row(dl, ul, key, file);
	}
}

/* The counters that are not 0, since a cell often has no client and no capture. */
static void print_counters(const char *title, json_t *counters, FILE *file)
{
	const char *key;
	json_t *value;

	json_object_foreach(counters, key, value) {
		if (json_integer_value(value) == 0)
			continue;
		if (title)
			fprintf(file, "\n%s\n", title);
		title = NULL;
		print_left(key_cell(key), LINK_NAME_WIDTH, file);
		print_right(value_cell(value, LINK_WIDTH, STYLE_PLAIN), LINK_WIDTH, file);
		fputc('\n', file);
	}
}

static void print_flow(struct table table, const char *name, const char *direction,
		       const json_t *flow, FILE *file)
{
	print_left(text_cell(name, NAME_WIDTH), NAME_WIDTH, file);
	fprintf(file, " %s", direction);
	print_row(table, flow, file);
}

static void print_services(struct table table, json_t *services, FILE *file)
{
	const char *name;
	json_t *service;

	fprintf(file, "\n%-*s   ", NAME_WIDTH, "Service");
	print_titles(table, file);
	json_object_foreach(services, name, service) {
		print_flow(table, name, "DL", json_object_get(service, "dl"), file);
		print_flow(table, name, "UL", json_object_get(service, "ul"), file);
	}
}

static void print_slices(json_t *slices, FILE *file)
{
	struct table table = {slice_columns, COUNT_OF(slice_columns)};
	const char *name;
	json_t *slice;

	if (json_object_size(slices) == 0)
		return;
	fprintf(file, "\n%-*s", NAME_WIDTH, "Slice");
	print_titles(table, file);
	json_object_foreach(slices, name, slice) {
		print_left(text_cell(name, NAME_WIDTH), NAME_WIDTH, file);
		print_row(table, slice, file);
	}
}

static void print_ues(const json_t *ues, FILE *file)
{
	struct table table = {ue_columns, COUNT_OF(ue_columns)};
	size_t count = json_array_size(ues);

	if (count == 0) {
		fputs("\nThe cell has no UEs.\n", file);
		return;
	}
	fputc('\n', file);
	print_titles(table, file);
	for (size_t i = 0; i < MIN(count, TABLES_MAX_UES); i++)
		print_row(table, json_array_get(ues, i), file);
	if (count > TABLES_MAX_UES)
		fprintf(file, "These are the first %d of %zu UEs; --json lists them all.\n",
			TABLES_MAX_UES, count);
}

static void print_ue_packets(const json_t *ues, FILE *file)
{
	struct table table = {ue_packet_columns, COUNT_OF(ue_packet_columns)};

	if (json_array_size(ues) == 0)
		return;
	fprintf(file, "\n%-*s   ", NAME_WIDTH, "Packets of");
	print_titles(table, file);
	for (size_t i = 0; i < MIN(json_array_size(ues), TABLES_MAX_UES); i++) {
		const json_t *ue = json_array_get(ues, i);
		struct cell rnti = value_cell(json_object_get(ue, "rnti"), NAME_WIDTH, STYLE_RNTI);

		print_flow(table, rnti.text, "DL", json_object_get(ue, "dl"), file);
		print_flow(table, rnti.text, "UL", json_object_get(ue, "ul"), file);
	}
}

/* A row for each DRB, and one for a UE that has none. */
static void print_contexts(const json_t *ues, FILE *file)
{
	struct table of_ue = {context_columns, COUNT_OF(context_columns)};
	struct table of_drb = {drb_columns, COUNT_OF(drb_columns)};

	if (json_array_size(ues) == 0)
		return;
	fputc('\n', file);
	print_title_cells(of_ue, file);
	print_titles(of_drb, file);
	for (size_t i = 0; i < MIN(json_array_size(ues), TABLES_MAX_UES); i++) {
		const json_t *ue = json_array_get(ues, i);
		const json_t *drbs = json_object_get(json_object_get(ue, "f1"), "drbs");

		for (size_t drb = 0; drb < MAX(json_array_size(drbs), 1); drb++) {
			print_cells(of_ue, ue, file);
			print_row(of_drb, json_array_get(drbs, drb), file);
		}
	}
}

void tables_print(const json_t *report, FILE *file)
{
	json_t *services = json_object_get(report, "services"),
	       *data = json_object_get(report, "data");

	print_summary(report, file);
	print_links(report, file);
	print_counters("Random access and paging", json_object_get(report, "access"), file);
	print_counters("F1", json_object_get(report, "f1"), file);
	print_counters("Data socket", data, file);
	print_counters("Refused there", json_object_get(data, "refused"), file);
	print_counters("Captured PDUs", json_object_get(report, "capture"), file);
	print_slices(json_object_get(report, "slices"), file);
	print_services((struct table){packet_columns, COUNT_OF(packet_columns)}, services, file);
	print_services((struct table){quality_columns, COUNT_OF(quality_columns)}, services, file);
	print_ues(json_object_get(report, "ues"), file);
	print_ue_packets(json_object_get(report, "ues"), file);
	if (json_object_get(report, "f1"))
		print_contexts(json_object_get(report, "ues"), file);
}
