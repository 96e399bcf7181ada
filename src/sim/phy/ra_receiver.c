#include "sim/phy/ra_receiver.h"

#include "sim/link/decoder.h"
#include "sim/phy/pucch_receiver.h"

enum {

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

/* A preamble's SINR in the slot in which it ends. */
static double preamble_sinr(struct ra_ue *ra_ue, struct slot slot)
{
	const struct prach_config *prach = &ra_ue->common->prach;
	uint16_t symbols = prach->row.symbols ? symbol_run(ra_ue->start_symbol, prach->row.symbols)
					      : SLOT_ALL_SYMBOLS;
	struct footprint footprint = {slot, prb_set_of(prach->prbs), symbols, .layers = 1};

	return footprint_sinr(&footprint, &(struct exposure){.gain = 1}, ra_ue->fading[UPLINK]);
}

/* The subcarriers of all a preamble's repetitions, TS 38.211 tables 6.3.3.1-1 and -2. */
static uint32_t preamble_res(enum prach_format format)
{
	static const uint8_t repetitions[] = {
		[PRACH_FORMAT_0] = 1, [PRACH_FORMAT_1] = 2, [PRACH_FORMAT_2] = 4,
		[PRACH_FORMAT_3] = 4, [PRACH_A1] = 2,	    [PRACH_A2] = 4,
		[PRACH_A3] = 6,	      [PRACH_B1] = 2,	    [PRACH_B4] = 12,
		[PRACH_C0] = 1,	      [PRACH_C2] = 4,	    [PRACH_A1_B1] = 2,
		[PRACH_A2_B2] = 4,    [PRACH_A3_B3] = 6};

	return prach_length(format) * repetitions[format];
}

static bool is_detected(const struct collision *collision, enum prach_format format)
{
	return collision->strongest &&
	       decoder_detect(1, DECODER_PUCCH_GAIN * collision->sum * preamble_res(format),
			      &collision->strongest->rng) == DETECTED_RIGHT;
}

/* The preamble that a receiver with this N_CS takes the UE's root and cyclic shift for. */
static uint32_t heard_index(const struct ra_ue *ra_ue, uint32_t n_cs)
{
	const struct prach_config *prach = &ra_ue->common->prach;
	uint32_t sent_n_cs = prach_n_cs(prach->row.format, prach->zone);
	uint32_t shifts = prach_shifts(prach->row.format, sent_n_cs);

	return ra_ue->preamble / shifts * prach_shifts(prach->row.format, n_cs) +
	       (n_cs ? ra_ue->preamble % shifts * sent_n_cs / n_cs : 0);
}

static void list_preamble(struct p7_rach_pdu *pdu, uint8_t index, long advance, double sinr)
{
	pdu->preambles[pdu->preamble_count++] =
		(struct p7_preamble){index, (uint16_t)MIN(advance, LARGEST_ADVANCE),
				     (uint32_t)lround(NOISE_POWER + 10000 * log10(1 + sinr))};
}

static void report_occasion(struct ra_population *ra_population, const struct collision *collisions,
			    uint8_t start_symbol, struct p7_rach *rach)
{
	const struct config *config = ra_population->context->config;
	const struct carrier *carrier = &config->cell.rrm->carrier;
	struct p7_rach_pdu *pdu = &rach->pdus[rach->count];

	*pdu = (struct p7_rach_pdu){
		.pci = carrier->pci,
		.symbol = start_symbol,
		.slot = (uint8_t)slot_in_frame(ra_population->prach_slot, carrier->mu),
		.rssi = UINT8_MAX,
		.snr = UINT8_MAX};
	for (uint32_t i = 0; i < PRACH_PREAMBLES; i++) {
		const struct collision *collision = &collisions[i];

		if (is_detected(collision, carrier->common.prach.row.format))
			list_preamble(pdu, (uint8_t)i,
				      lroundf(collision->strongest->transmitter.round_trip),
				      collision->sum);
		else if (rng_chance(&ra_population->storm, config->scenario.faults.preambles))
			list_preamble(pdu, (uint8_t)i,
				      rng_between(&ra_population->storm, 0, STORM_LARGEST_ADVANCE),
				      1);
	}
	if (pdu->preamble_count)
		rach->count++;
}

/* UEs send in the cell's occasions, and the receiver hears those that its PDU describes. */
static void receive_occasions(struct ra_population *ra_population, const struct prach_config *prach,
			      struct slot now, struct p7_rach *rach)
{
	const struct p7_prach *pdu = &ra_population->prach;
	struct collision collisions[SLOT_SYMBOLS][PRACH_PREAMBLES] = {0};

	for (size_t i = 0; i < ra_population->count; i++) {
		struct ra_ue *ra_ue = ra_population->ues[i];
		uint32_t index;

		if (!ra_ue_sends_preamble(ra_ue, ra_population->prach_slot))
			continue;
		index = heard_index(ra_ue, pdu->num_cs);
		if (index < PRACH_PREAMBLES && pdu->format == prach->row.format && !pdu->num_ra)
			join(&collisions[ra_ue->start_symbol][index], ra_ue,
			     preamble_sinr(ra_ue, now));
	}
	for (uint32_t i = 0; i < MIN(pdu->occasions, prach->row.occasions); i++) {
		uint32_t symbol = pdu->start_symbol + i * prach->row.symbols;

		if (symbol < SLOT_SYMBOLS)
			report_occasion(ra_population, collisions[symbol], (uint8_t)symbol, rach);
	}
}

uint16_t ra_receiver_prach_endings(const struct prach_config *prach, struct slot slot)
{
	struct prach_slot due = prach_in_slot(prach, slot);

	if (due.symbols)
		return symbol_run(highest_bit(due.symbols), 1);
	return due.occasions ? symbol_run(SLOT_SYMBOLS - 1, 1) : 0;
}

void ra_receiver_run_prach(struct ra_population *ra_population, const struct air_slot *air,
			   uint32_t symbol, struct ul_indications *indications)
{
	const struct prach_config *prach =
		&ra_population->context->config->cell.rrm->carrier.common.prach;
	struct slot from;

	if (!(ra_receiver_prach_endings(prach, air->slot) >> symbol & 1))
		return;
	if (air->prach_count && prach_in_slot(prach, air->slot).occasions) {
		ra_population->prach_slot = air->slot;
		ra_population->prach = air->prach;
	}
	from = ra_population->prach_slot;
	if (!ra_population->prach.occasions ||
	    !slot_equal(prach_last_slot(prach, prach_occasion(prach, from, 0)), air->slot))
		return;
	p7_begin(&indications->rach, P7_RACH, slot_frame_number(from, prach->mu),
		 slot_in_frame(from, prach->mu));
	receive_occasions(ra_population, prach, air->slot, &indications->rach.rach);
	ra_population->prach.occasions = 0;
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
