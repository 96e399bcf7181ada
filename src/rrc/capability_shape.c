/*
 * Each array has the fields of a SEQUENCE or the alternatives of a CHOICE. Fields that we pass over
 * are given by their width. Within an addition, which can be skipped, all that follows the last
 * mark with content is given as flags, whatever it holds.
 */
#include "rrc/capability_shape.h"

/* clang-format off */
#define PARTS(name, ...) static const struct shape name[] = {__VA_ARGS__}

#define BITS(width) .kind = SHAPE_BITS, .size = (width)
#define EXTENSIBLE(items) .kind = SHAPE_EXTENSIBLE, .size = (items)
#define SEQUENCE(of) .kind = SHAPE_SEQUENCE, .parts = (of), .part_count = COUNT_OF(of)
#define OPEN_SEQUENCE(of) SEQUENCE(of), .is_extensible = true
#define ADDITIONS(of) .additions = (of), .addition_count = COUNT_OF(of)
#define CHOICE(of) .kind = SHAPE_CHOICE, .parts = (of), .part_count = COUNT_OF(of)
#define LIST(most, ...) \
	.kind = SHAPE_LIST, .size = (most), .parts = &(const struct shape){__VA_ARGS__}, .part_count = 1

#define OPTIONAL(...) {__VA_ARGS__, .is_optional = true}
#define SOME(count, width) OPTIONAL(BITS(width), .times = (count))
#define FLAGS(count) SOME(count, 0)
#define FLAG(name) OPTIONAL(BITS(0), .mark = (name))
#define UNREAD {BITS(0)}

#define BY_SPACING(name, ...) \
	OPTIONAL(__VA_ARGS__, .mark = (name), .only_if = CAP_AT_15_KHZ), \
	OPTIONAL(__VA_ARGS__, .mark = (name), .only_if = CAP_AT_30_KHZ), \
	OPTIONAL(__VA_ARGS__, .mark = (name), .only_if = CAP_AT_60_KHZ)
#define SETS(of, id, first) OPTIONAL(LIST(1024, SEQUENCE(of)), .picked_by = (id), .first_id = (first))

PARTS(two_flags, FLAGS(2));
PARTS(three_flags, FLAGS(3));
PARTS(five_flags, FLAGS(5));
PARTS(four_small_choices, SOME(4, 2));

/* ---- PDCP, RLC and MAC ---- */

PARTS(pdcp, {BITS(14)}, FLAGS(6));
PARTS(rlc, FLAG(CAP_SHORT_AM_SN), FLAG(CAP_SHORT_UM_SN), FLAG(CAP_LONG_UM_SN));
PARTS(mac_xdd, FLAGS(2), FLAG(CAP_LONG_DRX), FLAGS(3));
PARTS(mac, OPTIONAL(OPEN_SEQUENCE(three_flags)), OPTIONAL(OPEN_SEQUENCE(mac_xdd)));

/* ---- Phy-Parameters ---- */

PARTS(phy_common, FLAGS(2), FLAG(CAP_SEMI_PERSISTENT_CSI), FLAGS(7), FLAG(CAP_DYNAMIC_BETA),
	FLAGS(2), FLAG(CAP_DYNAMIC_SWITCH), FLAGS(2), FLAG(CAP_TYPE_B), FLAG(CAP_INTERLEAVING),
	FLAGS(5), FLAG(CAP_SPS), FLAG(CAP_GRANT_TYPE_1), FLAG(CAP_GRANT_TYPE_2),
	FLAG(CAP_PREEMPTION), FLAG(CAP_DL_CBG), FLAG(CAP_UL_CBG), FLAG(CAP_CBG_FLUSH), FLAGS(3),
	SOME(1, 1));
PARTS(phy_common_r16, FLAGS(3), FLAG(CAP_GRANT_RELEASE), FLAGS(1), FLAG(CAP_SPS_RELEASE),
	FLAGS(13), FLAG(CAP_GRANT_PERIODS), FLAG(CAP_SPS_PERIODS), FLAGS(10));
