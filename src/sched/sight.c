#include "sched/sight.h"

#include <math.h>
#include <string.h>

#include "sched/link.h"

enum {
	/* Memories, in samples. */
	BAND_MEMORY = 48,
	CHANGE_MEMORY = 16,
	UPLINK_MEMORY = 12,
	REPORTS_BEFORE_VERDICT = 4,
	DEEPEST_SUBBAND_STEPS = 3,
	GRADE_OF_BAND = 2,
	DISTRUSTED_REPORTS = 500,
};

static const float start_db = SIGHT_FIRST_GUESS_DB;
static const float start_doubt_db = 3;
static const float negligible = 1e-9F;
static const float silence_db = 10;   /* below the usual SNR */
static const float uplink_ripple = 9; /* dB squared, of a narrow run about the band */

/*
 * Reports of a fast channel differ as much as independent ones: `change` nears twice `spread`.
 * A channel that hardly varies is slow whatever that ratio is. Each pair is to enter and to leave.
 */
static const float fast_ratio[] = {0.6F, 0.45F}, fast_change[] = {2.5F, 1.5F};

/* On a steady channel a variance would decay to a subnormal number, which is slow to compute with.
 */
static float blend(float average, float sample, uint32_t samples, uint32_t memory)
{
	float blended = average + (sample - average) / (float)CLAMP(samples, 1U, memory);

	return fabsf(blended) < negligible ? 0 : blended;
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
	*sight = (struct downlink_sight){.rank = 1,
					 .grades = {{.rbgs = bit_run(0, RBG_MAX)}},
					 .drift = square(start_doubt_db),
					 .ripple = square(start_doubt_db)};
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

void sight_distrust(struct downlink_sight *sight, float sinr_db, bool is_close)
{
	uint8_t cqi = sight->cqi;
	bool has_reported = sight->band.samples || sight->distrust;

	sight_start_downlink(sight);
	sight->cqi = cqi;
	sight->distrust = has_reported ? DISTRUSTED_REPORTS : 0;
	sight->has_failed = is_close;
	guess(sight, sinr_db);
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

static void read_grades(struct sight_grade grades[SIGHT_GRADES], const struct rbg_layout *rbgs,
			const struct rbg_layout *subbands, const struct sight_scale *scale,
			const struct csi_report *report)
{
	const struct sight_level *band = &scale->level[report->cqi];

	for (uint32_t i = 0; i < SIGHT_GRADES; i++) {
		struct sight_level level =
			i > GRADE_OF_BAND
				? worse_level(scale, subbands->count, report)
				: scale->level[MIN(report->cqi + GRADE_OF_BAND - i, CQI_MAX)];

		grades[i] = (struct sight_grade){0, level.efficiency,
						 level.log2_efficiency - band->log2_efficiency,
						 level.db + sharing_db(report->rank)};
	}
	if (!subbands->count)
		grades[GRADE_OF_BAND].rbgs = bit_run(0, rbgs->count);
	for (uint32_t rbg = 0; subbands->count && rbg < rbgs->count; rbg++) {
		int steps = report->subband_cqi[rbg_of_prb(subbands, rbg_run(rbgs, rbg).first)] -
			    report->cqi;

		grades[GRADE_OF_BAND - steps].rbgs |= 1U << rbg;
	}
}

static float share_of(uint32_t rbgs, uint32_t count)
{
	return (float)count_bits(rbgs) / (float)count;
}

static void follow_fading(struct downlink_sight *sight,
			  const struct sight_grade before[SIGHT_GRADES], uint32_t rbgs)
{
	uint32_t earlier = sight->band.samples;
	float change = 0, spread = 0, ripple = 0;

	for (const struct sight_grade *grade = sight->grades; grade < sight->grades + SIGHT_GRADES;
	     grade++) {
		if (!grade->rbgs)
			continue;
		spread += square(grade->db - sight->band.mean) * share_of(grade->rbgs, rbgs);
		ripple += square(grade->db - sight->band_db) * share_of(grade->rbgs, rbgs);
		for (size_t i = 0; i < SIGHT_GRADES; i++)
			if (grade->rbgs & before[i].rbgs)
				change += square(grade->db - before[i].db) *
					  share_of(grade->rbgs & before[i].rbgs, rbgs);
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

/* Other CQIs get a new chance in the end, but CQI 0 has nothing to offer. */
static bool believes(struct downlink_sight *sight, uint8_t cqi)
{
	if (cqi != sight->cqi) {
		sight->repeats = sight->acks = 0;
		sight->distrust = 0;
	}
	if (sight->distrust) {
		if (cqi > 0)
			sight->distrust--;
		return false;
	}
	if (!sight_is_stuck(sight))
		sight->repeats++;
	return true;
}

void sight_take_report(struct downlink_sight *sight, const struct rbg_layout *rbgs,
		       const struct rbg_layout *subbands, const struct sight_scale *scale,
		       const struct csi_report *report)
{
	float previous_db = sight->band_db;
	struct sight_grade before[SIGHT_GRADES];

	if (!believes(sight, report->cqi))
		return;
	sight->cqi = report->cqi;
	sight->rank = report->rank;
	sight->has_subbands = subbands->count > 0;
	sight->beam = report->beam;
	memcpy(before, sight->grades, sizeof(before));
	read_grades(sight->grades, rbgs, subbands, scale, report);
	sight->efficiency = scale->level[report->cqi].efficiency;
	sight->band_db = scale->level[report->cqi].db + sharing_db(sight->rank);
	if (sight->band.samples)
		sight->drift = blend(sight->drift, square(sight->band_db - previous_db),
				     sight->band.samples + 1U, BAND_MEMORY);
	follow_fading(sight, before, rbgs->count);
}

float sight_band_db(const struct downlink_sight *sight, uint32_t layers, bool steady)
{
	return (steady ? sight->band.mean : sight->band_db) - sharing_db(layers);
}

float sight_rbgs_db(const struct downlink_sight *sight, float efficiency, uint32_t layers)
{
	return link_required_db(efficiency) + sharing_db(sight->rank) - sharing_db(layers);
}

float sight_mean_on_rbgs(const struct downlink_sight *sight, const struct rbg_layout *layout,
			 uint32_t rbgs)
{
	float bits = 0;

	for (size_t i = 0; i < SIGHT_GRADES; i++)
		bits += sight->grades[i].efficiency *
			(float)rbg_prb_count(layout, rbgs & sight->grades[i].rbgs);
	return bits / (float)rbg_prb_count(layout, rbgs);
}

void sight_list_efficiencies(const struct downlink_sight *sight, float efficiency[RBG_MAX])
{
	for (size_t i = 0; i < SIGHT_GRADES; i++)
		FOR_EACH_BIT(rbg, sight->grades[i].rbgs)
			efficiency[rbg] = sight->grades[i].efficiency;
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
	trend_add(&sight->snr_db, MAX(snr_db, sight->snr_db.mean - silence_db), UPLINK_MEMORY);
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
