#include "sim/access_receiver.h"

#include "sim/link/decoder.h"
#include "sim/pucch_receiver.h"

enum {
	PREAMBLE_RES = 139 * COMMON_PRACH_SYMBOLS,
	LARGEST_ADVANCE = 3846,
	STORM_LARGEST_ADVANCE = 63,
	NOISE_POWER = 30000, /* -110 dBm, as RACH.indication counts */
};

/* Those who send on one resource. A receiver locks on to the strongest. */
struct clash {
	struct caller *strongest;
	double sinr, sum;
};

static void join(struct clash *clash, struct caller *caller, double sinr)
{
	clash->sum += sinr;
	if (clash->strongest && sinr <= clash->sinr)
		return;
	clash->strongest = caller;
	clash->sinr = sinr;
}

static double preamble_sinr(struct caller *caller, struct slot slot)
{
	struct prb_run prbs = {caller->common->prach_first_prb, COMMON_PRACH_PRBS};
	struct footprint footprint = {slot, prb_set_of(prbs), symbol_run(0, COMMON_PRACH_SYMBOLS),
				      .layers = 1};

	return footprint_sinr(&footprint, &(struct exposure){.gain = 1}, caller->fading[UPLINK]);
}

static bool is_detected(const struct clash *clash)
{
	return clash->strongest && decoder_detect(1, DECODER_PUCCH_GAIN * clash->sum * PREAMBLE_RES,
						  &clash->strongest->rng) == DETECTED_RIGHT;
}

static void list_preamble(struct p7_rach_pdu *pdu, uint8_t index, long advance, double sinr)
{
	pdu->preambles[pdu->preamble_count++] =
		(struct p7_preamble){index, (uint16_t)MIN(advance, LARGEST_ADVANCE),
				     (uint32_t)lround(NOISE_POWER + 10000 * log10(1 + sinr))};
}

void access_receiver_run_prach(struct lobby *lobby, struct slot slot, struct outbox *outbox)
{
	const struct config *config = lobby->truth->config;
	const struct carrier *carrier = &config->cell.rrm->carrier;
	struct p7_rach_pdu *pdu = &outbox->rach.rach.pdus[0];
	struct clash clashes[COMMON_PREAMBLES] = {0};

	for (size_t i = 0; i < lobby->count; i++) {
		struct caller *caller = lobby->callers[i];

		if (caller_sends_preamble(caller, slot))
			join(&clashes[caller->preamble], caller, preamble_sinr(caller, slot));
	}
	*pdu = (struct p7_rach_pdu){.pci = carrier->pci,
				    .slot = (uint8_t)slot_in_frame(slot, carrier->mu),
				    .rssi = UINT8_MAX,
				    .snr = UINT8_MAX};
	for (uint32_t i = 0; i < COMMON_PREAMBLES; i++) {
		const struct clash *clash = &clashes[i];

		if (is_detected(clash))
			list_preamble(pdu, (uint8_t)i,
				      lroundf(clash->strongest->transmitter.round_trip),
				      clash->sum);
		else if (rng_chance(&lobby->storm, config->scenario.faults.preambles))
			list_preamble(pdu, (uint8_t)i,
				      rng_between(&lobby->storm, 0, STORM_LARGEST_ADVANCE), 1);
	}
	outbox->rach.rach.count = pdu->preamble_count > 0;
}

static struct exposure msg3_exposure(const struct caller *caller, struct slot slot)
{
	return transmitter_exposure(&caller->transmitter, TRANSMITTER_PUSCH, slot);
}

/* The others are noise to it. */
static void receive_msg3(const struct clash *clash, struct slot slot, const struct air_pusch *pusch,
			 struct outbox *outbox)
{
	struct caller *caller = clash->strongest;
	struct exposure exposure = msg3_exposure(caller, slot);
	float share = (float)(1 / (1 + clash->sum - clash->sinr));
	struct p7_bytes block = {caller->msg3, caller->msg3_size};

	exposure.gain *= share;
	exposure.distortion *= share;
	if (pusch->pdu.data.new_data)
		caller->heard_msg3.tbs_bits = 0;
	if (!caller_decode(caller, &caller->heard_msg3, caller_sent_msg3(caller, slot, pusch),
			   &exposure))
		block.size = 0;
	pusch_receiver_report(
		outbox, &pusch->pdu,
		outbox_quality(clash->sinr * share, transmitter_timing(&caller->transmitter, slot)),
		block);
}

void access_receiver_run_pusch(const struct lobby *lobby, struct slot slot,
			       const struct air_pusch *pusch, struct outbox *outbox)
{
	struct clash clash = {0};

	for (size_t i = 0; i < lobby->count; i++) {
		struct caller *caller = lobby->callers[i];
		const struct ue_grant *grant = caller_sent_msg3(caller, slot, pusch);
		struct exposure exposure;

		if (!grant)
			continue;
		exposure = msg3_exposure(caller, slot);
		join(&clash, caller,
		     footprint_sinr(&grant->footprint, &exposure, caller->fading[UPLINK]));
	}
	if (clash.strongest)
		receive_msg3(&clash, slot, pusch, outbox);
	else
		pusch_receiver_run(NULL, NULL, slot, pusch, outbox);
}

void access_receiver_run_pucch(const struct lobby *lobby, struct slot slot,
			       const struct air_pucch *pucch, struct outbox *outbox)
{
	struct caller *caller = lobby_find(lobby, CALLER_AWAITS_SEAT, pucch->pdu.rnti);
	struct terminal_uci ack = {0};

	if (!caller)
		caller = lobby_find(lobby, CALLER_CONTENDS, pucch->pdu.rnti);
	if (!caller) {
		pucch_receiver_run(NULL, slot, pucch, outbox);
		return;
	}
	bits_append(&ack.acks, 1, 1);
	pucch_receiver_run_from(
		&(struct pucch_source){lobby->truth, &caller->transmitter, caller->fading[UPLINK],
				       &caller->rng,
				       caller_sent_ack(caller, slot, &pucch->pucch) ? &ack : NULL},
		slot, pucch, outbox);
}
