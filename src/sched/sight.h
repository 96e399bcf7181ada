/* What the cell sees of a UE's channel. All of it comes from the PHY's indications. */
#pragma once

#include "nr/dedicated.h"

enum {
	SIGHT_FIRST_GUESS_DB = 0,
	SIGHT_FAR_REPORTS = 3, /* of CQI 0 in a row, for more than a fade */
	SIGHT_STUCK_REPORTS = 12,
	SIGHT_GRADES = 4, /* a subband is 2 or more, 1 or 0 steps better than the band, or worse */
};

/* A running mean and variance that start from their first samples. */
struct trend {
	float mean, variance;
	uint16_t samples;
};

/* What a report says of one subband or of the band. */
struct sight_level {
	float efficiency; /* bits per resource element and layer, at one error in ten */
	float log2_efficiency, db;
};

/* That for each CQI of a table. */
struct sight_scale {
	struct sight_level level[CQI_MAX + 1];
};

void sight_scale_init(struct sight_scale *scale, enum cqi_table table);

/* The RBGs that a report rates alike. */
struct sight_grade {
	uint32_t rbgs;
	float efficiency;
	float gain; /* log2 of that over the band's */
	float db;   /* as a single layer would have it */
};

struct downlink_sight {
	uint8_t cqi, rank, beam;
	bool has_subbands;
	bool has_failed;   /* a block has, at the SINR that was guessed for want of reports */
	bool fast;	   /* the channel is another one by the time a report is used */
	uint8_t repeats;   /* reports in a row with this CQI, up to SIGHT_STUCK_REPORTS */
	uint8_t acks;	   /* first transmissions in a row that arrived while it was out of range */
	uint16_t distrust; /* how many more reports with this CQI are ignored */

	/* From the latest report: bits per resource element and layer, at one error in ten. */
	float efficiency;
	struct sight_grade grades[SIGHT_GRADES]; /* best first; each RBG is in one */

	/* SINRs in dB, as a single layer would have them. */
	float band_db;
	struct trend band;
	float spread; /* the variance of an RBG about the band's long-term mean */
	float change; /* the mean square of an RBG's step from one report to the next */
	float drift;  /* the same for the band */
	float ripple; /* the variance of the RBGs about the band, within a report */
};

/* The best that has any of these RBGs, which must not be none. */
static inline const struct sight_grade *sight_best_grade(const struct downlink_sight *sight,
							 uint32_t rbgs)
{
	const struct sight_grade *grade = sight->grades;

	while (!(grade->rbgs & rbgs))
		grade++;
	return grade;
}

/* Until a report comes, the outer loop finds the MCS from a cautious start. */
void sight_start_downlink(struct downlink_sight *sight);
void sight_guess_again(struct downlink_sight *sight, double bler_target, bool failed);

/* Goes back to guessing, for as long as the CQI stays. It climbs fast unless the guess `is_close`.
 */
void sight_distrust(struct downlink_sight *sight, float sinr_db, bool is_close);

static inline bool sight_is_stuck(const struct downlink_sight *sight)
{
	return sight->repeats == SIGHT_STUCK_REPORTS;
}

static inline bool sight_is_out_of_range(const struct downlink_sight *sight)
{
	return sight->cqi == 0 && sight->repeats >= SIGHT_FAR_REPORTS;
}

void sight_take_report(struct downlink_sight *sight, const struct rbg_layout *rbgs,
		       const struct rbg_layout *subbands, const struct sight_scale *scale,
		       const struct csi_report *report);

/* The SINR of each of `layers` layers across the band; `steady` takes the long-term mean. */
float sight_band_db(const struct downlink_sight *sight, uint32_t layers, bool steady);

/* The effective SINR of each layer on RBGs whose efficiency is this on average. */
float sight_rbgs_db(const struct downlink_sight *sight, float efficiency, uint32_t layers);

/* Information adds up over a code block, so it is efficiencies that are averaged. */
float sight_mean_on_rbgs(const struct downlink_sight *sight, const struct rbg_layout *layout,
			 uint32_t rbgs);
void sight_list_efficiencies(const struct downlink_sight *sight, float efficiency[RBG_MAX]);
float sight_mean_on_run(const float efficiency[RBG_MAX], const struct rbg_layout *layout,
			struct prb_run run);

/* The variance in dB of the band's estimate, for a grant that averages `pieces` fades. */
float sight_variance(const struct downlink_sight *sight, float pieces);

struct uplink_sight {
	struct trend snr_db; /* as a single layer would have it */
	struct trend gap_db; /* by which a second codeword is weaker */

	/* From the latest sounding. RBGs outside it have the mean of the others. */
	struct slot sounded;
	bool has_sounding;
	float rbg_efficiency[RBG_MAX];
};

void sight_start_uplink(struct uplink_sight *sight);
void sight_take_snr(struct uplink_sight *sight, float snr_db);

/* The SINR of each layer of a codeword, on a PUSCH of `layers` in all. */
float sight_codeword_db(const struct uplink_sight *sight, uint32_t codeword, uint32_t layers);

/* The reverse: what such a SINR says of a single layer of the first. A second one's also tells the
 * gap. */
float sight_single_layer_db(struct uplink_sight *sight, uint32_t codeword, uint32_t layers,
			    float sinr_db);

/* `half_db` is as in cell_receive_srs(), for the blocks of `prbs`. */
void sight_take_sounding(struct uplink_sight *sight, const struct rbg_layout *layout,
			 struct prb_run prbs, const uint8_t *half_db);

/* Whether a failed PUSCH was so weak that the UE has probably not sent it. */
bool sight_was_silent(const struct uplink_sight *sight, float snr_db);
float sight_uplink_variance(const struct uplink_sight *sight, float pieces);

/* A cell has more power than a UE, so a downlink is seldom much worse than its uplink. */
void sight_guess_from_uplink(struct downlink_sight *sight, const struct uplink_sight *uplink);
