/* The channel and the link model. */
#include "nr/pdcch.h"
#include "sim/link/beam_gains.h"
#include "sim/link/decoder.h"
#include "sim/link/soft_buffer.h"
#include "sim/link/tdl.h"
#include "support/test.h"
#include "support/vectors.h"

static const struct carrier carrier = {.center_khz = {3600000, 1800000}, .mu = 1, .prbs = 106};

static const struct exposure unharmed = {.gain = 1};

static const struct information *curves(void)
{
	static struct information information;

	if (information.curve[0][0] == 0)
		information_init(&information);
	return &information;
}

static float linear(double db)
{
	return (float)pow(10, db / 10);
}

static float sinr_at(struct fading *fading, int64_t symbol, uint32_t bin)
{
	float sinr;

	fading_sinr(fading, symbol, bin, 1, &sinr);
	return sinr;
}

TEST_EACH(each_delay_line_has_unit_delay_spread, 3)
{
	const struct tdl *tdl = tdl_of((enum channel_model)(CHANNEL_TDL_A + run));
	double mean = 0, square = 0;

	for (uint32_t i = 0; i < tdl->taps; i++) {
		mean += tdl_share(tdl, i) * tdl->delay[i];
		square += tdl_share(tdl, i) * tdl->delay[i] * tdl->delay[i];
	}
	ck_assert_double_eq_tol(sqrt(square - mean * mean), 1, 0.002);
}

/* Over many UEs at 0 dB: each layer's mean and variance, and the covariance of two looks. */
struct moments {
	double mean, variance, covariance, below_20_db;
};

static struct moments moments_of(struct channel_config channel, enum direction direction,
				 uint32_t layers, int64_t later_symbols, uint32_t higher_bins)
{
	const uint32_t ues = 400, looks = 25;
	struct fading_profile *profile = fading_profile_create(&channel, &carrier);
	struct moments sums = {0};

	for (uint32_t ue = 0; ue < ues; ue++) {
		struct fading *fading = fading_create(profile, direction, 0, rng_seed(1, ue));

		for (int64_t look = 0; look < looks; look++) {
			float first[4], second[4];

			fading_sinr(fading, look * 10000, 3, layers, first);
			fading_sinr(fading, look * 10000 + later_symbols, 3 + higher_bins, layers,
				    second);
			sums.mean += first[layers - 1] / (double)(ues * looks);
			sums.variance += first[0] * first[0] / (double)(ues * looks);
			sums.covariance += first[0] * second[0] / (double)(ues * looks);
			sums.below_20_db += (first[0] < 0.01) / (double)(ues * looks);
		}
		fading_destroy(fading);
	}
	fading_profile_destroy(profile);
	sums.variance -= sums.mean * sums.mean;
	sums.covariance -= sums.mean * sums.mean;
	return sums;
}

static struct channel_config channel_of(enum channel_model model, uint8_t antennas)
{
	return (struct channel_config){model, .delay_spread_ns = 100, .speed_kmh = 30,
				       .antennas = antennas};
}

TEST_EACH(one_branch_fades_as_rayleigh_with_the_mean_power, 3)
{
	struct moments moments = moments_of(
		channel_of((enum channel_model)(CHANNEL_TDL_A + run), 1), DOWNLINK, 1, 0, 0);

	ck_assert_double_eq_tol(moments.mean, 1, 0.03);
	ck_assert_double_eq_tol(moments.variance, 1, 0.1);
	ck_assert_double_eq_tol(moments.below_20_db, 0.01, 0.003);
}

TEST_EACH(layers_share_the_power_and_give_up_diversity, 4)
{
	uint32_t layers = (uint32_t)run + 1;
	struct moments moments = moments_of(channel_of(CHANNEL_TDL_C, 4), DOWNLINK, layers, 0, 0);

	ck_assert_double_eq_tol(moments.mean * layers, 1, 0.03);
	ck_assert_double_eq_tol(moments.variance * layers * layers * (5 - layers), 1, 0.15);
}

/* The covariance of two powers is the squared correlation of their amplitudes. */
TEST_EACH(correlation_in_time_follows_the_bessel_function, 8)
{
	enum direction direction = (enum direction)(run % 2);
	int64_t symbols = 30 * (run / 2 + 1);
	double doppler_hz = 30 / 3.6 * carrier.center_khz[direction] * 1e3 / 299792458;
	double expected = j0(2 * M_PI * doppler_hz * (double)symbols / 28000);

	ck_assert_double_eq_tol(
		moments_of(channel_of(CHANNEL_TDL_B, 1), direction, 1, symbols, 0).covariance,
		expected * expected, 0.08);
}

