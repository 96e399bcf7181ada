/* Describes a profile as a file describes a group, so that the same steps configure both. */
#pragma once

#include "rrm/profiles.h"

/* Starts with SRB1, and with those of the UE's features that the cell may use. */
void draft_begin(struct rrm_profile *draft, const struct cell_config *config,
		 const struct ue_capability *capability);

/* The same for a profile on fallback DCIs alone, which holds for every UE. */
void draft_begin_interim(struct rrm_profile *draft, const struct cell_config *config);

void draft_add_srb(struct rrm_profile *draft, const struct cell_config *config, uint8_t lcid);
void draft_add_bearer(struct rrm_profile *draft, struct bearer_config bearer,
		      const struct service_config *service);

/* Takes from the services what the UE cannot do, or what its bearers cannot have together. */
void draft_fit(struct rrm_profile *draft, const struct cell_config *config,
	       const struct ue_capability *capability, bool has_sps_place);

bool draft_is_grant_free(const struct rrm_profile *draft);
bool draft_equal(const struct rrm_profile *a, const struct rrm_profile *b);

/* Puts it in the table, unconfigured and without references. */
void draft_install(const struct rrm_profile *draft, struct rrm_config *rrm, uint32_t class_index);
