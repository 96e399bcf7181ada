/* One violation of each kind, on top of slots that are clean. */
#include <string.h>

#include "sim/script/script.h"
#include "support/test.h"

enum {
	AT = 4, /* the slot of the first DCIs; it has no periodic signal or report */
	UL_AT = AT + SCRIPT_K,
	END = 44,
};

#define DL(...) \
	{ \
		.direction = DOWNLINK, __VA_ARGS__ \
	}
#define UL(...) \
	{ \
		.direction = UPLINK, __VA_ARGS__ \
	}
#define PDSCH (script_dl_pdu(requests, P7_PDSCH)->pdsch)
#define PUSCH (script_ul_pdu(requests, P7_PUSCH)->pusch)
#define PUCCH (script_ul_pdu(requests, P7_PUCCH)->pucch)
#define FIRST_DCI (requests->dl_tti.dl_tti.dcis[0])

/* Defines a tamperer that changes the requests of one slot. */
#define IN_SLOT(number, name, ...) \
	static void name(struct script_requests *requests) \
	{ \
		if (requests->slot.count == (number)) \
			(void)(__VA_ARGS__); \
	}

IN_SLOT(AT, stray_pdsch, PDSCH.allocation.rb_start = 100)
IN_SLOT(AT, pdsch_in_pdcch, (PDSCH.allocation.start_symbol = 0, PDSCH.allocation.rb_size = 90))
IN_SLOT(AT, shifted_cce, FIRST_DCI.cce++)
IN_SLOT(AT, cce_beyond_coreset, FIRST_DCI.cce = 200)
IN_SLOT(AT, malformed_coreset, script_dl_pdu(requests, P7_PDCCH)->pdcch.reg_bundle = 0)
IN_SLOT(AT, shared_cce, requests->dl_tti.dl_tti.dcis[1].cce = FIRST_DCI.cce)
IN_SLOT(AT, foreign_rnti, FIRST_DCI.rnti = 0x1234)
IN_SLOT(AT, longer_dci, FIRST_DCI.payload.count++)
IN_SLOT(AT, other_prbs, PDSCH.allocation.rb_start++)
IN_SLOT(AT, other_table, PDSCH.codewords[0].modulation.mcs_table = P7_MCS_QAM64)
IN_SLOT(AT, other_dmrs, PDSCH.dmrs.symbols = 1 << 2)
IN_SLOT(AT, other_rv, PDSCH.codewords[0].rv = 2)
IN_SLOT(AT, other_graph, PDSCH.base_graph ^= 3)
IN_SLOT(AT, no_pdsch, (requests->dl_tti.dl_tti.count--, requests->tx_data.tx_data.count--))
IN_SLOT(AT, no_data, requests->tx_data.tx_data.count = 0)
IN_SLOT(AT, short_data, requests->tx_data.tx_data.pdus[0].payload.size--)
IN_SLOT(AT, flipped_bit, ((uint8_t *)requests->tx_data.tx_data.pdus[0].payload.data)[20] ^= 1)
IN_SLOT(AT, interleaved_pdsch, PDSCH.allocation.vrb_to_prb = 1)
IN_SLOT(AT, stray_ssb, p7_add_dl_pdu(&requests->dl_tti.dl_tti, P7_SSB))
IN_SLOT(UL_AT, other_process, PUSCH.data.harq = 7)
IN_SLOT(UL_AT, old_data, PUSCH.data.new_data = false)
IN_SLOT(UL_AT, uci_on_pusch, PUSCH.parts |= P7_PUSCH_UCI)
IN_SLOT(UL_AT, no_uplink, requests->ul_tti.ul_tti.count = 0)
IN_SLOT(UL_AT, stray_pucch, PUCCH.rb_start = 50)
IN_SLOT(UL_AT, pucch_beyond_slot, PUCCH.symbols = 9)
IN_SLOT(UL_AT, one_more_ack, PUCCH.ack_bits++)
IN_SLOT(UL_AT, stuffed_pucch, PUCCH.ack_bits = 100)
IN_SLOT(40, wrong_mib, script_dl_pdu(requests, P7_SSB)->ssb.mib ^= 1 << 20)
IN_SLOT(40, moved_ssb, script_dl_pdu(requests, P7_SSB)->ssb.offset_point_a++)
IN_SLOT(40, no_signals, requests->dl_tti.dl_tti.count = 0)
IN_SLOT(40, moved_csi_rs, script_dl_pdu(requests, P7_CSI_RS)->csi_rs.l0--)
IN_SLOT(40, deaf, requests->ul_tti.ul_tti.count = 1)

