/* A file that is opened before a long run, and keeps what it holds until the run has ended. */
#pragma once

#include <stdio.h>

#include "util/base.h"

/* Without a path, opening and closing do nothing. */
struct output {
	const char *path; /* a dash is standard output */
	FILE *file;
};

bool output_is_standard(const struct output *output);

/* Whether writing to it would replace the file at that path, which may be NULL. */
bool output_replaces(const struct output *output, const char *path);

/* These log why they fail. output_begin() empties the file. */
bool output_open(struct output *output);
bool output_begin(struct output *output);
bool output_close(struct output *output);
