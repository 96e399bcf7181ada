#include "rrc/system_information.h"

#include "rrm/rrm.h"
#include "support/cell.h"
#include "support/test.h"

static const char *const cells[] = {
	"{cell: {band: n78, bandwidth_mhz: 40, arfcn: 641280, pci: 7}, common: {sib1: 00}}",
	"{cell: {band: n78, bandwidth_mhz: 100, tdd: {pattern: DDDSUDDSUU}}, common: {sib1: 00}}",
	"{cell: {band: n41, tdd: {pattern: DDDDDSUU}}, common: {sib1: 00, prach_index: 159}}",
	"{cell: {tdd: {pattern: DDDSUUDDDD}}, common: {sib1: 00, paging_frames: 128}}",
	"{cell: {band: n3, scs_khz: 15, bandwidth_mhz: 20}, common: {sib1: 00, prach_index: 14}}",
	"{cell: {band: n7, bandwidth_mhz: 20}, common: {sib1: 00, prach_root: 99, prach_zone: 3}}",
	"{cell: {tdd: {pattern: DDDSUUUUUU}}, common: {sib1: 00, prach_index: 256}}",
	"{common: {sib1: 00, system_information: [{message: 00}]}}",
};

static const struct rrc_sib1 own = {
	{{310, 41, 3}, 0xabcdef, 0x987654321}, {-96, -90, -92, 23}, {4}};

static struct rrc_found_cell find(const struct carrier *carrier)
{
	return (struct rrc_found_cell){carrier->pci,
				       carrier_ssb_khz(carrier, &carrier->ssb),
				       carrier->ssb.mu,
				       carrier->ssb.symbols,
				       carrier_mib(carrier, (struct slot){0}),
				       carrier->ssb.subcarrier_offset > 15};
}

static void assert_same_common(const struct common_channels *got,
			       const struct common_channels *sent)
{
	ck_assert_mem_eq(&got->coreset.prbs, &sent->coreset.prbs, sizeof(got->coreset.prbs));
	ck_assert_mem_eq(got->space.candidates, sent->space.candidates, PDCCH_LEVELS);
	ck_assert_mem_eq(got->paging_slots, sent->paging_slots, sizeof(got->paging_slots));
	ck_assert(got->paging_frames == sent->paging_frames && got->si_count == sent->si_count);
	ck_assert(got->prach.index == sent->prach.index && got->prach.root == sent->prach.root);
	ck_assert_mem_eq(&got->prach.prbs, &sent->prach.prbs, sizeof(got->prach.prbs));
	ck_assert_mem_eq(got->prach.slots, sent->prach.slots, sizeof(got->prach.slots));
	ck_assert(got->first_k2 == sent->first_k2 &&
		  got->contention_slots == sent->contention_slots);
}

TEST_EACH(ue_learns_the_carrier_from_the_mib_and_sib1, COUNT_OF(cells))
{
	struct config *config = test_config(cells[run]);
	const struct carrier *sent = &config->cell.rrm->carrier;
	struct rrc_found_cell found = find(sent);
	uint8_t bytes[RRC_SIB1_MAX_BYTES];
	size_t size = rrc_write_sib1_message(&own, sent, bytes);
	struct rrc_sib1 sib1;
	struct carrier got;

	ck_assert_pstr_eq(rrc_read_sib1_message(&found, bytes, size, &sib1, &got), NULL);
	ck_assert(plmn_equal(sib1.identity.plmn, own.identity.plmn) && sib1.power.pucch_dbm == -92);
	ck_assert(sib1.identity.cell_id == 0x987654321 && sib1.identity.tac == 0xabcdef);
	ck_assert_mem_eq(got.center_khz, sent->center_khz, sizeof(got.center_khz));
	ck_assert(got.band == sent->band && got.prbs == sent->prbs && got.mu == sent->mu);
	for (struct slot slot = {0}; slot.count < TDD_MAX_SLOTS; slot.count++)
		for (enum direction way = 0; way < DIRECTIONS; way++)
			ck_assert_uint_eq(carrier_symbols(&got, slot, way),
					  carrier_symbols(sent, slot, way));
	assert_same_common(&got.common, &sent->common);
	for (size_t cut = 0; cut < size; cut++)
		ck_assert_ptr_nonnull(rrc_read_sib1_message(&found, bytes, cut, &sib1, &got));
	config_free(config);
}

TEST(mib_for_f1_lacks_the_choice_of_message)
{
	const struct carrier carrier = {.mu = 1,
					.ssb = {.subcarrier_offset = 8, .coreset_zero = 12}};
	uint8_t bytes[RRC_MIB_BYTES];

	rrc_write_mib(&carrier, bytes);
	ck_assert_mem_eq(bytes, "\x03\x0c\x08", RRC_MIB_BYTES);
}

TEST(other_si_is_known_by_its_first_sib)
{
	ck_assert_uint_eq(rrc_first_sib_type((const uint8_t[]){0x00, 0x00}, 2), 2);
	ck_assert_uint_eq(rrc_first_sib_type((const uint8_t[]){0x00, 0x1c}, 2), 9);
	ck_assert_uint_eq(rrc_first_sib_type((const uint8_t[]){0x40, 0x00}, 2), 0);
}
