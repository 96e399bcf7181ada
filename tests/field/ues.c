/* UEs whose reports are wrong or missing, and UEs that vanish. */
#include <string.h>

#include "nr/bsr.h"
#include "rrm/rrm.h"
#include "support/scenario.h"
#include "support/test.h"

enum {
	ODD_UE = 0x100,
	HONEST = -1,
	PACKET_BYTES = 500,
};

#define BUSY "{dl: {kind: full-buffer}, ul: {kind: full-buffer}}"

/* The first UE is the odd one, and has a service of its own. */
static const char four_ues[] = "cell: {prbs: 51, csi: wideband, layers: {dl: 1}}\n"
			       "services: {odd: {}, usual: {}}\n"
			       "ues:\n"
			       "- {rnti: 0x100, channel: {headroom_db: 15}, bearers: [" BUSY "]}\n"
			       "- {count: 3, bearers: [" BUSY "]}\n";

static const char *const policies[] = {"scheduler.policy=qos", "scheduler.policy=rr",
				       "scheduler.policy=max-rate", "services.odd.priority=1"};

/* Falsifies the odd UE's reports, and counts what it and the others are granted. */
struct field {
	struct run_tap tap;
	struct simulation cell;
	int cqi, bsr_index;
	uint64_t falsified;
	uint8_t *bsr, true_bsr; /* the one that the MAC is reading */

	struct tally {
		uint64_t prbs[DIRECTIONS], grants[DIRECTIONS], bytes[DIRECTIONS];
	} odd, others;
};

static void falsify_cqi(struct field *field, struct p7_uci_pdu *pdu)
{
	const struct dedicated_config *dedicated = &field->cell.config->cell.rrm->dedicated[0];
	struct bits *bits = &pdu->coded.csi1.bits;
	const struct csi_format *format = bits->count == csi_bits(&dedicated->csi)
						  ? &dedicated->csi
						  : &dedicated->uci.aperiodic;
	struct csi_report report = {.rank = 1, .cqi = (uint8_t)field->cqi};

	memset(report.subband_cqi, field->cqi, sizeof(report.subband_cqi));
	*bits = csi_pack(format, &report);
	pdu->coded.csi1.crc = P7_UCI_CRC_PASS;
	field->falsified++;
}

/* The payload lies in the run's own datagram. The UE has one bearer, so its reports are short. */
static void falsify_bsr(struct field *field, struct p7_bytes tb)
{
	struct mac_pdu_reader reader = mac_pdu_read(UPLINK, tb.data, tb.size);
	struct mac_subpdu subpdu;

	while (mac_pdu_next(&reader, &subpdu)) {
		if (subpdu.lcid == LCID_UL_SHORT_BSR) {
			field->bsr = (uint8_t *)subpdu.bytes;
			field->true_bsr = *field->bsr;
			*field->bsr = (uint8_t)(1 << 5 | field->bsr_index);
			field->falsified++;
		}
	}
}

/* Restores the BSR, since the simulated UE ignores a TB that it did not send. */
static void restore_bsr(struct run_tap *tap, bool is_macs)
{
	struct field *field = CONTAINER_OF(tap, struct field, tap);

	if (is_macs || !field->bsr)
		return;
	*field->bsr = field->true_bsr;
	field->bsr = NULL;
}

static void falsify(struct run_tap *tap, struct p7_message *message)
{
	struct field *field = CONTAINER_OF(tap, struct field, tap);

	for (size_t i = 0; message->id == P7_UCI && i < message->uci.count; i++)
		if (field->cqi != HONEST && message->uci.pdus[i].rnti == ODD_UE &&
		    message->uci.pdus[i].parts & P7_UCI_CSI1)
			falsify_cqi(field, &message->uci.pdus[i]);
	for (size_t i = 0; message->id == P7_RX_DATA && i < message->rx_data.count; i++)
		if (field->bsr_index != HONEST && message->rx_data.pdus[i].rnti == ODD_UE)
			falsify_bsr(field, message->rx_data.pdus[i].payload);
}

