/* A UE's capabilities, TS 38.306: the UE-CapabilityRAT-ContainerList of TS 38.331, in UPER. */
#pragma once

#include "nr/carrier.h"
#include "nr/feature.h"

enum {
	RRC_CAPABILITY_MAX_BYTES = 256, /* of one that we write */
};

/* All that we use of them, for one band and numerology. */
struct ue_capability {
	struct feature_set features;
	uint8_t processing; /* 1 or 2 */
	uint8_t max_layers[DIRECTIONS];
	bool has_dl_qam256;
	bool has_short_am_sn, has_short_um_sn, has_long_um_sn;
};

/* What holds for any UE, before it has said more. */
struct ue_capability rrc_least_capability(void);

/*
 * A list without an NR container gives the least. So does one that cannot be read, and then this
 * returns the cause, and otherwise NULL. A feature that no field reports is given to every UE if it
 * is mandatory or up to the cell alone.
 */
const char *rrc_read_capability(const uint8_t *bytes, size_t size, const struct carrier *carrier,
				struct ue_capability *capability);

/* For the simulated UEs. Returns the size. */
size_t rrc_write_capability(const struct ue_capability *capability, const struct carrier *carrier,
			    uint8_t bytes[RRC_CAPABILITY_MAX_BYTES]);
