#include "support/test.h"

#include <errno.h>
#include <limits.h>
#include <setjmp.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <unistd.h>

#include "util/log.h"

enum {
	HANG_SECONDS = 300, /* ends a test that hangs; no test measures speed */
	MAX_PATHS = 64,
	EXIT_SKIPPED = 77, /* Automake's status for a skipped test */
};

static Suite *suite;
static int *skipped; /* a count, in memory that forked tests share with the runner */
static struct {
	const char *name;
	int run;
	jmp_buf end;
} running;

void test_register(const TTest *test, int runs)
{
	TCase *tcase = tcase_create(test->name); /* so that CK_RUN_CASE picks one test */

	if (!suite)
		suite = suite_create(program_invocation_short_name);
	tcase_set_timeout(tcase, HANG_SECONDS);
	tcase_add_loop_test(tcase, test, 0, runs);
	suite_add_tcase(suite, tcase);
}

void test_run(TFun body, const char *name, int run)
{
	running.name = name;
	running.run = run;
	if (setjmp(running.end) == 0)
		body(run);
}

static const char *path_below(const char *variable, const char *fallback, const char *relative)
{
	static char paths[MAX_PATHS][PATH_MAX];
	static size_t count;
	const char *root = getenv(variable);

	ck_assert_uint_lt(count, MAX_PATHS);
	snprintf(paths[count], PATH_MAX, "%s/%s", root ? root : fallback, relative);
	return paths[count++];
}

const char *test_source_path(const char *relative)
{
	return path_below("NRSCHED_SOURCE", "..", relative);
}

const char *test_build_path(const char *relative)
{
	return path_below("NRSCHED_BUILD", ".", relative);
}

const char *test_shared_path(const char *relative)
{
	const char *path = path_below("NRSCHED_SHARED", test_source_path("../shared"), relative);

	if (access(path, R_OK) != 0) {
		printf("%s:%d: skipped: the reference data lacks %s\n", running.name, running.run,
		       relative);
		fflush(stdout);
		++*skipped;
		longjmp(running.end, 1);
	}
	return path;
}

/* Check knows no skips and counts them as passes, so the summary is printed here. */
int main(void)
{
	SRunner *runner = srunner_create(suite);
	int failed;

	skipped = mmap(NULL, sizeof(*skipped), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS,
		       -1, 0);
	if (skipped == MAP_FAILED) {
		perror("mmap");
		return EXIT_FAILURE;
	}
	log_set_level(LOG_LEVEL_ERROR);
	srunner_run_all(runner, CK_SILENT);
	failed = srunner_ntests_failed(runner);
	if (failed)
		srunner_print(runner, CK_NORMAL);
	printf("%d passed, %d failed, %d skipped\n", srunner_ntests_run(runner) - failed - *skipped,
	       failed, *skipped);
	fflush(stdout); /* LeakSanitizer may exit before stdio is flushed */
	srunner_free(runner);
	if (failed)
		return EXIT_FAILURE;
	return *skipped ? EXIT_SKIPPED : EXIT_SUCCESS;
}
