/* The cells that the benchmark runs. */
#pragma once

#include "config/config.h"

enum workload {
	WORKLOAD_PLAIN, /* that of OCUDU's scheduler_multi_ue_benchmark */
	WORKLOAD_MIXED,
	WORKLOAD_WIRE, /* the plain cell */
	WORKLOADS,
};

const char *workload_name(enum workload workload);

/* NULL if there can be no such cell. */
struct config *workload_config(enum workload workload, uint32_t ues, struct config_error *error);
