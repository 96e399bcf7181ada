#include "sched/link_adaptation/dl_channel.h"

#include <string.h>

#include "sched/link_adaptation/olla.h"

enum {
	STEP_MEMORY = 16, /* in reports */
	REPORTS_BEFORE_SPEED = 4,
	DEEPEST_SUBBAND_OFFSET = 3,
	SAME_AS_WIDEBAND = 2, /* the index of offset 0 */
	IGNORED_REPORTS = 500,
	DISPROVING_ACKS = 8,

	/*
	 * Each of 16 HARQ processes may fail by an estimate that has since been lowered. Only a
	 * longer run of NACKs tells that the channel has fallen.
	 */
	TELLING_NACKS = 16 + 1,
	FALLING_STEPS = 4, /* of OLLA, for each NACK from then on */

	/* A report so far from the mean, in dB and in deviations, is of another channel. */
	STEP_DB = 8,
	STEP_DEVIATIONS = 5,
};

/*
 * The thresholds of a fast channel, each to enter and to leave. Its reports differ as much as
 * independent ones, whose step variance is twice their variance. A channel that hardly varies is
 * slow whatever that ratio is.
 */
static const float fast_ratio[] = {0.6F, 0.45F}, fast_step_variance[] = {2.5F, 1.5F};

static void set_estimate(struct dl_channel *channel, float sinr_db)
{
	channel->wideband_db = channel->wideband.mean = sinr_db;
	channel->efficiency = sinr_efficiency(sinr_db);
}

void dl_channel_init(struct dl_channel *channel)
{
	*channel = (struct dl_channel){
		.rank = 1,
		.subbands = {{.rbgs = bit_run(0, RBG_MAX)}},
		.wideband_step_variance = square(INITIAL_DEVIATION_DB),
		.frequency_variance = square(INITIAL_DEVIATION_DB),
	};
	set_estimate(channel, INITIAL_SINR_DB);
}

/* Until the first NACK it rises as fast as it would fall, unless the target forbids such trials. */
void dl_channel_follow_ack(struct dl_channel *channel, double bler_target, bool failed)
{
	channel->nacks = failed ? (uint8_t)MIN(channel->nacks + 1, TELLING_NACKS) : 0;
	channel->has_failed |= failed;
	if (!channel->has_failed && sinr_olla_finds_margin(bler_target))
		bler_target = 0.5;
	for (int steps = channel->nacks == TELLING_NACKS ? FALLING_STEPS : 1; steps; steps--)
		set_estimate(channel, olla_step_db(channel->wideband_db, bler_target, failed));
}

void dl_channel_estimate_from_uplink(struct dl_channel *channel, float ul_snr_db)
{
	if (!channel->has_failed)
		set_estimate(channel,
			     fmaxf(channel->wideband_db, ul_snr_db - 2 * INITIAL_DEVIATION_DB));
}

bool dl_channel_disproves_cqi_0(struct dl_channel *channel, bool failed)
{
	channel->acks = failed ? 0 : channel->acks + 1;
	return channel->acks >= DISPROVING_ACKS;
}

void dl_channel_ignore_reports(struct dl_channel *channel, float sinr_db, bool is_close)
{
	uint8_t cqi = channel->cqi;
	bool has_reported = dl_channel_has_reports(channel) || channel->ignored_reports;

	dl_channel_init(channel);
	channel->cqi = cqi;
	channel->ignored_reports = has_reported ? IGNORED_REPORTS : 0;
	channel->has_failed = is_close;
	set_estimate(channel, sinr_db);
}

/* The level of offset "-1 or less". The wideband CQI tells by how much those are worse on average.
 */
static struct sinr_level worst_level(const struct sinr_by_cqi *levels, uint32_t subbands,
				     const struct csi_report *report)
{
	const struct sinr_level *low = &levels->level[MAX(report->cqi - DEEPEST_SUBBAND_OFFSET, 0)];
	const struct sinr_level *high = &levels->level[MAX(report->cqi - 1, 0)];
	float missing = (float)subbands * levels->level[report->cqi].efficiency;
	uint32_t worse = 0;

	for (size_t i = 0; i < subbands; i++) {
		if (report->subband_cqi[i] < report->cqi)
			worse++;
		else
			missing -= levels->level[report->subband_cqi[i]].efficiency;
	}
	if (!worse)
		return *high;
	return sinr_level_of(CLAMP(missing / (float)worse, low->efficiency, high->efficiency));
}

