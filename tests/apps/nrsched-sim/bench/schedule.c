/* What the benchmark times is a lawful schedule, and the work that it claims to be. */
#include "apps/nrsched-sim/bench/audit.h"
#include "apps/nrsched-sim/bench/workload.h"
#include "rrm/rrm.h"
#include "support/test.h"

/* Stands between the benchmark and the audit. */
struct trial {
	struct decide_observer observer;
	void (*spoil)(struct slot_result *result); /* optional */
	struct config *config;
	struct audit *audit;
	struct result result;
	uint64_t dch_grants, lch_grants, mini_slots, subband_reports;
	uint64_t new_tbs[DIRECTIONS], second_tries[DIRECTIONS]; /* of the broadband service */
	uint64_t crc_failures;
};

static void count_grant(struct trial *trial, enum direction direction,
			const struct transmission *sent)
{
	trial->mini_slots += sent->urgent && count_bits(sent->symbols) == 2;
	if (sent->urgent)
		return;
	trial->new_tbs[direction] += sent->round == 0;
	trial->second_tries[direction] += sent->round == 1;
	trial->dch_grants += direction == DOWNLINK && sent->placement == PLACEMENT_DCH;
	trial->lch_grants += direction == DOWNLINK && sent->placement == PLACEMENT_LCH;
}

/* Whether it has a CSI report whose subbands differ. */
static bool shows_fades(const struct trial *trial, const struct slot_result *result,
			const struct fake_feedback_item *item)
{
	const struct config *config = trial->config;
	const struct scheduled_pucch *planned;
	const struct csi_format *format;
	const struct dedicated_config *dedicated;
	struct csi_report report;
	uint32_t class_index = 0;

	if (item->kind != FAKE_FEEDBACK_UCI || !item->uci.has_csi)
		return false;
	planned = &result->pucchs[item->reception.handle];
	for (uint32_t ue_index = planned->ue_index;
	     ue_index >= config->cell.ue_classes[class_index].count; class_index++)
		ue_index -= config->cell.ue_classes[class_index].count;
	dedicated = &config->cell.rrm->dedicated[class_index];
	format = planned->aperiodic
			 ? &dedicated->uci.aperiodic
			 : dedicated_pucch_csi(dedicated, planned->pucch.semi_persistent);
	return format->subbands.count > 1 && csi_unpack(format, &item->uci.csi, &report) &&
	       report.subband_cqi[0] != report.subband_cqi[1];
}

static void see(struct decide_observer *observer, const struct slot_result *result,
		const struct fake_feedback_slot *answers)
{
	struct trial *trial = CONTAINER_OF(observer, struct trial, observer);
	struct decide_observer *audit = audit_observer(trial->audit);
	struct slot_result copy = *result;

	for (enum direction direction = 0; direction < DIRECTIONS; direction++)
		for (size_t i = 0; i < result->grant_count[direction]; i++)
			count_grant(trial, direction, &result->grants[direction][i].transmission);
	for (size_t i = 0; i < answers->count; i++) {
		trial->subband_reports += shows_fades(trial, result, &answers->items[i]);
		trial->crc_failures += answers->items[i].kind == FAKE_FEEDBACK_CRC_FAILURE;
	}
	if (trial->spoil)
		trial->spoil(&copy);
	audit->see(audit, &copy, answers);
}

static void run_trial(struct trial *trial, enum workload workload, uint32_t ues, uint64_t slots)
{
	struct config_error error;

	trial->observer.see = see;
	trial->config = workload_config(workload, ues, &error);
	ck_assert_msg(trial->config, "%s", error.text);
	trial->audit = audit_create(trial->config);
	ck_assert_ptr_nonnull(trial->audit);
	ck_assert(decide_run(trial->config, slots, &trial->observer, &trial->result));
}

static void end_trial(struct trial *trial)
{
	audit_destroy(trial->audit);
	config_free(trial->config);
}

static const uint32_t ue_counts[] = {1, 32, 1024, 4096};

TEST_EACH(schedule_keeps_the_rules_and_serves_every_ue, 2 * COUNT_OF(ue_counts))
{
	struct trial trial = {0};
	uint32_t ues = ue_counts[run / 2];

	if (run % 2) /* long enough for each robot's random source to have a packet */
		run_trial(&trial, WORKLOAD_MIXED, ues, 400 + 3 * ues / 2);
	else
		run_trial(&trial, WORKLOAD_PLAIN, ues, 400 + ues / 2);
	ck_assert_uint_eq(audit_violations(trial.audit)->total, 0);
	ck_assert_uint_eq(audit_stats(trial.audit)->link[DOWNLINK].grants, trial.result.dl_grants);
	ck_assert_uint_eq(trial.result.served_ues, ues);
	end_trial(&trial);
}