static void count_grant(struct field *field, enum direction direction, uint16_t rnti,
			const struct p7_allocation *allocation)
{
	struct tally *tally = rnti == ODD_UE ? &field->odd : &field->others;

	tally->grants[direction]++;
	tally->prbs[direction] += allocation->type == P7_ALLOCATION_RUN
					  ? allocation->rb_size
					  : prb_set_count(&allocation->rb_bitmap);
}

static bool count_grants(struct run_tap *tap, const struct p7_message *message)
{
	struct field *field = CONTAINER_OF(tap, struct field, tap);

	for (size_t i = 0; message->id == P7_DL_TTI && i < message->dl_tti.count; i++) {
		const struct p7_dl_pdu *pdu = &message->dl_tti.pdus[i];

		if (pdu->type == P7_PDSCH)
			count_grant(field, DOWNLINK, pdu->pdsch.rnti, &pdu->pdsch.allocation);
	}
	for (size_t i = 0; message->id == P7_UL_TTI && i < message->ul_tti.count; i++) {
		const struct p7_ul_pdu *pdu = &message->ul_tti.pdus[i];

		if (pdu->type == P7_PUSCH)
			count_grant(field, UPLINK, pdu->pusch.rnti, &pdu->pusch.allocation);
	}
	return true;
}

static void start(struct field *field, struct config_overrides overrides)
{
	*field = (struct field){{.see = count_grants, .turn = restore_bsr, .alter = falsify},
				scenario_run(test_config_with(four_ues, overrides), 0),
				.cqi = HONEST,
				.bsr_index = HONEST};
	run_set_tap(field->cell.run, &field->tap);
}

#define START(field, ...) start(field, TEST_SET("ues.1.bearers.0.service=usual", __VA_ARGS__))

static uint64_t bytes_of(struct field *field, size_t service, enum direction direction)
{
	return run_stats(field->cell.run)->services[service].flow[direction].delivered_bytes;
}

/* Runs on, and tallies that time alone. */
static void watch(struct field *field, double seconds)
{
	field->odd = field->others = (struct tally){0};
	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		field->odd.bytes[direction] -= bytes_of(field, 0, direction);
		field->others.bytes[direction] -= bytes_of(field, 1, direction);
	}
	scenario_continue(&field->cell, seconds);
	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		field->odd.bytes[direction] += bytes_of(field, 0, direction);
		field->others.bytes[direction] += bytes_of(field, 1, direction);
	}
}

static double share_of_band(const struct field *field, enum direction direction)
{
	return (double)field->odd.prbs[direction] /
	       (double)(field->odd.prbs[direction] + field->others.prbs[direction]);
}

static void set_snr(struct field *field, double snr_db)
{
	struct channel_config channel = field->cell.config->scenario.ue_classes[0].channel;

	channel.snr_db[0] = channel.snr_db[1] = snr_db;
	phy_set_channel(run_phy(field->cell.run), 0, &channel);
}

TEST_EACH(ue_at_cqi_0_gets_only_probes_until_it_is_in_range_again, COUNT_OF(policies))
{
	struct field field;

	START(&field, "ues.0.channel.snr_db=-9", policies[run]);
	field.cqi = 0;
	watch(&field, 0.2);
	watch(&field, 0.3);
	ck_assert_double_lt(share_of_band(&field, DOWNLINK), 0.1);
	if (field.cell.config->cell.scheduler.policy != POLICY_MAX_RATE)
		ck_assert_uint_gt(field.odd.grants[DOWNLINK], 0);

	field.cqi = HONEST;
	set_snr(&field, 25);
	watch(&field, 0.05);
	watch(&field, 0.1);
	ck_assert_double_gt(share_of_band(&field, DOWNLINK), 0.2);
	scenario_free(&field.cell);
}

