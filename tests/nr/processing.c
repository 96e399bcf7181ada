#include "nr/processing.h"

#include "support/test.h"

/* In symbols, by numerology. */
static const struct {
	double n1_front_dmrs, n1_more_dmrs, n1_fast; /* TS 38.214 tables 5.3-1 and 5.3-2 */
	double n2, n2_fast;			     /* tables 6.4-1 and 6.4-2 */
	double z1, z2;				     /* table 5.4-2 */
} stated[] = {
	{8, 13, 3, 10, 5, 22, 40},
	{10, 13, 4.5, 12, 5.5, 33, 72},
	{17, 20, 9, 23, 11, 44, 141},
};

static double pdsch_symbols(uint8_t mu, uint8_t capability, uint8_t dmrs_additional,
			    struct tdra tdra, uint16_t pdcch_symbols)
{
	const struct dedicated_config dedicated = {.mu = mu,
						   .processing = capability,
						   .pxsch[DOWNLINK].dmrs_additional =
							   dmrs_additional};

	return processing_pdsch_halves(&dedicated, &tdra, pdcch_symbols) / 2.0;
}

TEST_EACH(n1_has_the_standards_values, COUNT_OF(stated))
{
	const struct tdra full = {2, 12, 0, MAPPING_A};

	ck_assert_double_eq(pdsch_symbols(run, 1, 0, full, 1), stated[run].n1_front_dmrs);
	ck_assert_double_eq(pdsch_symbols(run, 1, 1, full, 1), stated[run].n1_more_dmrs);
	ck_assert_double_eq(pdsch_symbols(run, 2, 0, full, 1), stated[run].n1_fast);
	ck_assert_double_eq(pdsch_symbols(run, 2, 1, full, 1), stated[run].n1_more_dmrs);
}

/* TS 38.214 5.3: d1,1 under each capability, with a PDCCH in symbols 0 and 1 */
static const struct {
	struct tdra tdra;
	uint8_t slow, fast;
} short_pdschs[] = {
	{{2, 6, 0, MAPPING_A}, 0, 0}, {{2, 5, 0, MAPPING_A}, 1, 1}, {{0, 3, 0, MAPPING_A}, 5, 5},
	{{0, 7, 0, MAPPING_B}, 0, 0}, {{0, 6, 0, MAPPING_B}, 1, 2}, {{1, 4, 0, MAPPING_B}, 3, 1},
	{{0, 3, 0, MAPPING_B}, 4, 2}, {{2, 3, 0, MAPPING_B}, 3, 0}, {{0, 2, 0, MAPPING_B}, 5, 2},
	{{2, 2, 0, MAPPING_B}, 3, 0},
};

TEST(a_short_pdsch_takes_longer_to_decode)
{
	for (size_t i = 0; i < COUNT_OF(short_pdschs); i++) {
		ck_assert_double_eq(pdsch_symbols(0, 1, 0, short_pdschs[i].tdra, 3),
				    8 + short_pdschs[i].slow);
		ck_assert_double_eq(pdsch_symbols(0, 2, 0, short_pdschs[i].tdra, 3),
				    3 + short_pdschs[i].fast);
	}
}

TEST_EACH(n2_has_the_standards_values_and_one_more_with_data_in_the_first_symbol, COUNT_OF(stated))
{
	const struct dedicated_config slow = {.mu = run, .processing = 1};
	const struct dedicated_config fast = {.mu = run, .processing = 2};

	ck_assert_double_eq(processing_pusch_halves(&slow, true), 2 * stated[run].n2);
	ck_assert_double_eq(processing_pusch_halves(&fast, true), 2 * stated[run].n2_fast);
	ck_assert_double_eq(processing_pusch_halves(&slow, false), 2 * (stated[run].n2 + 1));
}

TEST_EACH(csi_needs_z1_if_wideband_on_up_to_four_ports_and_else_z2, COUNT_OF(stated))
{
	struct dedicated_config dedicated = {.mu = run, .uci.aperiodic.beams = 8};

	ck_assert_double_eq(processing_csi_halves(&dedicated), 2 * stated[run].z1);
	dedicated.uci.aperiodic.beams = 16;
	ck_assert_double_eq(processing_csi_halves(&dedicated), 2 * stated[run].z2);
	dedicated.uci.aperiodic = (struct csi_format){.subbands.count = 7};
	ck_assert_double_eq(processing_csi_halves(&dedicated), 2 * stated[run].z2);
}
