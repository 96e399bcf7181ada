/* The simulated UE and the cell's receivers, as a MAC sees them. */
#include <stdlib.h>

#include "nr/bsr.h"
#include "sim/script/script.h"
#include "support/test.h"

enum {
	QAM256_RESERVED_64QAM = 30,
	PHR_BYTES = 3,
};

static const struct flow_stats *flow_of(struct script *script, enum direction direction)
{
	return &phy_stats(script->phy)->services[0].flow[direction];
}

TEST_EACH(each_format_and_rnti_selects_its_table, 3)
{
	static const char *const tables[] = {"qam256", "qam64", "qam64lowse"};
	struct script *script = script_create("ues.0.bearers.0.ul={kind: full-buffer}");
	struct script_grant scripted = {4, .fallback = run == 1, .by_mcs_rnti = run == 2,
					.dci.mcs = 20};

	script_add(script, scripted);
	scripted.direction = UPLINK;
	script_add(script, scripted);
	script_run(script, 10);
	ck_assert_str_eq(flow_of(script, DOWNLINK)->mcs_table, tables[run]);
	ck_assert_str_eq(flow_of(script, UPLINK)->mcs_table, tables[run]);
	ck_assert_str_eq(script->received[6].acks, run == 1 ? "1" : run == 2 ? "1000" : "1100");
	ck_assert(script->received[6].has_crc && !script->received[6].failed);
	ck_assert_uint_eq(script->received[6].handle, 4);
	ck_assert_int_eq(script->received[6].rnti != SCRIPT_RNTI, run == 2);
	ck_assert_uint_eq(script->received[6].ul_cqi, p7_ul_cqi(40));
	script_destroy(script);
}

TEST(a_common_search_space_hashes_to_zero_and_finds_nothing_elsewhere)
{
	struct script *script = script_create(NULL);
	struct search_space *space = &script->config->cell.rrm->dedicated[0].search_spaces[1];
	uint32_t found = 0;

	space->common = true;
	space->candidates[2] = 1;
	for (uint32_t i = 0; i < 20; i++)
		script_add(script, (struct script_grant){i + 1, .fallback = true, .packet = i,
							 .dci = {.harq = i % 16, .ndi = i / 16}});
	script_run(script, 25);
	for (uint32_t i = 0; i < 20; i++) {
		bool on_first =
			pdcch_first_cce(pdcch_hash(SCRIPT_RNTI, 1, (i + 1) % 20), 34, 4, 0, 1) == 0;

		ck_assert_str_eq(script->received[i + 3].acks, on_first ? "1" : "-");
		found += on_first;
	}
	ck_assert_uint_gt(found, 0);
	script_destroy(script);
}

TEST(latency_runs_to_the_end_of_decoding)
{
	struct script *script = script_create(NULL);

	script_add(script, (struct script_grant){.slot = 4});
	script_add(script, (struct script_grant){4, .direction = UPLINK});
	script_run(script, 10);
	/* The packet arrived at 0. The PDSCH ends after 13 symbols, and N1 is 13 more. */
	ck_assert_int_eq((int64_t)flow_of(script, DOWNLINK)->latency_ns.max,
			 slot_symbol_ns((struct slot){4}, 13 + 13, 1));
	ck_assert_int_eq(script->received[6].crc_ns, slot_symbol_ns((struct slot){6}, 12 + 4, 1));
	script_destroy(script);
}

TEST(a_decoded_tb_is_acknowledged_again_and_not_delivered_again)
{
	struct script *script = script_create(NULL);

	script_add(script, (struct script_grant){.slot = 4});
	script_add(script, (struct script_grant){8, .repeat = true, .dci.rv = 2});
	script_run(script, 12);
	ck_assert_str_eq(script->received[10].acks, "1000");
	ck_assert_uint_eq(flow_of(script, DOWNLINK)->delivered, 1);
	ck_assert_uint_eq(flow_of(script, DOWNLINK)->bler.sent[1], 0);
	script_destroy(script);
}

/* Of six DCIs of format 1_0 with one feedback slot, those in `missed` are not received. */
static const struct {
	uint32_t missed;
	const char *acks;
} codebooks[] = {
	{0x00, "111111"}, {0x01, "011111"}, {0x18, "111001"}, {0x0e, "100011"},
	{0x20, "-"},	  {0x1e, "-"},	    {0x3f, "-"},
};

