/* The SINR that each code rate, MCS, CQI and BLER target needs. Pure functions, and tables of them.
 */
#pragma once

#include "nr/csi.h"

enum {
	SINR_MARGIN_STEPS = 32,
};

/* The SINR at which a code of this many bits per resource element has a BLER of 10%. */
float sinr_required_db(double efficiency);

/* About the inverse. */
float sinr_efficiency(float sinr_db);

/* What each layer loses when this many share the power. */
static inline float sinr_layer_loss_db(uint32_t layers)
{
	static const float db[] = {0, 0, 3.01F, 4.77F, 6.02F};

	return db[layers];
}

/* Whether NACKs come often enough at this BLER target for OLLA to find the fading margin. */
bool sinr_olla_finds_margin(double bler_target);

/* The fading margin of a BLER target, by the deviation of the SINR's estimate. */
struct sinr_margin {
	bool is_left_to_olla; /* all of them are then 0 */
	float db[SINR_MARGIN_STEPS];
};

void sinr_margin_init(struct sinr_margin *margin, double bler_target);

/* `variance` is that of the SINR in dB about its estimate. */
float sinr_margin_db(const struct sinr_margin *margin, float variance);

/* What each index of an MCS table requires. */
struct sinr_by_mcs {
	float required_db[MCS_MAX];
};

void sinr_by_mcs_init(struct sinr_by_mcs *thresholds, const struct mcs_table *table);

/* The highest index that the SINR supports, or 0. */
uint8_t sinr_highest_mcs(const struct sinr_by_mcs *thresholds, float sinr_db);

/* What a CQI says of a subband or of the band. */
struct sinr_level {
	float efficiency; /* bits per resource element and layer, at a BLER of 10% */
	float log2_efficiency, db;
};

struct sinr_by_cqi {
	struct sinr_level level[CQI_MAX + 1];
};

struct sinr_level sinr_level_of(float efficiency);
void sinr_by_cqi_init(struct sinr_by_cqi *levels, enum cqi_table table);