/* With the most UEs, it takes time for those of one PUCCH config to gather at the front. */
static const struct {
	uint32_t ues, slots;
} races[] = {{32, 2000}, {1024, 2000}, {4096, 20000}};

/* The figures are those of OCUDU's benchmark. */
TEST_EACH(plain_makes_as_many_grants_and_bits_as_the_peer, COUNT_OF(races))
{
	struct trial trial = {0};
	const struct result *result = &trial.result;

	run_trial(&trial, WORKLOAD_PLAIN, races[run].ues, races[run].slots);
	ck_assert_uint_eq(audit_violations(trial.audit)->total, 0);
	ck_assert_double_ge((double)result->dl_grants / (double)result->dl_slots, 6.75);
	ck_assert_double_ge(8e3 * (double)result->dl_bytes / (double)result->air_ns, 1246);
	end_trial(&trial);
}

static void assert_one_in_ten(uint64_t part, uint64_t whole)
{
	ck_assert_uint_gt(whole, 300);
	ck_assert_double_eq_tol((double)part / (double)whole, 0.1, 0.04);
}

TEST_EACH(mixed_has_all_that_it_names, 2)
{
	struct trial trial = {0};

	run_trial(&trial, WORKLOAD_MIXED, run ? 1024 : 32, 3000);
	ck_assert_uint_gt(trial.subband_reports, 50);
	ck_assert_uint_gt(trial.lch_grants, 100);
	/* In a crowd, reports are far apart, and fast UEs' bulk data then gets wideband grants. */
	ck_assert_uint_gt(trial.dch_grants, run ? 50 : 100);
	ck_assert_uint_gt(trial.mini_slots, 100);
	ck_assert_uint_gt(audit_stats(trial.audit)->dl.punctures, 100);
	ck_assert_uint_gt(trial.second_tries[UPLINK], 0);
	assert_one_in_ten(trial.second_tries[DOWNLINK], trial.new_tbs[DOWNLINK]);
	assert_one_in_ten(trial.crc_failures, audit_stats(trial.audit)->link[UPLINK].grants);
	end_trial(&trial);
}

static void reuse_a_process(struct slot_result *result)
{
	struct grant *first = &result->grants[DOWNLINK][0];

	first->pdcch.dci.harq = first->transmission.harq = 0;
}

static void shorten_a_tb(struct slot_result *result)
{
	result->grants[DOWNLINK][0].transmission.tb_bytes--;
}

static void forget_a_pucch(struct slot_result *result)
{
	result->pucch_count -= !result->amendment && result->pucch_count > 0;
}

static void forget_the_ssb(struct slot_result *result)
{
	result->ssb = false;
}

static void misplace_an_uplink_dci(struct slot_result *result)
{
	result->grants[UPLINK][0].pdcch.cce ^= 1;
}

static void spoil_an_amendment(struct slot_result *result)
{
	uint32_t first = result->sent.grants[DOWNLINK];

	if (result->amendment && first < result->grant_count[DOWNLINK])
		result->grants[DOWNLINK][first].transmission.tb_bytes++;
}

static void hide_the_amendments(struct slot_result *result)
{
	result->amendment = false;
	result->sent = (struct result_mark){0};
}

static const struct {
	void (*spoil)(struct slot_result *result);
	enum violation_kind kind;
} spoilers[] = {
	{reuse_a_process, VIOLATION_HARQ_BUSY},
	{shorten_a_tb, VIOLATION_PDU_MISMATCH},
	{forget_a_pucch, VIOLATION_DCI_WITHOUT_PDU},
	{forget_the_ssb, VIOLATION_SSB},
	{misplace_an_uplink_dci, VIOLATION_ILLEGAL_CCE},
	{spoil_an_amendment, VIOLATION_PDU_MISMATCH},
	{hide_the_amendments, VIOLATION_OVERLAP},
};

TEST_EACH(spoilt_schedule_is_caught, COUNT_OF(spoilers))
{
	struct trial trial = {.spoil = spoilers[run].spoil};

	run_trial(&trial, WORKLOAD_MIXED, 8, 200);
	ck_assert_uint_gt(audit_violations(trial.audit)->count[spoilers[run].kind], 0);
	end_trial(&trial);
}
