#include <stdio.h>
#include <string.h>

#include "nr/pucch.h"
#include "rrm/feasibility.h"
#include "support/cell.h"
#include "support/test.h"

static const struct {
	const char *yaml, *error;
} unschedulable[] = {
	{"cell: {tdd: {pattern: DDDDD}}", "cell.tdd.pattern: no slot has uplink symbols"},
	{"cell: {tdd: {pattern: DDDDS, special: {ul: 1}}}", "no slot has uplink symbols"},
	{"cell: {tdd: {pattern: DDU}}", "a length that divides 40"},
	{"cell: {tdd: {pattern: UDDDS}}", "the SSB needs downlink symbols"},
	{"cell: {tdd: {special: {dl: 12, ul: 4}}}", "cell.tdd.special: 12 and 4 symbols overlap"},
	{"cell: {tdd: {pattern: DDDDDDDDDDDDDDDDDDSU}}\nues: [{}]", "within 15 slots"},
	{"cell: {tdd: {pattern: DDDDS}}", "6 uplink symbols that CSI reports need"},
	{"cell: {scs_khz: 15, prbs: 12}", "cell.prbs: the SSB needs 20 blocks"},
	{"cell: {sr_period_slots: 8}", "every 8 slots misses the uplink slots"},
	{"cell: {sr_period_slots: 5}\nues: [{count: 900}]", "scheduling requests run out"},
	{"cell: {prbs: 11}\nues: [{count: 4096}]", "run out before 4096 UEs"},
};

TEST_EACH(cell_that_cannot_be_scheduled_is_refused_with_the_cause, COUNT_OF(unschedulable))
{
	struct config_error error =
		test_config_error(unschedulable[run].yaml, (struct config_overrides){0});

	ck_assert_msg(strstr(error.text, unschedulable[run].error), "%s", error.text);
	ck_assert_msg(strncmp(error.text, "cell.yaml:1:", 12) == 0, "%s", error.text);
}

TEST(delays_follow_the_processing_capability)
{
	struct config *config =
		test_config("{cell: {duplex: fdd, scs_khz: 60, prbs: 51, radius_m: 500},"
			    " services: {timely: {deadline_ms: 50}}, ues: [{}, {processing: 2}]}");
	const struct dedicated_config *slow = &config->cell.rrm->dedicated[0],
				      *fast = &config->cell.rrm->dedicated[1];

	ck_assert_uint_eq(slow->k1[0], 2); /* 20 symbols */
	ck_assert_uint_eq(fast->k1[0], 1); /* 9 */
	ck_assert_uint_eq(slow->pxsch[UPLINK].tdras[0].k2, 2);
	ck_assert_uint_eq(fast->pxsch[UPLINK].tdras[0].k2, 1);
	config_free(config);
}

static bool pucchs_collide(const struct pucch_resource *a, const struct pucch_resource *b)
{
	return (a->format || b->format || a->cyclic_shift == b->cyclic_shift) &&
	       pucch_overlaps(a, b);
}

static bool occasions_collide(const struct periodic_pucch *a, const struct periodic_pucch *b)
{
	for (struct slot slot = {a->when.offset}; slot.count < 640; slot.count += a->when.period)
		if (slot_is_due(slot, b->when))
			return pucchs_collide(&a->resource, &b->resource);
	return false;
}

static const char *const large_cells[] = {
	"{cell: {prbs: 106}, services: {a: {}, b: {deadline_ms: 4}},"
	" ues: [{count: 30}, {count: 9, bearers: [{service: b}]}, {count: 5}]}",
	"{cell: {prbs: 24, duplex: fdd, scs_khz: 15}, ues: [{count: 300}]}",
	"{cell: {prbs: 273, tdd: {pattern: DDDDDDDSUU}}, ues: [{count: 4096}]}",
	"{cell: {prbs: 106}, ues: [{count: 4096}]}",
};

