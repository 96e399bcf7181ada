/* A configuration file: YAML in, three checked structs out. nrsched.yaml(5) describes the keys. */
#pragma once

#include "config/process.h"
#include "config/scenario.h"
#include "rrm/cell_config.h"

struct config {
	struct cell_config cell;
	struct process_config process;
	struct scenario scenario;
};

/* The built-in source of a bearer in one direction; its kind is TRAFFIC_NONE if it has none. */
static inline const struct traffic *config_traffic(const struct config *config, size_t ue_class,
						   size_t bearer, enum direction direction)
{
	return &config->scenario.ue_classes[ue_class].bearers[bearer].traffic[direction];
}

/* Reads a message in hexadecimal. Returns NULL, or what is wrong with it. */
const char *config_read_opaque(const char *hex, struct opaque *message);

/* Reads like: cell.yaml:14:18: scheduler.dch.parts: 5 is out of range; use 2, 3 or 4 */
struct config_error {
	char text[768];
};

/* Changes from the command line, each as dotted.key=value. */
struct config_overrides {
	const char *const *settings;
	size_t count;
};

/* Both return NULL and fill `error` if the text is wrong or the cell cannot be scheduled. The first
 * also logs the warnings of RRM. */
struct config *config_load(const char *path, struct config_overrides overrides,
			   struct config_error *error);
struct config *config_parse(const char *name, const char *text, size_t size,
			    struct config_overrides overrides, struct config_error *error);
void config_free(struct config *config);