TEST_EACH(correlation_in_frequency_follows_the_delay_profile, 6)
{
	enum channel_model model = (enum channel_model)(CHANNEL_TDL_A + run % 3);
	const struct tdl *tdl = tdl_of(model);
	uint32_t bins = run < 3 ? 1 : 5;
	double real = 0, imag = 0;

	for (uint32_t i = 0; i < tdl->taps; i++) {
		double angle = 2 * M_PI * bins * 4 * 12 * 30e3 * tdl->delay[i] * 100e-9;

		real += tdl_share(tdl, i) * cos(angle);
		imag += tdl_share(tdl, i) * sin(angle);
	}
	ck_assert_double_eq_tol(moments_of(channel_of(model, 1), DOWNLINK, 1, 0, bins).covariance,
				real * real + imag * imag, 0.08);
}

TEST(looking_at_the_channel_does_not_change_it)
{
	struct channel_config channel = channel_of(CHANNEL_TDL_C, 2);
	struct fading_profile *profile = fading_profile_create(&channel, &carrier);
	struct fading *watched = fading_create(profile, DOWNLINK, 10, rng_seed(1, 1));
	struct fading *left_alone = fading_create(profile, DOWNLINK, 10, rng_seed(1, 1));

	for (int64_t symbol = 2000; symbol > 0; symbol -= 7)
		ck_assert_float_gt(sinr_at(watched, symbol, (uint32_t)symbol % 27), 0);
	ck_assert_float_eq(sinr_at(watched, 1000, 20), sinr_at(left_alone, 1000, 20));
	fading_destroy(watched);
	fading_destroy(left_alone);
	fading_profile_destroy(profile);
}

TEST_EACH(code_blocks_take_the_elements_frequency_first, 20)
{
	struct channel_config channel = channel_of(CHANNEL_TDL_C, 2);
	struct fading_profile *profile = fading_profile_create(&channel, &carrier);
	struct rng rng = rng_seed(2, (uint64_t)run);
	struct fading *fading = fading_create(profile, DOWNLINK, 10, rng);
	struct footprint footprint = {
		{5}, .symbols = 0x3ffc, 0x804, run % 2 ? 6 : 12, .layers = 1, .qm = 6};
	uint32_t count = rng_between(&rng, 1, 30), block = 0, res = 0;
	struct share shares[30];
	double sum = 0;

	for (uint32_t prb = 0; prb < carrier.prbs; prb++)
		if (rng_chance(&rng, 0.5))
			prb_set_put(&footprint.prbs, prb);
	footprint_gather(&footprint, &unharmed, curves(), fading, shares, count);
	for (uint32_t at = 2 * 106 * 12; at < SLOT_SYMBOLS * 106 * 12; at++) {
		uint32_t symbol = at / (106 * 12), prb = at / 12 % 106;

		if (!prb_set_has(&footprint.prbs, prb) ||
		    (footprint.dmrs_symbols >> symbol & 1 && at % 12 < footprint.dmrs_res))
			continue;
		sum += information_at(curves(), 6,
				      sinr_at(fading, 5 * SLOT_SYMBOLS + symbol, prb / 4));
		if (++res * 6 < shares[block].bits)
			continue;
		ck_assert_uint_le(res - footprint_res(&footprint) / count, 1);
		ck_assert_double_eq_tol(shares[block++].per_bit, sum / res, 1e-4);
		sum = res = 0;
	}
	ck_assert(block == count && res == 0);
	fading_destroy(fading);
	fading_profile_destroy(profile);
}

TEST_EACH(a_new_speed_changes_the_pace_of_fading_without_a_jump, 10)
{
	struct channel_config channel = channel_of(CHANNEL_TDL_A, 2);
	struct fading_profile *profile = fading_profile_create(&channel, &carrier);
	struct fading *fading;
	const int64_t now = 1000000;
	double before, slow = 0, fast = 0;

	fading_profile_set_speed(profile, 1);
	fading = fading_create(profile, DOWNLINK, 0, rng_seed(4, (uint64_t)run));
	for (int64_t symbol = now - 5000; symbol < now; symbol += 50)
		slow += fabsf(sinr_at(fading, symbol, 3) - sinr_at(fading, symbol + 50, 3));
	before = sinr_at(fading, now, 3);
	fading_profile_set_speed(profile, 30);
	fading_retune(fading, 10, now);
	ck_assert_double_eq_tol(sinr_at(fading, now, 3) / 10, before, 0.15);
	for (int64_t symbol = now; symbol < now + 5000; symbol += 50)
		fast += fabsf(sinr_at(fading, symbol, 3) - sinr_at(fading, symbol + 50, 3)) / 10;
	ck_assert_double_gt(fast, 8 * slow);
	fading_destroy(fading);
	fading_profile_destroy(profile);
}

