#include "rrc/capability.h"

#include "support/test.h"
#include "util/rng.h"

static const struct carrier n78 = {.band = 78, .mu = 1, .is_tdd = true};

/* What no field reports. */
static const uint64_t up_to_the_cell = FEATURE_BIT(FEATURE_UL_MIMO) | FEATURE_BIT(FEATURE_MU_MIMO) |
				       FEATURE_BIT(FEATURE_AMENDMENTS);

static struct ue_capability able(uint64_t words)
{
	return (struct ue_capability){feature_set_of_ue(words), 2, {4, 2}, true, true, false, true};
}

static struct ue_capability through_bits(struct ue_capability sent, const struct carrier *reader)
{
	uint8_t bytes[RRC_CAPABILITY_MAX_BYTES];
	size_t size = rrc_write_capability(&sent, &n78, bytes);

	ck_assert_ptr_null(rrc_read_capability(bytes, size, reader, &sent));
	return sent;
}

TEST_EACH(each_feature_word_comes_back_and_no_other, FEATURE_FIRST_MANDATORY + 2)
{
	struct ue_capability sent = able(FEATURE_BIT(run)), got = through_bits(sent, &n78);

	ck_assert_uint_eq(got.features.bits | up_to_the_cell, sent.features.bits | up_to_the_cell);
	ck_assert(got.processing == 2 && got.max_layers[DOWNLINK] == 4 &&
		  got.max_layers[UPLINK] == 2);
	ck_assert(got.has_dl_qam256 && got.has_short_am_sn && !got.has_short_um_sn);
}

TEST(uplink_layers_need_srs_ports)
{
	struct ue_capability sent = able(FEATURE_BIT(FEATURE_UL_MIMO)), got;

	sent.max_layers[UPLINK] = 4;
	got = through_bits(sent, &n78);
	ck_assert(feature_in(got.features, FEATURE_UL_MIMO) && got.max_layers[UPLINK] == 4);
	ck_assert(!feature_in(through_bits(able(0), &n78).features, FEATURE_UL_MIMO));
}

TEST(what_holds_in_another_band_or_spacing_is_not_used)
{
	struct ue_capability all = able(FEATURE_BIT(FEATURE_FIRST_MANDATORY));
	struct ue_capability n41 = through_bits(all, &(struct carrier){.band = 41, .mu = 1});
	struct ue_capability narrow = through_bits(all, &(struct carrier){.band = 78});

	ck_assert(feature_in(n41.features, FEATURE_CBG) && n41.max_layers[DOWNLINK] == 1);
	ck_assert(!feature_in(n41.features, FEATURE_UL_QAM256) &&
		  !feature_in(n41.features, FEATURE_SRS));
	ck_assert(narrow.processing == 1 && !feature_in(narrow.features, FEATURE_MINI_SLOTS));
	ck_assert(feature_in(narrow.features, FEATURE_SRS));
}

TEST(ue_that_says_nothing_gets_nothing_that_needs_a_field)
{
	static const uint8_t of_openairinterface[12] = {0x10, 0x14};
	struct ue_capability got;

	ck_assert_ptr_null(rrc_read_capability(of_openairinterface, 12, &n78, &got));
	ck_assert_uint_eq(got.features.bits & ~feature_set_of_ue(0).bits,
			  FEATURE_BIT(FEATURE_MU_MIMO));
	ck_assert(!feature_in(got.features, FEATURE_DRX) && !got.has_dl_qam256);
}

TEST_EACH(damaged_capabilities_give_a_cause_and_the_least, 10)
{
	struct ue_capability all = able(FEATURE_BIT(FEATURE_FIRST_MANDATORY)), got;
	struct rng rng = rng_seed((uint64_t)run, 0);
	uint8_t bytes[RRC_CAPABILITY_MAX_BYTES];
	uint32_t size = (uint32_t)rrc_write_capability(&all, &n78, bytes), refused = 0;

	for (int i = 0; i < 200; i++) {
		bytes[rng_between(&rng, 2, size - 1)] ^= (uint8_t)(1U << rng_between(&rng, 0, 7));
		if (!rrc_read_capability(bytes, size, &n78, &got))
			continue;
		refused++;
		ck_assert_uint_eq(got.features.bits, rrc_least_capability().features.bits);
	}
	ck_assert_uint_gt(refused, 0);
}
