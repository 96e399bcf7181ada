#include "rrc/serving_cell.h"

#include "nr/band.h"
#include "rrc/fields.h"

enum {
	WIDEST_GRID_PRBS = 275,
	SLIVS = 128,
	LAST_ROOT_INDEX = 255,	/* of prach-ConfigurationIndex; the others are in an addition */
	TEN_ATTEMPTS = 6,	/* as preambleTransMax */
	TWO_DB = 1,		/* as powerRampingStep and msg3-DeltaPreamble */
	ACK_RESOURCE_INDEX = 2, /* see common_ack_resource() */
};

static const uint32_t numerologies[] = {0, 1, 2};

static void code_grid(struct per *per, struct carrier *carrier)
{
	rrc_fixed_index(per, 0, 5); /* one SCS-SpecificCarrier */
	rrc_preamble(per, ".");
	rrc_fixed_index(per, 0, 2200); /* offsetToCarrier */
	RRC_VALUE(per, carrier->mu, numerologies, 8);
	RRC_NUMBER(per, carrier->grid_prbs, 1, WIDEST_GRID_PRBS);
}

static void code_band_list(struct per *per, struct carrier *carrier)
{
	rrc_fixed_index(per, 0, 8); /* one NR-MultiBandInfo */
	rrc_preamble(per, "10");
	RRC_NUMBER(per, carrier->band, 1, 1024);
}

static void code_bwp(struct per *per, struct carrier *carrier)
{
	uint32_t riv = per_reads(per) ? 0 : riv_encode(WIDEST_GRID_PRBS, carrier_bwp(carrier));
	struct prb_run bwp = {0};

	rrc_preamble(per, "0"); /* cyclicPrefix */
	RRC_NUMBER(per, riv, 0, 37949);
	rrc_fixed_index(per, carrier->mu, 8);
	if (!riv_decode(WIDEST_GRID_PRBS, riv, &bwp) || bwp.first + bwp.count > carrier->grid_prbs)
		per_fail(per, "its BWP leaves the carrier");
	carrier->first_prb = bwp.first;
	carrier->prbs = bwp.count;
}

/* In CORESET 0, at the start of every slot, for DCI 0_0 and 1_0. */
static void code_search_space(struct per *per, struct search_space *space)
{
	static const uint32_t candidates[] = {0, 1, 2, 3, 4, 5, 6, 8};

	rrc_preamble(per, "110111");
	rrc_fixed_index(per, RRC_COMMON_SEARCH_SPACE, 40);
	rrc_fixed_index(per, 0, 12); /* controlResourceSetId */
	rrc_fixed_index(per, 0, 15); /* sl1 */
	rrc_fixed_bits(per, 1U << (SLOT_SYMBOLS - 1), SLOT_SYMBOLS);
	for (size_t level = 0; level < PDCCH_LEVELS; level++)
		RRC_VALUE(per, space->candidates[level], candidates, 8);
	rrc_fixed_index(per, 0, 2); /* common */
	rrc_preamble(per, "10000");
	rrc_preamble(per, ".");
	space->common = space->fallback = true;
	space->start_symbols = 1;
}

static void code_pdcch_common(struct per *per, struct carrier *carrier)
{
	rrc_setup(per);
	rrc_preamble(per, ".10111111");
	rrc_fixed_index(per, carrier->ssb.coreset_zero, 16);
	rrc_fixed_index(per, carrier->ssb.search_space_zero, 16);
	rrc_fixed_index(per, 0, 4); /* one search space */
	code_search_space(per, &carrier->common.space);
	rrc_fixed_index(per, 0, 40);   /* searchSpaceSIB1 */
	for (size_t i = 0; i < 3; i++) /* for other SI, for paging and for random access */
		rrc_fixed_index(per, RRC_COMMON_SEARCH_SPACE, 40);
}

static void code_pcch(struct per *per, struct common_channels *common, uint32_t mu)
{
	static const uint32_t cycles[] = {32, 64, 128, 256};

	rrc_preamble(per, ".1");
	RRC_VALUE(per, common->paging_frames, cycles, 4);
	rrc_fixed_index(per, 0, 5);  /* oneT: every frame is a paging frame */
	rrc_fixed_index(per, 2, 3);  /* ns: one */
	rrc_fixed_index(per, mu, 8); /* firstPDCCH-MonitoringOccasionOfPO */
	rrc_fixed_index(per, 0, 4);
	RRC_NUMBER(per, common->paging_occasion, 0, (140 << mu) - 1);
}

