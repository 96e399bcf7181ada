/* A study as one HTML page, which has no script and loads nothing. */
#pragma once

#include "apps/nrsched-sim/report/study.h"

void page_write(const struct study *study, FILE *file);
