#include "config/config.h"

#include <stdlib.h>
#include <string.h>

#include "config/events.h"
#include "config/override.h"
#include "config/rules.h"
#include "config/syntax.h"
#include "rrm/feasibility.h"
#include "util/log.h"
#include "util/text.h"

static bool build_document(struct document *document, const struct text *text,
			   struct config_overrides overrides)
{
	document->root =
		document_add(document, NULL, NULL, NODE_NULL, "", (struct place){NULL, 1, 1});
	if (!document->root || !syntax_parse(document, document->root, text->bytes, NULL))
		return false;
	for (size_t i = 0; i < overrides.count; i++) {
		if (!override_apply(document, overrides.settings[i]))
			return false;
	}
	return true;
}

/* Each with its place in the file, as an error would have it. */
static void log_each(struct document *document, const struct rrm_error *warnings, size_t count)
{
	for (size_t i = 0; i < count; i++) {
		document_blame(document, warnings[i].key, "%s", warnings[i].text);
		log_warning("%s", document->error->text);
	}
	document->error->text[0] = '\0';
}

static void log_warnings(struct document *document, const struct cell_config *cell)
{
	struct shortfalls shortfalls;

	feasibility_check(cell, &shortfalls);
	log_each(document, cell->rrm->warnings, cell->rrm->warning_count);
	log_each(document, shortfalls.list, shortfalls.count);
}

static bool read_document(struct document *document, struct config *config)
{
	struct reading root = {document,
			       config,
			       &key_root,
			       document->root,
			       (uint8_t *)config,
			       sizeof(*config),
			       (uint8_t *)&config->scenario};
	struct rrm_error error = {0};

	if (!section_read(&root) || !rules_apply(document, config))
		return false;
	if (!rrm_configure_cell(config->cell.rrm, &config->cell, &error))
		return document_blame(document, error.key, "%s", error.text);
	return events_check(document, config);
}

static struct config *create(struct document *document)
{
	struct config *config = calloc(1, sizeof(*config));

	if (config)
		config->cell.rrm = calloc(1, sizeof(*config->cell.rrm));
	if (config && config->cell.rrm)
		return config;
	free(config);
	document_fail_at(document, (struct place){0}, NULL, "out of memory");
	return NULL;
}

/* Parses and checks `text`, and frees it. */
static struct config *from_text(struct document *document, struct text *text,
				struct config_overrides overrides, bool logs_warnings)
{
	struct config *config = create(document);

	if (config &&
	    !(build_document(document, text, overrides) && read_document(document, config))) {
		config_free(config);
		config = NULL;
	}
	if (config && logs_warnings)
		log_warnings(document, &config->cell);
	document_free(document);
	text_free(text);
	return config;
}

static struct config *refuse_text(struct document *document, const struct text_error *error)
{
	document_fail_at(document, (struct place){.line = error->line}, NULL, "%s", error->cause);
	return NULL;
}

struct config *config_load(const char *path, struct config_overrides overrides,
			   struct config_error *error)
{
	struct document document = {path, .error = error};
	struct text_error text_error;
	struct text text;

	if (!text_load(&text, path, DOCUMENT_MAX_BYTES, &text_error))
		return refuse_text(&document, &text_error);
	/*
	 * An empty file is refused: it is more likely a failed copy than a wish for the defaults.
	 */
	if (!overrides.count && strspn(text.bytes, " \t\n") == text.size) {
		text_free(&text);
		return refuse_text(
			&document,
			&(struct text_error){
				.cause = "the file is empty; write {} for a cell of defaults"});
	}
	return from_text(&document, &text, overrides, true);
}

struct config *config_parse(const char *name, const char *text, size_t size,
			    struct config_overrides overrides, struct config_error *error)
{
	struct document document = {name, .error = error};
	struct text_error text_error;
	struct text clean;

	if (!text_decode(&clean, text, size, DOCUMENT_MAX_BYTES, &text_error))
		return refuse_text(&document, &text_error);
	return from_text(&document, &clean, overrides, false);
}

void config_free(struct config *config)
{
	if (config)
		free(config->cell.rrm);
	free(config);
}
