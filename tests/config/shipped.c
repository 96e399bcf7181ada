/* The examples and the manual keep up with the table of keys. */
#include <glob.h>
#include <string.h>

#include "config/declare.h"
#include "config/phrase.h"
#include "support/cell.h"
#include "support/test.h"
#include "util/text.h"

TEST(every_example_loads_and_has_ues)
{
	glob_t examples;

	ck_assert_int_eq(glob(test_source_path("conf/*.yaml"), 0, NULL, &examples), 0);
	for (size_t i = 0; i < examples.gl_pathc; i++) {
		struct config *config =
			test_config_file(examples.gl_pathv[i], (struct config_overrides){0});

		ck_assert_uint_gt(config->cell.ue_classes[0].count, 0);
		config_free(config);
	}
	globfree(&examples);
}

static const struct {
	const char *path;
	uint16_t first_count;
} scenarios[] = {
	{"scenarios/mixed.yaml", 6}, {"scenarios/walking.yaml", 16}, {"scenarios/driving.yaml", 12},
	{"scenarios/urllc.yaml", 4}, {"scenarios/voice.yaml", 20},   {"scenarios/uplink.yaml", 4},
};

TEST_EACH(the_reference_scenarios_load, COUNT_OF(scenarios))
{
	const char *path = test_shared_path(scenarios[run].path);
	struct config *config;

	config = test_config_file(path, (struct config_overrides){0});
	ck_assert_uint_eq(config->cell.ue_classes[0].count, scenarios[run].first_count);
	config_free(config);
}

/* The `.It Ic` line that names a key; NULL if there is none. */
static const char *find_entry(const char *manual, const char *path)
{
	struct phrase word = phrase_of(" %s", path);

	for (const char *line = manual; (line = strstr(line, "\n.It Ic ")); line++) {
		const char *found = strstr(line, word.text);

		if (found && found < strchr(line + 1, '\n') &&
		    strchr(" \n", found[strlen(word.text)]))
			return line + 1;
	}
	return NULL;
}

static void assert_described(const char *manual, const char *path, const struct key *key)
{
	const char *entry = find_entry(manual, path), *end;

	ck_assert_msg(entry, "the manual lacks %s", path);
	if (key->fallback && !key->is_named) {
		struct phrase fallback = phrase_of(" Pq %s\n", key->fallback);

		ck_assert_msg(memmem(entry, strcspn(entry, "\n") + 1, fallback.text,
				     strlen(fallback.text)),
			      "the manual lacks the default of %s", path);
	}
	end = strstr(entry, "\n.It Ic ");
	for (const char *const *choice = key->choices; choice && *choice; choice++) {
		const char *found = strstr(entry, *choice);

		ck_assert_msg(found && (!end || found < end), "the manual lacks %s: %s", path,
			      *choice);
	}
}

static size_t count_described(const char *manual, const char *prefix, const struct key *table)
{
	size_t count = 0;

	for (const struct key *key = table; key->name; key++) {
		const char *item = key->is_named ? "NAME." : key->read_item ? "N." : "";
		struct phrase path = phrase_of("%s%s", prefix, key->name);

		if (key->keys == pucch_resource_keys) {
			assert_described(manual, path.text, key);
			count += count_described(manual, "RESOURCE.", key->keys);
		} else if (key->keys) {
			phrase_add(&path, ".%s", item);
			count += count_described(manual, path.text, key->keys);
		} else {
			assert_described(manual, path.text, key);
			count++;
		}
	}
	return count;
}

TEST(the_manual_has_every_key_with_its_default_and_choices)
{
	struct text_error error;
	struct text manual;

	ck_assert(text_load(&manual, test_source_path("man/nrsched.yaml.5"), DOCUMENT_MAX_BYTES,
			    &error));
	ck_assert_uint_ge(count_described(manual.bytes, "", key_root.keys), 50);
	text_free(&manual);
}
