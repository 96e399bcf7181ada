#include "sched/link_adaptation/ul_channel.h"

enum {
	SNR_MEMORY = 12 /* in samples */
};

static const float dtx_db = 10;		    /* below the usual SNR */
static const float narrow_run_variance = 9; /* in dB squared, about the band */

void ul_channel_init(struct ul_channel *channel)
{
	*channel =
		(struct ul_channel){.snr_db = {INITIAL_SINR_DB, square(INITIAL_DEVIATION_DB), 0}};
}

bool ul_channel_is_dtx(const struct ul_channel *channel, float snr_db)
{
	return snr_db < channel->snr_db.mean - dtx_db;
}

/* A sample that looks like DTX is clipped, not dropped: a channel that really fell is followed. */
void ul_channel_receive_snr(struct ul_channel *channel, float snr_db, float diversity)
{
	moments_add(&channel->snr_db, MAX(snr_db, channel->snr_db.mean - dtx_db), SNR_MEMORY);
	channel->narrowness = average_add(channel->narrowness, 1 / diversity,
					  channel->snr_db.samples, AVERAGE_LONG_MEMORY);
}

void ul_channel_restart(struct ul_channel *channel)
{
	channel->snr_db.variance = square(INITIAL_DEVIATION_DB);
	channel->snr_db.samples = 0;
	channel->has_srs = false;
}

float ul_channel_receive_codeword(struct ul_channel *channel, uint32_t codeword, uint32_t layers,
				  float sinr_db)
{
	float single_db = sinr_db + sinr_layer_loss_db(layers);
	float gap_db = codeword ? channel->codeword_gap_db.mean : 0;

	if (codeword)
		moments_add(&channel->codeword_gap_db,
			    fminf(channel->snr_db.mean - single_db, gap_db + dtx_db),
			    AVERAGE_LONG_MEMORY);
	return single_db + gap_db;
}

void ul_channel_receive_srs(struct ul_channel *channel, struct slot slot,
			    const struct rbg_layout *layout, struct prb_run prbs,
			    const uint8_t *half_db)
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

		channel->rbg_efficiency[rbg] = sinr_efficiency(mean / 2 - 64);
	}
	channel->has_srs = true;
	channel->srs_slot = slot;
}

float ul_channel_codeword_db(const struct ul_channel *channel, uint32_t codeword, uint32_t layers)
{
	return channel->snr_db.mean - sinr_layer_loss_db(layers) -
	       (codeword ? channel->codeword_gap_db.mean : 0);
}

/*
 * Of samples of all widths, about half the variance is the whole band's, and a narrow run adds its
 * own fades. But narrow samples hold those fades already: a run that is as wide varies no more than
 * they do, and a narrower one at most by the ratio of the diversities.
 */
float ul_channel_variance(const struct ul_channel *channel, float diversity)
{
	float measured = channel->snr_db.variance;

	if (!channel->snr_db.samples)
		return square(INITIAL_DEVIATION_DB / 2.0F);
	return MIN(measured / 2 + MIN(narrow_run_variance, 2 * measured) / diversity,
		   measured / MIN(diversity * channel->narrowness, 1.0F));
}
