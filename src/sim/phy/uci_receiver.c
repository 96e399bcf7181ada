#include "sim/phy/uci_receiver.h"

#include "sim/air/match.h"
#include "sim/link/decoder.h"
#include "sim/phy/pucch_receiver.h"

enum {
	QPSK_BITS = 2,
	CORNER_BITS = 2, /* up to so many bits are sent on the corners of the constellation */
};

/* One PUSCH, as the UE has sent it and as the receiver decodes it. */
struct reception {
	struct sim_ue *ue;
	const struct p7_pusch *pdu;
	const struct sim_ue_ul_harq *tbs[2]; /* NULL for a codeword that is not there */
	struct sim_ue_pusch_uci sent;
	bool in_place[UCI_KINDS]; /* both sides agree on its length and its elements */
	struct p7_uci_payload decoded[UCI_KINDS];
};

/* The sums over the resource elements of one kind of UCI, on all its layers. */
struct uci_soft_sum {
	uint32_t coded_bits;
	double information;
	double energy; /* of QPSK symbols with the same information */
};

static void gather(const struct reception *reception, enum uci_kind kind,
		   const struct sim_ue_ul_harq *tb, struct uci_soft_sum *uci_soft_sum)
{
	const struct information *information = &reception->ue->context->information;
	const struct footprint *footprint = &tb->grant.footprint;
	const uint32_t *res = reception->sent.uci.sizes.per_layer.res;
	uint32_t before =
		(kind > UCI_ACK ? res[UCI_ACK] : 0) + (kind > UCI_CSI_1 ? res[UCI_CSI_1] : 0);
	uint32_t elements = res[kind] * footprint->layers, coded_bits = elements * footprint->qm;
	struct sample sample = footprint_sample(footprint, &tb->exposure, information,
						reception->ue->fading[UPLINK], before, res[kind]);

	uci_soft_sum->coded_bits += coded_bits;
	uci_soft_sum->information += (double)sample.per_bit * coded_bits;
	uci_soft_sum->energy +=
		reception->sent.payloads[kind].count <= CORNER_BITS
			? (double)sample.sinr * elements
			: fmin(information_sinr(information, QPSK_BITS, sample.per_bit) *
				       (double)coded_bits / QPSK_BITS,
			       (double)sample.sinr * elements);
}

static enum detection detect(const struct reception *reception, enum uci_kind kind)
{
	const struct uci_cw_res *sizes = &reception->sent.uci.sizes;
	uint32_t bits = reception->sent.payloads[kind].count, crc_bits = uci_crc_bits(bits);
	struct rng *rng = &reception->ue->rng;
	struct uci_soft_sum uci_soft_sum = {0};

	if (!reception->in_place[kind] || !sizes->per_layer.res[kind])
		return DETECTED_NOTHING;
	for (size_t i = 0; i < COUNT_OF(reception->tbs); i++)
		if (reception->tbs[i] && (kind == UCI_ACK || i == sizes->csi_codeword))
			gather(reception, kind, reception->tbs[i], &uci_soft_sum);
	if (!uci_soft_sum.coded_bits)
		return DETECTED_NOTHING;
	if (!crc_bits)
		return decoder_detect(1U << bits, uci_soft_sum.energy, rng);
	if (!rng_chance(rng, decoder_error(bits + crc_bits, uci_soft_sum.coded_bits,
					   uci_soft_sum.information / uci_soft_sum.coded_bits)))
		return DETECTED_RIGHT;
	return rng_chance(rng, ldexp(1, -(int)crc_bits)) ? DETECTED_WRONG : DETECTED_NOTHING;
}

static void decode(struct reception *reception, enum uci_kind kind)
{
	struct p7_uci_payload *decoded = &reception->decoded[kind];
	enum detection detection = detect(reception, kind);

	if (detection == DETECTED_NOTHING)
		return;
	decoded->bits = reception->sent.payloads[kind];
	decoded->crc = uci_crc_bits(decoded->bits.count) ? P7_UCI_CRC_PASS : P7_UCI_CRC_NONE;
	if (detection == DETECTED_WRONG)
		decoded->bits = pucch_receiver_guess(decoded->bits.count, &reception->ue->rng);
}

/* The rank in CSI part 1, which gives the length of part 2; 1 if part 1 was not decoded. */
static uint32_t decoded_rank(const struct reception *reception)
{
	const struct p7_uci_payload *part_1 = &reception->decoded[UCI_CSI_1];
	struct csi_report report;

	return part_1->crc != P7_UCI_CRC_FAIL &&
			       csi_unpack(&reception->ue->rrc->dedicated->uci.aperiodic,
					  &part_1->bits, &report)
		       ? report.rank
		       : 1;
}

