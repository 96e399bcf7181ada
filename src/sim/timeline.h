/* Applies a scenario's events as air time passes. */
#pragma once

#include "sim/phy/phy.h"

/* The cell's side of the changes, which the program around the PHY embeds in its own struct. */
struct timeline_cell {
	/*
	 * `resize` adds UEs to a class, or removes those with its highest UE indices, until it has
	 * `count`. Both return NULL, or why that could not be done.
	 */
	const char *(*resize)(struct timeline_cell *cell, uint32_t class_index, uint32_t count);
	const char *(*bar_prbs)(struct timeline_cell *cell, const struct prb_set *prbs);
};

struct timeline {
	const struct config *config;
	struct phy *phy;
	struct timeline_cell *cell;
	size_t next_event;
	struct channel_config channels[CONFIG_MAX_UE_CLASSES];
	uint16_t counts[CONFIG_MAX_UE_CLASSES];

	/* A new UE may have to wait for the UE index of one that has just left. */
	uint64_t unsettled_classes;
	int64_t retry_ns, give_up_ns;
};

void timeline_init(struct timeline *timeline, const struct config *config, struct phy *phy,
		   struct timeline_cell *cell);

/* The air time at which there is next something to do, or INT64_MAX. */
int64_t timeline_next_ns(const struct timeline *timeline);

/* Does all that is due by then. Call it between the PHY's events. */
void timeline_advance(struct timeline *timeline, int64_t air_ns);

/* Whether any event changes more than a channel. */
bool timeline_needs_cell(const struct config *config);