static void read_subbands(struct subband_cqi cqis[SUBBAND_OFFSETS], const struct rbg_layout *rbgs,
			  const struct rbg_layout *subbands, const struct sinr_by_cqi *levels,
			  const struct csi_report *report)
{
	const struct sinr_level *wideband = &levels->level[report->cqi];

	for (uint32_t i = 0; i < SUBBAND_OFFSETS; i++) {
		struct sinr_level level =
			i > SAME_AS_WIDEBAND
				? worst_level(levels, subbands->count, report)
				: levels->level[MIN(report->cqi + SAME_AS_WIDEBAND - i, CQI_MAX)];

		cqis[i] = (struct subband_cqi){0, level.efficiency,
					       level.log2_efficiency - wideband->log2_efficiency,
					       level.db + sinr_layer_loss_db(report->rank)};
	}
	if (!subbands->count)
		cqis[SAME_AS_WIDEBAND].rbgs = bit_run(0, rbgs->count);
	for (uint32_t rbg = 0; subbands->count && rbg < rbgs->count; rbg++) {
		uint32_t subband = rbg_of_prb(subbands, rbg_run(rbgs, rbg).first);

		cqis[SAME_AS_WIDEBAND - (report->subband_cqi[subband] - report->cqi)].rbgs |=
			1U << rbg;
	}
}

static float share_of(uint32_t rbgs, uint32_t count)
{
	return rbgs == bit_run(0, count) ? 1 : (float)count_bits(rbgs) / (float)count;
}

static void follow_fading(struct dl_channel *channel,
			  const struct subband_cqi before[SUBBAND_OFFSETS], uint32_t rbg_count)
{
	uint32_t earlier = channel->wideband.samples;
	float step = 0, about_mean = 0, about_band = 0;

	for (const struct subband_cqi *now = channel->subbands;
	     now < channel->subbands + SUBBAND_OFFSETS; now++) {
		if (!now->rbgs)
			continue;
		about_mean +=
			square(now->db - channel->wideband.mean) * share_of(now->rbgs, rbg_count);
		about_band +=
			square(now->db - channel->wideband_db) * share_of(now->rbgs, rbg_count);
		for (size_t i = 0; i < SUBBAND_OFFSETS; i++)
			if (now->rbgs & before[i].rbgs)
				step += square(now->db - before[i].db) *
					share_of(now->rbgs & before[i].rbgs, rbg_count);
	}
	if (channel->has_subbands)
		channel->frequency_variance = average_add(channel->frequency_variance, about_band,
							  earlier + 2, AVERAGE_LONG_MEMORY);
	if (earlier) {
		channel->rbg_step_variance =
			average_add(channel->rbg_step_variance, step, earlier, STEP_MEMORY);
		channel->rbg_variance = average_add(channel->rbg_variance, about_mean, earlier,
						    AVERAGE_LONG_MEMORY);
	}
	moments_add(&channel->wideband, channel->wideband_db, AVERAGE_LONG_MEMORY);
	channel->is_fast = earlier >= REPORTS_BEFORE_SPEED &&
			   channel->rbg_step_variance > fast_step_variance[channel->is_fast] &&
			   channel->rbg_step_variance >
				   2 * channel->rbg_variance * fast_ratio[channel->is_fast];
}

/* An ignored CQI is believed again after IGNORED_REPORTS, except CQI 0, which tells nothing. */
static bool believes(struct dl_channel *channel, uint8_t cqi)
{
	if (cqi != channel->cqi) {
		channel->repeats = channel->acks = 0;
		channel->ignored_reports = 0;
	}
	if (channel->ignored_reports) {
		if (cqi > 0)
			channel->ignored_reports--;
		return false;
	}
	if (!dl_channel_is_stuck(channel))
		channel->repeats++;
	return true;
}

