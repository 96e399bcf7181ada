/* Fuzz targets. libfuzzer.c searches with them, and replay.c runs their seeds and kept inputs. */
#pragma once

#include "config/config.h"
#include "fapi/wire.h"

enum {
	FUZZ_TARGETS = 11,
	FUZZ_MAX_INPUT_BYTES = 16384,
};

/* Where the inputs go that a search starts from. Its owner embeds it. */
struct fuzz_seeds {
	void (*add)(struct fuzz_seeds *seeds, const uint8_t *bytes, size_t size);
	const char *source_dir;
};

struct fuzz_target {
	const char *name;
	void (*run)(struct wire input); /* which it may write to */
	void (*make_seeds)(struct fuzz_seeds *seeds);
};

extern const struct fuzz_target *const fuzz_targets[FUZZ_TARGETS];

extern const struct fuzz_target fuzz_p5, fuzz_p7, fuzz_pdu, fuzz_uci, fuzz_config, fuzz_sockets,
	fuzz_csv, fuzz_f1ap, fuzz_gtpu, fuzz_rlc, fuzz_cell_group;

/* By the first `size` bytes of `name`; NULL if there is none. */
const struct fuzz_target *fuzz_target_named(const char *name, size_t size);

/* Runs the target on a copy of exactly this size, so that ASan sees a read past its end. */
void fuzz_run(const struct fuzz_target *target, const uint8_t *bytes, size_t size);

/* A property that no input may break. */
#define FUZZ_REQUIRE(condition) ((condition) ? (void)0 : fuzz_fail(__FILE__, __LINE__, #condition))

_Noreturn void fuzz_fail(const char *file, int line, const char *what);

/* An input with several messages has two bytes of size before each. */
struct fuzz_record {
	uint8_t *bytes;
	size_t size;
};

/* Frees what `record` held, and gives it a copy of the next. False at the input's end. */
bool fuzz_next_record(struct wire *input, struct fuzz_record *record);

/* A seed being written. */
struct fuzz_draft {
	struct wire wire;
	uint8_t bytes[FUZZ_MAX_INPUT_BYTES];
};

void fuzz_draft_begin(struct fuzz_draft *draft);
void fuzz_draft_bytes(struct fuzz_draft *draft, const void *bytes, size_t size);

/* One that does not fit is left out. */
void fuzz_draft_record(struct fuzz_draft *draft, const void *bytes, size_t size);
void fuzz_draft_finish(const struct fuzz_draft *draft, struct fuzz_seeds *seeds);

/* A configuration that must load. */
struct config *fuzz_load(const char *yaml);

/* Whether an error says something, and is safe to show. */
bool fuzz_is_message(const char *text);
