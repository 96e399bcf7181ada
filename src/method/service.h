/* MCS tables and TBS rules by service: small TBs snap to the sizes of voice frames. */
#pragma once

#include "nr/mcs.h"

enum {
	SERVICE_SIZE_SETS = 8,
	SERVICE_LARGEST_SIZE = 632, /* of any set, in bits */
};

enum size_rule {
	SIZE_RULE_NONE,
	SIZE_RULE_DOWN,
	SIZE_RULE_UP,
	SIZE_RULE_NEAREST_LOW,
	SIZE_RULE_NEAREST_HIGH,
	SIZE_RULE_WITHIN_BITS,
	SIZE_RULE_WITHIN_SHARE,
};

struct size_settings {
	enum size_rule rule;
	uint8_t set;	  /* from 1 */
	uint16_t quantum; /* resource elements count in multiples of this */
	double limit;	  /* a threshold or tolerance in bits, or a share in whole thousandths */
};

/* The bits that `res` REs on each layer carry, in whole bytes. 0 makes the allocation unusable. */
uint32_t service_raw_bits(struct mcs mcs, uint32_t res, uint32_t layers, uint32_t quantum);

/* The TBS that `raw_bits` snaps to. */
uint32_t service_snap(const struct size_settings *settings, uint32_t raw_bits);

/* The largest size of a set, which a threshold must not exceed. */
uint32_t service_set_top(uint32_t set);

static inline bool service_rule_has_threshold(enum size_rule rule)
{
	return rule >= SIZE_RULE_DOWN && rule <= SIZE_RULE_NEAREST_HIGH;
}

/* An MCS table with its TBS rule. */
struct service_table {
	const struct mcs_table *table;
	struct size_settings sizes;
};

uint32_t service_tbs_bits(const struct service_table *service, uint32_t mcs, uint32_t res,
			  uint32_t layers);
