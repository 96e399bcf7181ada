/* The band, the BWP, the TDD pattern and the SSB. */
#include <math.h>
#include <string.h>

#include "rrm/builder.h"

enum {
	DUPLEX_SPACING_KHZ = 190000, /* band n1's */
	PATTERN_CYCLE_MS = 20,	     /* TS 38.213 11.1 */
	NARROWEST_PRBS = 11,
	SSB_PRBS = 20,
	SSB_FIRST_SYMBOL = 2, /* cases A and C, TS 38.213 4.1 */
	SSB_SYMBOLS = 4,
};

static bool configure_band(struct rrm_builder *builder)
{
	const struct carrier_config *cell = &builder->config->carrier;
	struct carrier *carrier = &builder->rrm->carrier;
	long dl_khz = lround(cell->carrier_mhz * 1000), ul_khz = dl_khz;
	long half_khz = (long)cell->prbs * PRB_SUBCARRIERS * cell->scs_khz / 2;

	carrier->mu = (uint8_t)lowest_bit(cell->scs_khz / 15U);
	if (carrier->prbs < NARROWEST_PRBS || cell->bwp_first_prb + carrier->prbs > cell->prbs)
		return rrm_refuse(builder, "cell.bwp",
				  "needs 11 or more of the carrier's %u blocks, and none beyond; "
				  "lower first_prb or prbs",
				  cell->prbs);
	carrier->grid_prbs = cell->prbs;
	carrier->first_prb = cell->bwp_first_prb;
	builder->rrm->rbgs = rbg_layout_of(carrier_bwp(carrier), cell->rbg_configuration);
	carrier->pci = cell->pci;
	carrier->is_tdd = cell->duplex == DUPLEX_TDD;
	if (!carrier->is_tdd)
		ul_khz = cell->ul_carrier_mhz > 0 ? lround(cell->ul_carrier_mhz * 1000)
						  : dl_khz - DUPLEX_SPACING_KHZ;
	if (MIN(dl_khz, ul_khz) <= half_khz)
		return rrm_refuse(builder, "cell.carrier_mhz",
				  "the band would reach below 0 MHz; raise the carrier, or "
				  "cell.ul_carrier_mhz");
	carrier->center_khz[DOWNLINK] = (uint32_t)dl_khz;
	carrier->center_khz[UPLINK] = (uint32_t)ul_khz;
	return true;
}

static void fill_slot(uint16_t symbols[DIRECTIONS], char kind, const uint8_t special[DIRECTIONS])
{
	symbols[DOWNLINK] = kind == 'D' ? SLOT_ALL_SYMBOLS : 0;
	symbols[UPLINK] = kind == 'U' ? SLOT_ALL_SYMBOLS : 0;
	if (kind == 'S') {
		symbols[DOWNLINK] = symbol_run(0, special[DOWNLINK]);
		symbols[UPLINK] = symbol_run(SLOT_SYMBOLS - special[UPLINK], special[UPLINK]);
	}
}

static bool configure_tdd(struct rrm_builder *builder)
{
	const struct carrier_config *cell = &builder->config->carrier;
	struct carrier *carrier = &builder->rrm->carrier;
	uint32_t slots = (uint32_t)strlen(cell->tdd_pattern);
	uint32_t cycle = (uint32_t)PATTERN_CYCLE_MS << carrier->mu;
	bool has_feedback = false;

	if (!carrier->is_tdd) {
		carrier->tdd = (struct tdd){1, {{SLOT_ALL_SYMBOLS, SLOT_ALL_SYMBOLS}}};
		return true;
	}
	if (slots == 0 || cycle % slots)
		return rrm_refuse(builder, "cell.tdd.pattern",
				  "%u slots do not repeat evenly in 20 ms, as NR requires; "
				  "use a length that divides %u",
				  slots, cycle);
	if (cell->special_symbols[DOWNLINK] + cell->special_symbols[UPLINK] > SLOT_SYMBOLS)
		return rrm_refuse(builder, "cell.tdd.special",
				  "%u and %u symbols overlap in a slot of 14; lower dl or ul",
				  cell->special_symbols[DOWNLINK], cell->special_symbols[UPLINK]);
	carrier->tdd.slots = (uint8_t)slots;
	for (uint32_t slot = 0; slot < slots; slot++) {
		fill_slot(carrier->tdd.symbols[slot], cell->tdd_pattern[slot],
			  cell->special_symbols);
		has_feedback |= rrm_has_pucch(carrier, slot);
	}
	return has_feedback ||
	       rrm_refuse(builder, "cell.tdd.pattern",
			  "no slot has uplink symbols for HARQ feedback; add a U slot, or an S "
			  "slot with cell.tdd.special.ul of 2 or more");
}

/*
 * The SSB has half the carrier's spacing at 60 kHz, which has no SSB, and in a band too narrow for
 * it.
 */
static bool configure_ssb(struct rrm_builder *builder)
{
	struct carrier *carrier = &builder->rrm->carrier;
	uint32_t scale = carrier->mu == 2 || carrier->prbs < SSB_PRBS ? 2 : 1;
	uint32_t prbs = SSB_PRBS / scale;
	uint32_t period = (uint32_t)builder->config->carrier.ssb_period_ms << carrier->mu;

	if (carrier->mu == 0 && scale > 1)
		return rrm_refuse(builder, "cell.prbs",
				  "the SSB needs 20 blocks at 15 kHz; use 20 or more");
	carrier->ssb = (struct ssb){
		.when = {(uint16_t)period, 0},
		.mu = (uint8_t)(carrier->mu - (scale - 1)),
		.prbs = {(uint16_t)((carrier->prbs - prbs) / 2), (uint16_t)prbs},
		.symbols = symbol_run(SSB_FIRST_SYMBOL * scale, SSB_SYMBOLS * scale),
	};
	for (uint32_t slot = 0; slot < period * carrier->tdd.slots; slot += period)
		if (!rrm_has_symbols(carrier, slot, DOWNLINK, carrier->ssb.symbols))
			return rrm_refuse(builder, "cell.tdd.pattern",
					  "the SSB needs downlink symbols up to %u in slot %u of "
					  "the pattern; make that a D slot",
					  highest_bit(carrier->ssb.symbols),
					  slot % carrier->tdd.slots);
	return true;
}

bool rrm_configure_carrier(struct rrm_builder *builder)
{
	return configure_band(builder) && configure_tdd(builder) && configure_ssb(builder);
}
