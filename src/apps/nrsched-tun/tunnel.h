/* One bearer joined to one TUN device. */
#pragma once

#include "stats/refusal.h"
#include "util/base.h"

struct tunnel_settings {
	const char *run_dir, *socket_name;
	const char *device; /* may hold a %d, for the kernel to fill in */
	uint16_t rnti;
	uint8_t bearer;
	uint8_t pdcp_sn_bits; /* 0 for no header */
};

/* In packets, but for `connections`. */
struct tunnel_counts {
	uint64_t connections;
	uint64_t sent, unsent; /* from the device; the second while there was no socket */
	uint64_t received, unusable;
	uint64_t refused[REFUSALS];
};

/* Runs until SIGINT or SIGTERM, whatever becomes of the socket. False, with the cause logged. */
bool tunnel_run(const struct tunnel_settings *settings, struct tunnel_counts *counts);
