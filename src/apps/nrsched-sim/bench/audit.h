/* Passes the benchmark's schedule to the rule checker, as the requests that a PHY would get. */
#pragma once

#include "apps/nrsched-sim/bench/decide.h"
#include "sim/air/violation.h"

struct audit;

/* The UEs have their UE indices in the order of the file. NULL if memory is short. */
struct audit *audit_create(const struct config *config);
void audit_destroy(struct audit *audit);

/* The observer must see every slot, from the first on. */
struct decide_observer *audit_observer(struct audit *audit);

const struct violations *audit_violations(const struct audit *audit);

/* The grants, as the checker has read them from the DCIs. */
const struct stats *audit_stats(const struct audit *audit);