TEST(ue_stuck_at_cqi_0_on_a_good_channel_is_served_by_its_acks)
{
	struct field field;

	START(&field, "scheduler.policy=qos");
	field.cqi = 0;
	watch(&field, 0.5);
	watch(&field, 0.3);
	ck_assert_uint_eq(mac_stats(run_mac(field.cell.run))->ues[0].cqi, 0);
	ck_assert_double_eq_tol(share_of_band(&field, DOWNLINK), 0.25, 0.1);
	ck_assert_uint_gt(field.odd.bytes[DOWNLINK], field.others.bytes[DOWNLINK] / 3 * 2 / 3);
	scenario_free(&field.cell);
}

/* On the first channel the UE decodes its DCIs, and NACKs; on the last, none that suit CQI 15. */
static const char *const poor_channels[] = {"ues.0.channel.snr_db=8", "ues.0.channel.snr_db=2",
					    "ues.0.channel.snr_db=-3"};

TEST_EACH(ue_stuck_at_cqi_15_on_a_poor_channel_fares_as_an_honest_one, COUNT_OF(poor_channels))
{
	struct field fields[2], *honest = &fields[0], *stuck = &fields[1];

	for (struct field *field = fields; field <= stuck; field++) {
		START(field, poor_channels[run]);
		field->cqi = field == stuck ? CQI_MAX : HONEST;
		watch(field, 0.8);
		watch(field, 0.4);
	}
	ck_assert_uint_eq(mac_stats(run_mac(stuck->cell.run))->ues[0].cqi, CQI_MAX);
	ck_assert_double_gt(stuck->others.bytes[DOWNLINK], 0.85 * honest->others.bytes[DOWNLINK]);
	ck_assert_double_gt(stuck->odd.bytes[DOWNLINK], 0.6 * honest->odd.bytes[DOWNLINK]);
	scenario_free(&honest->cell);
	scenario_free(&stuck->cell);
}

TEST_EACH(without_csi_a_weak_ue_is_served_and_the_others_lose_little, COUNT_OF(poor_channels))
{
	struct field with, without;

	START(&with, poor_channels[run]);
	START(&without, poor_channels[run], "cell.csi=off");
	watch(&with, 0.5);
	watch(&with, 0.3);
	watch(&without, 0.5);
	watch(&without, 0.3);
	ck_assert_uint_eq(mac_stats(run_mac(without.cell.run))->ues[1].cqi, 0);
	ck_assert_double_gt(without.others.bytes[DOWNLINK], 0.8 * with.others.bytes[DOWNLINK]);
	ck_assert_double_gt(without.odd.bytes[DOWNLINK], 0.6 * with.odd.bytes[DOWNLINK]);
	scenario_free(&with.cell);
	scenario_free(&without.cell);
}

TEST_EACH(ue_that_vanishes_leaves_the_band_to_the_others_and_resumes_when_it_is_back,
	  COUNT_OF(policies) + 1)
{
	struct field field;

	START(&field, "ues.0.channel.snr_db=25", "ues.1.channel.snr_db=15",
	      run < (int)COUNT_OF(policies) ? policies[run] : "cell.csi=off");
	watch(&field, 0.2);
	set_snr(&field, -40);
	watch(&field, 0.15);
	watch(&field, 0.6);
	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		ck_assert_double_lt(share_of_band(&field, direction), 0.1);
		ck_assert_uint_gt(field.odd.grants[direction], 0);
	}
	set_snr(&field, 25);
	watch(&field, 0.3);
	watch(&field, 0.1);
	for (enum direction direction = 0; direction < DIRECTIONS; direction++)
		ck_assert_double_gt(share_of_band(&field, direction), 0.2);
	scenario_free(&field.cell);
}

