/* Configurations for tests. A wrong one fails the test with its error. Free with config_free. */
#pragma once

#include "config/config.h"

/* TEST_SET("cell.prbs=51", "ues.0.count=2") stands for those --set options. */
#define TEST_SET(...) \
	((struct config_overrides){(const char *const[]){__VA_ARGS__}, \
				   COUNT_OF(((const char *const[]){__VA_ARGS__}))})

struct config *test_config(const char *yaml);
struct config *test_config_with(const char *yaml, struct config_overrides overrides);
struct config *test_config_file(const char *path, struct config_overrides overrides);

/* The error of a configuration that must be refused. The text's name is cell.yaml. */
struct config_error test_config_error(const char *yaml, struct config_overrides overrides);
