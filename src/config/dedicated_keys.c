/* The keys under ues.N.radio. */
#include "config/declare.h"

static const struct key coreset_keys[] = {
	{"id", "1", AT(coreset, id), INTEGER(1, 11)},
	{"first_prb", "0", AT(coreset, prbs.first), INTEGER(0, PRB_MAX)},
	{"prbs", "24", AT(coreset, prbs.count), INTEGER(6, 270)},
	{"symbols", "1", AT(coreset, symbols), ONE_OF(1, 2)},
	{"interleaved", "false", AT(coreset, interleaved), BOOLEAN},
	{"bundle", "6", AT(coreset, bundle_regs), ONE_OF(2, 6)},
	{"interleaver", "2", AT(coreset, interleaver_rows), ONE_OF(2, 3, 6)},
	{"shift", "0", AT(coreset, shift), INTEGER(0, 274)},
	{0},
};

static const struct key search_space_keys[] = {
	{"id", "1", AT(search_space, id), INTEGER(1, 39)},
	{"coreset", "1", AT(search_space, coreset), INTEGER(0, 11)},
	{"type", "ue", AT(search_space, common), CHOICE("ue", "common")},
	{"formats", "full", AT(search_space, fallback), CHOICE("full", "fallback")},
	{"candidates", AT(search_space, candidates), .read = value_candidates,
	 .only = (const int32_t[]){1, 2, 3, 4, 5, 6, 8, 0}, .takes_zero = true},
	{0},
};

static const struct key pdsch_tdra_keys[] = {
	{"start", "1", AT(tdra, start), INTEGER(0, 12)},
	{"length", "13", AT(tdra, length), INTEGER(2, 14)},
	{"mapping", "a", AT(tdra, mapping), CHOICE("a", "b")},
	{0},
};

static const struct key pusch_tdra_keys[] = {
	{"start", "0", AT(tdra, start), INTEGER(0, 12)},
	{"length", "12", AT(tdra, length), INTEGER(2, 14)},
	{"mapping", "b", AT(tdra, mapping), CHOICE("a", "b")},
	{"k2", "4", AT(tdra, k2), INTEGER(1, MAX_K2)},
	{0},
};

static const struct key downlink_keys[] = {
	{"time_allocations", SECTIONS(stated_config, pxsch[DOWNLINK].tdras,
				      pxsch[DOWNLINK].tdra_count, pdsch_tdra_keys)},
	{"dmrs_additional", "auto", AT(stated_config, pxsch[DOWNLINK].dmrs_additional),
	 INTEGER(0, 3), OR_AUTO},
	{"max_layers", "auto", AT(stated_config, max_layers), INTEGER(1, 4), OR_AUTO},
	{"k1", LIST(stated_config, k1, k1_count, value_integer), .min = 0, .max = MAX_K1},
	{0},
};

static const struct key uplink_keys[] = {
	{"time_allocations",
	 SECTIONS(stated_config, pxsch[UPLINK].tdras, pxsch[UPLINK].tdra_count, pusch_tdra_keys)},
	{"dmrs_additional", "auto", AT(stated_config, pxsch[UPLINK].dmrs_additional), INTEGER(0, 3),
	 OR_AUTO},
	{0},
};

const struct key pucch_resource_keys[] = {
	{"format", "0", AT(pucch_resource, format), .read = value_integer,
	 .only = (const int32_t[]){2, 3, 0}, .takes_zero = true},
	{"first_prb", "0", AT(pucch_resource, prbs.first), INTEGER(0, PRB_MAX - 1)},
	{"prbs", "1", AT(pucch_resource, prbs.count), INTEGER(1, 16)},
	{"start", "13", AT(pucch_resource, start_symbol), INTEGER(0, 13)},
	{"length", "1", AT(pucch_resource, symbols), INTEGER(1, 14)},
	{"cyclic_shift", "0", AT(pucch_resource, cyclic_shift), INTEGER(0, 11)},
	{"hopping", "false", AT(pucch_resource, hopping), BOOLEAN},
	{"second_hop_prb", "0", AT(pucch_resource, second_hop_prb), INTEGER(0, PRB_MAX - 1)},
	{0},
};

static const struct key ack_keys[] = {
	{"few", AT(ack_config, set[0]), SECTION(pucch_resource_keys)},
	{"many", AT(ack_config, set[1]), SECTION(pucch_resource_keys)},
	{0},
};

static const struct key pucch_keys[] = {
	{"acks", SECTIONS(stated_config, acks, ack_count, ack_keys)},
	{"max_code_rate_percent", "25", AT(stated_config, pucch_rate_x100),
	 ONE_OF(8, 15, 25, 35, 45, 60, 80)},
	{"hopping_id", "auto", AT(stated_config, pucch_hopping_id), INTEGER(0, 1023), OR_AUTO},
	{0},
};

static const struct key sr_keys[] = {
	{"period_slots", AT(stated_config, sr.when.period), ONE_OF(1, 2, REPORT_PERIODS, 640)},
	{"offset", "0", AT(stated_config, sr.when.offset), INTEGER(0, 639)},
	{"resource", AT(stated_config, sr.resource), SECTION(pucch_resource_keys)},
	{0},
};

static const struct key csi_keys[] = {
	{"quantity", "cqi", AT(stated_config, csi_quantity), CHOICE("none", "cqi", "rsrp")},
	{"period_slots", AT(stated_config, csi.when.period), ONE_OF(REPORT_PERIODS)},
	{"offset", "0", AT(stated_config, csi.when.offset), INTEGER(0, 319)},
	{"resource", AT(stated_config, csi.resource), SECTION(pucch_resource_keys)},
	{0},
};

const struct key dedicated_keys[] = {
	{"bwp_id", "0", AT(stated_config, bwp_id), INTEGER(0, 1)},
	{"coresets", SECTIONS(stated_config, coresets, coreset_count, coreset_keys)},
	{"search_spaces",
	 SECTIONS(stated_config, search_spaces, search_space_count, search_space_keys)},
	{"dl", SECTION(downlink_keys)},
	{"ul", SECTION(uplink_keys)},
	{"pucch", SECTION(pucch_keys)},
	{"sr", SECTION(sr_keys)},
	{"csi", SECTION(csi_keys)},
	{0},
};
