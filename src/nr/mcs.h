/* Modulation and coding schemes (MCS), TS 38.214 5.1.3.1. The uplink uses the same tables. */
#pragma once

#include "util/base.h"

enum {
	MCS_MAX = 32,
	MCS_RATE_ONE = 256000, /* holds both NR's rates and decimal ones exactly */
};

struct mcs {
	uint32_t rate; /* in 1 / MCS_RATE_ONE */
	uint8_t qm;
};

/* An MCS as the standard's tables print it. */
#define MCS(order, rate_x1024) \
	{ \
		.rate = (uint32_t)((rate_x1024) * (MCS_RATE_ONE / 1024.0)), .qm = (order) \
	}

/* NR's tables have nFAPI's numbers. The others belong to the extended profile. */
enum mcs_table_id {
	MCS_QAM64,
	MCS_QAM256,
	MCS_QAM64_LOWSE,
	MCS_URLLC3,
	MCS_EMBB4,
	MCS_TABLES, /* the built-in ones; a configuration's own tables count on from here */
	MCS_NR_TABLES = MCS_URLLC3,
	MCS_MAX_OWN_TABLES = 8,
};

struct mcs_table {
	const char *name;
	enum mcs_table_id id;
	uint8_t count; /* in NR, higher indices name only a modulation, for retransmissions */
	struct mcs entry[MCS_MAX];
};

extern const struct mcs_table mcs_tables[MCS_TABLES];

/* The built-in table of this name, in any letter case; NULL if there is none. */
const struct mcs_table *mcs_table_named(const char *name);

/* The reserved index that keeps the TBS of an earlier DCI and names modulation order `qm`. */
uint8_t mcs_reserved_index(const struct mcs_table *table, uint32_t qm);

/* The modulation order of any 5-bit index, reserved or not. */
uint8_t mcs_qm(const struct mcs_table *table, uint32_t index);

/* Information bits per resource element and layer. */
static inline double mcs_efficiency(struct mcs mcs)
{
	return (double)mcs.qm * mcs.rate / MCS_RATE_ONE;
}

/* The code rate in nFAPI's unit. */
static inline uint16_t mcs_rate_x10240(struct mcs mcs)
{
	return (uint16_t)(mcs.rate / (MCS_RATE_ONE / 10240));
}
