/* Check tests that register themselves, so that none can be left out of a suite. */
#pragma once

#include <check.h>

#include "util/base.h"

/* A test that runs `runs` times, with `run` counting from 0: a table's index, or a seed. */
#define TEST_EACH(name, runs) \
	static void name(int run); \
	static void name##_skippable(int run) \
	{ \
		test_run(name, #name, run); \
	} \
	__attribute__((constructor)) static void name##_register(void) \
	{ \
		static const TTest test = {#name, name##_skippable, __FILE__, __LINE__}; \
		test_register(&test, (int)(runs)); \
	} \
	static void name(int run __attribute__((unused)))

#define TEST(name) TEST_EACH(name, 1)

void test_register(const TTest *test, int runs);
void test_run(TFun body, const char *name, int run);

/* The paths below live until the test ends. */
const char *test_source_path(const char *relative);
const char *test_build_path(const char *relative);

/*
 * A file of the reference data ($NRSCHED_SHARED, or ../shared). If the file is absent, this does
 * not return: the test ends there and counts as skipped. Call it before allocating anything.
 */
const char *test_shared_path(const char *relative);
