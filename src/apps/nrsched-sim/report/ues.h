/* Throughput by UE: a bar for each of a few, and a ranking and their groups for a crowd. */
#pragma once

#include "apps/nrsched-sim/report/outcome.h"

void ues_write(const struct outcome *outcome, FILE *file);
