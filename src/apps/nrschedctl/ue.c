#include "apps/nrschedctl/ue.h"

#include <stdlib.h>
#include <string.h>

#include "util/text.h"

enum {
	PATH_SIZE = 256,
	MAX_DEPTH = 16,
};

struct line {
	char text[2 * PATH_SIZE];
};

/* An object or an array, and how far it has been printed. */
struct level {
	json_t *value;
	void *member; /* Jansson's iterator */
	size_t index, path_length;
};

static json_int_t integer_at(const json_t *object, const char *key)
{
	return json_integer_value(json_object_get(object, key));
}

static void print_line(struct line *line, FILE *file)
{
	text_make_printable(line->text);
	fprintf(file, "%s\n", line->text);
}

void ue_print_rnti(json_t *ue, FILE *file)
{
	fprintf(file, "0x%04llx\n", integer_at(ue, "rnti"));
}

void ue_print_list(json_t *list, FILE *file)
{
	const json_t *ues = json_object_get(list, "ues");
	struct line line;

	fputs("RNTI    seat  group\n", file);
	for (size_t i = 0; i < json_array_size(ues); i++) {
		const json_t *ue = json_array_get(ues, i);
		const char *class_name = json_string_value(json_object_get(ue, "group"));

		snprintf(line.text, sizeof(line.text), "0x%04llx  %4lld  %s",
			 integer_at(ue, "rnti"), integer_at(ue, "seat"),
			 class_name ? class_name : "");
		print_line(&line, file);
	}
	fprintf(file, "%zu of %lld seats are taken.\n", json_array_size(ues),
		integer_at(list, "seats"));
}

static void print_value(const char *path, const json_t *value, FILE *file)
{
	char *text = json_dumps(value, JSON_ENCODE_ANY | JSON_REAL_PRECISION(6));
	struct line line;

	snprintf(line.text, sizeof(line.text), "%s: %s", path, text ? text : "?");
	print_line(&line, file);
	free(text);
}

/* Returns its next part, with the path to that, or NULL after the last. */
static json_t *step(struct level *level, char path[PATH_SIZE])
{
	const char *dot = level->path_length ? "." : "";
	size_t room = PATH_SIZE - level->path_length;
	void *member = level->member;

	if (!member) {
		snprintf(path + level->path_length, room, "%s%zu", dot, level->index);
		return json_array_get(level->value, level->index++);
	}
	snprintf(path + level->path_length, room, "%s%s", dot, json_object_iter_key(member));
	level->member = json_object_iter_next(level->value, member);
	return json_object_iter_value(member);
}

void ue_print_settings(json_t *settings, FILE *file)
{
	struct level levels[MAX_DEPTH] = {{settings, json_object_iter(settings), 0, 0}};
	char path[PATH_SIZE];

	for (size_t depth = 1; depth > 0;) {
		json_t *value = step(&levels[depth - 1], path);
		bool has_parts = json_is_object(value) || json_is_object(json_array_get(value, 0));

		if (!value)
			depth--;
		else if (has_parts && depth < MAX_DEPTH)
			levels[depth++] =
				(struct level){value, json_object_iter(value), 0, strlen(path)};
		else
			print_value(path, value, file);
	}
}

void ue_print_changes(json_t *outcome, FILE *file)
{
	fprintf(file,
		"reloaded: %" JSON_INTEGER_FORMAT " UEs added, %" JSON_INTEGER_FORMAT " removed\n",
		json_integer_value(json_object_get(outcome, "added")),
		json_integer_value(json_object_get(outcome, "removed")));
}
