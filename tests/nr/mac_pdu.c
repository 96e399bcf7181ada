#include "nr/mac_pdu.h"

#include <stdlib.h>
#include <string.h>

#include "support/test.h"
#include "util/rng.h"

TEST(a_downlink_pdu_has_the_standard_bytes)
{
	static const uint8_t expected[] = {0x3d, 31, 0x04, 2, 'h', 'i', 0x3f, 0, 0};
	uint8_t tb[sizeof(expected)];
	struct mac_pdu_writer writer = {tb, sizeof(tb), 0};

	*mac_pdu_add_fixed(&writer, LCID_DL_TIMING_ADVANCE, 1) = 31;
	memcpy(mac_pdu_add(&writer, 4, 2), (uint8_t[]){'h', 'i'}, 2);
	ck_assert_ptr_null(mac_pdu_add(&writer, 4, 2));
	ck_assert_ptr_null(mac_pdu_add_fixed(&writer, LCID_DL_CONTENTION_RESOLUTION, 6));
	ck_assert_uint_eq(mac_pdu_pad(&writer), 3);
	ck_assert_uint_eq(mac_pdu_pad(&writer), 0);
	ck_assert_mem_eq(tb, expected, sizeof(expected));
}

TEST(an_sdu_of_256_bytes_has_a_long_length_field)
{
	uint8_t tb[259];
	struct mac_pdu_writer writer = {tb, sizeof(tb), 0};

	ck_assert_ptr_eq(mac_pdu_add(&writer, 5, 256), tb + 3);
	ck_assert_mem_eq(tb, "\x45\x01\x00", 3);
}

TEST(the_longest_sdu_fits_and_a_longer_one_does_not)
{
	for (uint32_t room = 2; room < 600; room++) {
		ck_assert_uint_le(mac_pdu_subpdu_bytes(mac_pdu_longest_sdu(room)), room);
		ck_assert_uint_gt(mac_pdu_subpdu_bytes(mac_pdu_longest_sdu(room) + 1), room);
	}
}

TEST(every_form_of_uplink_subheader_is_walked)
{
	static const uint8_t tb[] = {
		0x44, 0, 1, 9, 57, 1, 2, 55, 34, 253, 7, 34, 255, 2, 1, 9, 33, 1, 2, 1, 9, 63, 0xaa,
	};
	static const struct mac_subpdu expected[] = {
		{4, 0, tb + 3, 1},     {57, 0, tb + 5, 2},    {55, 0, tb + 8, 0},
		{34, 253, tb + 10, 1}, {34, 255, tb + 14, 2}, {33, 258, tb + 20, 1},
	};
	struct mac_pdu_reader reader = mac_pdu_read(UPLINK, tb, sizeof(tb));
	struct mac_subpdu subpdu;

	for (size_t i = 0; i < COUNT_OF(expected); i++) {
		ck_assert(mac_pdu_next(&reader, &subpdu));
		ck_assert_uint_eq(subpdu.lcid, expected[i].lcid);
		ck_assert_uint_eq(subpdu.extended_lcid, expected[i].extended_lcid);
		ck_assert_ptr_eq(subpdu.bytes, expected[i].bytes);
		ck_assert_uint_eq(subpdu.length, expected[i].length);
	}
	ck_assert(!mac_pdu_next(&reader, &subpdu));
	ck_assert_ptr_null(reader.error);
	ck_assert_uint_eq(reader.padding_bytes, 2);
}

static const struct {
	enum direction direction;
	uint8_t bytes[4];
	size_t size;
	const char *cause;
} malformed[] = {
	{UPLINK, {4}, 1, "inside a subheader"},	      {UPLINK, {0x44, 0}, 2, "inside a subheader"},
	{UPLINK, {33, 0}, 2, "inside a subheader"},   {UPLINK, {4, 3, 0, 0}, 4, "past the end"},
	{UPLINK, {0, 0, 0, 0}, 4, "past the end"},    {UPLINK, {47, 0, 0}, 3, "reserved LCID"},
	{UPLINK, {34, 249, 0}, 3, "reserved LCID"},   {DOWNLINK, {34, 7, 0}, 3, "reserved LCID"},
	{DOWNLINK, {62, 0, 0, 0}, 4, "past the end"},
};

TEST_EACH(a_malformed_pdu_has_its_cause_named, COUNT_OF(malformed))
{
	const char *cause =
		mac_pdu_check(malformed[run].direction, malformed[run].bytes, malformed[run].size);

	ck_assert(cause && strstr(cause, malformed[run].cause));
}

TEST_EACH(random_bytes_are_never_read_past_their_end, DIRECTIONS)
{
	struct rng rng = rng_seed(1, 0);

	for (int trial = 0; trial < 5000; trial++) {
		size_t size = rng_between(&rng, 1, 24);
		uint8_t *tb = malloc(size);
		struct mac_pdu_reader reader;
		struct mac_subpdu subpdu;

		for (size_t i = 0; i < size; i++)
			tb[i] = (uint8_t)rng_between(&rng, 0, i % 2 ? 8 : 255);
		reader = mac_pdu_read((enum direction)run, tb, size);
		while (mac_pdu_next(&reader, &subpdu))
			ck_assert(subpdu.bytes + subpdu.length <= tb + size);
		free(tb);
	}
}

/*
 * TS 38.321 tables 6.2.1-1 and -2 from LCID 35, and -1b and -2b from codepoint 245, as in Release
 * 16: the bytes that 6.1.3 gives each MAC CE, v for a variable size, and - for a reserved value.
 */
static const char *const ce_bytes[DIRECTIONS][2] = {
	[DOWNLINK] = {"------------223v22vvv1410016", "vv3vvv12v42"},
	[UPLINK] = {"----------vv-41vv62v0v221v1v", "-----vv414v"},
};

static char size_letter(enum direction direction, bool extended, uint8_t code)
{
	enum {
		LENGTH = 9
	}; /* which no fixed size equals */
	const uint8_t pdu[16] = {LCID_EXTENDED_ONE_BYTE, code, LENGTH};
	struct mac_pdu_reader reader = mac_pdu_read(direction, pdu + !extended, sizeof(pdu) - 1);
	struct mac_subpdu subpdu;

	if (!mac_pdu_next(&reader, &subpdu))
		return '-';
	return (char)(subpdu.length == LENGTH ? 'v' : '0' + subpdu.length);
}

TEST_EACH(every_mac_ce_has_the_standards_size, DIRECTIONS)
{
	for (uint8_t i = 0; i < 63 - 35; i++)
		ck_assert_int_eq(size_letter(run, false, 35 + i), ce_bytes[run][0][i]);
	for (uint8_t i = 0; i < 256 - 245; i++)
		ck_assert_int_eq(size_letter(run, true, 245 + i), ce_bytes[run][1][i]);
	ck_assert_int_eq(size_letter(run, false, LCID_CCCH), run == UPLINK ? '8' : 'v');
}
