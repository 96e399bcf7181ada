/* What the cell sees of a UE's channel. All of it comes from the PHY's indications. */
#pragma once

#include "nr/radio.h"

/* A running mean and variance that start from their first samples. */
struct trend {
	float mean, variance;
	uint16_t samples;
};

struct downlink_sight {
	uint8_t cqi, rank;
	bool has_subbands;
	bool fast; /* the channel is another one by the time a report is used */

	/* From the latest report: bits per resource element and layer, at one error in ten. */
	float efficiency;
	float rbg_efficiency[RBG_MAX];
	float rbg_gain[RBG_MAX]; /* log2 of an RBG's efficiency over the band's */

	/* SINRs in dB, as a single layer would have them. */
	float band_db;
	float rbg_db[RBG_MAX];
	struct trend band;
	float spread; /* the variance of an RBG about the band's long-term mean */
	float change; /* the mean square of an RBG's step from one report to the next */
	float ripple; /* the variance of the RBGs about the band, within a report */
};

/* Until a report comes, the outer loop finds the MCS from a cautious start. */
void sight_start_downlink(struct downlink_sight *sight);
void sight_guess(struct downlink_sight *sight, float sinr_db);
void sight_take_report(struct downlink_sight *sight, const struct radio *radio,
		       const struct csi_report *report);

/* The SINR of each of `layers` layers across the band; `steady` takes the long-term mean. */
float sight_band_db(const struct downlink_sight *sight, uint32_t layers, bool steady);

/* The effective SINR of each layer on these RBGs. */
float sight_rbgs_db(const struct downlink_sight *sight, const struct rbg_layout *layout,
		    uint32_t rbgs, uint32_t layers);

/* The standard deviation of the error in such an estimate, for a grant in `pieces` places. */
float sight_doubt_db(const struct downlink_sight *sight, uint32_t pieces);

struct uplink_sight {
	struct trend snr_db;
};

void sight_start_uplink(struct uplink_sight *sight);
void sight_take_snr(struct uplink_sight *sight, float snr_db);

/* Whether a failed PUSCH was so weak that the UE has probably not sent it. */
bool sight_was_silent(const struct uplink_sight *sight, float snr_db);
float sight_uplink_doubt_db(const struct uplink_sight *sight);
