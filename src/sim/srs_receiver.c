#include "sim/srs_receiver.h"

#include <string.h>

enum {
	PILOTS_PER_PRB = 3 /* on a comb of 4 */
};

/* Close to normal, with a variance of 1: the sum of four uniform numbers from one draw. */
static float noise(struct rng *rng)
{
	uint64_t bits = rng_next(rng), sum = 0;

	for (uint32_t i = 0; i < 4; i++)
		sum += bits >> 16 * i & UINT16_MAX;
	return ((float)sum * 0x1p-16F - 2) * 1.732F;
}

/* Each estimate is the mean power of a block's pilots on all branches, less that of the noise. */
static void measure(struct terminal *terminal, const struct srs_pool *pool, struct slot slot,
		    struct p7_srs_pdu *report)
{
	struct fading *fading = terminal->fading[UPLINK];
	struct exposure exposure =
		transmitter_exposure(&terminal->transmitter, TRANSMITTER_PUSCH, slot);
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
		estimate = sinr + spread * noise(&terminal->rng);
		report->prb_snr[i] = outbox_snr(estimate);
		sum += estimate;
	}
	report->snr = outbox_snr(sum / (float)pool->prbs.count);
	report->timing_advance = transmitter_timing(&terminal->transmitter, slot);
}

void srs_receiver_run(struct terminal *terminal, const struct carrier *carrier, struct slot slot,
		      const struct p7_srs *pdu, struct outbox *outbox)
{
	struct p7_srs_pdu *report = p7_add_srs_pdu(&outbox->srs.srs);

	if (!report)
		return;
	*report = (struct p7_srs_pdu){pdu->handle, pdu->rnti, P7_TIMING_ALIGNED, outbox_snr(0),
				      .prb_count = carrier->srs.prbs.count};
	if (terminal && terminal_sent_srs(terminal, slot, pdu))
		measure(terminal, &carrier->srs, slot, report);
	else
		memset(report->prb_snr, report->snr, report->prb_count);
}
