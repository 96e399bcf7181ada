#include "apps/nrsched-sim/bench/fake_feedback.h"

#include "rrm/rrm.h"

enum {
	FAST_KMH = 30,
	FADING_CQI = 11,
	FADING_RANK = 2,
	FULL_BUFFER_BYTES = 1000000,
};

static const struct ue_class_config *ue_class_of(const struct fake_feedback *feedback,
						 uint32_t ue_index)
{
	return &feedback->config->cell.ue_classes[feedback->ue_class_of[ue_index]];
}

static const struct dedicated_config *dedicated_of(const struct fake_feedback *feedback,
						   uint32_t ue_index)
{
	return &feedback->config->cell.rrm->dedicated[feedback->ue_class_of[ue_index]];
}

static const struct ue_class_scenario *scenario_of(const struct fake_feedback *feedback,
						   uint32_t ue_index)
{
	return &feedback->config->scenario.ue_classes[feedback->ue_class_of[ue_index]];
}

static bool fades(const struct fake_feedback *feedback, uint32_t ue_index)
{
	return scenario_of(feedback, ue_index)->channel.model != CHANNEL_AWGN;
}

void fake_feedback_init(struct fake_feedback *feedback, const struct config *config)
{
	uint32_t ue_index = 0;

	*feedback =
		(struct fake_feedback){config, .rng = rng_seed(1, 0),
				       .full_buffer = {{0, FULL_BUFFER_BYTES}, UINT8_MAX, 1 << 1}};
	for (uint32_t class_index = 0; class_index < config->cell.ue_class_count; class_index++)
		for (uint32_t i = 0; i < config->cell.ue_classes[class_index].count; i++)
			feedback->ue_class_of[ue_index++] = (uint8_t)class_index;
	for (size_t prb = 0; prb < PRB_MAX; prb++)
		feedback->half_db[prb] = (uint8_t)(2 * (64 + rng_between(&feedback->rng, 15, 25)));
}

static bool loses_tb(struct fake_feedback *feedback, uint32_t ue_index)
{
	const struct ue_class_config *ue_class = ue_class_of(feedback, ue_index);

	return fades(feedback, ue_index) &&
	       rng_chance(
		       &feedback->rng,
		       feedback->config->cell.services[ue_class->bearers[0].service].bler_target);
}

/* HARQ-ACK bits. A lost TB has lost its first CBG, and each other with a chance of one half. */
static struct bits make_acks(struct fake_feedback *feedback, uint32_t ue_index, uint32_t count)
{
	uint32_t cbgs = dedicated_of(feedback, ue_index)->pxsch[DOWNLINK].cbgs;
	uint32_t width = cbgs && count % cbgs == 0 ? cbgs : 1;
	struct bits acks = {0};

	while (acks.count < count)
		bits_append(&acks,
			    loses_tb(feedback, ue_index)
				    ? rng_between(&feedback->rng, 0, bit_run(0, width - 1))
				    : bit_run(0, width),
			    width);
	return acks;
}

/* A CSI report. A slow UE keeps its fades, and a fast one has others in each report. */
static struct csi_report make_report(struct fake_feedback *feedback, uint32_t ue_index,
				     const struct csi_format *format)
{
	struct rng own = rng_seed(ue_index, 1);
	struct rng *rng = scenario_of(feedback, ue_index)->channel.speed_kmh > FAST_KMH
				  ? &feedback->rng
				  : &own;
	struct csi_report report = {format->max_rank, .cqi = CQI_MAX};

	if (fades(feedback, ue_index)) {
		report.rank = (uint8_t)MIN(report.rank, FADING_RANK);
		report.cqi = (uint8_t)rng_between(rng, FADING_CQI - 2, FADING_CQI + 2);
	}
	for (size_t i = 0; i < format->subbands.count; i++)
		report.subband_cqi[i] =
			fades(feedback, ue_index)
				? (uint8_t)rng_between(rng, report.cqi - 1U, report.cqi + 2U)
				: report.cqi;
	return report;
}

