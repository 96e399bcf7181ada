/* Every key, once: its name, default, field and type. nrsched.yaml(5) must describe each. */
#include <string.h>
#include <strings.h>

#include "config/channel.h"
#include "config/declare.h"
#include "config/events.h"
#include "config/f1.h"
#include "config/tables.h"
#include "method/names.h"
#include "nr/band.h"
#include "rlc/rlc.h"
#include "util/options.h"

static const struct key special_keys[] = {
	{"dl", "10", AT(carrier_config, special_symbols[DOWNLINK]), INTEGER(0, SLOT_SYMBOLS)},
	{"ul", "2", AT(carrier_config, special_symbols[UPLINK]), INTEGER(0, SLOT_SYMBOLS)},
	{0},
};

static const struct key tdd_keys[] = {
	{"pattern", "DDDSU", AT(carrier_config, tdd_pattern), .read = value_pattern},
	{"special", SECTION(special_keys)},
	{0},
};

static const struct key layers_keys[] = {
	{"dl", "2", AT(carrier_config, layers[DOWNLINK]), INTEGER(1, 4)},
	{"ul", "1", AT(carrier_config, layers[UPLINK]), INTEGER(1, 4)},
	{0},
};

static const struct key bwp_keys[] = {
	{"first_prb", "0", AT(carrier_config, bwp_first_prb), INTEGER(0, PRB_MAX - 11)},
	{"prbs", "auto", AT(carrier_config, bwp_prbs), INTEGER(11, PRB_MAX), OR_AUTO},
	{0},
};

#define ARFCN INTEGER(82000, BAND_LAST_ARFCN), OR_AUTO /* 410 to 7125 MHz */

static const struct key cell_keys[] = {
	{"band", "auto", AT(carrier_config, band), .read = channel_read_band},
	{"bandwidth_mhz", "auto", AT(carrier_config, bandwidth_mhz),
	 ONE_OF(5, 10, 15, 20, 25, 30, 35, 40, 45, 50, 60, 70, 80, 90, 100), OR_AUTO},
	{"arfcn", "auto", AT(carrier_config, arfcn[DOWNLINK]), ARFCN},
	{"ul_arfcn", "auto", AT(carrier_config, arfcn[UPLINK]), ARFCN},
	{"ssb_arfcn", "auto", AT(carrier_config, ssb_arfcn), ARFCN},
	{"carrier_mhz", "3619.2", AT(carrier_config, carrier_mhz), NUMBER(410, 7125)},
	{"ul_carrier_mhz", "0", AT(carrier_config, ul_carrier_mhz), NUMBER(0, 7125)},
	{"scs_khz", "30", AT(carrier_config, scs_khz), ONE_OF(15, 30, 60)},
	{"prbs", "106", AT(carrier_config, prbs), INTEGER(11, 273)},
	{"bwp", SECTION(bwp_keys)},
	{"rbg_configuration", "1", AT(carrier_config, rbg_configuration), ONE_OF(1, 2)},
	{"antenna_ports", "auto", AT(carrier_config, antenna_ports), ONE_OF(4, 8), OR_AUTO},
	{"pci", "0", AT(carrier_config, pci), INTEGER(0, 1007)},
	{"duplex", "tdd", AT(carrier_config, duplex), CHOICE("tdd", "fdd")},
	{"tdd", SECTION(tdd_keys)},
	{"layers", SECTION(layers_keys)},
	{"pdcch_symbols", "auto", AT(carrier_config, pdcch_symbols), ONE_OF(1, 2), OR_AUTO},
	{"ssb_period_ms", "20", AT(carrier_config, ssb_period_ms), ONE_OF(5, 10, 20, 40, 80, 160)},
	{"csi", "auto", AT(carrier_config, csi), CHOICE("auto", "wideband", "off")},
	{"csi_period_slots", "auto", AT(carrier_config, csi_period_slots), ONE_OF(REPORT_PERIODS),
	 OR_AUTO},
	{"sr_period_slots", "auto", AT(carrier_config, sr_period_slots),
	 ONE_OF(1, 2, REPORT_PERIODS, 640), OR_AUTO},
	{"min_k1", "0", AT(carrier_config, min_k1), INTEGER(0, 8)},
	{"min_k2", "0", AT(carrier_config, min_k2), INTEGER(0, 8)},
	{"radius_m", "1000", AT(carrier_config, radius_m), INTEGER(1, 50000)},
	{"spare_ues", "8", AT(carrier_config, spare_ues), INTEGER(0, CONFIG_MAX_UES)},
	{"queues_mib", "2048", AT(carrier_config, queues_mib), INTEGER(1, 1 << 20)},
	{0},
};