PARTS(phy_common_added, UNREAD, UNREAD, UNREAD, {SEQUENCE(phy_common_r16)});
PARTS(phy_xdd, FLAGS(1), FLAG(CAP_TWO_SHORT_PUCCHS), FLAGS(2));
PARTS(phy_frx, FLAGS(1), SOME(4, 2), SOME(2, 1), FLAGS(1), FLAG(CAP_CSI_WITHOUT_PMI), FLAGS(1),
	SOME(1, 2), FLAG(CAP_TWO_SHORT_PUCCHS), FLAGS(1), FLAG(CAP_FORMAT_3), FLAGS(5),
	FLAG(CAP_LONG_AND_SHORT_PUCCH), FLAG(CAP_TWO_OTHER_PUCCHS), FLAGS(2), SOME(1, 4),
	FLAGS(12), FLAG(CAP_MULTIPLE_CORESETS));
PARTS(phy_frx_first, FLAGS(9), FLAG(CAP_DL_LOW_SE), FLAG(CAP_UL_LOW_SE), FLAG(CAP_LOW_SE_CQI),
	FLAGS(3));
PARTS(phy_frx_second, FLAGS(1), FLAG(CAP_ACK_ON_PUSCH));
PARTS(phy_frx_added, {SEQUENCE(phy_frx_first)}, {SEQUENCE(phy_frx_second)});
PARTS(phy_fr1, FLAGS(2), FLAG(CAP_DL_QAM256), SOME(1, 1));
PARTS(phy_fr2, FLAGS(1), SOME(1, 1));
PARTS(phy, OPTIONAL(OPEN_SEQUENCE(phy_common), ADDITIONS(phy_common_added)),
	OPTIONAL(OPEN_SEQUENCE(phy_xdd)), OPTIONAL(OPEN_SEQUENCE(phy_frx), ADDITIONS(phy_frx_added)),
	OPTIONAL(OPEN_SEQUENCE(phy_fr1)), OPTIONAL(OPEN_SEQUENCE(phy_fr2)));

/* ---- RF-Parameters ---- */

PARTS(tci_states, SOME(1, 3), SOME(1, 2));
PARTS(beam_switches, SOME(5, 2));
PARTS(dl_ptrs, SOME(4, 33));
PARTS(ul_ptrs, SOME(4, 78));
PARTS(mimo, OPTIONAL(SEQUENCE(tci_states)), FLAGS(1), SOME(1, 2), FLAGS(5), SOME(1, 7), SOME(1, 3),
	OPTIONAL(SEQUENCE(beam_switches)), SOME(1, 2), FLAGS(1), SOME(1, 5), SOME(2, 6), SOME(1, 8),
	FLAGS(2), SOME(1, 20), SOME(1, 2), OPTIONAL(SEQUENCE(four_small_choices)),
	OPTIONAL(SEQUENCE(dl_ptrs)), OPTIONAL(SEQUENCE(ul_ptrs)), SOME(1, 17), FLAGS(1));
PARTS(fr1_widths, SOME(3, 10));
PARTS(fr2_widths, SOME(2, 3));
PARTS(channel_widths, {SEQUENCE(fr1_widths)}, {SEQUENCE(fr2_widths)});
PARTS(band, {BITS(10), .mark = CAP_BAND}, SOME(1, 8), OPTIONAL(OPEN_SEQUENCE(mimo)), FLAGS(3),
	SOME(1, 1), FLAGS(3), FLAG(CAP_UL_QAM256), SOME(1, 2), FLAGS(1),
	OPTIONAL(CHOICE(channel_widths), .times = 2));
PARTS(shared_spectrum, FLAGS(22), FLAG(CAP_TYPE_B_LENGTHS), FLAGS(19));
PARTS(band_r16, OPTIONAL(SEQUENCE(shared_spectrum)), FLAGS(25));
PARTS(band_added, UNREAD, UNREAD, UNREAD, UNREAD, UNREAD, {SEQUENCE(band_r16)});

PARTS(eutra_band, {BITS(8)}, OPTIONAL(EXTENSIBLE(6), .times = 2));
PARTS(nr_band, {BITS(10), .mark = CAP_COMBINED_BAND}, OPTIONAL(EXTENSIBLE(17), .times = 2));
PARTS(band_parameters, {SEQUENCE(eutra_band)}, {SEQUENCE(nr_band)});
PARTS(eutra_ca, FLAGS(2), OPTIONAL(LIST(8, BITS(1))), FLAGS(2), OPTIONAL(LIST(32, BITS(1))));
PARTS(nr_ca, FLAGS(7), SOME(1, 2));
PARTS(mrdc, FLAGS(3), SOME(1, 2), SOME(1, 1), FLAGS(2));
PARTS(band_combination, {LIST(32, CHOICE(band_parameters))}, {BITS(11), .mark = CAP_COMBINATION},
	OPTIONAL(OPEN_SEQUENCE(eutra_ca)), OPTIONAL(OPEN_SEQUENCE(nr_ca)),
	OPTIONAL(OPEN_SEQUENCE(mrdc)), OPTIONAL(LIST(32, BITS(1))), FLAGS(1));
