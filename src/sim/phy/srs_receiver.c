#include "sim/phy/srs_receiver.h"

#include <string.h>

enum {
	PILOTS_PER_PRB = 3 /* on a comb of 4 */
};

/* Noise close to normal, with a variance of 1: the sum of four uniform numbers from one draw. */
static float noise(struct rng *rng)
{
	uint64_t bits = rng_next(rng), sum = 0;

	for (uint32_t i = 0; i < 4; i++)
		sum += bits >> 16 * i & UINT16_MAX;
	return ((float)sum * 0x1p-16F - 2) * 1.732F;
}

/* Each estimate is the mean power of a PRB's pilots on all branches, less that of the noise. */
static void measure(struct sim_ue *ue, const struct srs_pool *pool, struct slot slot,
		    struct p7_srs_pdu *report)
{
	struct fading *fading = ue->fading[UPLINK];
	struct exposure exposure = transmitter_exposure(&ue->transmitter, TRANSMITTER_PUSCH, slot);
	float samples = (float)(PILOTS_PER_PRB * fading_branches(fading));
	float sinr = 0, spread = 0, sum = 0;
	uint32_t bin_prbs = fading_bin_prbs(fading);

	for (uint32_t i = 0, prb = pool->prbs.first; i < pool->prbs.count; i++, prb++) {
		float estimate;

		if (i == 0 || prb % bin_prbs == 0) {
			fading_sinr(fading, slot.count * SLOT_SYMBOLS + pool->symbol,
				    prb / bin_prbs, 1, &sinr);
			sinr = exposure_sinr(&exposure, sinr);
			spread = sqrtf((2 * sinr + 1) / samples);
		}
		estimate = sinr + spread * noise(&ue->rng);
		report->prb_snr[i] = ul_indications_snr(estimate);
		sum += estimate;
	}
	report->snr = ul_indications_snr(sum / (float)pool->prbs.count);
	report->timing_advance = transmitter_timing(&ue->transmitter, slot);
}

void srs_receiver_run(struct sim_ue *ue, const struct carrier *carrier, struct slot slot,
		      const struct p7_srs *pdu, struct ul_indications *indications)
{
	struct p7_srs_pdu *report = p7_add_srs_pdu(&indications->srs.srs);

	if (!report)
		return;
	*report = (struct p7_srs_pdu){pdu->handle, pdu->rnti, P7_TIMING_ALIGNED,
				      ul_indications_snr(0), .prb_count = carrier->srs.prbs.count};
	if (ue && sim_ue_sent_srs(ue, slot, pdu))
		measure(ue, &carrier->srs, slot, report);
	else
		memset(report->prb_snr, report->snr, report->prb_count);
}
