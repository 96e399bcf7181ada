#include "apps/nrsched-sim/bench/echo.h"

#include "rrm/rrm.h"

enum {
	FAST_KMH = 30,
	FADING_CQI = 11,
	FADING_RANK = 2,
	FULL_BUFFER_BYTES = 1000000,
};

static const struct ue_class_config *group_of(const struct echo *echo, uint32_t ue_index)
{
	return &echo->config->cell.ue_classes[echo->group_of[ue_index]];
}

static const struct dedicated_config *radio_of(const struct echo *echo, uint32_t ue_index)
{
	return &echo->config->cell.rrm->dedicated[echo->group_of[ue_index]];
}

static const struct ue_class_scenario *scenario_of(const struct echo *echo, uint32_t ue_index)
{
	return &echo->config->scenario.ue_classes[echo->group_of[ue_index]];
}

static bool fades(const struct echo *echo, uint32_t ue_index)
{
	return scenario_of(echo, ue_index)->channel.model != CHANNEL_AWGN;
}

void echo_init(struct echo *echo, const struct config *config)
{
	uint32_t ue_index = 0;

	*echo = (struct echo){config, .rng = rng_seed(1, 0),
			      .full_buffer = {{0, FULL_BUFFER_BYTES}, UINT8_MAX, 1 << 1}};
	for (uint32_t group = 0; group < config->cell.ue_class_count; group++)
		for (uint32_t i = 0; i < config->cell.ue_classes[group].count; i++)
			echo->group_of[ue_index++] = (uint8_t)group;
	for (size_t prb = 0; prb < PRB_MAX; prb++)
		echo->half_db[prb] = (uint8_t)(2 * (64 + rng_between(&echo->rng, 15, 25)));
}

static bool loses_block(struct echo *echo, uint32_t ue_index)
{
	const struct ue_class_config *ue_class = group_of(echo, ue_index);

	return fades(echo, ue_index) &&
	       rng_chance(&echo->rng,
			  echo->config->cell.services[ue_class->bearers[0].service].bler_target);
}

/* A block that is lost has lost its first code block group, and each other by the toss of a coin.
 */
static struct bits make_acks(struct echo *echo, uint32_t ue_index, uint32_t count)
{
	uint32_t cbgs = radio_of(echo, ue_index)->pxsch[DOWNLINK].cbgs;
	uint32_t width = cbgs && count % cbgs == 0 ? cbgs : 1;
	struct bits acks = {0};

	while (acks.count < count)
		bits_append(&acks,
			    loses_block(echo, ue_index)
				    ? rng_between(&echo->rng, 0, bit_run(0, width - 1))
				    : bit_run(0, width),
			    width);
	return acks;
}

/* A slow UE keeps its fades, and a fast one has others in each report. */
static struct csi_report make_report(struct echo *echo, uint32_t ue_index,
				     const struct csi_format *format)
{
	struct rng own = rng_seed(ue_index, 1);
	struct rng *rng =
		scenario_of(echo, ue_index)->channel.speed_kmh > FAST_KMH ? &echo->rng : &own;
	struct csi_report report = {format->max_rank, .cqi = CQI_MAX};

	if (fades(echo, ue_index)) {
		report.rank = (uint8_t)MIN(report.rank, FADING_RANK);
		report.cqi = (uint8_t)rng_between(rng, FADING_CQI - 2, FADING_CQI + 2);
	}
	for (size_t i = 0; i < format->subbands.count; i++)
		report.subband_cqi[i] =
			fades(echo, ue_index)
				? (uint8_t)rng_between(rng, report.cqi - 1U, report.cqi + 2U)
				: report.cqi;
	return report;
}

static struct uci_report make_uci(struct echo *echo, const struct scheduled_pucch *planned)
{
	const struct dedicated_config *dedicated = radio_of(echo, planned->ue_index);
	const struct csi_format *format =
		planned->aperiodic ? &dedicated->uci.aperiodic : &dedicated->csi;
	struct uci_report uci = {
		.has_acks = planned->pucch.ack_bits > 0,
		.has_csi = planned->pucch.csi_bits > 0,
		.acks = make_acks(echo, planned->ue_index, planned->pucch.ack_bits),
		.sr = planned->pucch.sr &&
		      scenario_of(echo, planned->ue_index)->bearers[0].traffic[UPLINK].kind !=
			      TRAFFIC_NONE,
	};

	if (uci.has_csi) {
		struct csi_report report = make_report(echo, planned->ue_index, format);

		uci.csi = csi_pack(format, &report);
		uci.csi_2 = csi_pack_part_2(format, &report);
	}
	return uci;
}

static struct echo_item *add(const struct echo *echo, struct echo_slot *answers,
			     enum echo_kind kind, uint32_t ue_index, struct reception reception)
{
	struct echo_item *item = &answers->items[answers->count++];

	reception.has_snr = true;
	reception.snr_db = (float)scenario_of(echo, ue_index)->channel.snr_db[0];
	*item = (struct echo_item){kind, .reception = reception};
	return item;
}

void echo_answer(struct echo *echo, const struct slot_result *result, struct echo_slot *answers)
{
	answers->count = 0;
	for (uint32_t i = 0; i < result->pucch_count; i++) {
		const struct scheduled_pucch *planned = &result->pucchs[i];

		add(echo, answers, ECHO_UCI, planned->ue_index,
		    (struct reception){result->slot, planned->rnti, .handle = i})
			->uci = make_uci(echo, planned);
	}
	for (uint32_t i = 0; i < result->pusch_count; i++) {
		const struct transmission *sent = &result->puschs[i].transmission;

		add(echo, answers,
		    loses_block(echo, sent->ue_index) ? ECHO_CRC_FAILURE : ECHO_BLOCK,
		    sent->ue_index, (struct reception){result->slot, sent->rnti, .handle = i})
			->harq = sent->harq;
	}
	for (uint32_t i = 0; i < result->sounding_count; i++)
		add(echo, answers, ECHO_SOUNDING, result->soundings[i].ue_index,
		    (struct reception){result->slot, result->soundings[i].rnti, .handle = i});
}

static void apply_block(const struct echo *echo, const struct echo_item *item, struct cell *cell)
{
	const struct transmission *sent = cell_receive_tb(cell, &item->reception, item->harq);

	if (sent &&
	    scenario_of(echo, sent->ue_index)->bearers[0].traffic[UPLINK].kind != TRAFFIC_NONE)
		cell_receive_bsr(cell, sent, &echo->full_buffer);
}

void echo_apply(const struct echo *echo, const struct echo_slot *answers, struct cell *cell)
{
	for (const struct echo_item *item = answers->items; item < answers->items + answers->count;
	     item++) {
		if (item->kind == ECHO_UCI)
			cell_receive_uci(cell, &item->reception, &item->uci);
		else if (item->kind == ECHO_BLOCK)
			apply_block(echo, item, cell);
		else if (item->kind == ECHO_CRC_FAILURE)
			cell_receive_crc_failure(cell, &item->reception, item->harq,
						 (struct code_block_crcs){0});
		else
			cell_receive_srs(cell, &item->reception, echo->half_db,
					 echo->config->cell.rrm->carrier.srs.prbs.count);
	}
}