static bool decode_all(struct reception *reception)
{
	const struct dedicated_config *dedicated = reception->ue->rrc->dedicated;
	const struct ue_uci *uci = &reception->sent.uci;
	bool *in_place = reception->in_place, acks_move_nothing;

	in_place[UCI_ACK] = !match_uci(dedicated, uci, UCI_ACK, 1, reception->pdu);
	acks_move_nothing =
		in_place[UCI_ACK] ||
		(ue_uci_punctures(dedicated, uci->load.bits[UCI_ACK]) &&
		 ue_uci_punctures(dedicated, match_uci_bits(reception->pdu, UCI_ACK, 1)));
	in_place[UCI_CSI_1] =
		acks_move_nothing && !match_uci(dedicated, uci, UCI_CSI_1, 1, reception->pdu);
	decode(reception, UCI_ACK);
	decode(reception, UCI_CSI_1);
	in_place[UCI_CSI_2] =
		in_place[UCI_CSI_1] &&
		!match_uci(dedicated, uci, UCI_CSI_2, decoded_rank(reception), reception->pdu);
	if (reception->decoded[UCI_CSI_1].crc != P7_UCI_CRC_FAIL)
		decode(reception, UCI_CSI_2);
	if (dedicated->extension)
		return in_place[UCI_CSI_1] && uci->sizes.per_layer.res[UCI_CSI_2] ==
						      reception->pdu->extension.uci.res[UCI_CSI_2];
	return in_place[UCI_CSI_2];
}

/* Data is punctured wherever the UE or the receiver places HARQ-ACK. */
static struct uci_impact impact_of(const struct reception *reception, bool agreed)
{
	const struct p7_uci_sizes *expected = &reception->pdu->extension.uci;
	const struct ue_uci *uci = &reception->sent.uci;
	struct uci_impact impact;

	for (uint32_t i = 0; i < COUNT_OF(impact.losses); i++) {
		struct losses *losses = &impact.losses[i];

		*losses = ue_uci_losses(reception->ue->rrc->dedicated, uci, i);
		losses->punctured_res = MAX(losses->punctured_res, expected->res[UCI_ACK]);
		impact.displaced[i] =
			!agreed && (losses->matched_res || i == expected->csi_codeword);
	}
	return impact;
}

static void count_acks(const struct reception *reception)
{
	struct uplink_stats *stats = &reception->ue->context->stats->ul;
	const struct p7_uci_payload *decoded = &reception->decoded[UCI_ACK];
	uint32_t awaited = match_uci_bits(reception->pdu, UCI_ACK, 1), errors;

	if (!awaited)
		return;
	errors = pucch_receiver_errors(&reception->sent.payloads[UCI_ACK], &decoded->bits);
	stats->ack_bits += awaited;
	stats->ack_errors += errors;
	stats->pusch_ack_bits += awaited;
	stats->pusch_ack_lost += decoded->crc == P7_UCI_CRC_FAIL ? awaited : errors;
}

static void report(const struct reception *reception, struct ul_indications *indications)
{
	const struct p7_pusch *asked = reception->pdu;
	struct p7_uci_pdu *pdu = p7_add_uci_pdu(&indications->uci.uci, P7_UCI_PUSCH);

	if (!pdu)
		return;
	pdu->parts = (uint8_t)((asked->uci.ack_bits ? P7_UCI_HARQ : 0) |
			       (asked->uci.csi1_bits ? P7_UCI_CSI1 : 0) |
			       (asked->uci.csi2_bits ? P7_UCI_CSI2 : 0));
	pdu->handle = asked->handle;
	pdu->rnti = asked->rnti;
	pdu->quality = sim_ue_pusch_quality(reception->ue, reception->tbs[0]);
	pdu->coded.harq = reception->decoded[UCI_ACK];
	pdu->coded.csi1 = reception->decoded[UCI_CSI_1];
	pdu->coded.csi2 = reception->decoded[UCI_CSI_2];
}

struct uci_impact uci_receiver_run(struct sim_ue *ue, struct slot slot,
				   const struct air_pusch *pusch,
				   struct ul_indications *indications)
{
	struct reception reception = {ue, .pdu = &pusch->pdu};
	struct uci_impact impact = {0};

	for (enum uci_kind kind = 0; kind < UCI_KINDS; kind++) {
		reception.decoded[kind].crc = P7_UCI_CRC_FAIL;
		reception.decoded[kind].bits.count =
			(uint16_t)MIN(match_uci_bits(&pusch->pdu, kind, 1), (uint32_t)BITS_MAX);
	}
	if (ue) {
		reception.tbs[0] = sim_ue_sent_pusch(ue, slot, pusch);
		if (pusch->second)
			reception.tbs[1] = sim_ue_sent_pusch(ue, slot, pusch->second);
		sim_ue_sent_uci(ue, slot, &reception.sent);
		if (reception.tbs[0])
			impact = impact_of(&reception, decode_all(&reception));
		count_acks(&reception);
	}
	if (pusch->pdu.parts & P7_PUSCH_UCI)
		report(&reception, indications);
	return impact;
}
