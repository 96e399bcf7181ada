/* Mini-slots, amendments and punctures, as the simulated PHY and its UEs take them. */
#include "sim/script/script.h"
#include "support/test.h"

enum {
	RESERVED_64QAM = 30
};

static void finish(struct script *script)
{
	ck_assert_uint_eq(phy_violations(script->phy)->total, 0);
	script_destroy(script);
}

static struct script_grant mini_slot(uint8_t symbol, enum script_tdra row)
{
	return (struct script_grant){4, .pdcch_symbol = symbol, .packet = symbol,
				     .dci = {.tdra_index = row, .mcs = 9, .harq = symbol}};
}

TEST(each_sub_slot_has_its_own_codebook)
{
	struct script *script = script_create(NULL);
	struct script_grant first = mini_slot(4, SCRIPT_TDRA_MINI_4),
			    second = mini_slot(7, SCRIPT_TDRA_MINI_7);

	script_use_subslots(script);
	first.k1 = second.k1 = 4;
	script_add(script, first);
	script_add(script, second);
	script_run(script, 8);
	ck_assert_str_eq(script->received[6].acks, "1000"
						   "1000");
	finish(script);
}

TEST(the_dmrs_of_a_mini_slot_moves_out_of_its_coreset)
{
	struct script *script = script_create(NULL);
	struct script_grant scripted = mini_slot(0, SCRIPT_TDRA_MINI_4);

	scripted.prbs = (struct prb_run){SCRIPT_MID_SLOT_PRB, 20};
	script_add(script, scripted);
	script_run(script, 8);
	ck_assert_str_eq(script->received[6].acks, "1000");
	finish(script);
}

TEST(a_ue_sends_two_mini_slots_in_a_slot)
{
	struct script *script = script_create(NULL);

	script_add(script, (struct script_grant){4, UPLINK, .dci.tdra_index = SCRIPT_TDRA_MINI_4});
	script_add(script,
		   (struct script_grant){4, UPLINK,
					 .dci = {.tdra_index = SCRIPT_TDRA_MINI_7, .harq = 1}});
	script_run(script, 8);
	ck_assert_uint_eq(phy_stats(script->phy)->ues[0].link[UPLINK].bler.sent[0], 2);
	ck_assert_uint_eq(phy_stats(script->phy)->ues[0].link[UPLINK].bler.failed[0], 0);
	finish(script);
}

/*
 * Four code blocks on 9 symbols of data, with 25 dB to spare. Two PRBs of symbols 4 and 5 are
 * punctured, high in the band: those of the first code block, and of the second.
 */
static struct script *punctured_tb(bool received_preemption)
{
	struct script *script = script_create(NULL);
	struct script_grant urgent = mini_slot(4, SCRIPT_TDRA_MINI_4);

	urgent.ue = 1;
	urgent.amends = true;
	urgent.prbs = (struct prb_run){58, 20};
	urgent.dci.pri = 2;
	if (!received_preemption)
		script->config->cell.rrm->dedicated[0].preemption.rnti = 0;
	script_add(script, (struct script_grant){4, .prbs = {0, 60}, .dci.mcs = 17});
	script_add(script, urgent);
	if (received_preemption)
		script_add(script, (struct script_grant){5, .preempted = 0x30});
	return script;
}

static struct script_grant resend(int64_t slot, bool flush)
{
	return (struct script_grant){slot,	     .prbs = {0, 30}, .cbg_mask = 0x3,
				     .repeat = true, .flush = flush,  .dci.mcs = RESERVED_64QAM};
}

TEST(punctured_code_blocks_fail_until_a_flush)
{
	struct script *script = punctured_tb(false);

	script_add(script, resend(8, false));
	script_add(script, resend(12, true));
	script_run(script, 16);
	ck_assert_str_eq(script->received[6].acks, "0011");
	ck_assert_str_eq(script->received[10].acks, "0011");
	ck_assert_str_eq(script->received[14].acks, "1111");
	finish(script);
}

TEST(after_dci_2_1_punctured_code_blocks_combine)
{
	struct script *script = punctured_tb(true);

	script_add(script, resend(8, false));
	script_run(script, 12);
	ck_assert_str_eq(script->received[6].acks, "0011");
	ck_assert_str_eq(script->received[10].acks, "1111");
	finish(script);
}

/* Sends a PUCCH for symbol 8 of slot 4, when the air has reached `now_symbol` of that slot. */
static const struct {
	bool is_instant;
	int64_t now_symbol, more_ns;
	bool in_time;
} amendments[] = {
	{true, 5, 0, true},    {true, 5, 100, false}, {true, -3, 0, true},
	{false, 7, 100, true}, {false, 8, 0, false},  {false, 20, 0, false},
};

TEST_EACH(an_amendment_is_taken_only_in_time, COUNT_OF(amendments))
{
	struct script *script = script_create("phy.lead_symbols=3");
	struct p7_message *request = &script->requests.tx_data;
	bool in_time = amendments[run].in_time;

	script->host.is_instant = amendments[run].is_instant;
	script_run(script, 3);
	phy_advance(script->phy, slot_symbol_ns((struct slot){4}, amendments[run].now_symbol, 1) +
					 amendments[run].more_ns);
	p7_begin(request, P7_UL_TTI, 0, 4);
	request->amendment = true;
	p7_add_ul_pdu(&request->ul_tti, P7_PUCCH)->pucch =
		(struct p7_pucch){SCRIPT_RNTI,	     .bwp = {106, .mu = 1}, .rb_size = 1,
				  .start_symbol = 8, .symbols = 2,	    .ack_bits = 1};
	ck_assert_int_eq(phy_receive(script->phy, request) == NULL, in_time);
	script_run(script, 8);
	ck_assert_str_eq(script->received[4].acks, in_time ? "-" : "");
	ck_assert_uint_eq(phy_stats(script->phy)->late_slots, !in_time);
	script_destroy(script);
}

/* From a grant to the end of its PUSCH is longer than 1 ms. */
TEST_EACH(a_ue_drops_the_packets_that_would_be_late, 2)
{
	struct script *script = script_create(run ? "services.voice.deadline_ms=1"
						  : "services.voice.deadline_ms=3");
	const struct flow_stats *flow;

	script_add(script, (struct script_grant){4, UPLINK, .dci.mcs = 9});
	script_run(script, 4);
	ck_assert_int_eq(phy_offer(script->phy, SCRIPT_RNTI, 1, (const uint8_t *)"word", 4),
			 REFUSAL_NONE);
	script_run(script, 8);
	flow = &phy_stats(script->phy)->services[1].flow[UPLINK];
	ck_assert(flow->delivered == !run && flow->dropped == (uint64_t)run && !flow->queued);
	finish(script);
}
