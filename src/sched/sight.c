#include "sched/sight.h"

#include <math.h>

#include "sched/link.h"

enum {
	/* Memories, in samples. */
	BAND_MEMORY = 48,
	CHANGE_MEMORY = 16,
	UPLINK_MEMORY = 12,
	REPORTS_BEFORE_VERDICT = 4,
	DEEPEST_SUBBAND_STEPS = 3,
};

static const float start_db = 0;
static const float start_doubt_db = 3;
static const float silence_db = 10;	 /* below the usual SNR */
static const float code_doubt_db = 0.7F; /* the slope of a short code's waterfall */

/*
 * Reports of a fast channel differ as much as independent ones: `change` nears twice `spread`.
 * A channel that hardly varies is slow whatever that ratio is. Each pair is to enter and to leave.
 */
static const float fast_ratio[] = {0.6F, 0.45F}, fast_change[] = {2.5F, 1.5F};

static float blend(float average, float sample, uint32_t samples, uint32_t memory)
{
	return average + (sample - average) / (float)CLAMP(samples, 1U, memory);
}

static float square(float value)
{
	return value * value;
}

static void trend_add(struct trend *trend, float sample, uint32_t memory)
{
	if (trend->samples)
		trend->variance = blend(trend->variance, square(sample - trend->mean),
					trend->samples + 1U, BAND_MEMORY);
	trend->samples = (uint16_t)MIN(trend->samples + 1, UINT16_MAX);
	trend->mean = blend(trend->mean, sample, trend->samples, memory);
}

static float sharing_db(uint32_t layers)
{
	static const float db[] = {0, 0, 3.01F, 4.77F, 6.02F};

	return db[layers];
}

void sight_start_downlink(struct downlink_sight *sight)
{
	*sight = (struct downlink_sight){.rank = 1, .ripple = square(start_doubt_db)};
	sight_guess(sight, start_db);
}

void sight_guess(struct downlink_sight *sight, float sinr_db)
{
	sight->band_db = sight->band.mean = sinr_db;
	sight->efficiency = link_efficiency(sinr_db);
}

static float cqi_efficiency(enum cqi_table table, int cqi)
{
	/* CQI 0 is below the table's range, but a UE is still served. */
	float bits =
		(float)mcs_efficiency(cqi_mcs(table, (uint32_t)MAX(cqi, 1))) / (cqi > 0 ? 1 : 2);

	if (table != CQI_TABLE_LOWSE)
		return bits;
	return link_efficiency(link_required_db(bits) +
			       link_sigmas(cqi_bler_target(table)) * code_doubt_db);
}

/* A report says only that a subband is "worse". The wideband CQI tells by how much on average. */
static float worse_efficiency(const struct csi_format *format, const struct csi_report *report)
{
	float missing = (float)format->subbands * cqi_efficiency(format->table, report->cqi);
	float low = cqi_efficiency(format->table, report->cqi - DEEPEST_SUBBAND_STEPS);
	float high = cqi_efficiency(format->table, report->cqi - 1);
	uint32_t worse = 0;

	for (size_t i = 0; i < format->subbands; i++) {
		if (report->subband_cqi[i] < report->cqi)
			worse++;
		else
			missing -= cqi_efficiency(format->table, report->subband_cqi[i]);
	}
	return worse ? CLAMP(missing / (float)worse, low, high) : high;
}

static void read_efficiencies(struct downlink_sight *sight, const struct radio *radio,
			      const struct csi_report *report)
{
	const struct csi_format *format = &radio->csi;
	float worse = worse_efficiency(format, report);

	sight->efficiency = cqi_efficiency(format->table, report->cqi);
	for (uint32_t rbg = 0; rbg < radio->rbgs.count; rbg++) {
		uint8_t cqi =
			format->subbands
				? report->subband_cqi[rbg * radio->rbgs.size / format->subband_prbs]
				: report->cqi;

		sight->rbg_efficiency[rbg] =
			cqi < report->cqi ? worse : cqi_efficiency(format->table, cqi);
		sight->rbg_gain[rbg] = log2f(sight->rbg_efficiency[rbg] / sight->efficiency);
	}
}

static void follow_fading(struct downlink_sight *sight, uint32_t rbgs)
{
	uint32_t earlier = sight->band.samples;
	float change = 0, spread = 0, ripple = 0;

	for (size_t rbg = 0; rbg < rbgs; rbg++) {
		float db = link_required_db(sight->rbg_efficiency[rbg]) + sharing_db(sight->rank);

		change += square(db - sight->rbg_db[rbg]) / (float)rbgs;
		spread += square(db - sight->band.mean) / (float)rbgs;
		ripple += square(db - sight->band_db) / (float)rbgs;
		sight->rbg_db[rbg] = db;
	}
	if (sight->has_subbands)
		sight->ripple = blend(sight->ripple, ripple, earlier + 2, BAND_MEMORY);
	if (earlier) {
		sight->change = blend(sight->change, change, earlier, CHANGE_MEMORY);
		sight->spread = blend(sight->spread, spread, earlier, BAND_MEMORY);
	}
	trend_add(&sight->band, sight->band_db, BAND_MEMORY);
	sight->fast = earlier >= REPORTS_BEFORE_VERDICT &&
		      sight->change > fast_change[sight->fast] &&
		      sight->change > 2 * sight->spread * fast_ratio[sight->fast];
}

void sight_take_report(struct downlink_sight *sight, const struct radio *radio,
		       const struct csi_report *report)
{
	sight->cqi = report->cqi;
	sight->rank = report->rank;
	sight->has_subbands = radio->csi.subbands > 0;
	read_efficiencies(sight, radio, report);
	sight->band_db = link_required_db(sight->efficiency) + sharing_db(sight->rank);
	follow_fading(sight, radio->rbgs.count);
}

float sight_band_db(const struct downlink_sight *sight, uint32_t layers, bool steady)
{
	return (steady ? sight->band.mean : sight->band_db) - sharing_db(layers);
}

/* Information adds up over a code block, so it is efficiencies that are averaged. */
float sight_rbgs_db(const struct downlink_sight *sight, const struct rbg_layout *layout,
		    uint32_t rbgs, uint32_t layers)
{
	float bits = 0;

	FOR_EACH_BIT(rbg, rbgs)
		bits += sight->rbg_efficiency[rbg] * (float)rbg_run(layout, (uint32_t)rbg).count;
	return link_required_db(bits / (float)rbg_prb_count(layout, rbgs)) +
	       sharing_db(sight->rank) - sharing_db(layers);
}

float sight_doubt_db(const struct downlink_sight *sight, uint32_t pieces)
{
	float ageing = sight->fast ? sight->band.variance : sight->change;

	return sqrtf(ageing + sight->ripple / (float)pieces) + code_doubt_db;
}

void sight_start_uplink(struct uplink_sight *sight)
{
	sight->snr_db = (struct trend){start_db, square(start_doubt_db), 0};
}

bool sight_was_silent(const struct uplink_sight *sight, float snr_db)
{
	return snr_db < sight->snr_db.mean - silence_db;
}

void sight_take_snr(struct uplink_sight *sight, float snr_db)
{
	/* Silence is no measurement, but a channel that really fell must still be followed. */
	trend_add(&sight->snr_db, fmaxf(snr_db, sight->snr_db.mean - silence_db), UPLINK_MEMORY);
}

float sight_uplink_doubt_db(const struct uplink_sight *sight)
{
	return sqrtf(sight->snr_db.variance) + code_doubt_db;
}
