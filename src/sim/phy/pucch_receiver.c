#include "sim/phy/pucch_receiver.h"

#include "sim/link/decoder.h"

enum {
	QPSK_BITS = 2,
	MAX_PLAIN_BITS = 11, /* more have a CRC and a polar code */
};

/* What the receiver has detected on a PUCCH. */
struct pucch_outcome {
	enum detection detection;
	struct sim_ue_uci uci;
	double sinr;
	uint16_t timing_advance;
};

static uint32_t payload_bits(const struct pucch *pucch)
{
	return (uint32_t)pucch->ack_bits + pucch->sr + pucch->csi_bits;
}

static struct footprint hop_footprint(struct slot slot, const struct pucch *pucch, uint32_t index)
{
	struct pucch_hop hop = pucch_hop(&pucch->resource, index);

	return (struct footprint){slot, prb_set_of(hop.prbs), hop.symbols, .layers = 1,
				  .qm = QPSK_BITS};
}

/* Returns the information per coded bit, and sets the mean SINR. */
static double measure(const struct pucch_source *source, struct slot slot,
		      const struct pucch *pucch, double *sinr)
{
	struct exposure sent = transmitter_exposure(source->transmitter, TRANSMITTER_PUCCH, slot);
	struct exposure estimated = {sent.gain * DECODER_PUCCH_GAIN, .distortion = sent.distortion};
	double per_bit = 0;

	for (uint32_t hop = 0; hop <= pucch->resource.hopping; hop++) {
		struct footprint footprint = hop_footprint(slot, pucch, hop);
		double weight = (double)count_bits(footprint.symbols) / pucch->resource.symbols;
		struct share share;

		if (!footprint.symbols)
			continue;
		footprint_gather(&footprint, &estimated, &source->context->information,
				 source->fading, &share, 1);
		per_bit += weight * share.per_bit;
		*sinr += weight * footprint_sinr(&footprint, &sent, source->fading);
	}
	return fmin(per_bit, 1);
}

/* The number of hypotheses: one for an SR alone, which is on or off, else one for each payload. */
static uint32_t words_of(const struct pucch *pucch)
{
	return payload_bits(pucch) == pucch->sr ? 1 : 1U << payload_bits(pucch);
}

/* Detection. `per_bit` and `sinr` are 0 if the UE has sent nothing that fits the PDU. */
static enum detection detect(const struct pucch *pucch, double per_bit, double sinr,
			     struct rng *rng)
{
	const struct pucch_resource *resource = &pucch->resource;
	uint32_t bits = payload_bits(pucch), crc_bits = uci_crc_bits(bits);
	uint32_t res = resource->format < 2 ? PRB_SUBCARRIERS * (uint32_t)resource->symbols
					    : pucch_coded_bits(resource) / QPSK_BITS;

	if (bits <= MAX_PLAIN_BITS)
		return decoder_detect(words_of(pucch), DECODER_PUCCH_GAIN * sinr * res, rng);
	if (!rng_chance(rng, decoder_error(bits + crc_bits, QPSK_BITS * res, per_bit)))
		return DETECTED_RIGHT;
	/* A wrong word must stand out from the noise, and then pass the CRC. */
	return rng_chance(rng, ldexp(sinr > 0 ? 1 : DECODER_FALSE_ALARM, -(int)crc_bits))
		       ? DETECTED_WRONG
		       : DETECTED_NOTHING;
}

struct bits pucch_receiver_guess(uint32_t count, struct rng *rng)
{
	struct bits bits = {0};

	while (bits.count < count)
		bits_append(&bits, (uint32_t)rng_next(rng) & 1, 1);
	return bits;
}

static struct pucch_outcome decode(const struct pucch_source *source, struct slot slot,
				   const struct pucch *pucch)
{
	struct pucch_outcome pucch_outcome = {0};
	double per_bit = 0;

	if (source->sent) {
		per_bit = measure(source, slot, pucch, &pucch_outcome.sinr);
		pucch_outcome.timing_advance = transmitter_timing(source->transmitter, slot);
	}
	pucch_outcome.detection = detect(pucch, per_bit, pucch_outcome.sinr, source->rng);
	if (source->sent && pucch_outcome.detection == DETECTED_RIGHT)
		pucch_outcome.uci = *source->sent;
	if (pucch_outcome.detection == DETECTED_WRONG) {
		pucch_outcome.uci.acks = pucch_receiver_guess(pucch->ack_bits, source->rng);
		pucch_outcome.uci.csi = pucch_receiver_guess(pucch->csi_bits, source->rng);
		pucch_outcome.uci.sr =
			pucch->sr && (words_of(pucch) == 1 || rng_next(source->rng) & 1);
	}
	return pucch_outcome;
}

