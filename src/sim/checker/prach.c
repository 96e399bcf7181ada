/* The PRACH occasions and their PDUs: TS 38.211 5.3.2 and 6.3.3, and TS 38.213 8.1. */
#include "sim/checker/internal.h"

static bool has_symbol(const struct carrier *carrier, int64_t symbol, enum direction direction)
{
	return symbol >= 0 &&
	       carrier_symbols(carrier, (struct slot){symbol / SLOT_SYMBOLS}, direction) >>
			       symbol % SLOT_SYMBOLS &
		       1;
}

static bool is_valid(const struct carrier *carrier, const struct checked_occasion *occasion)
{
	enum prach_format format = carrier->common.prach.row.format;
	int64_t n_gap = format > PRACH_FORMAT_3 && format != PRACH_B4 ? 2 : 0;
	bool is_uplink = true, is_after_gap = true;

	for (int64_t symbol = occasion->start - n_gap; symbol < occasion->end; symbol++) {
		is_uplink &= symbol < occasion->start || has_symbol(carrier, symbol, UPLINK);
		is_after_gap &= !has_symbol(carrier, symbol, DOWNLINK);
	}
	return !carrier->is_tdd || is_uplink || is_after_gap;
}

static struct checked_occasion describe(const struct carrier *carrier, struct slot slot,
					uint32_t start_symbol)
{
	static const uint32_t long_us[] = {903, 2284, 3353, 903}; /* table 6.3.3.1-1 */
	const struct prach_row *row = &carrier->common.prach.row;
	uint32_t shift = row->symbols ? 0 : carrier->mu; /* a long format counts at 15 kHz */
	uint32_t t_id = (uint32_t)slot_in_frame(slot, carrier->mu) >> shift;
	int64_t start = slot.count * SLOT_SYMBOLS + (start_symbol << shift);
	uint32_t symbols = row->symbols
				   ? row->symbols
				   : div_ceil(long_us[row->format] * SLOT_SYMBOLS << shift, 1000);

	return (struct checked_occasion){start, start + symbols, (uint8_t)start_symbol,
					 (uint16_t)(1 + start_symbol + 14 * t_id)};
}

uint32_t checker_prach_occasions(const struct checker *checker, struct slot slot,
				 struct checked_occasion *occasions)
{
	const struct carrier *carrier = checker->carrier;
	const struct prach_row *row = &carrier->common.prach.row;
	uint32_t in_frame = slot_in_frame(slot, carrier->mu), count = 0;
	bool is_second = in_frame % 2;

	if (!carrier->common.enabled || slot.count < 0 ||
	    !(row->subframes >> (in_frame >> carrier->mu) & 1) ||
	    slot_frame_number(slot, carrier->mu) % row->period_frames != row->frame)
		return 0;
	if (carrier->mu && (row->symbols ? row->slots == 1 && !is_second : is_second))
		return 0;
	for (uint32_t i = 0; i < row->occasions; i++) {
		occasions[count] = describe(carrier, slot, row->start_symbol + i * row->symbols);
		count += is_valid(carrier, &occasions[count]);
	}
	return count;
}

static const char *pdu_fault(const struct checker *checker)
{
	const struct prach_config *prach = &checker->carrier->common.prach;
	const struct air_slot *air = checker->air;
	const struct p7_prach *pdu = &air->prach;
	struct checked_occasion occasions[PRACH_MAX_OCCASIONS];
	uint32_t count = checker_prach_occasions(checker, air->slot, occasions);

	if (!count)
		return air->prach_count ? "no occasion is due" : NULL;
	if (air->prach_count != 1)
		return air->prach_count ? "it is given twice" : "it is missing";
	if (pdu->pci != checker->carrier->pci || pdu->format != prach->row.format)
		return "it has another PCI or format than the cell";
	if (pdu->occasions != count || pdu->start_symbol != occasions[0].start_symbol ||
	    pdu->num_ra)
		return "it does not list the slot's valid occasions";
	if (pdu->num_cs != prach_n_cs(prach->row.format, prach->zone))
		return "its N_CS is not that of the cell's zero-correlation zone";
	return NULL;
}

/* The symbols of the slot on air that have a preamble, which may have begun in an earlier one. */
static uint16_t preamble_symbols(const struct checker *checker)
{
	int64_t slots = checker->carrier->common.prach.row.symbols ? 1 : CHECKER_PRACH_SLOTS;
	int64_t first = checker->air->slot.count * SLOT_SYMBOLS;
	struct checked_occasion occasions[PRACH_MAX_OCCASIONS];
	uint16_t symbols = 0;

	for (int64_t age = 0; age < slots; age++) {
		uint32_t count = checker_prach_occasions(
			checker, slot_add(checker->air->slot, -age), occasions);

		for (uint32_t i = 0; i < count; i++)
			for (int64_t symbol = MAX(occasions[i].start - first, 0);
			     symbol < MIN(occasions[i].end - first, SLOT_SYMBOLS); symbol++)
				symbols |= symbol_run((uint32_t)symbol, 1);
	}
	return symbols;
}

/* The occasions are always marked: UEs send preambles whether or not the MAC listens. */
void checker_prach(struct checker *checker)
{
	const char *fault = pdu_fault(checker);
	struct area area = {.symbols = checker->carrier->common.enabled ? preamble_symbols(checker)
									: 0};

	if (fault)
		violation_report(checker->violations, VIOLATION_PRACH, 0, "%s", fault);
	if (!area.symbols)
		return;
	area.prbs = prb_set_of(checker->carrier->common.prach.prbs);
	if (!occupancy_mark(&checker->occupancy, UPLINK, &area))
		violation_report(checker->violations, VIOLATION_OVERLAP, 0,
				 "PRACH on resources in use");
}