static struct uci_report make_uci(struct fake_feedback *feedback,
				  const struct scheduled_pucch *planned)
{
	const struct dedicated_config *dedicated = dedicated_of(feedback, planned->ue_index);
	const struct csi_format *format =
		planned->aperiodic ? &dedicated->uci.aperiodic
				   : dedicated_pucch_csi(dedicated, planned->pucch.semi_persistent);
	struct uci_report uci = {
		.has_acks = planned->pucch.ack_bits > 0,
		.has_csi = planned->pucch.csi_bits > 0,
		.acks = make_acks(feedback, planned->ue_index, planned->pucch.ack_bits),
		.sr = planned->pucch.sr &&
		      scenario_of(feedback, planned->ue_index)->bearers[0].traffic[UPLINK].kind !=
			      TRAFFIC_NONE,
	};

	if (uci.has_csi) {
		struct csi_report report = make_report(feedback, planned->ue_index, format);

		uci.csi = csi_pack(format, &report);
		uci.csi_2 = csi_pack_part_2(format, &report);
	}
	return uci;
}

static struct fake_feedback_item *add(const struct fake_feedback *feedback,
				      struct fake_feedback_slot *answers,
				      enum fake_feedback_kind kind, uint32_t ue_index,
				      struct reception reception)
{
	struct fake_feedback_item *item = &answers->items[answers->count++];

	reception.has_snr = true;
	reception.snr_db = (float)scenario_of(feedback, ue_index)->channel.snr_db[0];
	*item = (struct fake_feedback_item){kind, .reception = reception};
	return item;
}

void fake_feedback_answer(struct fake_feedback *feedback, const struct slot_result *result,
			  struct fake_feedback_slot *answers)
{
	answers->count = 0;
	for (uint32_t i = 0; i < result->pucch_count; i++) {
		const struct scheduled_pucch *planned = &result->pucchs[i];

		add(feedback, answers, FAKE_FEEDBACK_UCI, planned->ue_index,
		    (struct reception){result->slot, planned->rnti, .handle = i})
			->uci = make_uci(feedback, planned);
	}
	for (uint32_t i = 0; i < result->pusch_count; i++) {
		const struct transmission *sent = &result->puschs[i].transmission;

		add(feedback, answers,
		    loses_tb(feedback, sent->ue_index) ? FAKE_FEEDBACK_CRC_FAILURE
						       : FAKE_FEEDBACK_TB,
		    sent->ue_index, (struct reception){result->slot, sent->rnti, .handle = i})
			->harq = sent->harq;
	}
	for (uint32_t i = 0; i < result->srs_count; i++)
		add(feedback, answers, FAKE_FEEDBACK_SRS, result->soundings[i].ue_index,
		    (struct reception){result->slot, result->soundings[i].rnti, .handle = i});
}

static void apply_tb(const struct fake_feedback *feedback, const struct fake_feedback_item *item,
		     struct cell *cell)
{
	const struct transmission *sent = cell_receive_tb(cell, &item->reception, item->harq);

	if (sent &&
	    scenario_of(feedback, sent->ue_index)->bearers[0].traffic[UPLINK].kind != TRAFFIC_NONE)
		cell_receive_bsr(cell, sent, &feedback->full_buffer);
}

void fake_feedback_apply(const struct fake_feedback *feedback,
			 const struct fake_feedback_slot *answers, struct cell *cell)
{
	for (const struct fake_feedback_item *item = answers->items;
	     item < answers->items + answers->count; item++) {
		if (item->kind == FAKE_FEEDBACK_UCI)
			cell_receive_uci(cell, &item->reception, &item->uci);
		else if (item->kind == FAKE_FEEDBACK_TB)
			apply_tb(feedback, item, cell);
		else if (item->kind == FAKE_FEEDBACK_CRC_FAILURE)
			cell_receive_crc_failure(cell, &item->reception, item->harq,
						 (struct code_block_crcs){0});
		else
			cell_receive_srs(cell, &item->reception, feedback->half_db,
					 feedback->config->cell.rrm->carrier.srs.prbs.count);
	}
}
