/* Each fuzz target on its seeds, and on the inputs in tests/fuzz/kept that once broke it. */
#include <glob.h>
#include <stdio.h>

#include "fuzz/fuzz.h"
#include "support/test.h"

struct replayer {
	struct fuzz_seeds seeds;
	const struct fuzz_target *target;
	uint32_t count;
};

static void replay(struct fuzz_seeds *seeds, const uint8_t *bytes, size_t size)
{
	struct replayer *replayer = CONTAINER_OF(seeds, struct replayer, seeds);

	fuzz_run(replayer->target, bytes, size);
	replayer->count++;
}

TEST_EACH(no_seed_breaks_its_target, FUZZ_TARGETS)
{
	struct replayer replayer = {{replay, test_source_path(".")}, fuzz_targets[run], 0};

	replayer.target->make_seeds(&replayer.seeds);
	ck_assert_uint_gt(replayer.count, 0);
}

/* Its name starts with its target's and a dash. */
static void replay_file(const char *path)
{
	const char *name = strrchr(path, '/') + 1;
	const struct fuzz_target *target = fuzz_target_named(name, strcspn(name, "-"));
	uint8_t bytes[FUZZ_MAX_INPUT_BYTES];
	FILE *file = fopen(path, "rb");

	ck_assert_msg(target && file, "cannot replay %s", path);
	puts(name); /* a broken property names only its line */
	fflush(stdout);
	fuzz_run(target, bytes, fread(bytes, 1, sizeof(bytes), file));
	fclose(file);
}

TEST(no_kept_input_breaks_its_target_again)
{
	glob_t paths;

	ck_assert_int_eq(glob(test_source_path("tests/fuzz/kept/*"), 0, NULL, &paths), 0);
	for (size_t i = 0; i < paths.gl_pathc; i++)
		replay_file(paths.gl_pathv[i]);
	globfree(&paths);
}