uint32_t pucch_receiver_errors(const struct bits *sent, const struct bits *decoded)
{
	uint32_t errors = 0;

	for (size_t i = 0; i < COUNT_OF(sent->word); i++)
		errors += count_bits(sent->word[i] ^ decoded->word[i]);
	return errors;
}

static void report_sequence(struct p7_uci_sequence *report, const struct pucch *pucch,
			    const struct pucch_outcome *pucch_outcome)
{
	bool decoded = pucch_outcome->detection != DETECTED_NOTHING;

	report->sr_seen = pucch_outcome->uci.sr;
	report->sr_confidence = report->harq_confidence = decoded ? P7_HEARD : P7_NOT_HEARD;
	report->harq_count = (uint8_t)pucch->ack_bits;
	for (uint32_t i = 0; i < report->harq_count; i++)
		report->harq[i] =
			decoded && bits_read(&pucch_outcome->uci.acks, i, 1) ? P7_ACK : P7_NACK;
}

static void report_coded(struct p7_uci_coded *report, const struct pucch *pucch,
			 const struct pucch_outcome *pucch_outcome)
{
	uint8_t crc = payload_bits(pucch) > MAX_PLAIN_BITS ? P7_UCI_CRC_PASS : P7_UCI_CRC_NONE;

	if (pucch_outcome->detection == DETECTED_NOTHING)
		crc = P7_UCI_CRC_FAIL;
	bits_append(&report->sr, pucch_outcome->uci.sr, pucch->sr);
	report->harq = (struct p7_uci_payload){crc, pucch_outcome->uci.acks};
	report->csi1 = (struct p7_uci_payload){crc, pucch_outcome->uci.csi};
	report->harq.bits.count = pucch->ack_bits;
	report->csi1.bits.count = pucch->csi_bits;
}

static void report(struct ul_indications *indications, const struct air_pucch *asked,
		   const struct pucch_outcome *pucch_outcome)
{
	const struct pucch *pucch = &asked->pucch;
	bool coded = pucch->resource.format >= 2;
	struct p7_uci_pdu *pdu =
		p7_add_uci_pdu(&indications->uci.uci, coded ? P7_UCI_PUCCH_234 : P7_UCI_PUCCH_01);

	if (!pdu)
		return;
	pdu->parts = (uint8_t)((pucch->sr ? P7_UCI_SR : 0) | (pucch->ack_bits ? P7_UCI_HARQ : 0) |
			       (pucch->csi_bits ? P7_UCI_CSI1 : 0));
	pdu->handle = asked->pdu.handle;
	pdu->rnti = asked->pdu.rnti;
	pdu->format = (uint8_t)(pucch->resource.format - (coded ? 2 : 0));
	pdu->quality = ul_indications_quality(pucch_outcome->sinr, pucch_outcome->timing_advance);
	if (coded)
		report_coded(&pdu->coded, pucch, pucch_outcome);
	else
		report_sequence(&pdu->sequence, pucch, pucch_outcome);
}

/* Whether an indication can carry what the PDU asks for. The rule checker counts the rest. */
static bool is_possible(const struct pucch *pucch)
{
	if (pucch->resource.format < 2)
		return pucch->ack_bits <= 2 && !pucch->csi_bits;
	return pucch->resource.format <= 3 && payload_bits(pucch) <= BITS_MAX;
}

void pucch_receiver_run_from(const struct pucch_source *source, struct slot slot,
			     const struct air_pucch *pucch, struct ul_indications *indications)
{
	struct uplink_stats *stats = &source->context->stats->ul;
	struct pucch_outcome pucch_outcome;

	if (!is_possible(&pucch->pucch))
		return;
	pucch_outcome = decode(source, slot, &pucch->pucch);
	stats->ack_bits += pucch->pucch.ack_bits;
	stats->ack_errors += pucch_receiver_errors(
		source->sent ? &source->sent->acks : &(struct bits){0}, &pucch_outcome.uci.acks);
	report(indications, pucch, &pucch_outcome);
}

void pucch_receiver_run(struct sim_ue *ue, struct slot slot, const struct air_pucch *pucch,
			struct ul_indications *indications)
{
	struct sim_ue_uci sent;

	if (ue)
		pucch_receiver_run_from(
			&(struct pucch_source){
				ue->context, &ue->transmitter, ue->fading[UPLINK], &ue->rng,
				sim_ue_sent_pucch(ue, slot, &pucch->pucch, &sent) &&
						air_pucch_has_sequences(
							pucch, ue->rrc->dedicated->pucch_hopping_id)
					? &sent
					: NULL},
			slot, pucch, indications);
	else if (is_possible(&pucch->pucch))
		report(indications, pucch, &(struct pucch_outcome){0});
}