static void code_downlink(struct per *per, struct carrier *carrier)
{
	rrc_preamble(per, ".");
	code_band_list(per, carrier);
	RRC_NUMBER(per, carrier->ssb.offset_to_point_a, 0, 2199);
	code_grid(per, carrier);
	rrc_preamble(per, ".11");
	code_bwp(per, carrier);
	code_pdcch_common(per, carrier);
	rrc_setup(per);
	rrc_preamble(per, ".0"); /* PDSCH-ConfigCommon: default table A */
	rrc_preamble(per, ".");
	rrc_fixed_index(per, 0, 4); /* modificationPeriodCoeff: n2 */
	code_pcch(per, &carrier->common, carrier->mu);
}

static void code_rach_generic(struct per *per, struct common_channels *common,
			      struct rrc_power *power)
{
	static const uint32_t windows[] = {1, 2, 4, 8, 10, 20, 40, 80};
	struct prach_config *prach = &common->prach;
	bool is_extended = per_flag(per, prach->index > LAST_ROOT_INDEX);
	uint32_t index = per_index(per, is_extended ? 0 : prach->index, LAST_ROOT_INDEX + 1);

	rrc_fixed_index(per, 0, 4); /* msg1-FDM: one */
	RRC_NUMBER(per, prach->prbs.first, 0, WIDEST_GRID_PRBS - 1);
	RRC_NUMBER(per, prach->zone, 0, PRACH_LAST_ZONE);
	RRC_NUMBER(per, power->preamble_dbm, -202, -60);
	rrc_fixed_index(per, TEN_ATTEMPTS, 11);
	rrc_fixed_index(per, TWO_DB, 4);
	RRC_VALUE(per, common->rar_window_slots, windows, 8);
	if (is_extended && per_additions(per, 1, 1) == 1) {
		struct per_open addition = per_open(per);

		rrc_preamble(per, "00001");
		RRC_NUMBER(per, prach->index, LAST_ROOT_INDEX + 1, PRACH_LAST_INDEX);
		per_close(per, addition);
	} else {
		prach->index = (uint16_t)index;
	}
}

static void code_rach(struct per *per, struct carrier *carrier, struct rrc_power *power)
{
	static const uint32_t contention_timers[] = {8, 16, 24, 32, 40, 48, 56, 64};
	struct common_channels *common = &carrier->common;
	uint32_t contention_ms = common->contention_slots >> carrier->mu;
	bool is_short;

	rrc_setup(per);
	rrc_preamble(per, ".01010");
	is_short = per_flag(per, !prach_is_long(common->prach.row.format));
	rrc_preamble(per, "0");
	code_rach_generic(per, common, power);
	rrc_fixed_index(per, 3, 8);   /* one SSB for each occasion, */
	rrc_fixed_index(per, 15, 16); /* with all 64 preambles */
	common->contention_slots =
		(uint16_t)(PER_ENUMERATED(per, contention_ms, contention_timers, 8) << carrier->mu);
	rrc_fixed_index(per, 0, 128); /* rsrp-ThresholdSSB: there is but one */
	rrc_fixed_bits(per, is_short, 1);
	RRC_NUMBER(per, common->prach.root, 0,
		   (is_short ? PRACH_SHORT_LENGTH : PRACH_LONG_LENGTH) - 2);
	if (is_short)
		rrc_fixed_index(per, carrier->mu, 8);
	rrc_fixed_index(per, 0, 3); /* unrestrictedSet */
}

static void code_pusch_common(struct per *per, struct common_channels *common,
			      struct rrc_power *power)
{
	rrc_setup(per);
	rrc_preamble(per, ".0111");
	rrc_fixed_index(per, COMMON_PUSCH_TDRAS - 1, 16);
	for (uint32_t i = 0; i < COMMON_PUSCH_TDRAS; i++) {
		struct tdra tdra = common_pusch_tdra(common, i);

		rrc_preamble(per, "1");
		if (i == 0)
			RRC_NUMBER(per, common->first_k2, 0, MAX_K2);
		else
			rrc_fixed_index(per, tdra.k2, MAX_K2 + 1);
		rrc_fixed_bits(per, tdra.mapping == MAPPING_B, 1);
		rrc_fixed_index(per, tdra_sliv(&tdra), SLIVS);
	}
	per_integer(per, TWO_DB, -1, 6);
	RRC_NUMBER(per, power->pusch_dbm, -202, 24);
}

