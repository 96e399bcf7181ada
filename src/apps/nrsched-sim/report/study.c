#include "apps/nrsched-sim/report/study.h"

#include <inttypes.h>
#include <string.h>

#include "config/document.h"
#include "util/log.h"
#include "util/text.h"

static bool load_single(struct study *study)
{
	struct config_overrides overrides = {study->settings.word, study->settings.count};
	struct config_error error;

	study->configs[0] = config_load(study->path, overrides, &error);
	if (!study->configs[0])
		log_error("%s", error.text);
	return study->configs[0];
}

/*
 * The configuration with the first `keys` swept keys, which come after the other settings and so
 * win over them.
 */
static struct config *parse(const struct study *study, const struct text *text, size_t run,
			    size_t keys, struct config_error *error)
{
	const char *settings[OPTIONS_MAX_WORDS + SWEEP_MAX_KEYS];
	size_t count = study->settings.count;

	memcpy(settings, study->settings.word, count * sizeof(*settings));
	for (size_t key = 0; key < keys; key++)
		settings[count++] = sweep_setting(&study->sweep, run, key);
	return config_parse(study->path, text->bytes, text->size,
			    (struct config_overrides){settings, count}, error);
}

/* An error starts with its place, and takes a swept value for one that came by --set. */
static const char *without_swept_place(const struct study *study, size_t run, const char *error)
{
	for (size_t key = 0; key < study->sweep.key_count; key++) {
		char place[sizeof(struct config_error)];

		snprintf(place, sizeof(place),
			 "--set %.128s: ", sweep_setting(&study->sweep, run, key));
		text_make_printable(place);
		if (strncmp(error, place, strlen(place)) == 0)
			return error + strlen(place);
	}
	return error;
}

/* Logs an error, and names the swept values only if they cause it. */
static void log_refusal(const struct study *study, const struct text *text, size_t run,
			const char *error)
{
	struct config_error plain_error;
	struct config *plain = parse(study, text, run, 0, &plain_error);

	if (!plain && strcmp(plain_error.text, error) == 0)
		log_error("%s", error);
	else
		log_error("--sweep %s: %s", sweep_label(&study->sweep, run).text,
			  without_swept_place(study, run, error));
	config_free(plain);
}

static bool parse_all(struct study *study, const struct text *text)
{
	for (size_t run = 0; run < study->run_count; run++) {
		struct config_error error;

		study->configs[run] = parse(study, text, run, study->sweep.key_count, &error);
		if (!study->configs[run]) {
			log_refusal(study, text, run, error.text);
			return false;
		}
	}
	return true;
}

/* The file is read once, since it may be a pipe. */
static bool load_swept(struct study *study)
{
	struct text_error error;
	struct text text;
	bool is_loaded;

	if (!text_load(&text, study->path, DOCUMENT_MAX_BYTES, &error)) {
		if (error.line)
			log_error("%s:%zu: %s", study->path, error.line, error.cause);
		else
			log_error("%s: %s", study->path, error.cause);
		return false;
	}
	is_loaded = parse_all(study, &text);
	text_free(&text);
	return is_loaded;
}

bool study_load(struct study *study)
{
	study->run_count = sweep_runs(&study->sweep);
	return study->sweep.key_count ? load_swept(study) : load_single(study);
}

bool study_run(struct study *study)
{
	struct progress progress =
		progress_start((double)study->run_count * study->request.seconds);
	bool is_well = true;

	for (size_t run = 0; is_well && run < study->run_count; run++) {
		study->outcomes[run] =
			outcome_of_run(study->configs[run], &study->request, &progress);
		is_well = study->outcomes[run];
	}
	progress_wipe(&progress);
	if (!is_well)
		log_error("out of memory");
	return is_well;
}

void study_free(struct study *study)
{
	for (size_t run = 0; run < study->run_count; run++) {
		outcome_destroy(study->outcomes[run]);
		config_free(study->configs[run]);
	}
	sweep_free(&study->sweep);
}

static bool is_in_earlier_run(const struct study *study, size_t run,
			      const struct flow_outcome *flow)
{
	while (run-- > 0)
		if (outcome_find_flow(study->outcomes[run], flow))
			return true;
	return false;
}

const struct flow_outcome *study_next_flow(const struct study *study,
					   const struct flow_outcome *previous)
{
	bool is_past = !previous;

	for (size_t run = 0; run < study->run_count; run++) {
		for (size_t i = 0; i < study->outcomes[run]->flow_count; i++) {
			const struct flow_outcome *flow = &study->outcomes[run]->flows[i];

			if (is_past && !is_in_earlier_run(study, run, flow))
				return flow;
			is_past |= flow == previous;
		}
	}
	return NULL;
}

bool study_log_violations(const struct study *study)
{
	bool has_any = false;

	for (size_t run = 0; run < study->run_count; run++) {
		const struct violations *violations = &study->outcomes[run]->violations;

		for (enum violation_kind kind = 0; kind < VIOLATION_KINDS; kind++)
			if (violations->count[kind])
				log_error("violations of %s: %" PRIu64 "%s%s", violation_name(kind),
					  violations->count[kind],
					  study->sweep.key_count ? ", with " : "",
					  sweep_label(&study->sweep, run).text);
		has_any |= violations->total > 0;
	}
	return has_any;
}

static json_t *run_to_json(const struct study *study, size_t run)
{
	json_t *values = json_object(), *object = json_pack("{so}", "sweep", values);
	bool is_well = object && json_object_update(object, study->outcomes[run]->stats) == 0;

	for (size_t key = 0; is_well && key < study->sweep.key_count; key++)
		is_well =
			json_object_set_new(values, study->sweep.keys[key].name,
					    json_string(sweep_value(&study->sweep, run, key))) == 0;
	if (is_well)
		return object;
	json_decref(object);
	return NULL;
}

json_t *study_to_json(const struct study *study)
{
	json_t *array = json_array();

	for (size_t run = 0; run < study->run_count; run++) {
		if (json_array_append_new(array, run_to_json(study, run)) != 0) {
			json_decref(array);
			return NULL;
		}
	}
	return array;
}