TEST_EACH(the_counter_shows_missed_dcis_but_not_the_last_or_four_in_a_row, COUNT_OF(codebooks))
{
	struct script *script = script_create(NULL);

	for (uint8_t i = 0; i < 6; i++)
		script_add(script,
			   (struct script_grant){2 + i, .fallback = true, .k1 = (uint8_t)(7 - i),
						 .missed = codebooks[run].missed >> i & 1,
						 .packet = i, .dci.harq = i});
	script_run(script, 11);
	ck_assert_str_eq(script->received[9].acks, codebooks[run].acks);
	script_destroy(script);
}

TEST(whole_tbs_come_before_cbgs_in_the_codebook)
{
	struct script *script = script_create(NULL);

	script_add(script, (struct script_grant){4, .k1 = 5, .missed = true});
	script_add(script,
		   (struct script_grant){5, .k1 = 4, .packet = 1, .dci = {.harq = 1, .mcs = 20}});
	script_add(script,
		   (struct script_grant){6, .k1 = 3, .fallback = true, .packet = 2, .dci.harq = 2});
	script_run(script, 11);
	ck_assert_str_eq(script->received[9].acks, "1"
						   "0000"
						   "1100");
	script_destroy(script);
}

/* Four code blocks at rate 0.75 in 64QAM, 3 dB short of what they need. */
static struct script *failed_tb(bool missed)
{
	struct script *script = script_create("ues.0.channel.snr_db=12.5");

	script_add(script,
		   (struct script_grant){4, .prbs = {0, 60}, .missed = missed, .dci.mcs = 17});
	return script;
}

static struct script_grant resent_cbgs(int64_t slot, uint8_t cbg_mask)
{
	return (struct script_grant){slot, .prbs = {0, 30}, .cbg_mask = cbg_mask, .repeat = true,
				     .dci = {.mcs = QAM256_RESERVED_64QAM, .rv = 2}};
}

TEST(resent_cbgs_fill_the_allocation_and_combine)
{
	struct script *script = failed_tb(false);

	script_add(script, resent_cbgs(8, 0x5));
	script_add(script, resent_cbgs(12, 0xa));
	script_run(script, 16);
	ck_assert_str_eq(script->received[6].acks, "0000");
	ck_assert_str_eq(script->received[10].acks, "1010");
	ck_assert_str_eq(script->received[14].acks, "1111");
	ck_assert_uint_eq(flow_of(script, DOWNLINK)->delivered, 1);
	ck_assert_uint_eq(flow_of(script, DOWNLINK)->bler.failed[0], 1);
	ck_assert_uint_eq(phy_stats(script->phy)->link[DOWNLINK].partial_retransmissions, 2);
	ck_assert_uint_eq(phy_stats(script->phy)->violations, 0);
	script_destroy(script);
}

TEST(a_flush_replaces_soft_bits_but_not_what_is_decoded)
{
	struct script *script = failed_tb(false);
	struct script_grant flushed = resent_cbgs(12, 0x3);

	flushed.flush = true;
	script_add(script, resent_cbgs(8, 0x5));
	script_add(script, flushed);
	script_run(script, 16);
	ck_assert_str_eq(script->received[14].acks, "1010");
	script_destroy(script);
}

TEST(a_reserved_mcs_is_useless_without_the_first_dci)
{
	struct script *script = failed_tb(true);
	struct script_grant generous = resent_cbgs(8, 0xf);

	generous.prbs.count = 106;
	generous.dci.rv = 0;
	script_add(script, generous);
	generous.slot = 12;
	script_add(script, generous);
	script_run(script, 16);
	ck_assert_str_eq(script->received[10].acks, "0000");
	ck_assert_str_eq(script->received[14].acks, "0000");
	script_destroy(script);
}

TEST(the_uplink_combines_until_told_to_start_afresh)
{
	struct script *script = script_create("ues.0.channel.snr_db=13.5");
	struct script_grant scripted = {2, UPLINK, .dci.mcs = 17};

	for (; scripted.slot <= 14; scripted.slot += 4) {
		scripted.repeat = scripted.slot >= 10;
		script_add(script, scripted);
	}
	script_run(script, 18);
	ck_assert(script->received[4].failed && script->received[8].failed);
	ck_assert_uint_eq(script->received[8].size, 0);
	ck_assert(!script->received[12].failed && !script->received[16].failed);
	ck_assert_uint_eq(script->received[16].size, script->received[12].size);
	script_destroy(script);
}