static void code_pucch_common(struct per *per, uint32_t pci, struct rrc_power *power)
{
	rrc_setup(per);
	rrc_preamble(per, ".111");
	rrc_fixed_index(per, ACK_RESOURCE_INDEX, 16);
	rrc_fixed_index(per, 0, 3);	 /* pucch-GroupHopping: neither */
	rrc_fixed_index(per, pci, 1024); /* hoppingId */
	RRC_NUMBER(per, power->pucch_dbm, -202, 24);
}

static void code_uplink(struct per *per, struct carrier *carrier, struct rrc_power *power,
			uint32_t *point_a_khz)
{
	rrc_preamble(per, carrier->is_tdd ? ".0010" : ".1110");
	if (!carrier->is_tdd) {
		code_band_list(per, carrier);
		*point_a_khz = band_arfcn_khz(per_index(per, band_arfcn(*point_a_khz), 3279166));
	}
	code_grid(per, carrier);
	RRC_NUMBER(per, power->ue_max_dbm, -30, 33);
	rrc_preamble(per, ".111");
	code_bwp(per, carrier);
	code_rach(per, carrier, power);
	code_pusch_common(per, &carrier->common, power);
	code_pucch_common(per, carrier->pci, power);
	rrc_fixed_index(per, 7, 8); /* timeAlignmentTimerCommon: infinity */
}

static void code_tdd_pattern(struct per *per, struct tdd_pattern *pattern, uint32_t mu)
{
	static const uint32_t periods_us[] = {500, 625, 1000, 1250, 2000, 2500, 5000, 10000};
	static const uint32_t added_periods_us[] = {3000, 4000};
	uint32_t period_us = pattern->period_slots * 1000U >> mu;
	bool is_added = per_flag(per, period_us == 3000 || period_us == 4000);
	uint32_t root_us = PER_ENUMERATED(per, is_added ? 500 : period_us, periods_us, 8);

	for (enum direction direction = 0; direction < DIRECTIONS; direction++) {
		RRC_NUMBER(per, pattern->slots[direction], 0, 320);
		RRC_NUMBER(per, pattern->symbols[direction], 0, SLOT_SYMBOLS - 1);
	}
	if (is_added && per_additions(per, 1, 1) == 1) {
		struct per_open addition = per_open(per);

		rrc_preamble(per, "1");
		root_us = PER_ENUMERATED(per, period_us, added_periods_us, 2);
		per_close(per, addition);
	}
	pattern->period_slots = (uint8_t)((root_us << mu) / 1000);
}

static void code_tdd(struct per *per, struct tdd *tdd, uint32_t mu)
{
	bool has_second;

	rrc_preamble(per, ".");
	has_second = per_flag(per, tdd->patterns[1].period_slots);
	rrc_fixed_index(per, mu, 8);
	code_tdd_pattern(per, &tdd->patterns[0], mu);
	if (has_second)
		code_tdd_pattern(per, &tdd->patterns[1], mu);
}

void rrc_code_serving_cell(struct per *per, struct carrier *carrier, struct rrc_power *power,
			   uint32_t *ul_point_a_khz)
{
	static const uint32_t ssb_periods[] = {5, 10, 20, 40, 80, 160};
	uint32_t ssb_period_ms = carrier->ssb.when.period >> carrier->mu;

	rrc_preamble(per, ".100");
	carrier->is_tdd = per_flag(per, carrier->is_tdd);
	code_downlink(per, carrier);
	code_uplink(per, carrier, power, ul_point_a_khz);
	rrc_preamble(per, "0");
	rrc_fixed_bits(per, 0x80, 8); /* ssb-PositionsInBurst: the first alone */
	carrier->ssb.when.period =
		(uint16_t)(PER_ENUMERATED(per, ssb_period_ms, ssb_periods, 6) << carrier->mu);
	if (carrier->is_tdd)
		code_tdd(per, &carrier->tdd, carrier->mu);
	RRC_NUMBER(per, carrier->ssb.power_dbm, -60, 50);
}
