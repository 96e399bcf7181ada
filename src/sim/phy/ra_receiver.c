#include "sim/phy/ra_receiver.h"

#include "sim/link/decoder.h"
#include "sim/phy/pucch_receiver.h"

enum {
	PREAMBLE_RES = 139 * COMMON_PRACH_SYMBOLS,
	LARGEST_ADVANCE = 3846,
	STORM_LARGEST_ADVANCE = 63,
	NOISE_POWER = 30000, /* -110 dBm, as RACH.indication counts */
};

/* The UEs that send on one resource. The receiver locks on to the strongest. */
struct collision {
	struct ra_ue *strongest;
	double sinr, sum;
};

static void join(struct collision *collision, struct ra_ue *ra_ue, double sinr)
{
	collision->sum += sinr;
	if (collision->strongest && sinr <= collision->sinr)
		return;
	collision->strongest = ra_ue;
	collision->sinr = sinr;
}

static double preamble_sinr(struct ra_ue *ra_ue, struct slot slot)
{
	struct prb_run prbs = {ra_ue->common->prach_first_prb, COMMON_PRACH_PRBS};
	struct footprint footprint = {slot, prb_set_of(prbs), symbol_run(0, COMMON_PRACH_SYMBOLS),
				      .layers = 1};

	return footprint_sinr(&footprint, &(struct exposure){.gain = 1}, ra_ue->fading[UPLINK]);
}

static bool is_detected(const struct collision *collision)
{
	return collision->strongest &&
	       decoder_detect(1, DECODER_PUCCH_GAIN * collision->sum * PREAMBLE_RES,
			      &collision->strongest->rng) == DETECTED_RIGHT;
}

static void list_preamble(struct p7_rach_pdu *pdu, uint8_t index, long advance, double sinr)
{
	pdu->preambles[pdu->preamble_count++] =
		(struct p7_preamble){index, (uint16_t)MIN(advance, LARGEST_ADVANCE),
				     (uint32_t)lround(NOISE_POWER + 10000 * log10(1 + sinr))};
}

void ra_receiver_run_prach(struct ra_population *ra_population, struct slot slot,
			   struct ul_indications *indications)
{
	const struct config *config = ra_population->context->config;
	const struct carrier *carrier = &config->cell.rrm->carrier;
	struct p7_rach_pdu *pdu = &indications->rach.rach.pdus[0];
	struct collision collisions[COMMON_PREAMBLES] = {0};

	for (size_t i = 0; i < ra_population->count; i++) {
		struct ra_ue *ra_ue = ra_population->ues[i];

		if (ra_ue_sends_preamble(ra_ue, slot))
			join(&collisions[ra_ue->preamble], ra_ue, preamble_sinr(ra_ue, slot));
	}
	*pdu = (struct p7_rach_pdu){.pci = carrier->pci,
				    .slot = (uint8_t)slot_in_frame(slot, carrier->mu),
				    .rssi = UINT8_MAX,
				    .snr = UINT8_MAX};
	for (uint32_t i = 0; i < COMMON_PREAMBLES; i++) {
		const struct collision *collision = &collisions[i];

		if (is_detected(collision))
			list_preamble(pdu, (uint8_t)i,
				      lroundf(collision->strongest->transmitter.round_trip),
				      collision->sum);
		else if (rng_chance(&ra_population->storm, config->scenario.faults.preambles))
			list_preamble(pdu, (uint8_t)i,
				      rng_between(&ra_population->storm, 0, STORM_LARGEST_ADVANCE),
				      1);
	}
	indications->rach.rach.count = pdu->preamble_count > 0;
}

static struct exposure msg3_exposure(const struct ra_ue *ra_ue, struct slot slot)
{
	return transmitter_exposure(&ra_ue->transmitter, TRANSMITTER_PUSCH, slot);
}

/* Decodes the strongest UE's Msg3, with the other UEs as noise. */
static void receive_msg3(const struct collision *collision, struct slot slot,
			 const struct air_pusch *pusch, struct ul_indications *indications)
{
	struct ra_ue *ra_ue = collision->strongest;
	struct exposure exposure = msg3_exposure(ra_ue, slot);
	float share = (float)(1 / (1 + collision->sum - collision->sinr));
	struct p7_bytes tb = {ra_ue->msg3, ra_ue->msg3_size};

	exposure.gain *= share;
	exposure.distortion *= share;
	if (pusch->pdu.data.new_data)
		ra_ue->received_msg3.tbs_bits = 0;
	if (!ra_ue_decode(ra_ue, &ra_ue->received_msg3, ra_ue_sent_msg3(ra_ue, slot, pusch),
			  &exposure))
		tb.size = 0;
	pusch_receiver_report(indications, &pusch->pdu,
			      ul_indications_quality(collision->sinr * share,
						     transmitter_timing(&ra_ue->transmitter, slot)),
			      tb);
}

void ra_receiver_run_pusch(const struct ra_population *ra_population, struct slot slot,
			   const struct air_pusch *pusch, struct ul_indications *indications)
{
	struct collision collision = {0};

	for (size_t i = 0; i < ra_population->count; i++) {
		struct ra_ue *ra_ue = ra_population->ues[i];
		const struct ue_grant *grant = ra_ue_sent_msg3(ra_ue, slot, pusch);
		struct exposure exposure;

		if (!grant)
			continue;
		exposure = msg3_exposure(ra_ue, slot);
		join(&collision, ra_ue,
		     footprint_sinr(&grant->footprint, &exposure, ra_ue->fading[UPLINK]));
	}
	if (collision.strongest)
		receive_msg3(&collision, slot, pusch, indications);
	else
		pusch_receiver_run(NULL, NULL, slot, pusch, indications);
}

void ra_receiver_run_pucch(const struct ra_population *ra_population, struct slot slot,
			   const struct air_pucch *pucch, struct ul_indications *indications)
{
	struct ra_ue *ra_ue =
		ra_population_find(ra_population, RA_UE_AWAITS_RRC_SETUP, pucch->pdu.rnti);
	struct sim_ue_uci ack = {0};

	if (!ra_ue)
		ra_ue = ra_population_find(ra_population, RA_UE_CONTENDS, pucch->pdu.rnti);
	if (!ra_ue) {
		pucch_receiver_run(NULL, slot, pucch, indications);
		return;
	}
	bits_append(&ack.acks, 1, 1);
	pucch_receiver_run_from(
		&(struct pucch_source){
			ra_population->context, &ra_ue->transmitter, ra_ue->fading[UPLINK],
			&ra_ue->rng,
			ra_ue_sent_ack(ra_ue, slot, &pucch->pucch) &&
					air_pucch_has_sequences(
						pucch,
						ra_population->context->config->cell.carrier.pci)
				? &ack
				: NULL},
		slot, pucch, indications);
}
