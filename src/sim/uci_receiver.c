#include "sim/uci_receiver.h"

#include "sim/link/decoder.h"
#include "sim/match.h"
#include "sim/pucch_receiver.h"

enum {
	QPSK_BITS = 2,
	CORNER_BITS = 2, /* so few are sent on the corners of the constellation */
};

/* One PUSCH, as the UE has sent it and as the receiver takes it. */
struct reception {
	struct terminal *terminal;
	const struct p7_pusch *pdu;
	const struct outgoing_block *blocks[2]; /* NULL for a codeword that is not there */
	struct terminal_pusch_uci sent;
	bool in_place[UCI_KINDS]; /* both sides agree on its length and its elements */
	struct p7_uci_payload heard[UCI_KINDS];
};

/* What the elements of one kind of UCI add up to, on all its layers. */
struct harvest {
	uint32_t coded_bits;
	double information;
	double energy; /* of QPSK symbols that would tell as much */
};

static void gather(const struct reception *reception, enum uci_kind kind,
		   const struct outgoing_block *block, struct harvest *harvest)
{
	const struct information *information = &reception->terminal->truth->information;
	const struct footprint *footprint = &block->grant.footprint;
	const uint32_t *res = reception->sent.uci.sizes.per_layer.res;
	uint32_t before =
		(kind > UCI_ACK ? res[UCI_ACK] : 0) + (kind > UCI_CSI_1 ? res[UCI_CSI_1] : 0);
	uint32_t elements = res[kind] * footprint->layers, coded_bits = elements * footprint->qm;
	struct sample sample =
		footprint_sample(footprint, &block->exposure, information,
				 reception->terminal->fading[UPLINK], before, res[kind]);

	harvest->coded_bits += coded_bits;
	harvest->information += (double)sample.per_bit * coded_bits;
	harvest->energy += reception->sent.payloads[kind].count <= CORNER_BITS
				   ? (double)sample.sinr * elements
				   : fmin(information_sinr(information, QPSK_BITS, sample.per_bit) *
						  (double)coded_bits / QPSK_BITS,
					  (double)sample.sinr * elements);
}

static enum detection detect(const struct reception *reception, enum uci_kind kind)
{
	const struct uci_cw_res *sizes = &reception->sent.uci.sizes;
	uint32_t bits = reception->sent.payloads[kind].count, crc_bits = uci_crc_bits(bits);
	struct rng *rng = &reception->terminal->rng;
	struct harvest harvest = {0};

	if (!reception->in_place[kind] || !sizes->per_layer.res[kind])
		return DETECTED_NOTHING;
	for (size_t i = 0; i < COUNT_OF(reception->blocks); i++)
		if (reception->blocks[i] && (kind == UCI_ACK || i == sizes->csi_codeword))
			gather(reception, kind, reception->blocks[i], &harvest);
	if (!harvest.coded_bits)
		return DETECTED_NOTHING;
	if (!crc_bits)
		return decoder_detect(1U << bits, harvest.energy, rng);
	if (!rng_chance(rng, decoder_error(bits + crc_bits, harvest.coded_bits,
					   harvest.information / harvest.coded_bits)))
		return DETECTED_RIGHT;
	return rng_chance(rng, ldexp(1, -(int)crc_bits)) ? DETECTED_WRONG : DETECTED_NOTHING;
}

static void hear(struct reception *reception, enum uci_kind kind)
{
	struct p7_uci_payload *heard = &reception->heard[kind];
	enum detection detection = detect(reception, kind);

	if (detection == DETECTED_NOTHING)
		return;
	heard->bits = reception->sent.payloads[kind];
	heard->crc = uci_crc_bits(heard->bits.count) ? P7_UCI_CRC_PASS : P7_UCI_CRC_NONE;
	if (detection == DETECTED_WRONG)
		heard->bits = pucch_receiver_guess(heard->bits.count, &reception->terminal->rng);
}

/* The receiver takes the length of part 2 from the rank in part 1, or else that of rank 1. */
static uint32_t heard_rank(const struct reception *reception)
{
	const struct p7_uci_payload *part_1 = &reception->heard[UCI_CSI_1];
	struct csi_report report;

	return part_1->crc != P7_UCI_CRC_FAIL &&
			       csi_unpack(&reception->terminal->member->dedicated->uci.aperiodic,
					  &part_1->bits, &report)
		       ? report.rank
		       : 1;
}