TEST(ue_that_stays_away_is_removed_and_its_packets_count_as_dropped)
{
	struct field field;
	const struct stats *mac;

	START(&field, "ues.0.silence_ms=200",
	      "ues.0.bearers.0.dl={kind: periodic, per_second: 300}");
	watch(&field, 0.1);
	set_snr(&field, -40);
	watch(&field, 0.3);
	watch(&field, 0.05);
	mac = mac_stats(run_mac(field.cell.run));
	ck_assert_uint_eq(mac->access.losses, 1);
	ck_assert_uint_eq(mac->ue_count, 3);
	ck_assert_uint_eq(field.odd.grants[DOWNLINK] + field.odd.grants[UPLINK], 0);
	ck_assert_uint_eq(mac->services[0].flow[DOWNLINK].queued, 0);
	ck_assert_uint_ge(mac->services[0].flow[DOWNLINK].dropped, 60);
	scenario_free(&field.cell);
}

TEST(urgent_ue_that_returns_to_a_full_cell_has_frequent_sr_again)
{
	struct simulation cell = scenario_run(
		test_config("services: {plain: {}, urgent: {deadline_ms: 10}}\n"
			    "ues: [{count: 1}, {bearers: [{service: urgent}]}, {count: 200}]"),
		0.01);
	struct mac *mac = run_mac(cell.run);
	struct mac_ue_id ues[2];

	for (uint32_t ue_index = 0; ue_index < COUNT_OF(ues); ue_index++) {
		ck_assert(mac_ue_at(mac, ue_index, &ues[ue_index]));
		mac_remove_ue(mac, ues[ue_index].rnti);
		phy_detach(run_phy(cell.run), ues[ue_index].rnti);
	}
	run_seconds(cell.run, 0.05);
	ck_assert_int_eq(mac_add_ue(mac, 1, &ues[1].rnti), MAC_DONE);
	ck_assert(mac_find_ue(mac, ues[1].rnti, &ues[1]));
	ck_assert_uint_lt(rrm_pooled_resources(&cell.config->cell, ues[1].ue_index).sr.when.period,
			  rrm_pooled_resources(&cell.config->cell, 0).sr.when.period);
	scenario_free(&cell);
}

static void send_packets(struct field *field, int count, double pause_s)
{
	static const uint8_t packet[PACKET_BYTES];

	for (int i = 0; i < count; i++) {
		ck_assert_int_eq(
			phy_offer(run_phy(field->cell.run), ODD_UE, 0, packet, sizeof(packet)),
			REFUSAL_NONE);
		run_seconds(field->cell.run, pause_s);
	}
}

/* Empty, stale at a size that the buffer once had, and the largest that a report can tell. */
static const int bsr_indices[] = {0, 20, 31};

TEST_EACH(wrong_buffer_report_loses_no_packet_and_earns_no_lasting_grants, COUNT_OF(bsr_indices))
{
	struct field field;

	START(&field, "ues.0.bearers=[{}]", "services.odd.priority=1");
	field.bsr_index = bsr_indices[run];
	send_packets(&field, 3, 0.05);
	watch(&field, 0.4);
	ck_assert_uint_gt(field.falsified, 0);
	ck_assert_uint_eq(bytes_of(&field, 0, UPLINK), 3 * PACKET_BYTES);
	watch(&field, 0.2);
	ck_assert_double_lt(share_of_band(&field, UPLINK), 0.01);
	ck_assert_uint_eq(mac_stats(run_mac(field.cell.run))->ul.malformed_pdus, 0);
	scenario_free(&field.cell);
}

TEST(huge_buffer_report_earns_no_more_than_a_fair_share)
{
	struct field field;

	START(&field, "ues.1.bearers.0.ul={kind: poisson, per_second: 100}");
	field.bsr_index = 31;
	watch(&field, 0.5);
	ck_assert_uint_gt(field.falsified, 0);
	ck_assert_double_gt(share_of_band(&field, UPLINK), 0.25);
	ck_assert_uint_eq(scenario_flow(&field.cell, "usual", UPLINK)->dropped, 0);
	ck_assert_uint_le(scenario_flow(&field.cell, "usual", UPLINK)->queued, 10);
	scenario_free(&field.cell);
}
