/* What a run of the benchmark measured. */
#pragma once

#include <stdio.h>

#include "stats/histogram.h"

struct result {
	const char *workload;
	uint32_t ues, served_ues;
	int64_t air_ns;
	uint64_t dl_slots, dl_grants; /* a special slot counts as a downlink slot */
	uint64_t dl_bytes;	      /* of the transport blocks that were acknowledged */
	struct histogram slot_ns;
	struct histogram bare_ns; /* of the wire workload alone, whose `dl_bytes` are payload */
	struct histogram unwatched_ns; /* these two of the watched workload alone */
	uint64_t polls;
	bool is_checked; /* by the rule checker */
	uint64_t violations;
};

/* Adds the process's peak memory. False, with errno set, if memory or the file fails. */
bool result_print(const struct result *result, bool as_json, FILE *file);