PARTS(nr_filter, {BITS(10)}, SOME(2, 4), SOME(2, 5));
PARTS(band_filter, {SEQUENCE(eutra_band)}, {SEQUENCE(nr_filter)});
PARTS(rf, {LIST(1024, OPEN_SEQUENCE(band), ADDITIONS(band_added)), .picked_by = CAP_BAND_ITEM},
	OPTIONAL(LIST(65536, SEQUENCE(band_combination))), OPTIONAL(LIST(1280, CHOICE(band_filter))));

/* ---- Measurements, and what holds in one duplex mode or frequency range ---- */

PARTS(meas_common, SOME(1, 22), FLAGS(2));
PARTS(meas, OPTIONAL(OPEN_SEQUENCE(meas_common)), OPTIONAL(OPEN_SEQUENCE(two_flags)),
	OPTIONAL(OPEN_SEQUENCE(five_flags)));
PARTS(add_xdd, OPTIONAL(OPEN_SEQUENCE(phy_xdd)), OPTIONAL(OPEN_SEQUENCE(mac_xdd)),
	OPTIONAL(OPEN_SEQUENCE(two_flags)));
PARTS(add_frx, OPTIONAL(OPEN_SEQUENCE(phy_frx), ADDITIONS(phy_frx_added)),
	OPTIONAL(OPEN_SEQUENCE(five_flags)));

/* ---- FeatureSets ---- */

PARTS(qcl_times, SOME(1, 2), SOME(1, 1));
PARTS(dl_tbs, BY_SPACING(CAP_DL_TBS_IN_A_SLOT, BITS(2)), SOME(1, 2));
PARTS(dummy_d, {BITS(23)}, FLAGS(1));
PARTS(dl_set, {LIST(32, BITS(10), .mark = CAP_DL_CARRIER_SET)}, OPTIONAL(EXTENSIBLE(3)), SOME(1, 2),
	FLAGS(5), OPTIONAL(BITS(1), .mark = CAP_ANY_OCCASIONS), FLAGS(3),
	OPTIONAL(SEQUENCE(qcl_times)), OPTIONAL(SEQUENCE(dl_tbs)), SOME(1, 26),
	OPTIONAL(LIST(16, BITS(21))), OPTIONAL(LIST(16, BITS(22))),
	OPTIONAL(LIST(16, SEQUENCE(dummy_d))), OPTIONAL(LIST(16, BITS(23))));
PARTS(bandwidth, {BITS(4), .mark = CAP_BANDWIDTH}, {BITS(2)});
PARTS(dl_carrier, {BITS(3), .mark = CAP_SPACING}, {CHOICE(bandwidth)}, FLAGS(1),
	OPTIONAL(BITS(2), .mark = CAP_DL_LAYERS), SOME(1, 3));

PARTS(dummy_i, {BITS(3)}, FLAGS(1));
PARTS(ul_tbs, BY_SPACING(CAP_UL_TBS_IN_A_SLOT, BITS(2)), SOME(1, 2));
PARTS(ul_set, {LIST(32, BITS(10), .mark = CAP_UL_CARRIER_SET)}, SOME(1, 2), FLAGS(1),
	OPTIONAL(EXTENSIBLE(3)), FLAGS(1), OPTIONAL(SEQUENCE(dummy_i)),
	OPTIONAL(BITS(20), .mark = CAP_SRS), FLAGS(3), OPTIONAL(SEQUENCE(ul_tbs)), SOME(1, 12));
PARTS(codebook_mimo, OPTIONAL(BITS(2), .mark = CAP_UL_LAYERS), {BITS(1)});
PARTS(ul_carrier, {BITS(3), .mark = CAP_SPACING}, {CHOICE(bandwidth)}, FLAGS(1),
	OPTIONAL(SEQUENCE(codebook_mimo)), SOME(1, 2), SOME(1, 3));

