/*
 * A changed file, fitted to a running configuration. Services, slices and UE classes are matched by
 * name and keep their indices, and those that the file no longer has stay behind, unused. RRM's
 * resources stay too, so a class's `count` remains the one that they were sized for.
 */
#pragma once

#include "config/config.h"

/* What the file says of a class's UEs. */
struct listing {
	uint16_t count;
	uint16_t first_rnti; /* 0 unless it is stated */
};

/* Where a program's configuration came from. */
struct config_source {
	const char *path;
	struct config_overrides overrides;
};

struct revision {
	struct config *config;
	struct listing listings[CONFIG_MAX_UE_CLASSES];
};

/*
 * Both return false, with the reason, if the file changes what was signalled to the PHY or the UEs.
 * They only read `running`, so any thread may call them. Free the revision in either case.
 */
bool revision_init(struct revision *revision, const struct config *running,
		   const struct config *file, struct config_error *error);
bool revision_load(struct revision *revision, const struct config *running,
		   struct config_source source, struct config_error *error);
void revision_free(struct revision *revision);

/* Changes the configuration that it was made for, in place. */
void revision_commit(const struct revision *revision, struct config *running);
