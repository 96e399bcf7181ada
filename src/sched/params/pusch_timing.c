#include "sched/params/pusch_timing.h"

/* One slot of the pattern, whose DCIs are sought. */
struct target {
	struct pusch_timing *timings;
	const struct bearer *bearer;
	const struct carrier *carrier;
	struct slot slot;
};

/* The TDRAs, as a mask, that a DCI can grant for the slot: with N2, or with Z `for_csi`. */
static uint32_t grantable(const struct target *target, bool for_csi)
{
	const struct bearer *bearer = target->bearer;
	uint16_t pdcch = bearer_pdcch_symbols(bearer);
	uint32_t tdras = 0;

	for (uint32_t i = 0; i < bearer->pxsch->tdra_count; i++) {
		const struct tdra *tdra = bearer_tdra(bearer, i);
		struct slot dci_slot = slot_add(target->slot, -tdra->k2);
		uint32_t halves = for_csi ? processing_csi_halves(bearer->dedicated)
					  : processing_pusch_halves(bearer->dedicated,
								    tdra->mapping == MAPPING_B);

		if (!(tdra_symbols(tdra) &
		      ~carrier_symbols(target->carrier, target->slot, UPLINK)) &&
		    !(pdcch & ~carrier_symbols(target->carrier, dci_slot, DOWNLINK)) &&
		    bearer_can_prepare(bearer, halves, pdcch, tdra))
			tdras |= 1U << i;
	}
	return tdras;
}

static struct pusch_timing *timing_of(const struct target *target, const struct tdra *tdra)
{
	return &target->timings[slot_in_period(slot_add(target->slot, -tdra->k2),
					       target->carrier->tdd.slots)];
}

/*
 * The longest, granted as late as possible in a slot in which the UE processes one more DCI. One
 * that covers the PUCCH is the last resort, and takes no other slot's DCI.
 */
static const struct tdra *usual_tdra(const struct target *target, uint32_t most_dcis)
{
	const struct tdra *best = NULL;
	uint32_t best_score = 0;

	FOR_EACH_BIT(i, grantable(target, false)) {
		const struct tdra *tdra = bearer_tdra(target->bearer, (uint32_t)i);
		bool has_room = count_bits(timing_of(target, tdra)->due) < most_dcis;
		uint32_t length =
			pusch_timing_covers_pucch(target->bearer, tdra) ? 0 : tdra->length;
		uint32_t score = (2 * length + has_room) * (MAX_K2 + 1) + MAX_K2 - tdra->k2;

		if (score > best_score && (length || has_room)) {
			best = tdra;
			best_score = score;
		}
	}
	return best;
}

/* A UE with mini-slots gets no early grant, since no mini-slot could then go before it. */
static void add_data_tdras(const struct target *target, const struct tdra *usual)
{
	const struct bearer *bearer = target->bearer;
	bool allows_early = target->carrier->is_tdd && !bearer->pxsch->mini_slot &&
			    !pusch_timing_covers_pucch(bearer, usual);

	FOR_EACH_BIT(i, grantable(target, false)) {
		const struct tdra *tdra = bearer_tdra(bearer, (uint32_t)i);

		if (tdra == usual)
			timing_of(target, tdra)->due |= (uint16_t)(1U << i);
		else if (allows_early && tdra->k2 > usual->k2 &&
			 tdra_symbols(tdra) == tdra_symbols(usual))
			timing_of(target, tdra)->early |= (uint16_t)(1U << i);
	}
}

/* Multiplexing takes a symbol more than N2: TS 38.213 9.2.5. */
static bool can_carry_uci(const struct bearer *bearer, const struct tdra *tdra)
{
	return bearer_can_prepare(bearer,
				  processing_pusch_halves(bearer->dedicated, true) +
					  PROCESSING_MULTIPLEX_HALVES,
				  bearer_pdcch_symbols(bearer), tdra);
}

static void add_uci_tdra(const struct target *target, const struct tdra *usual)
{
	const struct bearer *bearer = target->bearer;
	const struct tdra *best = NULL;

	if (!bearer->dedicated->uci.enabled || can_carry_uci(bearer, usual))
		return;
	FOR_EACH_BIT(i, grantable(target, false)) {
		const struct tdra *tdra = bearer_tdra(bearer, (uint32_t)i);

		if (timing_of(target, tdra)->early >> i & 1 && (!best || tdra->k2 < best->k2))
			best = tdra;
	}
	if (best)
		timing_of(target, best)->uci |= (uint16_t)(1U << (best - bearer->pxsch->tdras));
}

static void add_csi_tdras(const struct target *target, const struct tdra *usual)
{
	uint32_t least_k2 = UINT32_MAX, tdras = 0;

	FOR_EACH_BIT(i, grantable(target, true)) {
		const struct tdra *tdra = bearer_tdra(target->bearer, (uint32_t)i);

		if (tdra->start != usual->start || tdra->k2 > least_k2)
			continue;
		tdras = (tdra->k2 == least_k2 ? tdras : 0) | 1U << i;
		least_k2 = tdra->k2;
	}
	if (tdras && !pusch_timing_covers_pucch(target->bearer, usual))
		timing_of(target, bearer_tdra(target->bearer, lowest_bit(tdras)))->csi |=
			(uint16_t)tdras;
}

/* From the last slot, so that the DCIs keep the order of their PUSCHs. */
void pusch_timing_init(struct pusch_timing timings[TDD_MAX_SLOTS], const struct bearer *bearer,
		       const struct carrier *carrier, uint32_t most_dcis)
{
	struct target target = {timings, bearer, carrier, {carrier->tdd.slots}};

	while (target.slot.count-- > 0) {
		const struct tdra *usual = usual_tdra(&target, most_dcis);

		if (!usual)
			continue;
		add_data_tdras(&target, usual);
		add_uci_tdra(&target, usual);
		add_csi_tdras(&target, usual);
	}
}
