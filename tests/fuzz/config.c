/*
 * A configuration, and the cell that it makes if it loads. The input is the file; after a byte
 * SETTINGS_MARK each of its lines is a --set. Few such inputs get as far as planning, so one that
 * starts with WALKS_MARK picks a live cell, and then keys and values from the tables of keys.
 */
#include <glob.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>

#include "config/key.h"
#include "fuzz/live.h"
#include "rrm/rrm.h"
#include "util/rng.h"
#include "util/text.h"

enum {
	SETTINGS_MARK = 1,
	WALKS_MARK = 2,
	MAX_SETTINGS = 24,
	MAX_LIVE_UES = 300, /* a larger cell takes too long to make */
	LIVE_SLOTS = 40,
};

/* Dense traffic is sound, but slow. */
static bool is_quick(const struct config *config)
{
	double packets_per_second = 0;

	for (size_t i = 0; i < config->cell.ue_class_count; i++) {
		const struct ue_class_config *ue_class = &config->cell.ue_classes[i];

		for (size_t bearer = 0; bearer < ue_class->bearer_count; bearer++)
			packets_per_second +=
				ue_class->count *
				config_traffic(config, i, bearer, DOWNLINK)->per_second;
	}
	return config->cell.rrm->ue_capacity <= MAX_LIVE_UES && packets_per_second < 1e6;
}

static void load_and_run(const char *file, size_t size, char *lines)
{
	const char *settings[MAX_SETTINGS];
	struct config_overrides overrides = {settings, 0};
	struct config_error error = {0};
	struct config *config;

	while (overrides.count < MAX_SETTINGS && lines && *lines)
		settings[overrides.count++] = strsep(&lines, "\n");
	config = config_parse("cell.yaml", file, size, overrides, &error);
	FUZZ_REQUIRE(config || fuzz_is_message(error.text));
	if (config && is_quick(config)) {
		struct live *live = live_create(config);

		live_run(live, LIVE_SLOTS, NULL);
		live_destroy(live);
	}
	config_free(config);
}

static void run_text(const char *file, size_t size)
{
	const char *mark = memchr(file, SETTINGS_MARK, size);
	size_t file_size = mark ? (size_t)(mark - file) : size;
	char *lines = mark ? strndup(mark + 1, size - file_size - 1) : NULL;

	load_and_run(file, file_size, lines);
	free(lines);
}

/* Half of the picks lie just above the least, and the others spread up to the most. */
static double pick_number(const struct key *key, uint32_t pick)
{
	double number = pick < 128 ? MIN(key->min + pick, key->max)
				   : key->min + (key->max - key->min) * (pick - 128) / 127;

	return key->read == value_number || key->read == value_range ? number : floor(number);
}

/* For the keys whose table does not tell what they take. */
static const char *const words[] = {
	"a",
	"b",
	"true",
	"qam256",
	"qam64lowse",
	"urllc3",
	"embb4",
	"3-9",
	"0-15",
	"'0102'",
	"DU",
	"DSU",
	"DSUUU",
	"DDDDDDDSUU",
	"DDDSUDDSUU",
	"[0,2,1,0,0]",
	"['1-', '-2']",
	"[{rate: 0.1}, {qm: 8, rate: 0.9}]",
	"{}",
	NULL,
};

static void write_value(const struct key *key, uint32_t pick, FILE *file)
{
	const char *const *choices = key->choices ? key->choices : words;
	size_t count = 1;

	if (key->only && key->read != value_candidates) {
		while (key->only[count])
			count++;
		fprintf(file, "%d", key->only[pick % (count + key->takes_zero)]);
	} else if (key->max > key->min) {
		fprintf(file, "%.10g", pick_number(key, pick));
	} else if (key->read == value_boolean) {
		fputs(pick % 2 ? "true" : "false", file);
	} else {
		while (choices[count])
			count++;
		fputs(choices[pick % count], file);
	}
}

/* A byte picks each name on the way down, each item of a list, and the value. */
static void write_setting(const struct key *table, struct wire *input, FILE *file)
{
	const struct key *key;
	size_t count = 1;

	while (table[count].name)
		count++;
	key = &table[wire_read(input, 1) % count];
	fputs(key->name, file);
	if (key->read_item)
		fprintf(file, ".%c",
			(key->is_named ? "aaabbc" : "000012")[wire_read(input, 1) % 6]);
	fputc(key->keys ? '.' : '=', file);
	if (key->keys)
		write_setting(key->keys, input, file);
	else
		write_value(key, wire_read(input, 1), file);
}

static void run_walks(struct wire input)
{
	const char *yaml = live_cells[wire_read(&input, 1) % LIVE_CELLS];
	struct text lines;
	FILE *file = open_memstream(&lines.bytes, &lines.size);

	FUZZ_REQUIRE(file);
	for (size_t i = 0; i < MAX_SETTINGS && wire_left(&input); i++) {
		write_setting(key_root.keys, &input, file);
		fputc('\n', file);
	}
	fclose(file);
	load_and_run(yaml, strlen(yaml), lines.bytes);
	text_free(&lines);
}

static void run(struct wire input)
{
	struct wire rest = input;

	if (wire_read(&rest, 1) == WALKS_MARK)
		run_walks(rest);
	else
		run_text((const char *)input.at, wire_left(&input));
}

static void add_examples(struct fuzz_seeds *seeds)
{
	char pattern[PATH_MAX];
	struct text_error error;
	struct text text;
	glob_t paths;

	snprintf(pattern, sizeof(pattern), "%s/conf/*.yaml", seeds->source_dir);
	FUZZ_REQUIRE(glob(pattern, 0, NULL, &paths) == 0);
	for (size_t i = 0; i < paths.gl_pathc; i++) {
		FUZZ_REQUIRE(text_load(&text, paths.gl_pathv[i], FUZZ_MAX_INPUT_BYTES, &error));
		seeds->add(seeds, (const uint8_t *)text.bytes, text.size);
		text_free(&text);
	}
	globfree(&paths);
}

static void make_seeds(struct fuzz_seeds *seeds)
{
	static const char overridden[] = "ues: [&a {count: 2}, {<<: *a}]\1cell.prbs=24\n"
					 "ues.2={bearers: [{dl: {kind: poisson}}]}\n";
	struct rng rng = rng_seed(1, 0);
	uint8_t walks[12] = {WALKS_MARK};

	add_examples(seeds);
	seeds->add(seeds, (const uint8_t *)overridden, strlen(overridden));
	for (uint32_t cell = 0; cell < 4 * LIVE_CELLS; cell++) {
		for (size_t i = 2; i < sizeof(walks); i++)
			walks[i] = (uint8_t)rng_between(&rng, 0, UINT8_MAX);
		walks[1] = (uint8_t)cell;
		seeds->add(seeds, walks, cell < LIVE_CELLS ? 2 : sizeof(walks));
	}
}

const struct fuzz_target fuzz_config = {"config", run, make_seeds};