IN_SLOT(AT, unsaid_cbgs, PDSCH.extension.resent = (struct p7_resent){SCRIPT_CBGS, .sent = 2})
IN_SLOT(AT, unsaid_symbols, PDSCH.extension.symbols = 0xfc)
IN_SLOT(AT, symbols_beyond_row, PDSCH.extension.symbols = 0x3ffc)
IN_SLOT(AT, unsaid_versions, PDSCH.extension.resent = (struct p7_resent){SCRIPT_CBGS, 1, true, 2})
IN_SLOT(AT, other_channels, PDSCH.extension.dch.channels.first++)
IN_SLOT(AT, other_order, PDSCH.extension.dch.layout.settings.order = DCH_ORDER_PLAIN)
IN_SLOT(AT, one_cdm_group, PDSCH.dmrs.cdm_groups = 1)
IN_SLOT(AT, carriers_bwp, PDSCH.bwp.start = 1)
IN_SLOT(AT + 1, short_notice, FIRST_DCI.payload.count--)
IN_SLOT(AT + 1, shifted_notice, FIRST_DCI.cce = 4)
IN_SLOT(11, no_present_flags, PUSCH.data.present.count = 0)
IN_SLOT(11, other_present_flags, PUSCH.data.present.flags[0] ^= 3)
IN_SLOT(AT, undue_srs, p7_add_ul_pdu(&requests->ul_tti.ul_tti, P7_SRS)->srs.rnti = SCRIPT_RNTI)