TEST_EACH(ues_never_share_an_sr_or_csi_resource, COUNT_OF(large_cells))
{
	static struct ue_resources ues[CONFIG_MAX_UES];
	struct config *config = test_config(large_cells[run]);
	const struct carrier *carrier = &config->cell.rrm->carrier;

	for (uint32_t i = 0; i < config->cell.rrm->ue_capacity; i++) {
		const struct periodic_pucch *csi = &ues[i].csi;

		ues[i] = rrm_ue_resources(&config->cell, 0, i, 1);
		ck_assert(!(pucch_symbols(&csi->resource) &
			    ~carrier_symbols(carrier, (struct slot){csi->when.offset}, UPLINK)));
		for (uint32_t other = 0; other < i; other++)
			if (occasions_collide(&ues[i].sr, &ues[other].sr) ||
			    occasions_collide(csi, &ues[other].csi))
				ck_abort_msg("seats %u and %u collide", other, i);
	}
	config_free(config);
}

TEST(mcs_rntis_avoid_the_files_rntis)
{
	struct config *config = test_config("{services: {u: {mcs_table: qam64lowse}},"
					    " ues: [{count: 4, rnti: 0xffe8}]}");

	/* 12 UE indices need 25 RNTIs below 0xffe8: 12 MCS-C-RNTIs, the INT-RNTI and 12 CS-RNTIs.
	 */
	ck_assert_uint_eq(rrm_ue_resources(&config->cell, 0, 0, 1).mcs_rnti, 0xffcf);
	ck_assert_uint_eq(rrm_ue_resources(&config->cell, 0, 11, 1).mcs_rnti, 0xffda);
	config_free(config);
}

static const char promising_cell[] =
	"cell: {carrier_mhz: 2655, duplex: fdd}\n"
	"services: {s: {}}\n"
	"ues: [{count: 10, processing: 2, bearers: [{dl: {kind: poisson}}]}]\n";

#define UPLINK_ONLY "ues.0.bearers=[{ul: {kind: poisson}}]"
#define LARGE_PACKETS "ues.0.bearers=[{dl: {kind: periodic, bytes: 1000, per_second: 1000}}]"

/* No key means no shortfall. */
static const struct {
	const char *settings[2], *key, *text;
} promises[] = {
	{{"services.s={deadline_ms: 1, mini_slot: 2}", "phy.lead_symbols=28"},
	 "services.s.deadline_ms",
	 "downlink packets will miss 1 ms even in an empty cell: lead 1.00 + "},
	{{"services.s={deadline_ms: 1, mini_slot: 2}", "phy.lead_symbols=4"}, NULL, NULL},
	{{"services.s={deadline_ms: 1, mini_slot: 2}", "f1={cu: 127.0.0.1}"},
	 "services.s.deadline_ms",
	 "lower phy.lead_symbols"},
	{{"services.s.deadline_ms=1.5", UPLINK_ONLY}, "services.s.deadline_ms", "spare the SR"},
	{{"services.s.deadline_ms=3", UPLINK_ONLY}, NULL, NULL},
	{{"services.s.deadline_ms=2.5", "cell={tdd: {pattern: DDDSUUUUUU}}"},
	 "services.s.deadline_ms",
	 "a shorter cell.tdd.pattern"},
	/* 106 PRBs of 28000 symbols a second carry 197.8 Mbit/s at 5.5547 bits an element. */
	{{"services.s.guaranteed_mbps=40", "cell={duplex: fdd, layers: {dl: 1}}"},
	 "services.s.guaranteed_mbps",
	 "guaranteed rates 202% + grant-free occasions 0% = 202%"},
	{{"services.s.guaranteed_mbps=19", "cell={duplex: fdd, layers: {dl: 1}}"}, NULL, NULL},
	{{"services.s={grant_free: true, mcs: 4}", LARGE_PACKETS},
	 "services.s.grant_free",
	 "the downlink is overbooked"},
	{{"services.s={grant_free: true}", LARGE_PACKETS}, NULL, NULL},
};

TEST_EACH(promise_that_the_cell_cannot_keep_is_named_with_its_sum, COUNT_OF(promises))
{
	struct config *config = test_config_with(
		promising_cell, (struct config_overrides){promises[run].settings, 2});
	struct shortfalls shortfalls;

	feasibility_check(&config->cell, &shortfalls);
	ck_assert_uint_eq(shortfalls.count, promises[run].key != NULL);
	if (promises[run].key) {
		ck_assert_str_eq(shortfalls.list[0].key, promises[run].key);
		ck_assert_msg(strstr(shortfalls.list[0].text, promises[run].text), "%s",
			      shortfalls.list[0].text);
	}
	config_free(config);
}
