#include "fapi/p5_cell.h"

#include "fapi/dialect.h"
#include "fapi/p5_precoders.h"

enum tag {
	DL_BANDWIDTH = 0x1001,
	DL_POINT_A,
	DL_K0,
	DL_GRID_SIZE,
	TX_ANTENNAS,
	UL_BANDWIDTH,
	UL_POINT_A,
	UL_K0,
	UL_GRID_SIZE,
	RX_ANTENNAS,
	PCI = 0x100c,
	DUPLEX,
	SSB_POWER,
	BCH_PAYLOAD,
	NUMEROLOGY,
	PRACH_SEQUENCE,
	PRACH_NUMEROLOGY,
	PRACH_RESTRICTED_SET,
	PRACH_OCCASIONS,
	PRACH_ROOT,
	PRACH_ROOTS,
	PRACH_FIRST_PRB,
	PRACH_ZERO_CORRELATION,
	PRACH_UNUSED_ROOTS,
	SSB_PER_OCCASION = 0x101b,
	PRACH_MULTIPLE_CARRIERS,
	SSB_OFFSET,
	SSB_PERIOD = 0x101f,
	SSB_SUBCARRIER_OFFSET,
	MIB,
	SSB_MASK,
	SSB_BEAM,
	TDD_PERIOD = 0x1026,
	TDD_SYMBOL,
	RSSI_MEASUREMENT,
	PRACH_CONFIGURATION,
};

enum symbol_use {
	SYMBOL_DOWNLINK,
	SYMBOL_UPLINK,
	SYMBOL_GUARD,
};

enum {
	NUMEROLOGIES = 5,
	SSB_BEAMS = 64,

	PHY_ADDS_TIMING_BITS = 1,
	TDD_PERIOD_10_MS = 7,
	RSSI_IN_DBM = 1,
};

/* The TLVs that must match. One difference often causes others, so the likeliest comes first. */
static const struct {
	uint16_t tag;
	const char *meaning;
} essentials[] = {
	{NUMEROLOGY, "the subcarrier spacing (cell.scs_khz)"},
	{DL_GRID_SIZE, "the number of PRBs (cell.prbs)"},
	{UL_GRID_SIZE, "the number of uplink PRBs (cell.prbs)"},
	{DUPLEX, "the duplex mode (cell.duplex)"},
	{DL_POINT_A, "the downlink frequency (cell.carrier_mhz)"},
	{UL_POINT_A, "the uplink frequency (cell.ul_carrier_mhz)"},
	{TDD_SYMBOL, "the TDD pattern (cell.tdd)"},
	{PCI, "the cell's identity (cell.pci)"},
	{TX_ANTENNAS, "the number of transmit antennas (cell.layers.dl, cell.antenna_ports)"},
	{RX_ANTENNAS, "the number of receive antennas (cell.layers.ul)"},
	{P5_PRECODERS_TAG, "the precoders (cell.antenna_ports)"},
	{SSB_PERIOD, "the SSB's period (cell.ssb_period_ms)"},
	{SSB_OFFSET, "the SSB's place in the band (cell.ssb_arfcn)"},
	{SSB_SUBCARRIER_OFFSET, "the SSB's subcarrier offset (cell.ssb_arfcn)"},
};

/* The uplink's five tags follow the downlink's, in the same order. */
static void add_direction(struct p5_draft *draft, const struct p5_cell *cell,
			  enum direction direction, uint16_t shift)
{
	const struct carrier *carrier = cell->carrier;
	struct wire grid;

	p5_add_number(draft, DL_BANDWIDTH + shift, 2, carrier_bandwidth_mhz(carrier));
	p5_add_number(draft, DL_POINT_A + shift, 4, carrier_point_a_khz(carrier, direction));
	p5_add_tlv(draft, DL_K0 + shift, 2 * NUMEROLOGIES);
	grid = p5_add_tlv(draft, DL_GRID_SIZE + shift, 2 * NUMEROLOGIES);
	for (uint32_t mu = 0; mu < NUMEROLOGIES; mu++)
		wire_number(&grid, 2, mu == carrier->mu ? carrier->grid_prbs : 0);
	p5_add_number(draft, TX_ANTENNAS + shift, 2, cell->antennas[direction]);
}