TEST(a_missed_uplink_grant_is_a_failed_crc_at_noise_level)
{
	struct script *script = script_create(NULL);

	script_add(script, (struct script_grant){4, UPLINK, .missed = true});
	script_run(script, 8);
	ck_assert(script->received[6].has_crc && script->received[6].failed);
	ck_assert_uint_eq(script->received[6].ul_cqi, p7_ul_cqi(-20));
	script_destroy(script);
}

/* Returns the LCID of the first SDU, or 0. */
static uint32_t read_tb(const struct script_received *received, struct bsr *report)
{
	struct mac_pdu_reader reader = mac_pdu_read(UPLINK, received->bytes, received->size);
	struct mac_subpdu subpdu;
	uint32_t first = 0;

	ck_assert(received->size > 0 && received->size <= sizeof(received->bytes));
	*report = (struct bsr){0};
	while (mac_pdu_next(&reader, &subpdu)) {
		if (bsr_has_lcid(subpdu.lcid))
			ck_assert_ptr_null(bsr_read(&subpdu, report));
		else if (!first && subpdu.lcid <= LCID_LAST_CHANNEL)
			first = subpdu.lcid;
	}
	ck_assert_ptr_null(reader.error);
	return first;
}

TEST(a_ue_asks_until_its_bsr_is_sent_and_again_when_no_grant_follows)
{
	struct script *script = script_create("ues.0.bearers.1.ul={kind: full-buffer}");
	struct bsr report;

	ck_assert_uint_eq(rrm_ue_resources(&script->config->cell, 0, 0, SCRIPT_RNTI).sr.when.period,
			  10);
	script->config->cell.rrm->dedicated[0].mac.retx_bsr_ms = 10;
	script_add(script, (struct script_grant){12, .direction = UPLINK});
	script_run(script, 52);
	ck_assert(script->received[0].sr && script->received[10].sr);
	ck_assert_uint_eq(read_tb(&script->received[14], &report), CONFIG_FIRST_LCID + 1);
	ck_assert_uint_eq(report.waiting, 1 << 2);
	ck_assert(!script->received[20].sr && !script->received[30].sr);
	ck_assert(script->received[40].sr && script->received[50].sr);
	script_destroy(script);
}

TEST(bearers_fill_by_priority_and_report_periodically)
{
	struct script *script = script_create("ues.0.bearers.0.ul={kind: full-buffer}");
	struct bsr report;

	script->config->scenario.ue_classes[0].bearers[2].traffic[UPLINK] =
		(struct traffic){TRAFFIC_FULL_BUFFER, .bytes = 1400};
	script->config->cell.rrm->dedicated[0].mac.periodic_bsr_ms = 5;
	for (uint32_t i = 0; i < 3; i++)
		script_add(script, (struct script_grant){2 + 6 * i, UPLINK, .dci.harq = i});
	script_run(script, 18);
	for (uint32_t i = 0; i < 3; i++) {
		ck_assert_uint_eq(read_tb(&script->received[4 + 6 * i], &report),
				  CONFIG_FIRST_LCID + 2);
		ck_assert_uint_eq(report.waiting, i == 1 ? 0 : 1 << 1 | 1 << 3);
	}
	script_destroy(script);
}

TEST(a_ue_without_data_sends_a_padding_bsr_and_a_phr)
{
	struct script *script = script_create(NULL);
	struct bsr report;

	script_add(script, (struct script_grant){4, .direction = UPLINK});
	script_run(script, 12);
	ck_assert_uint_eq(read_tb(&script->received[6], &report), 0);
	ck_assert(report.known && !report.waiting && !script->received[10].sr);
	ck_assert_uint_eq(flow_of(script, UPLINK)->padding_bits,
			  8 * (script->received[6].size - BSR_SHORT_BYTES - PHR_BYTES));
	script_destroy(script);
}

