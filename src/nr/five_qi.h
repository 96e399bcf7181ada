/* The standardized 5QIs, TS 23.501 table 5.7.4-1. */
#pragma once

#include "util/base.h"

enum five_qi_resource {
	FIVE_QI_NON_GBR,
	FIVE_QI_GBR,
	FIVE_QI_DELAY_CRITICAL,
};

struct five_qi {
	uint8_t value;
	enum five_qi_resource resource;
	uint8_t priority_level;	  /* lower is served first */
	uint16_t delay_budget_ms; /* from the UPF to the UE */
};

/* NULL if the table lacks it. */
const struct five_qi *five_qi_find(uint32_t value);
