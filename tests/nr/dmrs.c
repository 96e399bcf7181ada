#include "nr/dmrs.h"

#include <stdlib.h>

#include "support/test.h"

/*
 * TS 38.211 tables 7.4.1.1.2-3 and 6.4.1.1.3-3: by duration, the DMRS symbols after the first, for
 * additional positions 1 to 3. A duration that is left out has none.
 */
/* clang-format off */
static const char *const additional[2 * DIRECTIONS][SLOT_SYMBOLS + 1][3] = {
	[2 * DOWNLINK + MAPPING_A] = {
		[8] = {"7", "7", "7"}, [9] = {"7", "7", "7"}, [10] = {"9", "6 9", "6 9"},
		[11] = {"9", "6 9", "6 9"}, [12] = {"9", "6 9", "5 8 11"},
		[13] = {"11", "7 11", "5 8 11"}, [14] = {"11", "7 11", "5 8 11"},
	},
	[2 * DOWNLINK + MAPPING_B] = {
		[5] = {"4", "4", "4"}, [6] = {"4", "4", "4"}, [7] = {"4", "4", "4"},
		[8] = {"6", "3 6", "3 6"}, [9] = {"7", "4 7", "4 7"}, [10] = {"7", "4 7", "4 7"},
		[11] = {"8", "4 8", "3 6 9"}, [12] = {"9", "5 9", "3 6 9"},
		[13] = {"9", "5 9", "3 6 9"},
	},
	[2 * UPLINK + MAPPING_A] = {
		[8] = {"7", "7", "7"}, [9] = {"7", "7", "7"}, [10] = {"9", "6 9", "6 9"},
		[11] = {"9", "6 9", "6 9"}, [12] = {"9", "6 9", "5 8 11"},
		[13] = {"11", "7 11", "5 8 11"}, [14] = {"11", "7 11", "5 8 11"},
	},
	[2 * UPLINK + MAPPING_B] = {
		[5] = {"4", "4", "4"}, [6] = {"4", "4", "4"}, [7] = {"4", "4", "4"},
		[8] = {"6", "3 6", "3 6"}, [9] = {"6", "3 6", "3 6"}, [10] = {"8", "4 8", "3 6 9"},
		[11] = {"8", "4 8", "3 6 9"}, [12] = {"10", "5 10", "3 6 9"},
		[13] = {"10", "5 10", "3 6 9"}, [14] = {"10", "5 10", "3 6 9"},
	},
};
/* clang-format on */

static uint32_t mask_of(const char *numbers)
{
	uint32_t mask = 0;

	for (char *end; numbers && *numbers; numbers = end)
		mask |= 1U << strtoul(numbers, &end, 10);
	return mask;
}

/* Type A counts from the start of the slot, and type B from that of the allocation. */
static uint32_t stated_symbols(enum direction direction, const struct tdra *tdra, uint32_t position)
{
	bool is_a = tdra->mapping == MAPPING_A;
	uint32_t duration = is_a ? tdra_end(tdra) : tdra->length;
	uint32_t more =
		position
			? mask_of(additional[2 * direction + tdra->mapping][duration][position - 1])
			: 0;

	return is_a ? 1U << 2 | more : (1U | more) << tdra->start;
}

TEST_EACH(every_legal_tdra_has_the_standards_dmrs_symbols, DIRECTIONS)
{
	for (uint32_t i = 0; i < 14 * 14 * 2; i++) {
		const struct tdra tdra = {i % 14, i / 14 % 14 + 1, 0, i / 196};

		for (uint32_t position = 0; position <= 3 && tdra_is_legal(&tdra, run); position++)
			ck_assert_msg(dmrs_symbols(run, &tdra, position) ==
					      stated_symbols(run, &tdra, position),
				      "type %c, %u symbols from %u, pos%u", "AB"[tdra.mapping],
				      tdra.length, tdra.start, position);
	}
}

struct stated_ports {
	uint8_t cdm_groups; /* 0 for a reserved value */
	const char *ports;
};