/* Sends TBs in the MCS that has the reported CQI's efficiency, or in the next CQI's. */
static double bler_at_cqi(double snr_db, uint32_t above)
{
	struct script *script = script_create("ues.0.channel.antennas=1");
	const struct bler_stats *bler;
	struct script_grant scripted = {.prbs = {0, 106}};
	struct mcs wanted;
	double share;

	script->config->scenario.ue_classes[0].channel.snr_db[0] = snr_db;
	script_run(script, 2);
	ck_assert(script->received[0].has_csi);
	ck_assert_uint_eq(script->received[0].csi.rank, 1);
	wanted = cqi_mcs(CQI_TABLE_QAM256, script->received[0].csi.cqi + above);
	while (mcs_efficiency(mcs_tables[MCS_QAM256].entry[scripted.dci.mcs]) <
	       mcs_efficiency(wanted))
		scripted.dci.mcs++;
	for (scripted.slot = 5; scripted.slot < 37; scripted.slot++, scripted.packet++) {
		scripted.dci.harq = scripted.packet % 16;
		scripted.dci.ndi = scripted.packet / 16;
		script_add(script, scripted);
	}
	script_run(script, 40);
	bler = &flow_of(script, DOWNLINK)->bler;
	share = (double)bler->failed[0] / (double)bler->sent[0];
	script_destroy(script);
	return share;
}

TEST_EACH(the_cqi_is_the_highest_that_meets_its_error_rate, 6)
{
	ck_assert_double_le(bler_at_cqi(1 + 4.3 * run, 0), 0.2);
	ck_assert_double_ge(bler_at_cqi(1 + 4.3 * run, 1), 0.1);
}

TEST(reports_follow_a_selective_channel_in_rank_and_subbands)
{
	struct script *script = script_create(
		"ues.0.channel={model: tdl-b, delay_spread_ns: 100, speed_kmh: 30, snr_db: 2}");
	struct dedicated_config *dedicated = &script->config->cell.rrm->dedicated[0];
	uint32_t ranks = 0, above = 0, below = 0;

	dedicated->csi = dedicated->sp_csi; /* the script sends no MAC CE to activate it */
	script_run(script, SCRIPT_SLOTS);
	for (const struct script_received *received = script->received;
	     received < script->received + SCRIPT_SLOTS; received++) {
		ranks |= received->has_csi ? 1U << received->csi.rank : 0;
		for (size_t i = 0; received->has_csi && i < dedicated->csi.subbands.count; i++) {
			above += received->csi.subband_cqi[i] > received->csi.cqi;
			below += received->csi.subband_cqi[i] < received->csi.cqi;
		}
	}
	ck_assert_uint_eq(ranks, 1 << 1 | 1 << 2);
	ck_assert(above > 50 && below > 50);
	script_destroy(script);
}

TEST(requests_out_of_their_time_are_dropped_and_a_late_slot_counts_once)
{
	struct script *script = script_create(NULL);
	struct p7_message *request = &script->requests.ul_tti;

	script_run(script, 10);
	p7_begin(request, P7_UL_TTI, 0, 9);
	ck_assert_str_eq(phy_receive(script->phy, request), "its slot has begun");
	ck_assert_str_eq(phy_receive(script->phy, request), "its slot has begun");
	ck_assert_uint_eq(phy_stats(script->phy)->late_slots, 1);
	p7_begin(request, P7_UL_TTI, 0, 10);
	ck_assert_str_eq(phy_receive(script->phy, request), "the slot has had such a request");
	p7_begin(request, P7_UL_TTI, 0, 12);
	ck_assert_str_eq(phy_receive(script->phy, request), "its slot has not been indicated");
	p7_begin(request, P7_UL_TTI, 0, 20);
	ck_assert_str_eq(phy_receive(script->phy, request), "no such slot");
	p7_begin(request, P7_CRC, 0, 11);
	ck_assert_str_eq(phy_receive(script->phy, request), "not a request");
	script_destroy(script);
}

TEST_EACH(a_dynamic_allocation_is_a_bitmap_or_a_run_that_may_be_interleaved, 3)
{
	struct script *script = script_create("cell.prbs=133\ncell.bwp={first_prb: 18, prbs: 106}");

	script_add(script,
		   (struct script_grant){4, .bitmap = run == 1, .dci.interleaved = run == 2});
	script_run(script, 8);
	ck_assert_str_eq(script->received[6].acks, "1000");
	script_destroy(script);
}