TEST_EACH(a_dch_gathers_from_its_own_parts_alone, 3 * 2 * 4)
{
	struct channel_config channel = channel_of(CHANNEL_TDL_C, 1);
	struct fading_profile *profile = fading_profile_create(&channel, &carrier);
	struct fading *fading = fading_create(profile, DOWNLINK, 5, rng_seed(5, (uint64_t)run));
	struct dch_layout dch = dch_layout_of(
		(struct prb_run){0, carrier.prbs}, 8,
		(struct dch_settings){(uint8_t)(2 + run % 3), .order = (enum dch_order)(run / 6),
				      .cut = (enum dch_cut)(run / 3 % 2)});
	struct footprint footprint = {.symbols = 0x3ffc, 0x804, 12, 1, 2, &dch, {7, 11}};
	struct share share;
	double sum = 0;

	for (uint32_t i = 0; i < 11U * dch.settings.parts; i++) {
		struct dch_part part = dch_part_of(&dch.settings, 0x37f8, i / 11);

		FOR_EACH_BIT(symbol, part.symbols)
			sum += (double)count_bits(part.subcarriers) *
			       information_at(curves(), 2,
					      sinr_at(fading, (int64_t)symbol,
						      dch_prb(&dch, 7 + i % 11, i / 11) / 4));
	}
	footprint_gather(&footprint, &unharmed, curves(), fading, &share, 1);
	ck_assert_uint_eq(share.bits, (uintmax_t)11 * 120 * 2);
	ck_assert_double_eq_tol(share.per_bit, sum / (11 * 120), 1e-4);
	fading_destroy(fading);
	fading_profile_destroy(profile);
}

/* Four elements: at 30 degrees, the beam of the boresight has a null. */
TEST(a_beam_is_best_in_its_direction_and_faint_in_its_nulls)
{
	struct beam_gains ahead = beam_gains_at(0, 8), aside = beam_gains_at(30, 8);

	ck_assert(ahead.best == 0 && aside.best == 4 && beam_gains_at(-30, 8).best == 12);
	ck_assert_float_eq(beam_gains_for(&aside, 1 + 4 * 4), 1);
	ck_assert(beam_gains_for(&aside, 1 + 4 * 0) > 0.001 &&
		  beam_gains_for(&aside, 1 + 4 * 0) < 0.02);
	ck_assert_float_eq_tol(beam_gains_for(&ahead, 1 + 4 * 2), 0.43F, 0.02F);
	ck_assert(beam_gains_for(&ahead, 0) == 1 && beam_gains_for(&ahead, 193) == 0);
	ck_assert(beam_gains_own(&ahead, 1) == 1 && beam_gains_own(&ahead, 2) == 0.5F &&
		  beam_gains_own(&ahead, 3) == 0);
}

/* The SNR at which a TB of `bits` fails that often. */
static double threshold_db(struct mcs mcs, uint32_t bits, double bler)
{
	uint32_t coded_bits = (uint32_t)lround((double)bits * MCS_RATE_ONE / mcs.rate);
	float need = (float)decoder_need(bits, coded_bits, bler);

	return 10 * log10((double)information_sinr(curves(), mcs.qm, need));
}

TEST(the_curves_match_link_level_results_within_1_db)
{
	struct vectors vectors;
	double squares = 0;

	vectors_open(&vectors, "awgn-bler");
	while (vectors_next(&vectors)) {
		const struct mcs_table *table =
			mcs_table_named(vectors_text(&vectors, "mcs_table"));
		double error_db = threshold_db(table->entry[vectors_integer(&vectors, "mcs")],
					       vectors_integer(&vectors, "block_bits"),
					       vectors_number(&vectors, "bler")) -
				  vectors_number(&vectors, "snr_db");

		ck_assert_msg(fabs(error_db) <= 1, "row %u is %.2f dB off", vectors.rows, error_db);
		squares += error_db * error_db;
	}
	ck_assert_double_lt(sqrt(squares / vectors.rows), 0.3);
}

TEST(the_curves_keep_falling_and_are_steeper_for_longer_blocks)
{
	for (const struct mcs_table *table = mcs_tables; table < mcs_tables + MCS_TABLES; table++) {
		for (const struct mcs *mcs = table->entry; mcs < table->entry + table->count;
		     mcs++) {
			double short_db =
				threshold_db(*mcs, 200, 1e-6) - threshold_db(*mcs, 200, 0.1);
			double long_db =
				threshold_db(*mcs, 8000, 1e-6) - threshold_db(*mcs, 8000, 0.1);

			ck_assert(long_db > 0.1 && long_db < short_db && short_db < 6);
		}
	}
}