/* Most wideband reports do, and then the subbands stay as they are. */
static bool repeats_wideband(const struct dl_channel *channel, const struct rbg_layout *subbands,
			     const struct csi_report *report)
{
	return !subbands->count && !channel->has_subbands && dl_channel_has_reports(channel) &&
	       report->cqi == channel->cqi && report->rank == channel->rank;
}

/* A step is no fading. It would otherwise stay in the mean and the margins for seconds. */
static bool is_step(const struct dl_channel *channel, float reported_db)
{
	const struct moments *wideband = &channel->wideband;

	return wideband->samples >= STEP_MEMORY &&
	       square(reported_db - wideband->mean) >
		       MAX(square(STEP_DB), square(STEP_DEVIATIONS) * wideband->variance);
}

void dl_channel_receive_report(struct dl_channel *channel, const struct rbg_layout *rbgs,
			       const struct rbg_layout *subbands, const struct sinr_by_cqi *levels,
			       const struct csi_report *report)
{
	float previous_db = channel->wideband_db;
	float reported_db = levels->level[report->cqi].db + sinr_layer_loss_db(report->rank);
	struct subband_cqi before[SUBBAND_OFFSETS];

	if (!believes(channel, report->cqi))
		return;
	if (is_step(channel, reported_db))
		dl_channel_init(channel);
	memcpy(before, channel->subbands, sizeof(before));
	if (!repeats_wideband(channel, subbands, report))
		read_subbands(channel->subbands, rbgs, subbands, levels, report);
	channel->cqi = report->cqi;
	channel->rank = report->rank;
	channel->has_subbands = subbands->count > 0;
	channel->pmi = report->pmi;
	channel->efficiency = levels->level[report->cqi].efficiency;
	channel->wideband_db = reported_db;
	if (dl_channel_has_reports(channel))
		channel->wideband_step_variance = average_add(
			channel->wideband_step_variance, square(channel->wideband_db - previous_db),
			channel->wideband.samples + 1U, AVERAGE_LONG_MEMORY);
	follow_fading(channel, before, rbgs->count);
}

uint32_t dl_channel_best_rbgs(const struct dl_channel *channel, uint32_t free, uint32_t count)
{
	uint32_t left = free;

	if (count >= count_bits(free))
		return free;
	for (; count; count--)
		left &= ~(1U << lowest_bit(dl_channel_best_subband(channel, left)->rbgs & left));
	return free & ~left;
}

float dl_channel_effective_db(const struct dl_channel *channel, float efficiency, uint32_t layers)
{
	return sinr_required_db(efficiency) + sinr_layer_loss_db(channel->rank) -
	       sinr_layer_loss_db(layers);
}

float dl_channel_mean_efficiency(const struct dl_channel *channel, const struct rbg_layout *layout,
				 uint32_t rbgs)
{
	float bits = 0;

	for (size_t i = 0; i < SUBBAND_OFFSETS; i++)
		bits += channel->subbands[i].efficiency *
			(float)rbg_prb_count(layout, rbgs & channel->subbands[i].rbgs);
	return bits / (float)rbg_prb_count(layout, rbgs);
}

void dl_channel_list_efficiencies(const struct dl_channel *channel, float efficiency[RBG_MAX])
{
	for (size_t i = 0; i < SUBBAND_OFFSETS; i++)
		FOR_EACH_BIT(rbg, channel->subbands[i].rbgs)
			efficiency[rbg] = channel->subbands[i].efficiency;
}

/* The variance without reports. It is small at the low initial SINR, and grows as ACKs raise that.
 */
static float unreported_variance(const struct dl_channel *channel)
{
	const float most_db = INITIAL_DEVIATION_DB;

	return square(CLAMP(most_db / 2 + (channel->wideband_db - INITIAL_SINR_DB) / 10,
			    most_db / 2, most_db));
}

float dl_channel_variance(const struct dl_channel *channel, float diversity)
{
	if (!dl_channel_has_reports(channel))
		return unreported_variance(channel);
	return (channel->is_fast ? channel->wideband.variance : channel->wideband_step_variance) +
	       channel->frequency_variance / diversity;
}
