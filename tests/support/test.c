#include "support/test.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "util/log.h"

enum {
	HANG_SECONDS = 300, /* ends a test that hangs; no test measures speed */
	MAX_PATHS = 64,
};

static Suite *suite;

void test_register(const TTest *test, int runs)
{
	TCase *tcase = tcase_create(test->name); /* so that CK_RUN_CASE picks one test */

	if (!suite)
		suite = suite_create(program_invocation_short_name);
	tcase_set_timeout(tcase, HANG_SECONDS);
	tcase_add_loop_test(tcase, test, 0, runs);
	suite_add_tcase(suite, tcase);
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

	if (access(path, R_OK) == 0)
		return path;
	printf("skipped: the reference data lacks %s\n", relative);
	return NULL;
}

int main(void)
{
	SRunner *runner = srunner_create(suite);
	int failed;

	log_set_level(LOG_LEVEL_ERROR);
	srunner_run_all(runner, CK_ENV);
	failed = srunner_ntests_failed(runner);
	srunner_free(runner);
	return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