struct trial {
	uint8_t table, mcs, prbs;
	double snr_db;
	const char *versions; /* one transmission for each digit */
	bool decodes;	      /* nearly always, or nearly never */
};

static const struct trial trials[] = {
	/* Rate 0.64 in 16QAM needs 8.5 dB. Repetition gains 3 dB, and new bits more. */
	{MCS_QAM64, 16, 20, 9.2, "0", true},
	{MCS_QAM64, 16, 20, 7.8, "0", false},
	{MCS_QAM64, 16, 20, 6.2, "00", true},
	{MCS_QAM64, 16, 20, 4.8, "00", false},
	{MCS_QAM64, 16, 20, 4.0, "02", true},
	{MCS_QAM64, 16, 20, 1.5, "02", false},
	{MCS_QAM64, 16, 20, 0.5, "0231", true},
	/* Parity alone is of no use at a high rate, however clean. */
	{MCS_QAM64, 24, 20, 50, "1", false},
	{MCS_QAM64, 24, 20, 50, "2", false},
	{MCS_QAM64, 24, 20, 50, "3", true},
	{MCS_QAM64, 24, 20, 20, "20", true},
	{MCS_QAM64, 0, 20, 0, "2", true},
	/* Rate 30/1024, where Shannon's limit is -13.8 dB. */
	{MCS_QAM64_LOWSE, 0, 40, -10.5, "0", true},
	{MCS_QAM64_LOWSE, 0, 40, -14, "0", false},
};

TEST_EACH(soft_combining_adds_what_physics_allows, COUNT_OF(trials))
{
	const struct trial *trial = &trials[run];
	struct channel_config channel = channel_of(CHANNEL_AWGN, 1);
	struct fading_profile *profile = fading_profile_create(&channel, &carrier);
	struct rng rng = rng_seed(3, 0);
	struct fading *fading = fading_create(profile, DOWNLINK, trial->snr_db, rng);
	struct mcs mcs = mcs_tables[trial->table].entry[trial->mcs];
	struct footprint footprint = {
		.prbs = prb_set_of((struct prb_run){0, trial->prbs}), 0xfff, .layers = 1, mcs.qm};
	uint32_t bits = tbs_bits(mcs, footprint_res(&footprint), 1), decoded = 0;
	struct soft_buffer buffer = {0};

	for (int i = 0; i < 100; i++) {
		soft_buffer_start(&buffer, bits, tbs_code_blocks(bits, mcs), 0);
		for (const char *rv = trial->versions; *rv; rv++)
			soft_buffer_receive(&buffer,
					    &(struct soft_input){&footprint, &unharmed,
								 (uint32_t)(*rv - '0'), 1,
								 .cbg_mask = 1},
					    curves(), fading, &rng);
		decoded += soft_buffer_is_decoded(&buffer);
	}
	ck_assert_msg(trial->decodes ? decoded >= 95 : decoded <= 5, "%u of 100", decoded);
	soft_buffer_free(&buffer);
	fading_destroy(fading);
	fading_profile_destroy(profile);
}

TEST(each_aggregation_level_gains_about_3_db_or_more)
{
	const uint32_t bits = 40 + PDCCH_CRC_BITS;
	float before = linear(10);

	for (uint32_t level = 1; level <= 4; level *= 2) {
		float need = (float)decoder_need(bits, level * PDCCH_CCE_BITS, 0.01);
		float sinr = information_sinr(curves(), 2, need) / DECODER_PDCCH_GAIN;

		ck_assert(sinr < before / 2 && sinr > before / 4);
		before = sinr;
	}
}

TEST(a_sequence_detector_misses_far_more_often_than_it_confuses)
{
	const uint32_t draws = 200000;
	uint32_t noise[3] = {0}, weak[3] = {0}, strong[3] = {0};
	struct rng rng = rng_seed(4, 0);

	for (uint32_t i = 0; i < draws; i++) {
		noise[decoder_detect(2, 0, &rng)]++;
		weak[decoder_detect(2, 8, &rng)]++;
		strong[decoder_detect(2, 19, &rng)]++;
	}
	ck_assert_double_eq_tol((double)noise[DETECTED_WRONG] / draws, DECODER_FALSE_ALARM, 3e-4);
	ck_assert_double_eq_tol((double)weak[DETECTED_NOTHING] / draws, 0.4, 0.1);
	ck_assert(weak[DETECTED_WRONG] > 0 && weak[DETECTED_WRONG] < draws / 1000);
	ck_assert_double_eq_tol((double)strong[DETECTED_NOTHING] / draws, 0.01, 0.005);
}