TEST(the_uplink_reports_failed_code_blocks_and_takes_some_again)
{
	struct script *script = script_create("ues.0.channel.snr_db=12.5");
	struct script_grant scripted = resent_cbgs(8, 0x5);

	scripted.direction = UPLINK;
	scripted.prbs.first = 10;
	script_add(script, (struct script_grant){4, UPLINK, .prbs = {10, 54}, .dci.mcs = 17});
	script_add(script, scripted);
	scripted.slot = 12;
	scripted.cbg_mask = 0xa;
	script_add(script, scripted);
	script_run(script, 16);
	ck_assert_uint_eq(script->received[6].failed_code_blocks.count, 4);
	ck_assert_uint_eq(script->received[6].failed_code_blocks.flags[0], 0xf);
	ck_assert_uint_eq(script->received[10].failed_code_blocks.flags[0], 0xa);
	ck_assert(script->received[10].failed && !script->received[14].failed);
	ck_assert_uint_eq(phy_violations(script->phy)->total, 0);
	script_destroy(script);
}

/* The PH field; -1 if the TB has no report. */
static int headroom_of(const struct script_received *received)
{
	struct mac_pdu_reader reader = mac_pdu_read(UPLINK, received->bytes, received->size);
	struct mac_subpdu subpdu;

	while (mac_pdu_next(&reader, &subpdu))
		if (subpdu.lcid == LCID_UL_SINGLE_PHR)
			return subpdu.bytes[0];
	return -1;
}

TEST(power_commands_accumulate_up_to_the_headroom_and_not_beyond)
{
	static const int8_t commands[] = {2, 2, 2, 2, -1, -1, -1};
	static const int8_t snr_db[] = {13, 14, 14, 14, 14, 14, 13};
	static const int8_t headroom_db[] = {1, -2, -2, -2, -1, 0, 1};
	struct script *script = script_create("ues.0.channel={snr_db: 10, headroom_db: 4}");

	for (uint32_t i = 0; i < COUNT_OF(commands); i++)
		script_add(script,
			   (struct script_grant){2 + i, UPLINK, .tpc = commands[i], .dci.harq = i});
	script_add(script, (struct script_grant){12, .tpc = -1});
	script_run(script, 16);
	for (size_t i = 0; i < COUNT_OF(commands); i++) {
		ck_assert_uint_eq(script->received[4 + i].ul_cqi, p7_ul_cqi(snr_db[i]));
		ck_assert_int_eq(headroom_of(&script->received[4 + i]), 33 + headroom_db[i]);
	}
	ck_assert_uint_eq(script->received[14].pucch_cqi, p7_ul_cqi(9));
	script_destroy(script);
}

TEST(a_ue_with_a_full_buffer_reports_its_headroom_every_100_ms)
{
	struct script *script = script_create("ues.0.bearers.0.ul={kind: full-buffer}");

	for (uint32_t i = 0; i < 5; i++)
		script_add(script, (struct script_grant){4 + 100 * i, UPLINK, .dci.harq = i});
	script_run(script, 410);
	for (size_t i = 0; i < 5; i++)
		ck_assert_int_eq(headroom_of(&script->received[6 + 100 * i]),
				 i == 2 || i == 4 ? 33 : -1);
	script_destroy(script);
}

TEST(a_grant_that_holds_just_the_data_cancels_the_bsr)
{
	static const uint8_t packet[1024];
	struct script *script = script_create(NULL);
	struct bsr report;

	script_add(script, (struct script_grant){2, .direction = UPLINK});
	script_add(script, (struct script_grant){12, UPLINK, .dci.harq = 1});
	script_run(script, 6);
	phy_offer(script->phy, SCRIPT_RNTI, 1, packet, script->received[4].size - 3);
	script_run(script, 22);
	ck_assert_uint_eq(read_tb(&script->received[14], &report), CONFIG_FIRST_LCID + 1);
	ck_assert(script->received[10].sr && !report.known && !script->received[20].sr);
	ck_assert_uint_eq(phy_stats(script->phy)->services[1].flow[UPLINK].delivered, 1);
	script_destroy(script);
}

