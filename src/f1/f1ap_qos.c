#include "f1/f1ap_qos.h"

enum {
	MAX_FLOWS = 64,
	MAX_PRIORITY = 127,
	MAX_WINDOW_MS = 4095,
	MAX_BURST_BYTES = 4095,	  /* in the root of its type */
	DEFAULT_WINDOW_MS = 2000, /* TS 23.501 table 5.7.4-1 */
};

enum characteristics {
	NON_DYNAMIC,
	DYNAMIC,
	CHARACTERISTICS_EXTENSION,
};

/* averagingWindow and maxDataBurstVolume, which end both descriptors. */
static void window_and_burst(struct f1ap_codec *codec, struct f1ap_sequence sequence,
			     uint32_t first)
{
	if (f1ap_has(sequence, first))
		per_extensible_integer(&codec->per, DEFAULT_WINDOW_MS, 0, MAX_WINDOW_MS);
	if (f1ap_has(sequence, first + 1))
		per_extensible_integer(&codec->per, MAX_BURST_BYTES, 0, MAX_BURST_BYTES);
	f1ap_end_sequence(codec, sequence);
}

/* 9.3.1.49 */
static void non_dynamic_descriptor(struct f1ap_codec *codec, struct f1ap_qos *qos)
{
	struct f1ap_sequence sequence = f1ap_closed_sequence(codec, qos->priority != 0, 3);

	qos->five_qi = (uint16_t)f1ap_number(codec, qos->five_qi, 0, UINT8_MAX);
	if (f1ap_has(sequence, 0))
		qos->priority = (uint8_t)per_integer(&codec->per, qos->priority, 1, MAX_PRIORITY);
	window_and_burst(codec, sequence, 1);
}

static void error_rate(struct f1ap_codec *codec, struct f1ap_qos *qos)
{
	struct f1ap_sequence sequence = f1ap_sequence(codec, 0, 0);

	qos->error_scalar = (uint8_t)f1ap_number(codec, qos->error_scalar, 0, 9);
	qos->error_exponent = (uint8_t)f1ap_number(codec, qos->error_exponent, 0, 9);
	f1ap_end_sequence(codec, sequence);
}

/* 9.3.1.47. A GBR flow must say whether it is delay critical, and have a window. */
static void dynamic_descriptor(struct f1ap_codec *codec, struct f1ap_qos *qos)
{
	uint64_t optionals = (qos->five_qi ? 1U : 0) | (qos->is_gbr ? 6U : 0) |
			     (qos->is_delay_critical ? 10U : 0);
	struct f1ap_sequence sequence = f1ap_closed_sequence(codec, optionals, 4);

	qos->priority = (uint8_t)per_integer(&codec->per, qos->priority, 1, MAX_PRIORITY);
	qos->delay_budget_half_ms =
		(uint16_t)f1ap_number(codec, qos->delay_budget_half_ms, 0, 1023);
	error_rate(codec, qos);
	if (f1ap_has(sequence, 0))
		qos->five_qi = (uint16_t)f1ap_number(codec, qos->five_qi, 0, UINT8_MAX);
	if (f1ap_has(sequence, 1))
		qos->is_delay_critical = !per_flag(&codec->per, !qos->is_delay_critical);
	window_and_burst(codec, sequence, 2);
}

static void characteristics(struct f1ap_codec *codec, struct f1ap_qos *qos)
{
	enum characteristics choice =
		per_index(&codec->per, qos->is_dynamic ? DYNAMIC : NON_DYNAMIC,
			  CHARACTERISTICS_EXTENSION + 1);

	qos->is_dynamic = choice == DYNAMIC;
	if (choice == NON_DYNAMIC)
		non_dynamic_descriptor(codec, qos);
	else if (choice == DYNAMIC)
		dynamic_descriptor(codec, qos);
	else
		f1ap_unknown_choice(codec, true);
}

/* A writer's flow neither pre-empts nor may be pre-empted. */
static void retention_priority(struct f1ap_codec *codec, struct f1ap_sequence sequence,
			       struct f1ap_qos *qos)
{
	qos->arp_priority = (uint8_t)per_integer(&codec->per, qos->arp_priority, 0, 15);
	per_bits(&codec->per, 0, 2);
	f1ap_end_sequence(codec, sequence);
}

