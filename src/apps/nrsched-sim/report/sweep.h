/* Keys with several values each, and the runs that their combinations make. */
#pragma once

#include "util/base.h"

enum {
	SWEEP_MAX_KEYS = 4,
	SWEEP_MAX_RUNS = 64,
};

struct sweep_key {
	char *name;
	char *settings[SWEEP_MAX_RUNS]; /* each as name=value */
	size_t count;
};

/* A zeroed struct has no key, and one run. */
struct sweep {
	struct sweep_key keys[SWEEP_MAX_KEYS];
	size_t key_count;
};

/* Takes key=a,b,c. Returns NULL, or what is wrong with it. Either way, the sweep must be freed. */
const char *sweep_add(struct sweep *sweep, const char *text);
void sweep_free(struct sweep *sweep);

size_t sweep_runs(const struct sweep *sweep);

/* From run to run, the last key changes fastest. */
const char *sweep_setting(const struct sweep *sweep, size_t run, size_t key);
const char *sweep_value(const struct sweep *sweep, size_t run, size_t key);

/* A run's settings as one printable line, which is cut if it is very long. */
struct sweep_label {
	char text[256];
};

struct sweep_label sweep_label(const struct sweep *sweep, size_t run);
