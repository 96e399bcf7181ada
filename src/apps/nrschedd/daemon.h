/* One cell in one event loop, and a thread for those who watch it. */
#pragma once

#include "reload/revision.h"

struct daemon_options {
	struct config_source source; /* for reloads, which change the configuration in place */
	const char *run_dir;	     /* NULL for the default */
	const char *pcap_path;	     /* NULL for no capture */
	uint64_t pcap_limit_bytes;
};

/* Runs until SIGTERM or SIGINT. False, with the cause logged, if it cannot. */
bool daemon_run(struct config *config, const struct daemon_options *options);
