/* One screen of `nrschedctl top`, from two answers to `counters`. */
#pragma once

#include <jansson.h>
#include <stdio.h>

#include "util/base.h"

/* Lines are cut to its width, and those past its height are left out. */
struct screen {
	FILE *file;
	uint32_t columns, rows;
	const char *separator; /* goes between two lines */
	uint32_t used_rows;
};

/* Control characters are replaced. Widths are those of the locale. */
void top_frame_line(struct screen *screen, const char *format, ...) PRINTF_LIKE(2);

/*
 * Takes any JSON. There are no rates if `before` is NULL or from another run of the daemon.
 * False if memory is short.
 */
bool top_frame_draw(struct screen *screen, const json_t *before, const json_t *now);
