/* The checker's own processing times, against TS 38.214's tables and against the scheduler's. */
#include "nr/processing.h"

#include "sim/checker/internal.h"
#include "support/cell.h"
#include "support/test.h"

/* In half symbols. The advance is that of the default radius of 1000 m: 19.7 microseconds. */
static const struct {
	const char *setting;
	int64_t advance, n1, n1_fast, n2, n2_fast, z1, z2, d;
} times[] = {
	{"cell.scs_khz=15", 1, 26, 6, 20, 10, 44, 80, 4},
	{"cell.scs_khz=30", 2, 26, 9, 24, 11, 66, 144, 4},
	{"cell.scs_khz=60", 3, 40, 18, 46, 22, 88, 282, 6},
};

TEST_EACH(each_time_is_the_standards_plus_the_timing_advance, COUNT_OF(times))
{
	struct config *config =
		test_config_with("{cell: {prbs: 51}, ues: [{}]}", TEST_SET(times[run].setting));
	struct checker *checker = checker_create(config, NULL, NULL, NULL);
	struct dedicated_config dedicated = config->cell.rrm->dedicated[0];
	const struct checked_ue ue = {.rrc = &(struct rrc_context){.dedicated = &dedicated}};
	const struct ue_grant grant = {
		.pdcch_symbols = 1,
		.tdra = &(struct tdra){0, 14, 0, MAPPING_A},
		.footprint = {.dmrs_symbols = 1, .dmrs_res = PRB_SUBCARRIERS}};
	int64_t after_pdsch = 2 * 14 + times[run].advance, after_pdcch = 2 + times[run].advance;

	ck_assert_int_eq(checker_ack_ready_halves(checker, &ue, &grant),
			 after_pdsch + times[run].n1);
	ck_assert_int_eq(checker_pusch_ready_halves(checker, &ue, &grant),
			 after_pdcch + times[run].n2);
	dedicated.processing = 2;
	dedicated.pxsch[DOWNLINK].dmrs_additional = 0;
	ck_assert_int_eq(checker_ack_ready_halves(checker, &ue, &grant),
			 after_pdsch + times[run].n1_fast);
	ck_assert_int_eq(checker_pusch_ready_halves(checker, &ue, &grant),
			 after_pdcch + times[run].n2_fast);
	dedicated.uci.aperiodic.subbands.count = 0;
	ck_assert_int_eq(checker_csi_ready_halves(checker, &ue, &grant, false),
			 after_pdcch + times[run].z1);
	dedicated.uci.aperiodic.subbands.count = 7;
	ck_assert_int_eq(checker_csi_ready_halves(checker, &ue, &grant, true),
			 after_pdcch + times[run].z2 + times[run].d);
	ck_assert_int_eq(processing_csi_multiplex_halves((uint32_t)run), times[run].d);

	for (uint16_t radius_m = 1; radius_m <= 50000; radius_m += 997) {
		config->cell.carrier.radius_m = radius_m;
		ck_assert_int_eq(checker_advance_halves(checker, &ue),
				 processing_advance_halves((uint32_t)run, radius_m));
	}
	checker_destroy(checker);
	config_free(config);
}
