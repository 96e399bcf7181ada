/* nrschedd(8) */
#include <stdio.h>

#include "daemon/daemon.h"
#include "util/log.h"
#include "util/options.h"

int main(int argc, char **argv)
{
	const char *file = NULL, *run_dir = NULL;
	struct words settings = {0};
	bool only_check = false, is_well = true;
	const struct option_spec options[] = {
		{"config", 'c', "FILE", "the cell's configuration", .text = &file},
		{"set", 0, "KEY=VALUE", "change a key of it; may be repeated", .list = &settings},
		{"check", 0, NULL, "check the configuration and exit", .flag = &only_check},
		{"run-dir", 0, "DIR", "where the sockets go", .text = &run_dir},
	};
	const struct command_line line = {
		"-c FILE [OPTION]...", "Schedule one 5G cell for a PHY that connects over nFAPI.",
		options, COUNT_OF(options), NULL};
	struct config_error error;
	struct config *config;

	options_parse(&line, argc, argv);
	if (!file)
		options_fail("no configuration; give one with -c FILE");
	config =
		config_load(file, (struct config_overrides){settings.word, settings.count}, &error);
	if (!config) {
		log_error("%s", error.text);
		return EXIT_USAGE;
	}
	if (only_check)
		puts("the configuration is good");
	else
		is_well = daemon_run(config, run_dir);
	config_free(config);
	return is_well ? EXIT_DONE : EXIT_FAILED;
}
