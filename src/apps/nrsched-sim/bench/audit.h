/* Holds the benchmark's own schedule to the rule checker, as the requests that a PHY would get. */
#pragma once

#include "apps/nrsched-sim/bench/decide.h"
#include "sim/checker/breach.h"

struct audit;

/* The UEs have their seats in the order of the file. NULL if memory is short. */
struct audit *audit_create(const struct config *config);
void audit_destroy(struct audit *audit);

/* It must see every slot, from the first on. */
struct decide_observer *audit_observer(struct audit *audit);

const struct breaches *audit_breaches(const struct audit *audit);

/* The grants, as the checker has read them from the DCIs. */
const struct stats *audit_stats(const struct audit *audit);
