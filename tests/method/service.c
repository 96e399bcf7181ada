#include "method/service.h"

#include "support/test.h"

TEST(service_tables_have_the_stated_rates_and_orders)
{
	const struct mcs_table *urllc = &mcs_tables[MCS_URLLC3], *embb = &mcs_tables[MCS_EMBB4];

	ck_assert_uint_eq(urllc->count, 8);
	for (uint32_t i = 0; i < urllc->count; i++) {
		ck_assert_uint_eq(100ULL * urllc->entry[i].rate, (2ULL * i + 1) * MCS_RATE_ONE);
		ck_assert_uint_eq(urllc->entry[i].qm, i <= 4 ? 2 : 4);
	}
	ck_assert_uint_eq(embb->count, 16);
	for (uint32_t i = 0; i < embb->count; i++) {
		ck_assert_uint_eq(20ULL * embb->entry[i].rate, (i + 1ULL) * MCS_RATE_ONE);
		ck_assert_uint_eq(embb->entry[i].qm, i <= 4 ? 2 : i <= 10 ? 4 : 6);
	}
}

TEST(raw_size_rounds_down_to_the_quantum_and_to_bytes)
{
	struct mcs half_a_bit = mcs_tables[MCS_EMBB4].entry[4];

	ck_assert_uint_eq(service_raw_bits(half_a_bit, 111, 1, 1), 48);
	ck_assert_uint_eq(service_raw_bits(half_a_bit, 112, 1, 1), 56);
	ck_assert_uint_eq(service_raw_bits(half_a_bit, 112, 1, 12), 48);
	ck_assert_uint_eq(service_raw_bits(half_a_bit, 112, 2, 1), 112);
	ck_assert_uint_eq(service_raw_bits(half_a_bit, 15, 1, 1), 0);
}

static const struct {
	struct size_settings settings;
	uint32_t raw_bits, bits;
} snaps[] = {
	{{SIZE_RULE_DOWN, 1, 1, 536}, 48, 40},
	{{SIZE_RULE_UP, 1, 1, 536}, 48, 56},
	{{SIZE_RULE_NEAREST_LOW, 1, 1, 536}, 48, 40},
	{{SIZE_RULE_NEAREST_HIGH, 1, 1, 536}, 48, 56},
	{{SIZE_RULE_NEAREST_HIGH, 1, 1, 536}, 80, 72},
	{{SIZE_RULE_UP, 1, 1, 536}, 56, 56},
	{{SIZE_RULE_UP, 2, 1, 536}, 48, 48},
	{{SIZE_RULE_UP, 1, 1, 536}, 0, 0},
	{{SIZE_RULE_UP, 1, 1, 328}, 336, 336},
	{{SIZE_RULE_UP, 3, 1, 632}, 568, 632},
	{{SIZE_RULE_WITHIN_BITS, 1, 1, 8}, 88, 88},
	{{SIZE_RULE_WITHIN_BITS, 1, 1, 16}, 88, 72},
	{{SIZE_RULE_WITHIN_BITS, 1, 1, 32}, 568, 536},
	{{SIZE_RULE_WITHIN_SHARE, 1, 1, 0.05}, 560, 536},
	{{SIZE_RULE_WITHIN_SHARE, 1, 1, 0.05}, 568, 568},
	{{SIZE_RULE_NONE, 1, 1, 0}, 48, 48},
};

TEST_EACH(a_small_tb_snaps_by_its_rule, COUNT_OF(snaps))
{
	ck_assert_uint_eq(service_snap(&snaps[run].settings, snaps[run].raw_bits), snaps[run].bits);
}

/* The scheduler's search for an allocation relies on this. */
TEST_EACH(more_raw_bits_never_give_a_smaller_tb, SERVICE_SIZE_SETS)
{
	const double limits[] = {0, 328, 536, 328, 536, 16, 0.1};

	for (enum size_rule rule = SIZE_RULE_NONE; rule <= SIZE_RULE_WITHIN_SHARE; rule++) {
		struct size_settings settings = {rule, (uint8_t)(run + 1), 1, limits[rule]};

		for (uint32_t raw = 8; raw <= 800; raw += 8) {
			uint32_t bits = service_snap(&settings, raw);

			if (bits < service_snap(&settings, raw - 8) ||
			    service_snap(&settings, bits) != bits)
				ck_abort_msg("rule %d, %u bits", rule, raw);
		}
	}
}

/* clang-format off */
static const uint16_t set_bits[1 + SERVICE_SIZE_SETS][38] = {
	[1] = {
		8, 16, 24, 32, 40, 56, 72, 104, 120, 144, 152, 176, 208, 224, 256, 296, 328, 344,
		392, 440, 488, 536,
	},
	[2] = {
		8, 16, 24, 32, 40, 48, 56, 64, 72, 104, 120, 144, 152, 176, 208, 224, 256, 296, 328,
		344, 392, 440, 488, 536,
	},
	[3] = {
		8, 16, 24, 32, 40, 56, 72, 104, 120, 128, 144, 152, 176, 208, 216, 224, 232, 256,
		264, 296, 328, 336, 344, 392, 416, 424, 440, 488, 512, 528, 536, 560, 632,
	},
	[4] = {
		8, 16, 24, 32, 40, 48, 56, 64, 72, 104, 120, 128, 144, 152, 176, 208, 216, 224, 232,
		256, 264, 296, 328, 336, 344, 392, 416, 424, 440, 488, 512, 528, 536, 560, 632,
	},
	[5] = {
		8, 16, 24, 32, 40, 56, 72, 88, 104, 120, 136, 144, 152, 176, 208, 224, 256, 280,
		288, 296, 328, 336, 344, 376, 392, 408, 424, 440, 456, 472, 488, 504, 520, 536,
	},
	[6] = {
		8, 16, 24, 32, 40, 48, 56, 64, 72, 88, 104, 120, 136, 144, 152, 176, 208, 224, 256,
		280, 288, 296, 328, 336, 344, 376, 392, 408, 424, 440, 456, 472, 488, 504, 520, 536,
	},
	[7] = {
		8, 16, 24, 32, 40, 56, 72, 88, 104, 120, 128, 136, 144, 152, 176, 208, 216, 224,
		232, 256, 264, 280, 296, 328, 336, 344, 392, 416, 424, 440, 456, 488, 512, 528, 536,
		560, 632,
	},
	[8] = {
		8, 16, 24, 32, 40, 48, 56, 64, 72, 88, 104, 120, 128, 144, 152, 176, 208, 216, 224,
		232, 256, 264, 280, 296, 328, 336, 344, 392, 416, 424, 440, 488, 512, 528, 536, 560,
		632,
	},
};
/* clang-format on */

TEST_EACH(each_set_has_its_sizes_and_no_other, SERVICE_SIZE_SETS)
{
	const struct size_settings up = {SIZE_RULE_UP, run + 1, 1, SERVICE_LARGEST_SIZE};
	uint32_t last = 0;

	for (const uint16_t *bits = set_bits[up.set]; *bits; last = *bits++)
		ck_assert_uint_eq(service_snap(&up, last + 1), *bits);
	ck_assert_uint_eq(service_set_top(up.set), last);
}