/* At 30 kHz a step is 39 m, and the cyclic prefix 9 steps. */
TEST_EACH(a_late_uplink_is_reported_and_distorted_until_it_is_advanced, 2)
{
	struct script *script = script_create(run ? "ues.0.channel.distance_m=780"
						  : "ues.0.channel.distance_m=312");
	int8_t steps = run ? 20 : 8;

	script_add(script, (struct script_grant){3, .advance = steps});
	script_add(script, (struct script_grant){4, .direction = UPLINK});
	script_add(script, (struct script_grant){12, UPLINK, .dci.harq = 1});
	script_run(script, 16);
	ck_assert_int_eq(script->received[6].timing_advance, P7_TIMING_ALIGNED + steps);
	ck_assert_uint_eq(script->received[6].ul_cqi, p7_ul_cqi(run ? 7 : 40));
	ck_assert_uint_eq(script->received[14].timing_advance, P7_TIMING_ALIGNED);
	ck_assert_uint_eq(script->received[14].ul_cqi, p7_ul_cqi(40));
	script_destroy(script);
}

TEST(srs_measures_each_prb_with_noise_unless_a_pusch_has_the_symbol)
{
	struct script *script =
		script_create("ues.0.channel.snr_db=10\nues.0.bearers.0.ul={kind: poisson}");
	struct periodic when = rrm_ue_resources(&script->config->cell, 0, 0, SCRIPT_RNTI).srs.when;
	const struct p7_srs_pdu *srs = &script->received[when.offset].srs;
	uint32_t off_mean = 0;

	script->with_srs = true;
	script_add(script, (struct script_grant){when.period + when.offset - SCRIPT_K,
						 .direction = UPLINK});
	script_run(script, 2 * when.period + 2);
	ck_assert_uint_eq(srs->prb_count, script->config->cell.rrm->carrier.srs.prbs.count);
	ck_assert_int_le(abs(srs->snr - p7_ul_cqi(10)), 1);
	for (size_t i = 0; i < srs->prb_count; i++) {
		ck_assert_int_le(abs(srs->prb_snr[i] - p7_ul_cqi(10)), 9);
		off_mean += srs->prb_snr[i] != srs->snr;
	}
	ck_assert_uint_gt(off_mean, srs->prb_count / 2);
	ck_assert_uint_eq(script->received[when.period + when.offset].srs.snr, p7_ul_cqi(-20));
	script_destroy(script);
}

/* The first UE lies ahead, on beam 0. Beam 4 has a null there, and beam 1 almost its peak. */
static const struct {
	double snr_db;
	uint8_t own, other; /* precoders; no other is 0 */
	const char *acks;
} pairs[] = {
	{8, 1, 0, "1000"},  {8, 5, 0, "0000"},	{8, 1, 5, "0000"},
	{12, 1, 5, "1000"}, {40, 1, 2, "0000"},
};

TEST_EACH(a_pair_splits_the_power_and_each_hears_the_others_beam, COUNT_OF(pairs))
{
	struct script *script =
		script_create("cell.antenna_ports=8\nues.0.channel.angle_deg=[0, 30]");

	script->config->scenario.ue_classes[0].channel.snr_db[0] = pairs[run].snr_db;
	script_add(script, (struct script_grant){4, .precoder = pairs[run].own, .dci.mcs = 7});
	if (pairs[run].other)
		script_add(script, (struct script_grant){4, .ue = 1, .prbs = {10, 20}, .port = 1,
							 .precoder = pairs[run].other,
							 .paired = true, .dci.pri = 2});
	script_run(script, 8);
	ck_assert_str_eq(script->received[6].acks, pairs[run].acks);
	ck_assert_uint_eq(phy_violations(script->phy)->count[VIOLATION_OVERLAP], 0);
	ck_assert_uint_eq(phy_stats(script->phy)->dl.mu_mimo_grants, pairs[run].other ? 2 : 0);
	script_destroy(script);
}

TEST(a_ue_reports_the_beam_of_its_direction_also_after_it_has_moved)
{
	struct script *script = script_create("cell.antenna_ports=8\nues.0.channel.angle_deg=30");
	struct channel_config channel = script->config->scenario.ue_classes[0].channel;
	uint16_t period =
		rrm_ue_resources(&script->config->cell, 0, 0, SCRIPT_RNTI).csi.when.period;

	script_run(script, 2);
	channel.angle_deg[0] = -30;
	channel.snr_db[0] = 10;
	phy_set_channel(script->phy, 0, &channel);
	script_run(script, period + 2);
	ck_assert(script->received[0].csi.pmi.beam == 4 &&
		  script->received[period].csi.pmi.beam == 12);
	ck_assert_uint_lt(script->received[period].csi.cqi, script->received[0].csi.cqi);
	script_destroy(script);
}