static const struct key si_keys[] = {
	{"message", AT(si_config, message), .read = tables_read_opaque},
	{"period_frames", "16", AT(si_config, period_frames), ONE_OF(8, 16, 32, 64, 128, 256, 512)},
	{0},
};

static const struct key common_keys[] = {
	{"sib1", AT(common_config, sib1), .read = tables_read_opaque},
	{"sib1_period_ms", "20", AT(common_config, sib1_period_ms), ONE_OF(20, 40, 80, 160)},
	{"system_information", SECTIONS(common_config, si, si_count, si_keys)},
	{"si_window_slots", "10", AT(common_config, si_window_slots),
	 ONE_OF(5, 10, 20, 40, 80, 160, 320)},
	{"paging_frames", "32", AT(common_config, paging_frames), ONE_OF(32, 64, 128, 256)},
	{"prach_index", "auto", AT(common_config, prach_index), INTEGER(0, PRACH_LAST_INDEX),
	 OR_AUTO},
	{"prach_root", "1", AT(common_config, prach_root), INTEGER(0, PRACH_LONG_LENGTH - 2)},
	{"prach_zone", "13", AT(common_config, prach_zone), INTEGER(0, PRACH_LAST_ZONE)},
	{"prach_period_ms", "10", AT(common_config, prach_period_ms), ONE_OF(10, 20, 40, 80, 160)},
	{"prach_subframe", "auto", AT(common_config, prach_subframe), INTEGER(0, 9), OR_AUTO},
	{"setup", AT(common_config, setup), .read = tables_read_opaque},
	{0},
};

static const struct key slice_keys[] = {
	{"min_share", "0", AT(slice_config, min_share), NUMBER(0, 1)},
	{"max_share", "1", AT(slice_config, max_share), NUMBER(0.01, 1)},
	{"sst", "0", AT(slice_config, snssai.sst), INTEGER(0, UINT8_MAX)},
	{"sd", "0xFFFFFF", AT(slice_config, snssai.sd), .read = f1_read_identity,
	 .max = CONFIG_NO_SD, .is_hex = true},
	{0},
};

const struct key drx_keys[] = {
	{"cycle_ms", "0", AT(drx_config, cycle_ms),
	 ONE_OF(10, 20, 32, 40, 60, 64, 70, 80, 128, 160, 256, 320, 512, 640, 1024, 1280, 2048,
		2560, 5120, 10240),
	 .takes_zero = true},
	{"on_ms", "8", AT(drx_config, on_ms),
	 ONE_OF(1, 2, 3, 4, 5, 6, 8, 10, 20, 30, 40, 50, 60, 80, 100, 200, 300, 400, 500, 600, 800,
		1000, 1200, 1600)},
	{"inactivity_ms", "10", AT(drx_config, inactivity_ms),
	 ONE_OF(1, 2, 3, 4, 5, 6, 8, 10, 20, 30, 40, 50, 60, 80, 100, 200, 300, 500, 750, 1280,
		1920, 2560),
	 .takes_zero = true},
	{0},
};

static const struct key phy_keys[] = {
	{"p5", "127.0.0.1:50001", AT(config, process.nfapi.p5), .read = value_address},
	{"p7", "127.0.0.1:50011", AT(config, process.nfapi.p7), .read = value_address},
	{"transport", "auto", AT(config, process.nfapi.transport), CHOICE("auto", "sctp", "tcp")},
	{"lead_symbols", "28", AT(config, cell.phy.lead_symbols), INTEGER(1, 224)},
	{"features", "all", AT(config, cell.phy.features), .read = value_phy_features},
	{"feedback_timeout_slots", "auto", AT(config, cell.phy.feedback_timeout_slots),
	 INTEGER(4, 80), OR_AUTO},
	{"reversed_acks", "false", AT(config, cell.phy.reversed_acks), BOOLEAN},
	{0},
};

static const struct key process_keys[] = {
	{"cpus", "any", AT(process_config, cpus), .read = tables_read_cpus},
	{"realtime_priority", "0", AT(process_config, realtime_priority), INTEGER(0, 99)},
	{"lock_memory", "false", AT(process_config, lock_memory), BOOLEAN},
	{0},
};

static const struct key log_keys[] = {
	{"level", "info", AT(log_config, level), CHOICE("info", "warning", "error")},
	{0},
};

