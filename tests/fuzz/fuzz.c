#include "fuzz/fuzz.h"

#include <stdio.h>
#include <stdlib.h>

#include "util/log.h"
#include "util/text.h"

const struct fuzz_target *const fuzz_targets[] = {
	&fuzz_p5,  &fuzz_p7,   &fuzz_pdu,  &fuzz_uci, &fuzz_config,	&fuzz_sockets,
	&fuzz_csv, &fuzz_f1ap, &fuzz_gtpu, &fuzz_rlc, &fuzz_cell_group,
};

const struct fuzz_target *fuzz_target_named(const char *name, size_t size)
{
	for (size_t i = 0; i < FUZZ_TARGETS; i++)
		if (strlen(fuzz_targets[i]->name) == size &&
		    memcmp(fuzz_targets[i]->name, name, size) == 0)
			return fuzz_targets[i];
	return NULL;
}

void fuzz_fail(const char *file, int line, const char *what)
{
	fprintf(stderr, "%s:%d: broken: %s\n", file, line, what);
	abort();
}

static uint8_t *copy_of(const uint8_t *bytes, size_t size)
{
	uint8_t *copy = malloc(MAX(size, 1));

	FUZZ_REQUIRE(copy);
	return memcpy(copy, bytes, size);
}

void fuzz_run(const struct fuzz_target *target, const uint8_t *bytes, size_t size)
{
	uint8_t *copy = copy_of(bytes, size);

	log_set_level(LOG_LEVEL_ERROR);
	target->run(wire_reader(copy, size));
	free(copy);
}

bool fuzz_next_record(struct wire *input, struct fuzz_record *record)
{
	size_t size = wire_read(input, 2);

	free(record->bytes);
	*record = (struct fuzz_record){0};
	if (input->fault)
		return false;
	record->size = MIN(size, wire_left(input));
	record->bytes = copy_of(wire_take(input, record->size), record->size);
	return true;
}

void fuzz_draft_begin(struct fuzz_draft *draft)
{
	draft->wire = wire_writer(draft->bytes, sizeof(draft->bytes));
}

void fuzz_draft_bytes(struct fuzz_draft *draft, const void *bytes, size_t size)
{
	uint8_t *room = wire_take(&draft->wire, size);

	FUZZ_REQUIRE(room);
	memcpy(room, bytes, size);
}

void fuzz_draft_record(struct fuzz_draft *draft, const void *bytes, size_t size)
{
	if (2 + size > wire_left(&draft->wire))
		return;
	wire_number(&draft->wire, 2, (uint32_t)size);
	fuzz_draft_bytes(draft, bytes, size);
}

void fuzz_draft_finish(const struct fuzz_draft *draft, struct fuzz_seeds *seeds)
{
	seeds->add(seeds, draft->bytes, (size_t)(draft->wire.at - draft->bytes));
}

struct config *fuzz_load(const char *yaml)
{
	struct config_error error = {0};
	struct config *config =
		config_parse("cell.yaml", yaml, strlen(yaml), (struct config_overrides){0}, &error);

	if (!config)
		fuzz_fail(__FILE__, __LINE__, error.text);
	return config;
}

bool fuzz_is_message(const char *text)
{
	return text[0] && text_is_printable(text);
}
