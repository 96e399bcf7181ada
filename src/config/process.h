/* The configuration of the process around the cell: its sockets, CPUs, log and metrics. */
#pragma once

#include <netinet/in.h>
#include <sched.h>

#include "util/base.h"

enum transport {
	TRANSPORT_AUTO,
	TRANSPORT_SCTP,
	TRANSPORT_TCP,
};

/* Where the daemon listens for its PHY. The keys are in the section `phy`. */
struct nfapi_config {
	struct sockaddr_in p5, p7;
	enum transport transport; /* of P5 */
};

/* A DU's end of F1. The keys are in the section `f1`. */
struct f1_link_config {
	struct sockaddr_in cu;	    /* F1-C; port 38472 by default */
	struct sockaddr_in address; /* ours, with the port of F1-U, 2152 by default */
	enum transport transport;   /* of F1-C */
};

enum log_threshold {
	LOG_FROM_INFO,
	LOG_FROM_WARNING,
	LOG_FROM_ERROR,
};

struct log_config {
	enum log_threshold level;
};

struct metrics_config {
	struct sockaddr_in listen; /* all zeros for no listener */
	uint16_t ues;		   /* how many get series of their own */
};

struct process_config {
	struct nfapi_config nfapi;
	struct f1_link_config f1;
	cpu_set_t cpus;		   /* empty for any */
	uint8_t realtime_priority; /* 0 for none */
	bool lock_memory;
	struct log_config log;
	struct metrics_config metrics;
};
