/* The cells that the benchmark runs. */
#pragma once

#include "config/config.h"

enum workload {
	WORKLOAD_PLAIN, /* that of OCUDU's scheduler_multi_ue_benchmark */
	WORKLOAD_MIXED,
	WORKLOAD_WIRE, /* these two have the plain cell */
	WORKLOAD_WATCHED,
	WORKLOAD_F1, /* the plain carrier, as a DU */
	WORKLOADS,
};

struct workload_text {
	char text[2048];
};

const char *workload_name(enum workload workload);

/* The cell's configuration file. */
struct workload_text workload_text(enum workload workload, uint32_t ues);

/* NULL if there can be no such cell. */
struct config *workload_config(enum workload workload, uint32_t ues, struct config_error *error);