/* TS 38.212 tables 7.3.1.2.2-1 and 7.3.1.1.2-8 */
/* clang-format off */
static const struct stated_ports antenna_ports[DIRECTIONS][16] = {
	[DOWNLINK] = {
		{1, "0"}, {1, "1"}, {1, "0 1"}, {2, "0"}, {2, "1"}, {2, "2"}, {2, "3"}, {2, "0 1"},
		{2, "2 3"}, {2, "0 1 2"}, {2, "0 1 2 3"}, {2, "0 2"},
	},
	[UPLINK] = {
		{1, "0"}, {1, "1"}, {2, "0"}, {2, "1"}, {2, "2"}, {2, "3"},
	},
};
/* clang-format on */

TEST_EACH(every_antenna_port_value_has_the_standards_ports, DIRECTIONS)
{
	for (uint32_t value = 0; value < COUNT_OF(antenna_ports[run]); value++) {
		struct stated_ports expected = antenna_ports[run][value];
		struct dmrs_ports ports;

		ck_assert_int_eq(dmrs_ports_decode(run, 1, value, &ports), expected.cdm_groups > 0);
		if (!expected.cdm_groups)
			continue;
		ck_assert_uint_eq(ports.cdm_groups, expected.cdm_groups);
		ck_assert_uint_eq(ports.ports, mask_of(expected.ports));
		ck_assert_uint_eq(dmrs_ports_encode(run, ports), value);
	}
}

/* TS 38.212 tables 7.3.1.1.2-9 to -11 */
TEST(each_uplink_rank_has_its_own_antenna_port_values)
{
	static const struct stated_ports rows[][8] = {
		[2] = {{1, "0 1"}, {2, "0 1"}, {2, "2 3"}, {2, "0 2"}},
		[3] = {{2, "0 1 2"}},
		[4] = {{2, "0 1 2 3"}},
	};

	for (uint32_t rank = 2; rank < COUNT_OF(rows); rank++) {
		for (uint32_t value = 0; value < COUNT_OF(rows[rank]); value++) {
			struct stated_ports expected = rows[rank][value];
			struct dmrs_ports ports;

			ck_assert_int_eq(dmrs_ports_decode(UPLINK, rank, value, &ports),
					 expected.cdm_groups > 0);
			if (!expected.cdm_groups)
				continue;
			ck_assert_uint_eq(ports.cdm_groups, expected.cdm_groups);
			ck_assert_uint_eq(ports.ports, mask_of(expected.ports));
			ck_assert_uint_eq(dmrs_ports_encode(UPLINK, ports), value);
		}
	}
}

/* TS 38.214 5.1.6.2 and 6.2.2 */
TEST(a_fallback_dci_leaves_data_beside_the_dmrs_only_in_two_symbols)
{
	ck_assert_uint_eq(dmrs_res(1, dmrs_fallback_ports(&(struct tdra){0, 2, 0, MAPPING_B})), 6);
	ck_assert_uint_eq(dmrs_res(1, dmrs_fallback_ports(&(struct tdra){0, 3, 0, MAPPING_B})), 12);
}

TEST(dmrs_lies_where_a_real_phy_has_it)
{
	ck_assert_uint_eq(dmrs_symbols(DOWNLINK, &(struct tdra){1, 13, 0, MAPPING_A}, 1), 2052);
	ck_assert_uint_eq(dmrs_symbols(DOWNLINK, &(struct tdra){1, 5, 0, MAPPING_A}, 1), 1 << 2);
	ck_assert_uint_eq(dmrs_symbols(UPLINK, &(struct tdra){0, 13, 0, MAPPING_B}, 2), 1057);
	ck_assert_uint_eq(dmrs_symbols(UPLINK, &(struct tdra){10, 3, 0, MAPPING_B}, 2), 1 << 10);
}

TEST_EACH(dmrs_stays_inside_every_legal_tdra, DIRECTIONS)
{
	for (uint32_t i = 0; i < 14 * 14 * 2 * 4; i++) {
		struct tdra tdra = {i % 14, i / 14 % 14 + 1, 0, i / 196 % 2};

		if (tdra_is_legal(&tdra, run))
			ck_assert_uint_eq(dmrs_symbols(run, &tdra, i / 392) & ~tdra_symbols(&tdra),
					  0);
	}
}
