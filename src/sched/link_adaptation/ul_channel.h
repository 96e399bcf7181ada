/* The state of a UE's uplink channel, from what the PHY measures on its PUSCH, PUCCH and SRS. */
#pragma once

#include "sched/link_adaptation/dl_channel.h"

struct ul_channel {

	/* From the latest SRS. RBGs outside it have the mean of the others. */
	float rbg_efficiency[RBG_MAX];
	bool has_srs;
	struct slot srs_slot;

	struct moments codeword_gap_db; /* by which a second codeword is weaker */
	struct moments snr_db;		/* as a single layer would have it */
	float narrowness;		/* the mean of 1 / diversity over those samples */
};

void ul_channel_init(struct ul_channel *channel);

/* `diversity` is the frequency diversity of the reception. */
void ul_channel_receive_snr(struct ul_channel *channel, float snr_db, float diversity);

/* The channel is another now: the next sample takes the place of all before it. */
void ul_channel_restart(struct ul_channel *channel);

/*
 * What the SINR of a codeword, on a PUSCH of `layers` in all, says of a single layer of the first.
 * A second codeword's also tells the gap between them.
 */
float ul_channel_receive_codeword(struct ul_channel *channel, uint32_t codeword, uint32_t layers,
				  float sinr_db);

/* `half_db` has the SNR of each of `prbs`, in steps of half a dB from -64 dB. */
void ul_channel_receive_srs(struct ul_channel *channel, struct slot slot,
			    const struct rbg_layout *layout, struct prb_run prbs,
			    const uint8_t *half_db);

/* Whether a reception was so weak that the UE has probably sent nothing. */
bool ul_channel_is_dtx(const struct ul_channel *channel, float snr_db);

/* The SINR of each layer of a codeword, on a PUSCH of `layers` in all. */
float ul_channel_codeword_db(const struct ul_channel *channel, uint32_t codeword, uint32_t layers);

/* The variance in dB of the estimate, for an allocation with this frequency diversity. */
float ul_channel_variance(const struct ul_channel *channel, float diversity);