/* A grant for the second UE on the first one's PRBs. */
#define URGENT(symbol, ...) \
	DL(.ue = 1, .amends = true, .pdcch_symbol = (symbol), .prbs = {10, 20}, \
	   .dci = {.tdra_index = SCRIPT_TDRA_MINI_##symbol, .mcs = 9, .pri = 2, .harq = (symbol)}, \
	   .packet = (symbol), __VA_ARGS__)
#define MINI(symbol, ...) \
	DL(.packet = (symbol), \
	   .dci = {.tdra_index = SCRIPT_TDRA_MINI_##symbol, .mcs = 9, .harq = (symbol)}, \
	   __VA_ARGS__)
#define NOTICE(symbols) DL(.slot = AT + 1, .preempted = (symbols))
#define SECOND(...) DL(.slot = AT, .ue = 1, .dci.pri = 2, __VA_ARGS__)
#define TWO_CODEWORDS SCRIPT_EXTENDED "cell.layers.ul=2\nscheduler.ul_codewords=2"
#define WIDE_UL(...) UL(.prbs = {10, 60}, __VA_ARGS__)

static const struct violation_case {
	enum violation_kind kind;
	struct script_grant grants[4]; /* up to the first in slot 0 */
	void (*tamper)(struct script_requests *requests);
	const char *setting;
} cases[] = {
	{VIOLATION_OVERLAP, .grants = {URGENT(4, .slot = AT), MINI(4, .slot = AT, .amends = true)}},
	{VIOLATION_OVERLAP, .grants = {MINI(4, .slot = 40, .amends = true, .prbs = {40, 20})}},
	{VIOLATION_OVERLAP, .grants = {MINI(4, .slot = AT, .pdcch_symbol = 4, .prbs = {70, 30})}},
	{VIOLATION_OVERLAP, .grants = {DL(.slot = AT, .prbs = {0, 20}, .dci.interleaved = 1),
				       SECOND(.prbs = {52, 20})}},
	{VIOLATION_OVERLAP, .grants = {DL(.slot = AT), SECOND(.prbs = {10, 20}, .port = 1)}},
	{VIOLATION_OVERLAP,
	 .grants = {DL(.slot = AT, .dci.dch = 1), SECOND(.prbs = {29, 20}, .dci.dch = 1)},
	 .setting = SCRIPT_EXTENDED},
	{VIOLATION_OVERLAP,
	 .grants = {UL(.slot = AT, .dci.dch = 1),
		    UL(.slot = AT, .ue = 1, .prbs = {29, 20}, .dci.dch = 1)},
	 .setting = SCRIPT_EXTENDED},
	{VIOLATION_OVERLAP, .grants = {DL(.slot = AT, .dci.dch = 1), SECOND(.prbs = {0, 20})},
	 .setting = SCRIPT_EXTENDED},
	{VIOLATION_UE_OVERLAP, .grants = {DL(.slot = AT), MINI(4, .slot = AT, .prbs = {40, 20})}},
	{VIOLATION_PUNCTURE, .grants = {DL(.slot = AT), URGENT(2, .slot = AT)}},
	{VIOLATION_PUNCTURE, .grants = {DL(.slot = AT), URGENT(4, .slot = AT)},
	 .setting = "scheduler.preemption=false"},
	{VIOLATION_PUNCTURE, .grants = {MINI(4, .slot = AT), URGENT(4, .slot = AT)}},
	{VIOLATION_PUNCTURE, .grants = {DL(.slot = AT), MINI(4, .slot = AT, .amends = true)}},
	{VIOLATION_PUNCTURE, .grants = {DL(.slot = AT, .prbs = {80, 20}), URGENT(2, .slot = AT)}},
	{VIOLATION_PREEMPTION_DCI, .grants = {DL(.slot = AT), URGENT(4, .slot = AT)}},
	{VIOLATION_PREEMPTION_DCI, .grants = {DL(.slot = AT), URGENT(4, .slot = AT), NOTICE(0x10)}},
	{VIOLATION_PREEMPTION_DCI, .grants = {DL(.slot = AT), URGENT(4, .slot = AT), NOTICE(0x70)}},
	{VIOLATION_PREEMPTION_DCI, .grants = {URGENT(4, .slot = AT), NOTICE(0x30)}, short_notice},
	{VIOLATION_PREEMPTION_DCI, .grants = {URGENT(4, .slot = AT), NOTICE(0x30)}, shifted_notice},
	{VIOLATION_PAIRING, .grants = {DL(.slot = AT), SECOND(.prbs = {10, 20}, .paired = true)}},
	{VIOLATION_PAIRING,
	 .grants = {DL(.slot = AT), SECOND(.prbs = {10, 20}, .port = 1, .paired = true)},
	 one_cdm_group},
	{VIOLATION_DCH, .grants = {DL(.slot = AT, .dci.dch = 1)}, other_order, SCRIPT_EXTENDED},
	{VIOLATION_DCH,
	 .grants = {DL(.slot = AT, .dci.dch = 1),
		    SECOND(.dci.dch = 1, .dci.tdra_index = SCRIPT_TDRA_WHOLE_SLOT)},
	 .setting = SCRIPT_EXTENDED},
	{VIOLATION_BARRED_PRBS, .grants = {DL(.slot = AT, .prbs = {86, 20})},
	 .setting = "scheduler.blocked_prbs=[103]"},
	{VIOLATION_BARRED_PRBS, .grants = {UL(.slot = AT, .prbs = {86, 20})},
	 .setting = "scheduler.blocked_prbs=[103]"},
	{VIOLATION_BARRED_PRBS, .grants = {URGENT(4, .slot = AT)},
	 .setting = "scheduler.blocked_prbs=[80]"},
	{VIOLATION_OUT_OF_BAND, .grants = {DL(.slot = AT)}, symbols_beyond_row},
	{VIOLATION_OUT_OF_BAND, .grants = {DL(.slot = AT)}, carriers_bwp},
	{VIOLATION_BAD_DCI, .grants = {DL(.slot = AT, .dci.mapping = 7)},
	 .setting = SCRIPT_EXTENDED "scheduler.mapping=index"},
	{VIOLATION_BAD_DCI, .grants = {UL(.slot = AT, .dci = {.table = 1, .mcs = 8})},
	 .setting = SCRIPT_EXTENDED},
	{VIOLATION_BAD_DCI, .grants = {UL(.slot = AT, .prbs = {10, 1}, .dci.table = 1)},
	 .setting = SCRIPT_EXTENDED},
	{VIOLATION_PDU_MISMATCH, .grants = {DL(.slot = AT)}, unsaid_cbgs},
	{VIOLATION_PDU_MISMATCH, .grants = {DL(.slot = AT)}, unsaid_symbols},
	{VIOLATION_PDU_MISMATCH, .grants = {DL(.slot = AT)}, unsaid_versions},
	{VIOLATION_PDU_MISMATCH, .grants = {DL(.slot = AT, .dci.dch = 1)}, other_channels,
	 SCRIPT_EXTENDED},
	{VIOLATION_PDU_MISMATCH,
	 .grants = {WIDE_UL(.slot = AT, .dci.mcs = 17),
		    WIDE_UL(.slot = 9, .repeat = true, .cbg_mask = 2, .dci.mcs = 30)},
	 no_present_flags},
	{VIOLATION_PDU_MISMATCH,
	 .grants = {WIDE_UL(.slot = AT, .dci.mcs = 17),
		    WIDE_UL(.slot = 9, .repeat = true, .cbg_mask = 2, .dci.mcs = 30)},
	 other_present_flags},
	{VIOLATION_PDSCH_ORDER,
	 .grants = {MINI(7, .slot = AT), MINI(4, .slot = AT, .pdcch_symbol = 4)}},
	{VIOLATION_RESERVED_MCS, .grants = {UL(.slot = AT, .dci.keeps_size = 1)},
	 .setting = SCRIPT_EXTENDED},
	{VIOLATION_BAD_DCI, .grants = {UL(.slot = AT, .dci.second_layers = 1)},
	 .setting = TWO_CODEWORDS},
	{VIOLATION_BAD_DCI, .grants = {UL(.slot = AT, .dci.layers = 2)}, .setting = TWO_CODEWORDS},
	{VIOLATION_BAD_DCI, .grants = {UL(.slot = AT, .port = 1, .dci.layers = 1)},
	 .setting = TWO_CODEWORDS},
	{VIOLATION_DCI_WITHOUT_PDU,
	 .grants = {UL(.slot = AT, .dci = {.second_layers = 1, .second_harq = 1})},
	 .setting = TWO_CODEWORDS},
	{VIOLATION_SRS, .tamper = undue_srs},
	{VIOLATION_FEATURE, .grants = {MINI(4, .slot = AT, .amends = true)},
	 .setting = "phy.features=[cbg]"},
	{VIOLATION_FEATURE, .grants = {MINI(4, .slot = AT, .pdcch_symbol = 4)},
	 .setting = "phy.features=[cbg]"},
	{VIOLATION_FEATURE, .grants = {DL(.slot = AT), SECOND(.paired = true)},
	 .setting = "phy.features=[cbg]"},
	{VIOLATION_FEATURE, .tamper = undue_srs, .setting = "phy.features=[cbg]"},
	{VIOLATION_OVERLAP,
	 .grants = {DL(.slot = AT), DL(.slot = AT, .ue = 1, .prbs = {29, 20}, .dci.pri = 2)}},
	{VIOLATION_OVERLAP, .grants = {UL(.slot = AT), UL(.slot = AT, .ue = 1, .prbs = {29, 20})}},
	{VIOLATION_OVERLAP, .grants = {DL(.slot = AT), DL(.slot = AT, .ue = 1)}},
	{VIOLATION_OVERLAP,
	 .grants = {DL(.slot = AT, .fallback = true), DL(.slot = AT, .ue = 1, .fallback = true)}},
	{VIOLATION_OVERLAP,
	 .grants = {DL(.slot = AT), UL(.slot = AT, .ue = 1, .prbs = {0, 20},
				       .dci.tdra_index = SCRIPT_TDRA_WHOLE_SLOT)}},
	{VIOLATION_OVERLAP, .grants = {DL(.slot = 40, .prbs = {40, 20})}},
	{VIOLATION_OVERLAP, .grants = {DL(.slot = 20, .dci.tdra_index = SCRIPT_TDRA_WHOLE_SLOT)}},
	{VIOLATION_OVERLAP, .grants = {UL(.slot = 38, .ue = 1, .prbs = {0, 20})}, deaf},
	{VIOLATION_OVERLAP, .grants = {DL(.slot = AT)}, pdsch_in_pdcch},
	{VIOLATION_UE_OVERLAP,
	 .grants = {DL(.slot = AT), UL(.slot = AT, .dci.tdra_index = SCRIPT_TDRA_WHOLE_SLOT)}},
	{VIOLATION_UE_OVERLAP, .grants = {UL(.slot = 38)}},
	{VIOLATION_UE_OVERLAP, .grants = {UL(.slot = 38)}, deaf},
	{VIOLATION_OUT_OF_BAND, .grants = {DL(.slot = AT)}, stray_pdsch},
	{VIOLATION_OUT_OF_BAND, .grants = {DL(.slot = AT)}, pucch_beyond_slot},
	{VIOLATION_ILLEGAL_CCE, .grants = {DL(.slot = AT)}, shifted_cce},
	{VIOLATION_ILLEGAL_CCE, .grants = {DL(.slot = AT)}, cce_beyond_coreset},
	{VIOLATION_ILLEGAL_CCE, .grants = {DL(.slot = AT)}, malformed_coreset},
	{VIOLATION_CCE_COLLISION, .grants = {DL(.slot = AT), DL(.slot = AT, .ue = 1)}, shared_cce},
	{VIOLATION_UNKNOWN_RNTI, .grants = {DL(.slot = AT)}, foreign_rnti},
	{VIOLATION_BAD_DCI, .grants = {DL(.slot = AT)}, longer_dci},
	{VIOLATION_BAD_DCI, .grants = {DL(.slot = AT, .dci.antenna_ports = 11)}},
	{VIOLATION_PDU_MISMATCH, .grants = {DL(.slot = AT)}, other_prbs},
	{VIOLATION_PDU_MISMATCH, .grants = {DL(.slot = AT)}, other_table},
	{VIOLATION_PDU_MISMATCH, .grants = {DL(.slot = AT)}, other_dmrs},
	{VIOLATION_PDU_MISMATCH, .grants = {DL(.slot = AT)}, other_rv},
	{VIOLATION_PDU_MISMATCH, .grants = {DL(.slot = AT)}, other_graph},
	{VIOLATION_PDU_MISMATCH, .grants = {UL(.slot = AT)}, other_process},
	{VIOLATION_PDU_MISMATCH, .grants = {UL(.slot = AT)}, old_data},
	{VIOLATION_PDU_WITHOUT_DCI, .grants = {DL(.slot = AT, .missed = true)}},
	{VIOLATION_PDU_WITHOUT_DCI, .grants = {UL(.slot = AT, .missed = true)}},
	{VIOLATION_DCI_WITHOUT_PDU, .grants = {DL(.slot = AT)}, no_pdsch},
	{VIOLATION_DCI_WITHOUT_PDU, .grants = {DL(.slot = AT)}, no_uplink},
	{VIOLATION_DCI_WITHOUT_PDU, .grants = {UL(.slot = AT)}, no_uplink},
	{VIOLATION_PUCCH_RESOURCE, .grants = {DL(.slot = AT)}, stray_pucch},
	{VIOLATION_PUCCH_RATE, .grants = {DL(.slot = AT)}, stuffed_pucch},
	{VIOLATION_PUCCH_MISMATCH, .grants = {DL(.slot = AT)}, one_more_ack},
	{VIOLATION_N1,
	 .grants = {DL(.slot = AT, .k1 = 1, .dci.tdra_index = SCRIPT_TDRA_WHOLE_SLOT)}},
	{VIOLATION_N2, .grants = {UL(.slot = AT, .dci.tdra_index = SCRIPT_TDRA_AT_ONCE)}},
	{VIOLATION_ACK_ORDER,
	 .grants = {DL(.slot = AT, .k1 = 4), DL(.slot = AT + 1, .packet = 1, .dci.harq = 1)}},
	{VIOLATION_PUSCH_ORDER, .grants = {UL(.slot = AT, .dci.tdra_index = SCRIPT_TDRA_LATE),
					   UL(.slot = AT + 1, .dci.harq = 1)}},
	{VIOLATION_HARQ_BUSY, .grants = {DL(.slot = AT), DL(.slot = UL_AT, .repeat = true)}},
	{VIOLATION_HARQ_BUSY, .grants = {UL(.slot = AT), UL(.slot = UL_AT, .repeat = true)}},
	{VIOLATION_DAI, .grants = {DL(.slot = AT, .dai_error = 1)}},
	{VIOLATION_SECOND_GRANT,
	 .grants = {DL(.slot = AT, .dci = {.tdra_index = SCRIPT_TDRA_SHORT, .mcs = 5}),
		    DL(.slot = AT, .packet = 1,
		       .dci = {.harq = 1, .tdra_index = SCRIPT_TDRA_SECOND_HALF, .mcs = 5})}},
	{VIOLATION_SECOND_GRANT,
	 .grants = {UL(.slot = AT), UL(.slot = AT, .prbs = {50, 5}, .dci.harq = 1)}},
	{VIOLATION_TB_CHANGED, .grants = {DL(.slot = AT), DL(.slot = 9, .dci.mcs = 1)}},
	{VIOLATION_TB_CHANGED, .grants = {UL(.slot = AT), UL(.slot = 9, .dci.mcs = 1)}},
	{VIOLATION_TB_CHANGED, .grants = {DL(.slot = AT), DL(.slot = 9, .packet = 1)}},
	{VIOLATION_RESERVED_MCS, .grants = {UL(.slot = AT, .dci.mcs = 30)}},
	{VIOLATION_CODE_RATE,
	 .grants = {UL(.slot = AT, .fallback = true, .prbs = {10, 1}, .dci.mcs = 28)}},
	{VIOLATION_CBG, .grants = {DL(.slot = AT, .cbg_mask = 2)}},
	{VIOLATION_CBG, .grants = {DL(.slot = AT), DL(.slot = 9, .cbg_mask = 2)}},
	{VIOLATION_TX_DATA, .grants = {DL(.slot = AT)}, no_data},
	{VIOLATION_TX_DATA, .grants = {DL(.slot = AT)}, short_data},
	{VIOLATION_SSB, .tamper = wrong_mib},
	{VIOLATION_SSB, .tamper = moved_ssb},
	{VIOLATION_SSB, .tamper = stray_ssb},
	{VIOLATION_SSB, .tamper = no_signals},
	{VIOLATION_CSI_RS, .tamper = no_signals},
	{VIOLATION_CSI_RS, .tamper = moved_csi_rs},
	{VIOLATION_FEATURE, .grants = {DL(.slot = AT)}, .setting = "ues.0.features=[rbg-bitmap]"},
	{VIOLATION_FEATURE, .grants = {DL(.slot = AT)}, interleaved_pdsch, "phy.features=[cbg]"},
	{VIOLATION_FEATURE, .grants = {UL(.slot = AT)}, uci_on_pusch, "phy.features=[cbg]"},
	{VIOLATION_DUPLICATE_PACKET, .grants = {DL(.slot = AT), DL(.slot = 9, .dci.ndi = 1)}},
	{VIOLATION_DAMAGED_PACKET, .grants = {DL(.slot = AT)}, flipped_bit},
};

IN_SLOT(UL_AT, one_more_uci_bit, PUSCH.uci.ack_bits++)
IN_SLOT(UL_AT, other_beta, PUSCH.uci.beta_ack++)
IN_SLOT(UL_AT, other_alpha, PUSCH.uci.alpha--)
IN_SLOT(UL_AT, no_uci, PUSCH.parts = P7_PUSCH_DATA)

#define WITH_ACK(...) \
	UL(.slot = AT, .uci_acks = 1, .dci.tdra_index = SCRIPT_TDRA_WHOLE_SLOT, __VA_ARGS__)
#define EARLY_DL DL(.slot = AT - 1, .k1 = 3)

/* For UEs that put UCI on their PUSCH. */
static const struct violation_case uci_cases[] = {
	{VIOLATION_UCI_MISMATCH, .grants = {EARLY_DL, WITH_ACK()}, one_more_uci_bit},
	{VIOLATION_UCI_MISMATCH, .grants = {EARLY_DL, WITH_ACK()}, other_beta},
	{VIOLATION_UCI_MISMATCH, .grants = {EARLY_DL, WITH_ACK()}, other_alpha},
	{VIOLATION_UCI_MISMATCH, .grants = {EARLY_DL, WITH_ACK()}, no_uci},
	{VIOLATION_UCI_MISMATCH, .grants = {UL(.slot = 38)}},
	{VIOLATION_DAI, .grants = {EARLY_DL, WITH_ACK(.dai_error = 1)}},
	{VIOLATION_DAI, .grants = {UL(.slot = AT, .dai_error = 1)}},
	{VIOLATION_CODE_RATE, .grants = {EARLY_DL, WITH_ACK(.prbs = {10, 2}, .dci.mcs = 27)}},
	{VIOLATION_UCI_TIMING,
	 .grants = {WITH_ACK(), DL(.slot = AT + 1, .k1 = 1,
				   .dci = {.tdra_index = SCRIPT_TDRA_SHORT, .mcs = 5})},
	 .setting = "ues.0.processing=2"},
	{VIOLATION_UCI_TIMING, .grants = {DL(.slot = AT), WITH_ACK()},
	 .setting = "cell.scs_khz=60"},
	{VIOLATION_UCI_TIMING, .grants = {UL(.slot = 40, .dci.tdra_index = SCRIPT_TDRA_AT_ONCE)}},
	{VIOLATION_UCI_TIMING, .grants = {UL(.slot = AT, .dci.csi_request = 1)}},
};

static void assert_clean(struct script *script)
{
	const struct violations *violations = phy_violations(script->phy);

	for (enum violation_kind kind = 0; kind < VIOLATION_KINDS; kind++)
		ck_assert_msg(!violations->count[kind], "a violation of %s", violation_name(kind));
}

static void assert_violation(struct script *script, const struct violation_case *test)
{
	for (const struct script_grant *scripted = test->grants; scripted->slot; scripted++)
		script_add(script, *scripted);
	script->tamper = test->tamper;
	script_run(script, END);
	ck_assert_msg(phy_violations(script->phy)->count[test->kind], "no violation of %s",
		      violation_name(test->kind));
	ck_assert_uint_eq(phy_stats(script->phy)->violations, phy_violations(script->phy)->total);
	script_destroy(script);
}

TEST_EACH(each_violation_is_counted_under_its_kind, COUNT_OF(cases))
{
	assert_violation(script_create(cases[run].setting), &cases[run]);
}

TEST_EACH(each_violation_of_uci_on_a_pusch_is_counted_under_its_kind, COUNT_OF(uci_cases))
{
	struct script *script = script_create(uci_cases[run].setting);

	script_use_uci(script);
	assert_violation(script, &uci_cases[run]);
}

static struct script *run_with_uci(bool misses_last,
				   void (*tamper)(struct script_requests *requests))
{
	struct script *script = script_create(NULL);

	script_use_uci(script);
	script_add(script, (struct script_grant)EARLY_DL);
	script_add(script,
		   (struct script_grant){AT, .missed = misses_last, .packet = 1, .dci.harq = 1});
	script_add(script, (struct script_grant){AT, UPLINK, .uci_acks = 2,
						 .dci.tdra_index = SCRIPT_TDRA_WHOLE_SLOT});
	script->tamper = tamper;
	script_run(script, UL_AT + 2);
	return script;
}

TEST_EACH(the_uplink_dai_makes_up_for_a_missed_last_assignment, 2)
{
	struct script *script = run_with_uci(run, NULL);

	ck_assert_str_eq(script->received[UL_AT].acks, run ? "10000000" : "10001000");
	ck_assert(script->received[UL_AT].has_crc && !script->received[UL_AT].failed);
	if (!run)
		assert_clean(script);
	script_destroy(script);
}

TEST(uci_of_another_length_is_lost_and_displaces_the_data)
{
	struct script *script = run_with_uci(false, one_more_uci_bit);

	ck_assert_str_eq(script->received[UL_AT].acks, "-");
	ck_assert(script->received[UL_AT].failed);
	ck_assert_uint_eq(phy_stats(script->phy)->ul.pusch_ack_lost, 9);
	script_destroy(script);
}

/* In DDDSU, a PDSCH runs into the special slot's gap, or a PUSCH lies in a D slot. */
TEST_EACH(channels_against_the_tdd_direction_are_counted, DIRECTIONS)
{
	struct script *script = script_create("cell.duplex=tdd");

	script_add(script,
		   (struct script_grant){run == DOWNLINK ? 3 : 5, (enum direction)run, .k1 = 6});
	script_run(script, END);
	ck_assert_uint_eq(phy_violations(script->phy)->count[VIOLATION_DIRECTION], 1);
	ck_assert_uint_eq(phy_violations(script->phy)->total, 1);
	script_destroy(script);
}

TEST(every_kind_has_a_name_and_a_case)
{
	for (enum violation_kind kind = 0; kind < VIOLATION_KINDS; kind++) {
		/* Those of whole procedures have theirs in procedures.c and pdcch.c. */
		bool tested = kind == VIOLATION_DIRECTION || kind == VIOLATION_MONITORING ||
			      (kind >= VIOLATION_BROADCAST && kind <= VIOLATION_ASLEEP);

		for (size_t i = 0; i < COUNT_OF(uci_cases); i++)
			tested |= uci_cases[i].kind == kind;
		for (size_t i = 0; i < COUNT_OF(cases); i++)
			tested |= cases[i].kind == kind;
		ck_assert_ptr_nonnull(violation_name(kind));
		ck_assert_msg(tested, "%s", violation_name(kind));
	}
}

/* Both UEs, both directions, all formats and RNTIs, shared feedback slots and retransmissions. */
static struct script *busy_script(void)
{
	struct script *script = script_create(NULL);

	for (uint8_t i = 0; i < 12; i++) {
		for (uint8_t ue = 0; ue < 2; ue++) {
			struct script_grant scripted = {AT + i,
							.ue = ue,
							.fallback = i % 3 == 0,
							.by_mcs_rnti = i % 6 == 1,
							.k1 = (uint8_t)(3 - i % 2),
							.packet = i % 6U,
							.repeat = i >= 6};

			scripted.dci = (struct dci){.harq = i % 6U, .mcs = 9, .pri = 2U * ue};
			script_add(script, scripted);
			scripted.direction = UPLINK;
			if (i % 2 == ue)
				script_add(script, scripted);
		}
	}
	return script;
}

TEST(lawful_slots_are_clean)
{
	struct script *script = busy_script();
	const struct stats *stats;

	script_run(script, END);
	assert_clean(script);
	stats = phy_stats(script->phy);
	ck_assert_uint_eq(stats->link[DOWNLINK].grants, 24);
	ck_assert_uint_eq(stats->link[DOWNLINK].retransmissions, 12);
	ck_assert_uint_eq(stats->link[UPLINK].grants, 12);
	ck_assert_uint_eq(stats->services[0].flow[DOWNLINK].delivered, 12);
	script_destroy(script);
}

TEST(a_lawful_puncture_is_clean_and_counts_once)
{
	static const struct script_grant grants[] = {DL(.slot = AT), URGENT(4, .slot = AT),
						     URGENT(7, .slot = AT), NOTICE(0x1b0),
						     URGENT(2, .slot = 9)};
	struct script *script = script_create(NULL);

	for (size_t i = 0; i < COUNT_OF(grants); i++)
		script_add(script, grants[i]);
	script_run(script, END);
	assert_clean(script);
	ck_assert_uint_eq(phy_stats(script->phy)->dl.punctures, 2);
	ck_assert_uint_eq(phy_stats(script->phy)->services[0].flow[DOWNLINK].delivered, 3);
	script_destroy(script);
}

/* In the order by-group, 8 channels half fill an RBG in each piece, and the next 8 the rest. */
TEST_EACH(dchs_share_prbs_and_strand_what_they_leave_of_an_rbg, 2)
{
	struct script *script = script_create(SCRIPT_EXTENDED);

	script_add(script, (struct script_grant){AT, .prbs = {0, 5}, .dci = {.dch = 1, .mcs = 9}});
	script_add(script, (struct script_grant)SECOND(.prbs = {run ? 5 : 8, run ? 11 : 5},
						       .dci.dch = 1, .dci.mcs = 9));
	script_run(script, END);
	assert_clean(script);
	ck_assert_uint_eq(phy_stats(script->phy)->dl.stranded_rbs, run ? 0 : 2 * 3);
	ck_assert_uint_eq(phy_stats(script->phy)->services[0].flow[DOWNLINK].delivered, 2);
	script_destroy(script);
}

TEST_EACH(a_pusch_may_lie_on_the_srs_of_its_own_ue_alone, 2)
{
	struct script *script = script_create("ues.0.bearers.0.ul={kind: poisson}");
	struct periodic when = rrm_ue_resources(&script->config->cell, 0, 0, SCRIPT_RNTI).srs.when;
	int64_t slot = when.period + when.offset - SCRIPT_K;

	script->with_srs = true;
	script->config->cell.ue_classes[0].count = (uint16_t)(1 + run);
	script_add(script, (struct script_grant){slot, UPLINK, .ue = (uint8_t)run});
	script_run(script, END);
	ck_assert_uint_eq(phy_violations(script->phy)->count[VIOLATION_OVERLAP], (uintmax_t)run);
	script_destroy(script);
}

TEST(barred_prbs_hold_for_the_dcis_of_its_slot_and_later)
{
	struct script *script = script_create(NULL);
	struct prb_set barred = prb_set_of((struct prb_run){103, 1});

	script_run(script, 2);
	phy_bar_prbs(script->phy, &barred, (struct slot){AT + 1});
	script_add(script, (struct script_grant){AT, UPLINK, .prbs = {86, 20}});
	script_add(script, (struct script_grant){AT, .prbs = {86, 20}, .k1 = 3});
	script_add(script,
		   (struct script_grant){AT + 1, .prbs = {86, 20}, .packet = 1, .dci.harq = 1});
	script_run(script, END);
	ck_assert_uint_eq(phy_violations(script->phy)->count[VIOLATION_BARRED_PRBS], 1);
	script_destroy(script);
}

static int64_t lost_slot;

static void lose_slot(struct script_requests *requests)
{
	requests->withheld = requests->slot.count == lost_slot;
}

TEST_EACH(nobody_is_blamed_for_what_follows_from_a_lost_slot, 20)
{
	struct script *script = busy_script();

	lost_slot = run;
	script->tamper = lose_slot;
	script_run(script, END);
	assert_clean(script);
	ck_assert_uint_eq(phy_stats(script->phy)->late_slots, 1);
	script_destroy(script);
}

TEST(a_lost_slot_excuses_nothing_long_after_it)
{
	struct script *script = script_create(NULL);

	lost_slot = AT;
	script->tamper = lose_slot;
	script_add(script, (struct script_grant){30, .dai_error = 1});
	script_run(script, END);
	ck_assert_uint_eq(phy_violations(script->phy)->count[VIOLATION_DAI], 1);
	script_destroy(script);
}

TEST(grants_for_a_ue_that_has_just_left_are_no_violation)
{
	struct script *script = busy_script();

	script_run(script, 8);
	ck_assert(phy_detach(script->phy, SCRIPT_RNTI));
	ck_assert(!phy_detach(script->phy, SCRIPT_RNTI));
	script_run(script, 30);
	ck_assert_uint_eq(phy_stats(script->phy)->ue_count, 1);
	ck_assert(!phy_attach(script->phy, 0, 1, SCRIPT_RNTI));
	ck_assert(!phy_attach(script->phy, 0, 0, SCRIPT_RNTI + 1));
	ck_assert(phy_attach(script->phy, 0, 0, SCRIPT_RNTI));
	script_add(script, (struct script_grant){35, .packet = 99});
	script_run(script, END);
	assert_clean(script);
	ck_assert_str_eq(script->received[37].acks, "1000");
	script_destroy(script);
}
