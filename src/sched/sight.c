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

static const float start_db = SIGHT_FIRST_GUESS_DB;
static const float start_doubt_db = 3;
static const float silence_db = 10;   /* below the usual SNR */
static const float uplink_ripple = 9; /* dB squared, of a narrow run about the band */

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

static void guess(struct downlink_sight *sight, float sinr_db)
{
	sight->band_db = sight->band.mean = sinr_db;
	sight->efficiency = link_efficiency(sinr_db);
}

void sight_start_downlink(struct downlink_sight *sight)
{
	*sight = (struct downlink_sight){
		.rank = 1, .drift = square(start_doubt_db), .ripple = square(start_doubt_db)};
	guess(sight, start_db);
}

/* Until the first NACK it climbs as fast as it would fall, unless the target forbids such trials.
 */
void sight_guess_again(struct downlink_sight *sight, double bler_target, bool failed)
{
	sight->has_failed |= failed;
	if (!sight->has_failed && link_can_learn(bler_target))
		bler_target = 0.5;
	guess(sight, link_outer_loop(sight->band_db, bler_target, failed));
}

static float cqi_efficiency(enum cqi_table table, int cqi)
{
	/* CQI 0 is below the table's range, but a UE is still served. */
	float bits = (float)mcs_efficiency(cqi_mcs(table, (uint32_t)MAX(cqi, 1))) /
		     (cqi > 0 ? 1.0F : 2.0F);

	if (table != CQI_TABLE_LOWSE)
		return bits;
	return link_efficiency(link_required_db(bits) + link_waterfall_db(cqi_bler_target(table)));
}

static struct sight_level level_of(float efficiency)
{
	return (struct sight_level){efficiency, log2f(efficiency), link_required_db(efficiency)};
}

void sight_scale_init(struct sight_scale *scale, enum cqi_table table)
{
	for (int cqi = 0; cqi <= CQI_MAX; cqi++)
		scale->level[cqi] = level_of(cqi_efficiency(table, cqi));
}

/* A report says only that a subband is "worse". The wideband CQI tells by how much on average. */
static struct sight_level worse_level(const struct sight_scale *scale, uint32_t subbands,
				      const struct csi_report *report)
{
	const struct sight_level *low = &scale->level[MAX(report->cqi - DEEPEST_SUBBAND_STEPS, 0)];
	const struct sight_level *high = &scale->level[MAX(report->cqi - 1, 0)];
	float missing = (float)subbands * scale->level[report->cqi].efficiency;
	uint32_t worse = 0;

	for (size_t i = 0; i < subbands; i++) {
		if (report->subband_cqi[i] < report->cqi)
			worse++;
		else
			missing -= scale->level[report->subband_cqi[i]].efficiency;
	}
	return worse ? level_of(CLAMP(missing / (float)worse, low->efficiency, high->efficiency))
		     : *high;
}

static void read_rbgs(struct downlink_sight *sight, const struct rbg_layout *rbgs,
		      const struct rbg_layout *subbands, const struct sight_scale *scale,
		      const struct csi_report *report, float rbg_db[RBG_MAX])
{
	struct sight_level worse = worse_level(scale, subbands->count, report);

	for (uint32_t rbg = 0; rbg < rbgs->count; rbg++) {
		uint8_t cqi = subbands->count ? report->subband_cqi[rbg_of_prb(
							subbands, rbg_run(rbgs, rbg).first)]
					      : report->cqi;
		const struct sight_level *level = cqi < report->cqi ? &worse : &scale->level[cqi];

		sight->rbg_efficiency[rbg] = level->efficiency;
		sight->rbg_gain[rbg] =
			level->log2_efficiency - scale->level[report->cqi].log2_efficiency;
		rbg_db[rbg] = level->db + sharing_db(report->rank);
	}
}

