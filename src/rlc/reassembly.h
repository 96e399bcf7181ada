/* The SDUs of one receiver of which some segments have come. A zeroed struct is empty. */
#pragma once

#include "rlc/sdu_buffer.h"

struct reassembly {
	struct sdu_buffer buffer;
	int64_t expires_ns; /* UM only */
	uint32_t sn;
};

struct reassemblies {
	struct reassembly
		*all; /* in no order; those from `open` on are spare, with their buffers */
	uint32_t open, capacity;
};

void reassemblies_free(struct reassemblies *reassemblies);

/* NULL if none is open. */
struct reassembly *reassembly_find(const struct reassemblies *reassemblies, uint32_t sn);

/* NULL if memory is short. */
struct reassembly *reassembly_open(struct reassemblies *reassemblies, uint32_t sn);

/* The last open one moves into its place. */
void reassembly_close(struct reassemblies *reassemblies, struct reassembly *reassembly);
