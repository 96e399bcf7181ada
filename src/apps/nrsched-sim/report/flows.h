/* The plots of each service and direction. */
#pragma once

#include "apps/nrsched-sim/report/study.h"

/* Its latency, and its throughput over time. */
void flows_write(const struct outcome *outcome, FILE *file);

/* Its latency in all runs, in one plot. There are at most CHART_STYLES runs. */
void flows_write_compared(const struct study *study, FILE *file);
