/*
 * Grant-free traffic: the semi-persistent downlink, and configured uplink grants. Each starts in
 * the slot in which its packets come, and ends when they cease or no longer fit.
 */
#pragma once

#include "sched/size.h"
#include "sched/state.h"

void standing_attach(struct cell *cell, struct ue *ue);

/* Also frees what it holds, without telling the UE. */
void standing_stop(struct cell *cell, struct ue *ue, enum direction direction);

/* Keeps the configured grants of a slot that has just been opened clear of others. */
void standing_reserve(struct cell *cell, struct uplink_slot *uplink);

/* This slot's occasions, in both directions, and then its activations and releases. */
void standing_schedule(struct cell *cell);

/* A grant-free bearer has data that no occasion takes. */
void standing_take_demand(struct cell *cell, struct ue *ue, enum direction direction);

/* The UE has answered an activation or a release. */
void standing_confirm(struct cell *cell, struct ue *ue, enum direction direction);

/* An uplink occasion was used, or passed in silence. */
void standing_take_occasion(struct cell *cell, struct ue *ue, bool was_used);

/* For the files that make it up. */
const struct route *standing_route(const struct ue *ue, enum direction direction);
void standing_enter(struct cell *cell, struct ue *ue, enum direction direction,
		    enum standing_state state);
void standing_hold(struct cell *cell, struct ue *ue, enum direction direction, struct slot first);
bool standing_free_process(struct cell *cell, struct ue *ue, enum direction direction,
			   uint8_t *harq);
struct block_size standing_size(const struct ue *ue, enum direction direction);
bool standing_suits_channel(const struct cell *cell, const struct ue *ue, enum direction direction);
bool standing_choose(const struct cell *cell, struct ue *ue, enum direction direction, uint32_t row,
		     struct slot slot, const struct prb_set *free);
struct grant *standing_release(struct cell *cell, struct ue *ue, enum direction direction,
			       uint32_t row);
void standing_downlink_occasion(struct cell *cell, struct ue *ue);
void standing_downlink_decide(struct cell *cell, struct ue *ue);
void standing_uplink_occasion(struct cell *cell, struct ue *ue);
void standing_uplink_decide(struct cell *cell, struct ue *ue);

enum {
	STANDING_IDLE_OCCASIONS = 16, /* after which a grant is released */
	STANDING_OVERFLOWS = 3,
};