static void bit_rates(struct f1ap_codec *codec, struct f1ap_qos *qos)
{
	qos->is_gbr = true;
	qos->dl_mbr_bps = f1ap_bit_rate(codec, qos->dl_mbr_bps);
	qos->ul_mbr_bps = f1ap_bit_rate(codec, qos->ul_mbr_bps);
	qos->dl_gbr_bps = f1ap_bit_rate(codec, qos->dl_gbr_bps);
	qos->ul_gbr_bps = f1ap_bit_rate(codec, qos->ul_gbr_bps);
}

/* GBR QoS Flow Information, 9.3.1.46 */
static void gbr_information(struct f1ap_codec *codec, struct f1ap_qos *qos)
{
	struct f1ap_sequence sequence = f1ap_sequence(codec, 0, 2);

	bit_rates(codec, qos);
	for (uint32_t direction = 0; direction < 2; direction++)
		if (f1ap_has(sequence, direction))
			per_integer(&codec->per, 0, 0, 1000); /* maxPacketLossRate */
	f1ap_end_sequence(codec, sequence);
}

/* QoS Flow Level QoS Parameters, 9.3.1.45 */
static void flow_parameters(struct f1ap_codec *codec, struct f1ap_qos *qos)
{
	struct f1ap_sequence sequence = f1ap_closed_sequence(codec, qos->is_gbr, 2);

	characteristics(codec, qos);
	retention_priority(codec, f1ap_closed_sequence(codec, 0, 0), qos);
	if (f1ap_has(sequence, 0))
		gbr_information(codec, qos);
	if (f1ap_has(sequence, 1))
		per_extensible_index(&codec->per, 0, 1); /* reflective-QoS-Attribute */
	f1ap_end_sequence(codec, sequence);
}

/* Returns the QFI. */
static uint8_t mapped_flow(struct f1ap_codec *codec, uint8_t qfi, struct f1ap_qos qos)
{
	struct f1ap_sequence sequence = f1ap_closed_sequence(codec, 0, 0);

	qfi = (uint8_t)per_integer(&codec->per, qfi, 0, MAX_FLOWS - 1);
	flow_parameters(codec, &qos);
	f1ap_end_sequence(codec, sequence);
	return qfi;
}

static void drb_information(struct f1ap_codec *codec, struct f1ap_drb *drb)
{
	struct f1ap_sequence sequence = f1ap_closed_sequence(codec, 0, 1);
	int64_t flows;

	flow_parameters(codec, &drb->qos);
	f1ap_snssai(codec, &drb->snssai);
	if (f1ap_has(sequence, 0))
		per_extensible_index(&codec->per, 0, 2); /* notificationControl */
	flows = per_integer(&codec->per, 1, 1, MAX_FLOWS);
	drb->qfi = mapped_flow(codec, drb->qfi, drb->qos);
	while (--flows)
		mapped_flow(codec, 0, drb->qos);
	f1ap_end_sequence(codec, sequence);
}

/* E-UTRAN QoS, 9.3.1.19. We never write it. */
static void read_eutran_qos(struct f1ap_codec *codec, struct f1ap_drb *drb)
{
	struct f1ap_sequence sequence = f1ap_sequence(codec, 0, 1);

	drb->snssai.sd = F1AP_NO_SD;
	drb->qos.five_qi = (uint16_t)per_integer(&codec->per, 0, 0, UINT8_MAX);
	retention_priority(codec, f1ap_sequence(codec, 0, 0), &drb->qos);
	if (f1ap_has(sequence, 0)) {
		struct f1ap_sequence gbr = f1ap_sequence(codec, 0, 0);

		bit_rates(codec, &drb->qos);
		f1ap_end_sequence(codec, gbr);
	}
	f1ap_end_sequence(codec, sequence);
}

/* NR's alternative is a choice-extension, which has the shape of one item of a list. */
void f1ap_qos_information(struct f1ap_codec *codec, struct f1ap_drb *drb)
{
	struct f1ap_list extension = {codec, {0, IE_DRB_INFORMATION, F1AP_IGNORE}, .left = 1};

	drb->has_qos = true;
	if (!per_flag(&codec->per, true)) {
		read_eutran_qos(codec, drb);
		return;
	}
	while (f1ap_next_item(&extension))
		drb_information(codec, drb);
	codec->must_reject |= !extension.count;
}
