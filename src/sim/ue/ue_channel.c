#include "sim/ue/ue_channel.h"

#include "sim/link/decoder.h"

enum {
	QPSK_BITS = 2,
	POLAR_MAX_BITS = 512, /* longer PDCCHs repeat them */
};

bool ue_channel_decodes_pdcch(const struct information *information, struct fading *fading,
			      struct rng *rng, struct slot slot, const struct air_dci *dci)
{
	struct footprint footprint = {slot, dci->area.prbs, dci->area.symbols, .layers = 1,
				      .qm = QPSK_BITS};
	uint32_t sent = (uint32_t)dci->pdu.level * PDCCH_CCE_BITS;
	uint32_t distinct = MIN(sent, (uint32_t)POLAR_MAX_BITS);
	struct exposure exposure = {.gain = DECODER_PDCCH_GAIN * (float)sent / (float)distinct};
	struct share share;

	footprint_gather(&footprint, &exposure, information, fading, &share, 1);
	return !rng_chance(rng, decoder_error(dci->pdu.payload.count + (uint32_t)PDCCH_CRC_BITS,
					      distinct, share.per_bit));
}