static bool hear_all(struct reception *reception)
{
	const struct dedicated_config *dedicated = reception->terminal->member->dedicated;
	const struct ue_uci *uci = &reception->sent.uci;
	bool *in_place = reception->in_place, acks_move_nothing;

	in_place[UCI_ACK] = !match_uci(dedicated, uci, UCI_ACK, 1, reception->pdu);
	acks_move_nothing =
		in_place[UCI_ACK] ||
		(ue_uci_punctures(dedicated, uci->load.bits[UCI_ACK]) &&
		 ue_uci_punctures(dedicated, match_uci_bits(reception->pdu, UCI_ACK, 1)));
	in_place[UCI_CSI_1] =
		acks_move_nothing && !match_uci(dedicated, uci, UCI_CSI_1, 1, reception->pdu);
	hear(reception, UCI_ACK);
	hear(reception, UCI_CSI_1);
	in_place[UCI_CSI_2] =
		in_place[UCI_CSI_1] &&
		!match_uci(dedicated, uci, UCI_CSI_2, heard_rank(reception), reception->pdu);
	if (reception->heard[UCI_CSI_1].crc != P7_UCI_CRC_FAIL)
		hear(reception, UCI_CSI_2);
	if (dedicated->extension)
		return in_place[UCI_CSI_1] && uci->sizes.per_layer.res[UCI_CSI_2] ==
						      reception->pdu->extension.uci.res[UCI_CSI_2];
	return in_place[UCI_CSI_2];
}

/* Where either side has HARQ-ACK, the receiver gets no data. */
static struct uci_toll toll_of(const struct reception *reception, bool agreed)
{
	const struct p7_uci_sizes *expected = &reception->pdu->extension.uci;
	const struct ue_uci *uci = &reception->sent.uci;
	struct uci_toll toll;

	for (uint32_t i = 0; i < COUNT_OF(toll.losses); i++) {
		struct losses *losses = &toll.losses[i];

		*losses = ue_uci_losses(reception->terminal->member->dedicated, uci, i);
		losses->punctured_res = MAX(losses->punctured_res, expected->res[UCI_ACK]);
		toll.displaced[i] = !agreed && (losses->matched_res || i == expected->csi_codeword);
	}
	return toll;
}

static void count_acks(const struct reception *reception)
{
	struct uplink_stats *stats = &reception->terminal->truth->stats->ul;
	const struct p7_uci_payload *heard = &reception->heard[UCI_ACK];
	uint32_t awaited = match_uci_bits(reception->pdu, UCI_ACK, 1), errors;

	if (!awaited)
		return;
	errors = pucch_receiver_errors(&reception->sent.payloads[UCI_ACK], &heard->bits);
	stats->ack_bits += awaited;
	stats->ack_errors += errors;
	stats->pusch_ack_bits += awaited;
	stats->pusch_ack_lost += heard->crc == P7_UCI_CRC_FAIL ? awaited : errors;
}

static void report(const struct reception *reception, struct outbox *outbox)
{
	const struct p7_pusch *asked = reception->pdu;
	struct p7_uci_pdu *pdu = p7_add_uci_pdu(&outbox->uci.uci, P7_UCI_PUSCH);

	if (!pdu)
		return;
	pdu->parts = (uint8_t)((asked->uci.ack_bits ? P7_UCI_HARQ : 0) |
			       (asked->uci.csi1_bits ? P7_UCI_CSI1 : 0) |
			       (asked->uci.csi2_bits ? P7_UCI_CSI2 : 0));
	pdu->handle = asked->handle;
	pdu->rnti = asked->rnti;
	pdu->quality = terminal_pusch_quality(reception->terminal, reception->blocks[0]);
	pdu->coded.harq = reception->heard[UCI_ACK];
	pdu->coded.csi1 = reception->heard[UCI_CSI_1];
	pdu->coded.csi2 = reception->heard[UCI_CSI_2];
}

struct uci_toll uci_receiver_run(struct terminal *terminal, struct slot slot,
				 const struct air_pusch *pusch, struct outbox *outbox)
{
	struct reception reception = {terminal, .pdu = &pusch->pdu};
	struct uci_toll toll = {0};

	for (enum uci_kind kind = 0; kind < UCI_KINDS; kind++) {
		reception.heard[kind].crc = P7_UCI_CRC_FAIL;
		reception.heard[kind].bits.count =
			(uint16_t)MIN(match_uci_bits(&pusch->pdu, kind, 1), (uint32_t)BITS_MAX);
	}
	if (terminal) {
		reception.blocks[0] = terminal_sent_pusch(terminal, slot, pusch);
		if (pusch->second)
			reception.blocks[1] = terminal_sent_pusch(terminal, slot, pusch->second);
		terminal_sent_uci(terminal, slot, &reception.sent);
		if (reception.blocks[0])
			toll = toll_of(&reception, hear_all(&reception));
		count_acks(&reception);
	}
	if (pusch->pdu.parts & P7_PUSCH_UCI)
		report(&reception, outbox);
	return toll;
}