/* prachSubCSpacing goes on from the numerologies with 1.25 and 5 kHz. */
static uint32_t prach_spacing_code(enum prach_format format, uint32_t mu)
{
	if (!prach_is_long(format))
		return mu;
	return format == PRACH_FORMAT_3 ? 5 : 4;
}

/*
 * The PRACH TLVs. A PHY needs one occasion described, even if none is ever scheduled. The index has
 * one byte; those above 255 are of format 0, as are those that their low byte names.
 */
static void add_prach(struct p5_draft *draft, const struct carrier *carrier)
{
	static const struct prach_config idle = {98, 1, 13, .row.format = PRACH_A2};
	const struct common_channels *common = &carrier->common;
	const struct prach_config *prach = common->enabled ? &common->prach : &idle;
	enum prach_format format = prach->row.format;

	p5_add_number(draft, PRACH_SEQUENCE, 1, !prach_is_long(format));
	p5_add_number(draft, PRACH_NUMEROLOGY, 1, prach_spacing_code(format, carrier->mu));
	p5_add_number(draft, PRACH_RESTRICTED_SET, 1, 0);
	p5_add_number(draft, PRACH_OCCASIONS, 1, 1);
	p5_add_number(draft, PRACH_CONFIGURATION, 1, (uint8_t)prach->index);
	p5_add_number(draft, PRACH_ROOT, 2, prach->root);
	p5_add_number(draft, PRACH_ROOTS, 1, prach_roots(format, prach->zone));
	p5_add_number(draft, PRACH_FIRST_PRB, 2,
		      common->enabled ? carrier->first_prb + prach->prbs.first : 0U);
	p5_add_number(draft, PRACH_ZERO_CORRELATION, 1, prach->zone);
	p5_add_number(draft, PRACH_UNUSED_ROOTS, 2, 0);
	p5_add_number(draft, SSB_PER_OCCASION, 1, 3); /* one */
	p5_add_number(draft, PRACH_MULTIPLE_CARRIERS, 1, 0);
}

static void add_ssb(struct p5_draft *draft, const struct carrier *carrier)
{
	uint32_t period_ms = (uint32_t)carrier->ssb.when.period >> carrier->mu;

	p5_add_number(draft, SSB_OFFSET, 2, carrier->ssb.offset_to_point_a);
	p5_add_number(draft, SSB_PERIOD, 1, log2_ceil(period_ms / 5));
	p5_add_number(draft, SSB_SUBCARRIER_OFFSET, 1, carrier->ssb.subcarrier_offset);
	p5_add_number(draft, MIB, 4, 0);	     /* each SSB PDU brings its own */
	p5_add_number(draft, SSB_MASK, 4, 1U << 31); /* index 0 alone */
	p5_add_number(draft, SSB_MASK, 4, 0);
	for (uint32_t i = 0; i < SSB_BEAMS; i++)
		p5_add_number(draft, SSB_BEAM, 1, 0);
}

/* The code of the pattern's period; that of 10 ms if it has none. */
static uint32_t tdd_period_code(const struct carrier *carrier)
{
	static const uint32_t periods_us[] = {500,  625,  1000,	 1250, 2000,
					      2500, 5000, 10000, 3000, 4000};
	const struct tdd *tdd = &carrier->tdd;
	uint32_t slots = (uint32_t)tdd->patterns[0].period_slots + tdd->patterns[1].period_slots;
	uint32_t period_us = (slots ? slots : tdd->slots) * (1000U >> carrier->mu);

	for (uint32_t code = 0; code < COUNT_OF(periods_us); code++)
		if (periods_us[code] == period_us)
			return code;
	return TDD_PERIOD_10_MS;
}

