/*
 * A changed file, fitted to a running configuration. Services, slices and groups are matched by
 * name and keep their places, and those that the file no longer has stay behind, unused. The cell's
 * plan stays too, so a group's `count` remains the one that it was planned for.
 */
#pragma once

#include "config/config.h"

/* What the file says of a group's UEs. */
struct listing {
	uint16_t count;
	uint16_t first_rnti; /* 0 unless it is stated */
};

struct revision {
	struct config *config;
	struct listing listings[CONFIG_MAX_GROUPS];
};

/*
 * False, with the reason, if the file changes what the PHY or the UEs have been told. This only
 * reads `running`, so any thread may do it. Free the revision in either case.
 */
bool revision_init(struct revision *revision, const struct config *running,
		   const struct config *file, struct config_error *error);
void revision_free(struct revision *revision);

/* Changes the configuration that it was made for, in place. */
void revision_commit(const struct revision *revision, struct config *running);
