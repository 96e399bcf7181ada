/*
 * One libFuzzer program for all targets, which scripts/fuzz builds and runs. FUZZ_TARGET names the
 * target; without it they are listed. The seeds are written into the directory FUZZ_CORPUS.
 */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>

#include "fuzz/fuzz.h"

int LLVMFuzzerInitialize(const int *argc, char ***argv);
int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size);

/* libFuzzer passes no context. */
static const struct fuzz_target *chosen;

struct corpus {
	struct fuzz_seeds seeds;
	const char *directory;
	uint32_t count;
};

static void write_seed(struct fuzz_seeds *seeds, const uint8_t *bytes, size_t size)
{
	struct corpus *corpus = CONTAINER_OF(seeds, struct corpus, seeds);
	char path[PATH_MAX];
	FILE *file;

	snprintf(path, sizeof(path), "%s/seed-%u", corpus->directory, corpus->count++);
	file = fopen(path, "wb");
	FUZZ_REQUIRE(file && fwrite(bytes, 1, size, file) == size && fclose(file) == 0);
}

int LLVMFuzzerInitialize(const int *argc, char ***argv)
{
	const char *name = getenv("FUZZ_TARGET");
	struct corpus corpus = {{write_seed, getenv("NRSCHED_SOURCE")}, getenv("FUZZ_CORPUS"), 0};

	(void)argc;
	(void)argv;
	chosen = name ? fuzz_target_named(name, strlen(name)) : NULL;
	if (!chosen) {
		for (size_t i = 0; i < FUZZ_TARGETS; i++)
			puts(fuzz_targets[i]->name);
		exit(name ? EXIT_FAILURE : EXIT_SUCCESS);
	}
	if (corpus.directory && corpus.seeds.source_dir)
		chosen->make_seeds(&corpus.seeds);
	return 0;
}

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t size)
{
	fuzz_run(chosen, bytes, size);
	return 0;
}
