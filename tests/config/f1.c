/* The section `f1`, and what it asks of the rest of a file. */
#include <string.h>

#include "reload/revision.h"
#include "rrm/rrm.h"
#include "support/cell.h"
#include "support/test.h"

static const char du[] = "{cell: {band: n78, bandwidth_mhz: 40, arfcn: 641280}, f1: {},"
			 " slices: {a: {sst: 2}, b: {}}, services: {data: {5qi: 9}, more: {}},"
			 " ues: [{count: 2}]}";

TEST(the_keys_are_read)
{
	struct config *config = test_config_with(
		du, TEST_SET("f1={cu: 10.0.0.1, address: '10.0.0.2:2153', du_id: 68719476735,"
			     " cell_id: 0x123456789, plmn: 310041, tac: 70000}"));
	const struct f1_config *f1 = &config->cell.f1;

	ck_assert_uint_eq(ntohs(config->process.f1.cu.sin_port), 38472);
	ck_assert_uint_eq(ntohl(config->process.f1.cu.sin_addr.s_addr), 0x0a000001);
	ck_assert_uint_eq(ntohs(config->process.f1.address.sin_port), 2153);
	ck_assert_uint_eq(f1->du_id, 68719476735);
	ck_assert_uint_eq(f1->identity.cell_id, 0x123456789);
	ck_assert(plmn_equal(f1->identity.plmn, (struct plmn){310, 41, 3}));
	ck_assert_uint_eq(f1->identity.tac, 70000);
	ck_assert_uint_eq(config->cell.services[1].five_qis[0], 128);
	ck_assert_str_eq(config->cell.services[f1->signalling_service].name, "signalling");
	ck_assert_int_eq(config->cell.ue_classes[0].attach, ATTACH_RANDOM_ACCESS);
	ck_assert(config->cell.rrm->carrier.common.enabled);
	config_free(config);
}

TEST(leading_zeros_are_taken_where_they_leave_no_doubt)
{
	struct config *config = test_config_with(du, TEST_SET("f1={plmn: 00101, tac: 000007}"));

	ck_assert(plmn_equal(config->cell.f1.identity.plmn, (struct plmn){1, 1, 2}));
	ck_assert_uint_eq(config->cell.f1.identity.tac, 7);
	config_free(config);
}

TEST(the_plan_does_not_depend_on_the_simulated_ues)
{
	struct config *with = test_config_with(du, TEST_SET("ues.0={count: 30, features: none}"));
	struct config *without = test_config_with(du, TEST_SET("ues=[]"));

	ck_assert_uint_eq(without->cell.rrm->ue_capacity, 64);
	ck_assert_mem_eq(with->cell.rrm, without->cell.rrm, offsetof(struct rrm_config, du));
	config_free(with);
	config_free(without);
}

static const struct {
	const char *change, *error;
} mistakes[] = {
	{"cell.csi_period_slots=5", "without a CSI report; use 10 or more"},
	{"f1.plmn=0010", "f1.plmn: \"0010\" is not a PLMN"},
	{"f1.tac=000010", "000010 looks hexadecimal; if so write 0x000010"},
	{"f1.cell_id=00000000e", "if so write 0x00000000e"},
	{"slices.a.sd=010203", "if so write 0x010203"},
	{"slices.a.sd=112233", "if so write 0x112233"},
	{"f1.address=0.0.0.0", "f1.address: F1 names its ends"},
	{"f1.cu=cu.example", "is not an IPv4 address"},
	{"f1.du_id=68719476736", "use 0 to 68719476735"},
	{"f1.power.pusch_dbm=-91", "steps of 2 dB"},
	{"f1.drx={cycle_ms: 10, on_ms: 10}", "f1.drx.on_ms: 10 ms leave no sleep"},
	{"f1.drx={cycle_ms: 10, on_ms: 1}", "f1.drx.on_ms: a UE that wakes"},
	{"profile=extended", "profile: RRC cannot signal"},
	{"common.sib1=7c00", "the DU writes SIB1"},
	{"common.system_information=[{message: ffff}]", "SIB1 must name its first SIB"},
	{"cell.arfcn=641281", "cell.arfcn"},
	{"services.more.5qi=[7, 9]", "9 is listed under data already"},
	{"services.more.5qi=256", "use 1 to 255"},
	{"services.standard={}", "that name is built into a DU"},
	{"services.more.grant_free=true", "add packet_bytes and packets_per_second"},
	{"services.more={grant_free: true, packet_bytes: 9, packets_per_second: 0.1}",
	 "services.more: grant-free traffic must be periodic"},
	{"slices.b.sst=2", "a has this S-NSSAI too"},
	{"slices.b.sd=2", "add its sst"},
	{"ues.0.attach=static", "every UE arrives by random access"},
	{"ues.0.drx.cycle_ms=40", "move this to f1.drx"},
	{"ues.0.features=oai", "set f1.ue_features to oai"},
	{"ues.0.bearers=[{}, {}, {}, {}, {}, {}, {}, {}, {}]", "use at most 8"},
};

TEST_EACH(a_mistake_is_refused_with_its_cause, COUNT_OF(mistakes))
{
	struct config_error error = test_config_error(du, TEST_SET(mistakes[run].change));

	ck_assert_msg(strstr(error.text, mistakes[run].error), "%s", error.text);
}

static const struct {
	const char *change, *error;
} reloads[] = {
	{"services.data.maximum_mbps=5", ""},
	{"services.data.5qi=[8, 9]", ""},
	{"services.video={5qi: 7}", ""},
	{"slices.a.max_share=0.5", ""},
	{"f1.tac=2", "f1.tac: this cannot change"},
	{"f1=null", "f1: this cannot change"},
	{"slices.a.sst=3", "slices.a.sst: this cannot change"},
	{"services.data.mcs_table=qam256", "services.data.mcs_table: this cannot change"},
	{"services.robot={mini_slot: 2}", "the length of mini-slots"},
};

TEST_EACH(a_reload_keeps_what_the_cu_and_the_ues_were_told, COUNT_OF(reloads))
{
	struct config *running = test_config(du);
	struct config *file = test_config_with(du, TEST_SET(reloads[run].change));
	struct config_error error = {0};
	struct revision revision;

	ck_assert_msg(revision_init(&revision, running, file, &error) == !*reloads[run].error, "%s",
		      error.text);
	ck_assert_msg(strstr(error.text, reloads[run].error), "%s", error.text);
	revision_free(&revision);
	config_free(file);
	config_free(running);
}
