/*
 * The UE's processing times with its timing advance, in half symbols: TS 38.214 5.3, 5.4 and 6.4.
 * The tables are the checker's own, so that a wrong value in nr/processing.c is a violation.
 */
#include <math.h>

#include "sim/checker/internal.h"

static int64_t halves(double symbols)
{
	return (int64_t)ceil(2 * symbols);
}

/* N_TA,offset and the round trip to the cell's edge: TS 38.211 4.3.1. */
int64_t checker_advance_halves(const struct checker *checker, const struct checked_ue *ue)
{
	const double tc_s = 1 / (480e3 * 4096), light_m_per_s = 299792458;
	const struct cell_config *cell = &checker->config->cell;
	double advance_s = 25600 * tc_s + 2 * cell->carrier.radius_m / light_m_per_s;

	if (ue->rrc->omits_advance)
		return 0;
	return halves(ldexp(advance_s / ((2048 + 144) * 64 * tc_s), checker->carrier->mu));
}

static uint32_t d_1_1(const struct ue_grant *grant, bool is_fast)
{
	const struct tdra *tdra = grant->tdra;
	uint32_t last = tdra_end(tdra) - 1,
		 d = count_bits(grant->pdcch_symbols & tdra_symbols(tdra));

	if (tdra->mapping == MAPPING_A)
		return last < 7 ? 7 - last : 0;
	if (tdra->length >= 7)
		return 0;
	if (is_fast)
		return tdra->length == 2 && count_bits(grant->pdcch_symbols) == 3 && d == 2 ? 3 : d;
	return tdra->length >= 4 ? 7U - tdra->length : 3 + (tdra->length == 3 ? d > 0 : d);
}

int64_t checker_ack_ready_halves(const struct checker *checker, const struct checked_ue *ue,
				 const struct ue_grant *grant)
{
	/* By numerology: capability 1 with and without additional DMRS, and capability 2. */
	static const double n1[][3] = {{13, 8, 3}, {13, 10, 4.5}, {20, 17, 9}};
	const struct dedicated_config *dedicated = ue->rrc->dedicated;
	uint32_t column = dedicated->pxsch[DOWNLINK].dmrs_additional ? 0 : dedicated->processing;

	return 2 * air_end(grant->footprint.slot, tdra_symbols(grant->tdra)) +
	       halves(n1[dedicated->mu][column] + d_1_1(grant, column == 2)) +
	       checker_advance_halves(checker, ue);
}

int64_t checker_pusch_ready_halves(const struct checker *checker, const struct checked_ue *ue,
				   const struct ue_grant *grant)
{
	static const double n2[][2] = {{10, 5}, {12, 5.5}, {23, 11}};
	const struct dedicated_config *dedicated = ue->rrc->dedicated;
	bool d_2_1 = !(grant->footprint.dmrs_symbols >> grant->tdra->start & 1) ||
		     grant->footprint.dmrs_res < PRB_SUBCARRIERS;

	return 2 * air_end(grant->dci_slot, grant->pdcch_symbols) +
	       halves(n2[dedicated->mu][dedicated->processing - 1] + d_2_1) +
	       checker_advance_halves(checker, ue);
}

/* Z1 is for a wideband report on at most four ports. TS 38.213 9.2.5 adds d for a PUCCH. */
int64_t checker_csi_ready_halves(const struct checker *checker, const struct checked_ue *ue,
				 const struct ue_grant *grant, bool overlaps_pucch)
{
	static const struct {
		uint32_t z1, z2, d;
	} symbols[] = {{22, 40, 2}, {33, 72, 2}, {44, 141, 3}};
	uint32_t mu = checker->carrier->mu;
	bool is_z1 = !ue->rrc->dedicated->uci.aperiodic.subbands.count &&
		     checker->carrier->csi_rs.ports <= 4;

	return 2 * air_end(grant->dci_slot, grant->pdcch_symbols) +
	       halves((is_z1 ? symbols[mu].z1 : symbols[mu].z2) + overlaps_pucch * symbols[mu].d) +
	       checker_advance_halves(checker, ue);
}