PARTS(carrier_counts, SOME(4, 4));
PARTS(processing, {BITS(1)}, OPTIONAL(SEQUENCE(carrier_counts)));
PARTS(dl_processing_2, BY_SPACING(CAP_DL_PROCESSING_2, SEQUENCE(processing)));
PARTS(ul_processing_2, BY_SPACING(CAP_UL_PROCESSING_2, SEQUENCE(processing)));
PARTS(dl_v1540, FLAGS(4), OPTIONAL(SEQUENCE(four_small_choices)), FLAGS(1),
	OPTIONAL(SEQUENCE(dl_processing_2)), SOME(1, 2), FLAG(CAP_DL_MCS_C_RNTI));
PARTS(ul_v1540, FLAGS(3), OPTIONAL(SEQUENCE(ul_processing_2)), FLAG(CAP_UL_MCS_C_RNTI));

PARTS(spans_by_spacing, OPTIONAL(SEQUENCE(three_flags), .times = 2));
PARTS(spans, OPTIONAL(SEQUENCE(spans_by_spacing), .times = 2));
PARTS(cross_carrier, SOME(3, 2), FLAGS(3));
PARTS(dl_v1610, OPTIONAL(SEQUENCE(four_small_choices), .times = 2), OPTIONAL(SEQUENCE(two_flags)),
	SOME(2, 3), OPTIONAL(SEQUENCE(spans), .mark = CAP_SPANS), FLAGS(1),
	OPTIONAL(SEQUENCE(cross_carrier)), FLAGS(1));
PARTS(positioning, {BITS(17)}, SOME(2, 7));
PARTS(ul_daps, FLAGS(4), SOME(1, 1));
PARTS(multi_pucch, OPTIONAL(BITS(1), .mark = CAP_SUB_SLOTS), SOME(1, 1));
PARTS(tpmi_groups, SOME(2, 2), SOME(1, 3));
PARTS(ul_v1610, SOME(1, 5), FLAGS(2), SOME(1, 2), OPTIONAL(SEQUENCE(four_small_choices), .times = 2),
	OPTIONAL(SEQUENCE(positioning)), OPTIONAL(SEQUENCE(ul_daps)), FLAGS(1),
	OPTIONAL(SEQUENCE(multi_pucch)), FLAGS(14), SOME(1, 4), FLAGS(1),
	OPTIONAL(SEQUENCE(cross_carrier)), FLAGS(1), SOME(1, 2), OPTIONAL(SEQUENCE(tpmi_groups)));

PARTS(sets, SETS(dl_set, CAP_DL_SET, 1), SETS(dl_carrier, CAP_DL_CARRIER_SET, 0),
	SETS(ul_set, CAP_UL_SET, 1), SETS(ul_carrier, CAP_UL_CARRIER_SET, 0));
PARTS(sets_v1540, SETS(dl_v1540, CAP_DL_SET, 1), SETS(ul_v1540, CAP_UL_SET, 1), FLAGS(1));
PARTS(sets_v1610, SETS(dl_v1610, CAP_DL_SET, 1), SETS(ul_v1610, CAP_UL_SET, 1), FLAGS(1));
PARTS(sets_added, {SEQUENCE(sets_v1540)}, UNREAD, {SEQUENCE(sets_v1610)});

PARTS(nr_set_ids, {BITS(11), .mark = CAP_DL_SET}, {BITS(11), .mark = CAP_UL_SET});
PARTS(set_ids, {BITS(18)}, {SEQUENCE(nr_set_ids)});
PARTS(set_combination, {LIST(32, LIST(128, CHOICE(set_ids))), .picked_by = CAP_BAND_POSITION});

PARTS(capability,
	{EXTENSIBLE(8), .mark = CAP_RELEASE},
	{OPEN_SEQUENCE(pdcp)},
	OPTIONAL(OPEN_SEQUENCE(rlc)),
	OPTIONAL(SEQUENCE(mac)),
	{SEQUENCE(phy)},
	{OPEN_SEQUENCE(rf)},
	OPTIONAL(SEQUENCE(meas)),
	OPTIONAL(SEQUENCE(add_xdd), .only_if = CAP_IN_FDD),
	OPTIONAL(SEQUENCE(add_xdd), .only_if = CAP_IN_TDD),
	OPTIONAL(SEQUENCE(add_frx), .only_if = CAP_IN_FR1),
	OPTIONAL(SEQUENCE(add_frx), .only_if = CAP_IN_FR2),
	OPTIONAL(OPEN_SEQUENCE(sets), ADDITIONS(sets_added)),
	SETS(set_combination, CAP_COMBINATION, 0),
	FLAGS(2));

const struct shape capability_shape = {SEQUENCE(capability)};
/* clang-format on */
