/* Throughput by UE: a bar for each of a few UEs, or a ranking by UE class for many. */
#pragma once

#include "apps/nrsched-sim/report/outcome.h"

void ues_write(const struct outcome *outcome, FILE *file);