/* Reads metrics.listen: off, a port on loopback, or an address and a port. */
static bool read_listener(const struct reading *reading)
{
	const char *text = reading->node->text;
	struct sockaddr_in address = {AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
	struct reading in_full = *reading;
	uint64_t port;

	if (strcasecmp(text, "off") == 0 || strcasecmp(text, "false") == 0) {
		memset(reading->field, 0, sizeof(address));
		return true;
	}
	if (!options_read_integer(text, &port)) {
		in_full.key = &(struct key){.fallback = "192.0.2.1:9464, or give a port, or off"};
		return value_address(&in_full);
	}
	if (port > UINT16_MAX)
		return reading_fail(reading, "%.64s is not a port; use 0 to 65535", text);
	address.sin_port = htons((uint16_t)port);
	memcpy(reading->field, &address, sizeof(address));
	return true;
}

static const struct key metrics_keys[] = {
	{"listen", "off", AT(metrics_config, listen), .read = read_listener},
	{"ues", "64", AT(metrics_config, ues), INTEGER(0, CONFIG_MAX_UES)},
	{0},
};

static const struct key dch_keys[] = {
	{"parts", "2", AT(dch_settings, parts), ONE_OF(2, 3, 4)},
	{"gap", "widest", AT(dch_settings, gap), NAMED(names_of_dch_gaps)},
	{"order", "by-group", AT(dch_settings, order), NAMED(names_of_dch_orders)},
	{"cut", "time", AT(dch_settings, cut), NAMED(names_of_dch_cuts)},
	{0},
};

static const struct key beta_keys[] = {
	{"ack", AT(scheduler_config, uci.beta_ack), NUMBER(1, 126)},
	{"csi", AT(scheduler_config, uci.beta_csi), NUMBER(1, 20)},
	{"in_dci", "false", AT(scheduler_config, uci.beta_in_dci), BOOLEAN},
	{0},
};

static const struct key correction_keys[] = {
	{"rate_ratio", AT(scheduler_config, uci.rate_ratio), NUMBER(0.01, 100)},
	{"layer_alpha", "false", AT(scheduler_config, uci.layer_alpha), BOOLEAN},
	{"margin", "1", AT(scheduler_config, uci.margin), NUMBER(0.1, 10)},
	{"codeword_margins", "1", AT(scheduler_config, uci.codeword_margins), RANGE(0.1, 10)},
	{"counting", "layers", AT(scheduler_config, uci.counting), NAMED(names_of_uci_countings)},
	{0},
};

static const struct key scheduler_keys[] = {
	{"policy", "qos", AT(scheduler_config, policy), CHOICE("qos", "pf", "rr", "max-rate")},
	{"frequency", "auto", AT(scheduler_config, frequency),
	 CHOICE("auto", "lch", "dch", "wideband")},
	{"dch", AT(scheduler_config, dch), SECTION(dch_keys)},
	{"retransmission", "partial", AT(scheduler_config, retransmission),
	 CHOICE("partial", "whole")},
	{"layout", "auto", AT(scheduler_config, layout), .read = tables_read_layout_name,
	 .choices = names_of_layouts},
	{"split", "time", AT(scheduler_config, split), NAMED(names_of_splits)},
	{"mapping", "auto", AT(scheduler_config, mapping), NAMED(names_of_mapping_forms)},
	{"resent_blocks", "bitmap", AT(scheduler_config, resent), NAMED(names_of_resent_forms)},
	{"version_per_block", "false", AT(scheduler_config, per_cbg), BOOLEAN},
	{"code_block_groups", "auto", AT(scheduler_config, code_block_groups), INTEGER(2, 8),
	 OR_AUTO},
	{"preemption", "true", AT(scheduler_config, preemption), BOOLEAN},
	{"free_symbols", "auto", AT(scheduler_config, free_symbols),
	 CHOICE("auto", "hold", "reuse")},
	{"wait_units", "1", AT(scheduler_config, wait_units), INTEGER(0, 6)},
	{"table_signal", "auto", AT(scheduler_config, table_way), NAMED(names_of_table_ways)},
	{"blocked_prbs", AT(scheduler_config, barred_prbs), .read = tables_read_prbs},
	{"ul_codewords", "1", AT(scheduler_config, ul_codewords), ONE_OF(1, 2)},
	{"uci_method", "layer-weighted", AT(scheduler_config, uci.method),
	 NAMED(names_of_uci_methods)},
	{"uci_beta", SECTION(beta_keys)},
	{"uci_alpha", "1", AT(scheduler_config, uci.alpha_cap), NUMBER(0.5, 1)},
	{"uci_corrections", SECTION(correction_keys)},
	{"stale_csi_ms", "25", AT(scheduler_config, uci.stale_csi_ms), INTEGER(0, 10000)},
	{"rv_word", "joint", AT(scheduler_config, rv_word), CHOICE("joint", "versions-only")},
	{"self_words", "4", AT(scheduler_config, self_words), ONE_OF(1, 4)},
	{"soft_buffer_bits", "0", AT(scheduler_config, soft_buffer_bits), INTEGER(0, 25344)},
	{"max_grants", "64", AT(scheduler_config, max_grants), INTEGER(4, 64)},
	{"max_shares", "7", AT(scheduler_config, max_shares), INTEGER(1, 15)},
	{"harq_rounds", "4", AT(scheduler_config, harq_rounds), INTEGER(1, 16)},
	{"ul_snr_target_db", "auto", AT(scheduler_config, ul_snr_target_db), INTEGER(0, 60),
	 OR_AUTO},
	{0},
};

static const struct key size_keys[] = {
	{"rule", "none", AT(size_settings, rule), NAMED(names_of_size_rules)},
	{"size_set", "1", AT(size_settings, set), INTEGER(1, SERVICE_SIZE_SETS)},
	{"limit", AT(size_settings, limit), NUMBER(0.001, 10000)},
	{"quantum", "1", AT(size_settings, quantum), INTEGER(1, 1024)},
	{0},
};

static const struct key service_keys[] = {
	{"mcs_table", .offset = offsetof(struct service_config, mcs_table),
	 .read = value_mcs_table},
	{"tbs", AT(service_config, sizes), SECTION(size_keys)},
	{"mini_slot", "0", AT(service_config, mini_slot), ONE_OF(2, 4, 7), .takes_zero = true},
	{"mcs", "auto", AT(service_config, mcs), INTEGER(0, MCS_MAX - 1), OR_AUTO},
	{"bler_target", "0.1", AT(service_config, bler_target), NUMBER(1e-6, 0.5)},
	{"priority", "9", AT(service_config, priority), INTEGER(1, 127)},
	{"deadline_ms", "0", AT(service_config, deadline_ms), NUMBER(0, 60000)},
	{"slice", AT(service_config, slice), .read = tables_read_slice},
	{"guaranteed_mbps", "0", AT(service_config, guaranteed_mbps), NUMBER(0, 10000)},
	{"maximum_mbps", "0", AT(service_config, maximum_mbps), NUMBER(0, 10000)},
	{"grant_free", "false", AT(service_config, grant_free), BOOLEAN},
	{"grant_type", "2", AT(service_config, grant_type), ONE_OF(1, 2)},
	{"packet_bytes", AT(service_config, expected.bytes), INTEGER(1, PACKET_MAX_BYTES)},
	{"packets_per_second", AT(service_config, expected.per_second), NUMBER(0.001, 1e6)},
	{"queue_kib", "1024", AT(service_config, queue_kib), INTEGER(1, 1 << 20)},
	{"rlc", "um", AT(service_config, rlc), CHOICE("um", "am")},
	{"5qi", AT(service_config, five_qis), .read = f1_read_5qis, .min = 1, .max = UINT8_MAX},
	{0},
};

static const struct key traffic_keys[] = {
	{"kind", "none", AT(traffic, kind), CHOICE("none", "full-buffer", "poisson", "periodic")},
	{"bytes", "1400", AT(traffic, bytes), INTEGER(TRAFFIC_MIN_BYTES, PACKET_MAX_BYTES)},
	{"per_second", "100", AT(traffic, per_second), NUMBER(0.001, 1e6)},
	{"phase_ms", "-1", AT(traffic, phase_ms), NUMBER(-1, 10240)},
	{0},
};

static const struct key bearer_keys[] = {
	{"service", AT(bearer_config, service), .read = value_service},
	{"dl", IN_SCENARIO(bearer_scenario, traffic[DOWNLINK]), SECTION(traffic_keys)},
	{"ul", IN_SCENARIO(bearer_scenario, traffic[UPLINK]), SECTION(traffic_keys)},
	{0},
};

static const struct key channel_keys[] = {
	{"model", "awgn", AT(channel_config, model), CHOICE("awgn", "tdl-a", "tdl-b", "tdl-c")},
	{"delay_spread_ns", "100", AT(channel_config, delay_spread_ns), NUMBER(0, 10000)},
	{"speed_kmh", "3", AT(channel_config, speed_kmh), NUMBER(0, 1000)},
	{"snr_db", "20", AT(channel_config, snr_db), RANGE(-50, 100)},
	{"antennas", "2", AT(channel_config, antennas), INTEGER(1, 8)},
	{"codeword_gap_db", "0", AT(channel_config, codeword_gap_db), NUMBER(0, 40)},
	{"angle_deg", AT(channel_config, angle_deg), RANGE(-90, 90)},
	{"distance_m", "0", AT(channel_config, distance_m), NUMBER(0, 1000)},
	{"headroom_db", "0", AT(channel_config, headroom_db), NUMBER(0, 60)},
	{0},
};

static const struct key ue_class_keys[] = {
	{"name", AT(ue_class_config, name), .read = value_name},
	{"count", "1", AT(ue_class_config, count), INTEGER(0, CONFIG_MAX_UES)},
	{"rnti", AT(ue_class_config, rnti), INTEGER(1, LAST_C_RNTI), .is_hex = true},
	{"processing", "1", AT(ue_class_config, processing), ONE_OF(1, 2)},
	{"features", "all", AT(ue_class_config, features), .read = value_ue_features},
	{"bearers", SECTIONS(ue_class_config, bearers, bearer_count, bearer_keys),
	 WITH_SCENARIO(ue_class_scenario, bearers), .min_items = 1},
	{"attach", "static", AT(ue_class_config, attach), CHOICE("static", "random-access")},
	{"drx", AT(ue_class_config, drx), SECTION(drx_keys)},
	{"silence_ms", "auto", AT(ue_class_config, silence_ms), INTEGER(0, 3600000), OR_AUTO},
	{"standing_grant_bytes", "0", AT(ue_class_config, proactive_grant_bytes),
	 INTEGER(0, 100000)},
	{"channel", IN_SCENARIO(ue_class_scenario, channel), SECTION(channel_keys)},
	{"radio", AT(ue_class_config, stated), SECTION(dedicated_keys)},
	{0},
};

static const struct key faults_keys[] = {
	{"lose_feedback", "0", AT(faults_config, lose_feedback), NUMBER(0, 1)},
	{"repeat_feedback", "0", AT(faults_config, repeat_feedback), NUMBER(0, 1)},
	{"skip_slots", "0", AT(faults_config, skip_slots), NUMBER(0, 1)},
	{"reorder", "0", AT(faults_config, reorder), NUMBER(0, 1)},
	{"corrupt", "0", AT(faults_config, corrupt), NUMBER(0, 1)},
	{"preambles", "0", AT(faults_config, preambles), NUMBER(0, 1)},
	{0},
};

static const struct key event_keys[] = {
	{"at_s", AT(event_config, at_s), NUMBER(0, 1e6)},
	{"set", .read = events_read_changes},
	{0},
};

static const struct key root_keys[] = {
	{"profile", "nr", AT(config, cell.profile), CHOICE("nr", "extended")},
	{"cell", AT(config, cell.carrier), SECTION(cell_keys)},
	{"phy", SECTION(phy_keys)},
	{"f1", SECTION(f1_keys)},
	{"process", AT(config, process), SECTION(process_keys)},
	{"log", AT(config, process.log), SECTION(log_keys)},
	{"metrics", AT(config, process.metrics), SECTION(metrics_keys)},
	{"common", AT(config, cell.common), SECTION(common_keys)},
	{"slices", "factory", SECTIONS(config, cell.slices, cell.slice_count, slice_keys),
	 .is_named = true},
	{"mcs_tables", "mine", LIST(config, cell.mcs_tables, cell.mcs_table_count, tables_read_mcs),
	 .is_named = true},
	{"layouts", "mine", LIST(config, cell.layouts, cell.layout_count, tables_read_layout),
	 .is_named = true},
	{"scheduler", AT(config, cell.scheduler), SECTION(scheduler_keys)},
	{"services", "embb", SECTIONS(config, cell.services, cell.service_count, service_keys),
	 .min_items = 1, .is_named = true},
	{"ues", SECTIONS(config, cell.ue_classes, cell.ue_class_count, ue_class_keys),
	 WITH_SCENARIO(scenario, ue_classes)},
	{"faults", AT(config, scenario.faults), SECTION(faults_keys)},
	{"events", SECTIONS(config, scenario.events, scenario.event_count, event_keys)},
	{0},
};

const struct key key_root = {"", SECTION(root_keys)};
