#include "support/cell.h"

#include <string.h>

#include "support/test.h"

struct config *test_config(const char *yaml)
{
	return test_config_with(yaml, (struct config_overrides){0});
}

struct config *test_config_with(const char *yaml, struct config_overrides overrides)
{
	struct config_error error = {0};
	struct config *config = config_parse("cell.yaml", yaml, strlen(yaml), overrides, &error);

	ck_assert_msg(config, "%s", error.text);
	return config;
}

struct config *test_config_file(const char *path, struct config_overrides overrides)
{
	struct config_error error = {0};
	struct config *config = config_load(path, overrides, &error);

	ck_assert_msg(config, "%s", error.text);
	return config;
}

struct config_error test_config_error(const char *yaml, struct config_overrides overrides)
{
	struct config_error error = {0};
	struct config *config = config_parse("cell.yaml", yaml, strlen(yaml), overrides, &error);

	ck_assert_msg(!config, "accepted: %.200s", yaml);
	return error;
}