static enum symbol_use symbol_use(const struct carrier *carrier, struct slot slot, uint32_t symbol)
{
	if (carrier_symbols(carrier, slot, DOWNLINK) >> symbol & 1)
		return SYMBOL_DOWNLINK;
	return carrier_symbols(carrier, slot, UPLINK) >> symbol & 1 ? SYMBOL_UPLINK : SYMBOL_GUARD;
}

/* A period of 20 ms is given as 10 ms, in which a symbol is flexible if the two frames differ. */
static void add_tdd(struct p5_draft *draft, const struct carrier *carrier)
{
	uint32_t code = tdd_period_code(carrier);
	uint32_t again = code == TDD_PERIOD_10_MS ? slots_per_frame(carrier->mu) : 0;

	p5_add_number(draft, TDD_PERIOD, 1, code);
	for (uint32_t i = 0; i < dialect_tdd_table_slots(carrier->mu); i++) {
		for (uint32_t symbol = 0; symbol < SLOT_SYMBOLS; symbol++) {
			enum symbol_use use = symbol_use(carrier, (struct slot){i}, symbol);

			if (use != symbol_use(carrier, (struct slot){i + again}, symbol))
				use = SYMBOL_GUARD;
			p5_add_number(draft, TDD_SYMBOL, 1, use);
		}
	}
}

/* The TLVs' order matters to OpenAirInterface, which sizes its tables as it reads. */
void p5_cell_add_tlvs(struct p5_draft *draft, const struct p5_cell *cell)
{
	const struct carrier *carrier = cell->carrier;

	add_direction(draft, cell, DOWNLINK, 0);
	add_direction(draft, cell, UPLINK, UL_BANDWIDTH - DL_BANDWIDTH);
	p5_add_number(draft, PCI, 2, carrier->pci);
	p5_add_number(draft, DUPLEX, 1, carrier->is_tdd);
	p5_add_number(draft, SSB_POWER, 4, (uint32_t)carrier->ssb.power_dbm);
	p5_add_number(draft, BCH_PAYLOAD, 1, PHY_ADDS_TIMING_BITS);
	p5_add_number(draft, NUMEROLOGY, 1, carrier->mu);
	add_prach(draft, carrier);
	add_ssb(draft, carrier);
	if (carrier->is_tdd)
		add_tdd(draft, carrier);
	p5_add_number(draft, RSSI_MEASUREMENT, 1, RSSI_IN_DBM);
	p5_precoders_add(draft, cell->precoder_ports);
}

static bool next_value(struct wire *tlvs, uint16_t tag, struct wire *value)
{
	struct p5_tlv tlv;

	while (p5_next_tlv(tlvs, &tlv)) {
		if (tlv.tag == tag) {
			*value = tlv.value;
			return true;
		}
	}
	return false;
}

static bool same_values(struct wire ours, struct wire theirs, uint16_t tag)
{
	struct wire our, their;

	while (next_value(&ours, tag, &our))
		if (!next_value(&theirs, tag, &their) || wire_left(&our) != wire_left(&their) ||
		    memcmp(our.at, their.at, wire_left(&our)) != 0)
			return false;
	return !next_value(&theirs, tag, &their);
}

bool p5_cell_matches(const struct p5_cell *cell, struct wire tlvs, uint16_t *tag)
{
	struct p5_draft ours;

	p5_begin(&ours, P5_CONFIG_REQUEST);
	p5_cell_add_tlvs(&ours, cell);
	for (size_t i = 0; i < COUNT_OF(essentials); i++) {
		*tag = essentials[i].tag;
		if (!same_values(p5_written(&ours), tlvs, *tag))
			return false;
	}
	return true;
}

const char *p5_cell_tag_meaning(uint16_t tag)
{
	for (size_t i = 0; i < COUNT_OF(essentials); i++)
		if (essentials[i].tag == tag)
			return essentials[i].meaning;
	return NULL;
}
