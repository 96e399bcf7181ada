#include "apps/nrsched-sim/report/sweep.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "util/text.h"

_Static_assert(SWEEP_MAX_KEYS == 4 && SWEEP_MAX_RUNS == 64, "the messages name them");

static const char blanks[] = " \t\r\n";

/* The length without the blanks at the end. */
static int trimmed(const char *start, const char *end)
{
	while (end > start && strchr(blanks, end[-1]))
		end--;
	return (int)(end - start);
}

/* YAML 1.2 7.3.1 and 7.3.2: a backslash escapes in "", and a doubled quote in ''. */
static const char *after_quoted(const char *at)
{
	const char quote = *at++;

	for (; *at; at++) {
		if (quote == '"' ? at[0] == '\\' && at[1] : at[0] == quote && at[1] == quote)
			at++;
		else if (*at == quote)
			return at + 1;
	}
	return at;
}

/* The first comma outside brackets and quotes. A quote within a word, as in it's, is a letter. */
static const char *end_of_value(const char *at)
{
	bool is_in_word = false;
	size_t depth = 0;

	while (*at && (depth || *at != ',')) {
		if (!is_in_word && strchr("\"'", *at)) {
			at = after_quoted(at);
			continue;
		}
		if (strchr("[{", *at) && (depth || !is_in_word))
			depth++;
		else if (strchr("]}", *at) && depth)
			depth--;
		if (!strchr(blanks, *at))
			is_in_word = !depth || !strchr("[{,:", *at);
		at++;
	}
	return at;
}

static const char *add_values(struct sweep_key *key, const char *at, size_t room)
{
	for (;;) {
		const char *start = at + strspn(at, blanks), *end = end_of_value(start);

		if (start == end)
			return "a value is empty";
		if (key->count == room)
			return "a sweep can have at most 64 runs";
		if (asprintf(&key->settings[key->count], "%s=%.*s", key->name, trimmed(start, end),
			     start) < 0)
			return "out of memory";
		key->count++;
		if (!*end)
			return NULL;
		at = end + 1;
	}
}

const char *sweep_add(struct sweep *sweep, const char *text)
{
	const char *equals = strchr(text, '=');
	size_t room = SWEEP_MAX_RUNS / sweep_runs(sweep);
	struct sweep_key *key = &sweep->keys[sweep->key_count];

	if (!equals || !trimmed(text, equals))
		return "not of the form dotted.key=a,b,c, as in scheduler.policy=pf,rr";
	if (sweep->key_count == SWEEP_MAX_KEYS)
		return "a sweep can have at most 4 keys";
	key->name = strndup(text, (size_t)trimmed(text, equals));
	if (!key->name)
		return "out of memory";
	sweep->key_count++;
	for (const struct sweep_key *other = sweep->keys; other < key; other++)
		if (strcasecmp(other->name, key->name) == 0)
			return "the key is swept already; list its values together";
	return add_values(key, equals + 1, room);
}

void sweep_free(struct sweep *sweep)
{
	for (struct sweep_key *key = sweep->keys; key < sweep->keys + sweep->key_count; key++) {
		for (size_t i = 0; i < key->count; i++)
			free(key->settings[i]);
		free(key->name);
	}
	*sweep = (struct sweep){0};
}

size_t sweep_runs(const struct sweep *sweep)
{
	size_t runs = 1;

	for (size_t i = 0; i < sweep->key_count; i++)
		runs *= sweep->keys[i].count;
	return runs;
}

const char *sweep_setting(const struct sweep *sweep, size_t run, size_t key)
{
	for (size_t later = key + 1; later < sweep->key_count; later++)
		run /= sweep->keys[later].count;
	return sweep->keys[key].settings[run % sweep->keys[key].count];
}

const char *sweep_value(const struct sweep *sweep, size_t run, size_t key)
{
	return strchr(sweep_setting(sweep, run, key), '=') + 1;
}

struct sweep_label sweep_label(const struct sweep *sweep, size_t run)
{
	struct sweep_label label = {""};

	for (size_t key = 0; key < sweep->key_count; key++) {
		size_t used = strlen(label.text);

		snprintf(label.text + used, sizeof(label.text) - used, "%s%s", key ? ", " : "",
			 sweep_setting(sweep, run, key));
	}
	text_make_printable(label.text);
	return label;
}
