/* The state of a UE's downlink channel: from its CSI reports, or without them from its HARQ-ACKs.
 */
#pragma once

#include "sched/link_adaptation/average.h"
#include "sched/params/sinr.h"

enum {
	INITIAL_SINR_DB = 0, /* a low estimate, in either direction */
	INITIAL_DEVIATION_DB = 3,
	OUT_OF_RANGE_REPORTS = 3, /* of CQI 0 in a row, for more than a fade */
	STUCK_CQI_REPORTS = 12,
	SUBBAND_OFFSETS = 4, /* 2 or more, 1, 0, and -1 or less: TS 38.214 table 5.2.2.1-1 */
};

/* The RBGs that have one differential subband CQI. */
struct subband_cqi {
	uint32_t rbgs;
	float efficiency;
	float gain; /* the log2 of that over the wideband CQI's */
	float db;   /* as a single layer would have it */
};

struct dl_channel {
	uint8_t cqi, rank;
	struct pmi pmi;
	bool has_subbands;
	bool has_failed;	  /* a TB has, at the SINR that was estimated without reports */
	bool is_fast;		  /* the channel has changed by the time a report is used */
	uint8_t repeats;	  /* reports in a row with this CQI, up to STUCK_CQI_REPORTS */
	uint8_t acks;		  /* first transmissions in a row that arrived at CQI 0 */
	uint8_t nacks;		  /* in a row, without reports */
	uint16_t ignored_reports; /* how many more with this CQI are not believed */

	/* From the latest report: bits per resource element and layer, at a BLER of 10%. */
	float efficiency;
	struct subband_cqi subbands[SUBBAND_OFFSETS]; /* best first; each RBG is in one */

	/* SINRs in dB as a single layer would have them, and their variances. */
	float wideband_db;
	struct moments wideband;
	float rbg_variance;	      /* of an RBG about the long-term wideband mean */
	float rbg_step_variance;      /* of an RBG from one report to the next */
	float wideband_step_variance; /* the same for the band */
	float frequency_variance;     /* of the RBGs about the band, within a report */
};

void dl_channel_init(struct dl_channel *channel);

void dl_channel_receive_report(struct dl_channel *channel, const struct rbg_layout *rbgs,
			       const struct rbg_layout *subbands, const struct sinr_by_cqi *levels,
			       const struct csi_report *report);

static inline bool dl_channel_has_reports(const struct dl_channel *channel)
{
	return channel->wideband.samples > 0;
}

static inline bool dl_channel_is_stuck(const struct dl_channel *channel)
{
	return channel->repeats == STUCK_CQI_REPORTS;
}

static inline bool dl_channel_is_out_of_range(const struct dl_channel *channel)
{
	return channel->cqi == 0 && channel->repeats >= OUT_OF_RANGE_REPORTS;
}

/* Without reports, HARQ-ACKs move the estimate itself, so that the PDCCH follows them too. */
void dl_channel_follow_ack(struct dl_channel *channel, double bler_target, bool failed);

/* Without reports: a cell has more power than a UE, so the downlink is seldom much the worse. */
void dl_channel_estimate_from_uplink(struct dl_channel *channel, float ul_snr_db);

/* For a first transmission at CQI 0. True once so many have arrived that the CQI must be wrong. */
bool dl_channel_disproves_cqi_0(struct dl_channel *channel, bool failed);

/* Ignores the reports while their CQI stays. The estimate rises fast, unless it `is_close`. */
void dl_channel_ignore_reports(struct dl_channel *channel, float sinr_db, bool is_close);

static inline void dl_channel_believe_reports(struct dl_channel *channel)
{
	channel->ignored_reports = 0;
}

/* The best subband CQI among these RBGs, which must not be none. */
static inline const struct subband_cqi *dl_channel_best_subband(const struct dl_channel *channel,
								uint32_t rbgs)
{
	const struct subband_cqi *subband = channel->subbands;

	while (!(subband->rbgs & rbgs))
		subband++;
	return subband;
}

/* The `count` best RBGs of those free. */
uint32_t dl_channel_best_rbgs(const struct dl_channel *channel, uint32_t free, uint32_t count);

/* The SINR of each layer across the band, from the latest report or from the mean of all. */
static inline float dl_channel_wideband_db(const struct dl_channel *channel, uint32_t layers,
					   bool averaged)
{
	return (averaged ? channel->wideband.mean : channel->wideband_db) -
	       sinr_layer_loss_db(layers);
}

/* The effective SINR of each layer on PRBs with this mean efficiency. */
float dl_channel_effective_db(const struct dl_channel *channel, float efficiency, uint32_t layers);

/* It is efficiencies that are averaged, since information adds up over a code block. */
float dl_channel_mean_efficiency(const struct dl_channel *channel, const struct rbg_layout *layout,
				 uint32_t rbgs);
void dl_channel_list_efficiencies(const struct dl_channel *channel, float efficiency[RBG_MAX]);

/* The variance in dB of the estimate, for an allocation with this frequency diversity. */
float dl_channel_variance(const struct dl_channel *channel, float diversity);
