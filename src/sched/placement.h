/* Which RBGs suit a UE: localized ones (Lch), distributed ones (Dch), or a plain run. */
#pragma once

#include "sched/state.h"

enum placement {
	PLACEMENT_LCH,
	PLACEMENT_DCH,
	PLACEMENT_WIDEBAND,
};

/* The UE's mode, as its reports and the configuration decide it. */
enum placement placement_mode(const struct cell *cell, const struct ue *ue);

/* The same for one bearer. Diversity serves a strict error target better than a report does. */
enum placement placement_of(const struct cell *cell, const struct ue *ue,
			    const struct route *route);

/* Whether the mean of the UE's reports predicts better than the latest. */
bool placement_is_steady(const struct cell *cell, const struct ue *ue);

/*
 * Up to `count` of the free RBGs, or 0. Where a bitmap can signal it, a Dch comes in whole sets,
 * and may exceed `count` to complete one.
 */
uint32_t placement_pick(const struct cell *cell, const struct ue *ue, const struct route *route,
			uint32_t free, uint32_t count);

/* The SINR of each layer that the MCS may count on, after the margin and the outer loop. */
float placement_sinr_db(const struct cell *cell, const struct ue *ue, uint32_t bearer,
			uint32_t rbgs, uint32_t layers);
