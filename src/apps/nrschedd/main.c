/* nrschedd(8) */
#include <stdio.h>

#include "apps/nrschedd/daemon.h"
#include "util/log.h"
#include "util/options.h"

enum {
	PCAP_DEFAULT_MIB = 1024,
	PCAP_MAX_MIB = 1 << 30,
};

int main(int argc, char **argv)
{
	const char *file = NULL;
	struct daemon_options daemon = {0};
	uint64_t pcap_mib = PCAP_DEFAULT_MIB;
	struct words settings = {0};
	bool only_check = false, is_well = true;
	const struct option_spec options[] = {
		{"config", 'c', "FILE", "the cell's configuration", .text = &file},
		{"set", 0, "KEY=VALUE", "change a key of it; may be repeated", .list = &settings},
		{"check", 0, NULL, "check the configuration and exit", .flag = &only_check},
		{"run-dir", 0, "DIR", "where the sockets go", .text = &daemon.run_dir},
		{"pcap", 0, "FILE", "capture the MAC PDUs", .text = &daemon.pcap_path},
		{"pcap-limit", 0, "MIB", "stop capturing at this size (1024)",
		 .integer = &pcap_mib},
	};
	const struct command_line line = {
		"-c FILE [OPTION]...", "Schedule one 5G cell for a PHY that connects over nFAPI.",
		options, COUNT_OF(options), NULL};
	struct config_error error;
	struct config *config;

	options_parse(&line, argc, argv);
	if (!file)
		options_fail("no configuration; give one with -c FILE");
	if (pcap_mib == 0 || pcap_mib > PCAP_MAX_MIB)
		options_fail("--pcap-limit is out of range; use 1 to %d", PCAP_MAX_MIB);
	daemon.pcap_limit_bytes = pcap_mib << 20;
	daemon.source = (struct config_source){file, {settings.word, settings.count}};
	config = config_load(file, daemon.source.overrides, &error);
	if (!config) {
		log_error("%s", error.text);
		return EXIT_USAGE;
	}
	if (only_check)
		puts("the configuration is good");
	else
		is_well = daemon_run(config, &daemon);
	config_free(config);
	return is_well ? EXIT_DONE : EXIT_FAILED;
}