static void follow_fading(struct downlink_sight *sight, const float rbg_db[RBG_MAX], uint32_t rbgs)
{
	uint32_t earlier = sight->band.samples;
	float change = 0, spread = 0, ripple = 0;

	for (size_t rbg = 0; rbg < rbgs; rbg++) {
		float db = rbg_db[rbg];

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

void sight_take_report(struct downlink_sight *sight, const struct rbg_layout *rbgs,
		       const struct rbg_layout *subbands, const struct sight_scale *scale,
		       const struct csi_report *report)
{
	float previous_db = sight->band_db, rbg_db[RBG_MAX];

	sight->cqi = report->cqi;
	sight->rank = report->rank;
	sight->has_subbands = subbands->count > 0;
	sight->beam = report->beam;
	read_rbgs(sight, rbgs, subbands, scale, report, rbg_db);
	sight->efficiency = scale->level[report->cqi].efficiency;
	sight->band_db = scale->level[report->cqi].db + sharing_db(sight->rank);
	if (sight->band.samples)
		sight->drift = blend(sight->drift, square(sight->band_db - previous_db),
				     sight->band.samples + 1U, BAND_MEMORY);
	follow_fading(sight, rbg_db, rbgs->count);
}

float sight_band_db(const struct downlink_sight *sight, uint32_t layers, bool steady)
{
	return (steady ? sight->band.mean : sight->band_db) - sharing_db(layers);
}

float sight_rbgs_db(const struct downlink_sight *sight, float efficiency, uint32_t layers)
{
	return link_required_db(efficiency) + sharing_db(sight->rank) - sharing_db(layers);
}

float sight_mean_on_rbgs(const float efficiency[RBG_MAX], const struct rbg_layout *layout,
			 uint32_t rbgs)
{
	float bits = 0;

	FOR_EACH_BIT(rbg, rbgs)
		bits += efficiency[rbg] * (float)rbg_run(layout, (uint32_t)rbg).count;
	return bits / (float)rbg_prb_count(layout, rbgs);
}

float sight_mean_on_run(const float efficiency[RBG_MAX], const struct rbg_layout *layout,
			struct prb_run run)
{
	float bits = 0;

	for (uint32_t prb = run.first, end; prb < prb_run_end(run); prb = end) {
		uint32_t rbg = rbg_of_prb(layout, prb);

		end = MIN(prb_run_end(rbg_run(layout, rbg)), prb_run_end(run));
		bits += efficiency[rbg] * (float)(end - prb);
	}
	return bits / (float)run.count;
}

/* The first guess is a pessimist's already. Doubt grows as ACKs raise it. */
static float guess_variance(const struct downlink_sight *sight)
{
	return square(CLAMP(start_doubt_db / 2 + (sight->band_db - start_db) / 10,
			    start_doubt_db / 2, start_doubt_db));
}

float sight_variance(const struct downlink_sight *sight, float pieces)
{
	if (!sight->band.samples)
		return guess_variance(sight);
	return (sight->fast ? sight->band.variance : sight->drift) + sight->ripple / pieces;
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

float sight_codeword_db(const struct uplink_sight *sight, uint32_t codeword, uint32_t layers)
{
	return sight->snr_db.mean - sharing_db(layers) - (codeword ? sight->gap_db.mean : 0);
}

float sight_single_layer_db(struct uplink_sight *sight, uint32_t codeword, uint32_t layers,
			    float sinr_db)
{
	float single_db = sinr_db + sharing_db(layers), gap_db = codeword ? sight->gap_db.mean : 0;

	/* Silence is no measurement, but the first gap may be as wide as silence. */
	if (codeword)
		trend_add(&sight->gap_db,
			  fminf(sight->snr_db.mean - single_db, gap_db + silence_db), BAND_MEMORY);
	return single_db + gap_db;
}

void sight_take_sounding(struct uplink_sight *sight, const struct rbg_layout *layout,
			 struct prb_run prbs, const uint8_t *half_db)
{
	uint32_t sum[RBG_MAX] = {0}, count[RBG_MAX] = {0}, total = 0;

	for (uint32_t i = 0; i < prbs.count; i++) {
		sum[rbg_of_prb(layout, prbs.first + i)] += half_db[i];
		count[rbg_of_prb(layout, prbs.first + i)]++;
		total += half_db[i];
	}
	for (size_t rbg = 0; rbg < layout->count; rbg++) {
		float mean = count[rbg] ? (float)sum[rbg] / (float)count[rbg]
					: (float)total / (float)prbs.count;

		sight->rbg_efficiency[rbg] = link_efficiency(mean / 2 - 64);
	}
	sight->has_sounding = true;
}

/* Its samples come from runs of all widths, so about half their variance is the band's own. */
float sight_uplink_variance(const struct uplink_sight *sight, float pieces)
{
	if (!sight->snr_db.samples)
		return square(start_doubt_db / 2);
	return sight->snr_db.variance / 2 +
	       fminf(uplink_ripple, 2 * sight->snr_db.variance) / pieces;
}

void sight_guess_from_uplink(struct downlink_sight *sight, const struct uplink_sight *uplink)
{
	if (!sight->has_failed)
		guess(sight, fmaxf(sight->band_db, uplink->snr_db.mean - 2 * start_doubt_db));
}
