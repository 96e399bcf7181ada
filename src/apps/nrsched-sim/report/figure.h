/* Numbers for people. */
#pragma once

#include "util/base.h"

struct figure {
	char text[32];
};

/* Three digits or more, so that a small share never reads as 0. NAN is a dash. */
struct figure figure_of(double value);
struct figure figure_percent(double share);
struct figure figure_count(uint64_t count);
