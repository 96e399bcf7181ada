/* The table that sets a sweep's runs side by side: the whole cell first, then each service. */
#pragma once

#include "apps/nrsched-sim/report/study.h"

void comparison_print(const struct study *study, FILE *file);
void comparison_write_html(const struct study *study, FILE *file);

/* The same columns for the services of one run. */
void comparison_write_services(const struct outcome *outcome, FILE *file);
