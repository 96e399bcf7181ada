#include "nr/bsr.h"

#include <string.h>

#include "support/test.h"

/* TS 38.321 tables 6.1.3.1-1 and -2, up to the last level that has an upper bound */
/* clang-format off */
static const uint32_t short_bytes[31] = {
	0, 10, 14, 20, 28, 38, 53, 74, 102, 142, 198, 276, 384, 535, 745, 1038, 1446, 2014, 2806,
	3909, 5446, 7587, 10570, 14726, 20516, 28581, 39818, 55474, 77284, 107669, 150000,
};
/* clang-format on */

/* clang-format off */
static const uint32_t long_bytes[254] = {
	0, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 22, 23, 25, 26, 28, 30, 32, 34, 36, 38, 40,
	43, 46, 49, 52, 55, 59, 62, 66, 71, 75, 80, 85, 91, 97, 103, 110, 117, 124, 132, 141, 150,
	160, 170, 181, 193, 205, 218, 233, 248, 264, 281, 299, 318, 339, 361, 384, 409, 436, 464,
	494, 526, 560, 597, 635, 677, 720, 767, 817, 870, 926, 987, 1051, 1119, 1191, 1269, 1351,
	1439, 1532, 1631, 1737, 1850, 1970, 2098, 2234, 2379, 2533, 2698, 2873, 3059, 3258, 3469,
	3694, 3934, 4189, 4461, 4751, 5059, 5387, 5737, 6109, 6506, 6928, 7378, 7857, 8367, 8910,
	9488, 10104, 10760, 11458, 12202, 12994, 13838, 14736, 15692, 16711, 17795, 18951, 20181,
	21491, 22885, 24371, 25953, 27638, 29431, 31342, 33376, 35543, 37850, 40307, 42923, 45709,
	48676, 51836, 55200, 58784, 62599, 66663, 70990, 75598, 80505, 85730, 91295, 97221, 103532,
	110252, 117409, 125030, 133146, 141789, 150992, 160793, 171231, 182345, 194182, 206786,
	220209, 234503, 249725, 265935, 283197, 301579, 321155, 342002, 364202, 387842, 413018,
	439827, 468377, 498780, 531156, 565634, 602350, 641449, 683087, 727427, 774645, 824928,
	878475, 935498, 996222, 1060888, 1129752, 1203085, 1281179, 1364342, 1452903, 1547213,
	1647644, 1754595, 1868488, 1989774, 2118933, 2256475, 2402946, 2558924, 2725027, 2901912,
	3090279, 3290873, 3504487, 3731968, 3974215, 4232186, 4506902, 4799451, 5110989, 5442750,
	5796046, 6172275, 6572925, 6999582, 7453933, 7937777, 8453028, 9001725, 9586039, 10208280,
	10870913, 11576557, 12328006, 13128233, 13980403, 14887889, 15854280, 16883401, 17979324,
	19146385, 20389201, 21712690, 23122088, 24622972, 26221280, 27923336, 29735875, 31666069,
	33721553, 35910462, 38241455, 40723756, 43367187, 46182206, 49179951, 52372284, 55771835,
	59392055, 63247269, 67352729, 71724679, 76380419, 81338368,
};
/* clang-format on */

TEST(every_level_has_the_standards_bound)
{
	for (uint32_t index = 0; index < COUNT_OF(short_bytes); index++)
		ck_assert_uint_eq(bsr_short_bytes(index), short_bytes[index]);
	for (uint32_t index = 0; index < COUNT_OF(long_bytes); index++)
		ck_assert_uint_eq(bsr_long_bytes(index), long_bytes[index]);
}

TEST(a_size_takes_the_lowest_level_that_holds_it)
{
	for (uint32_t index = 0; index < 31; index++) {
		ck_assert_uint_eq(bsr_short_index(bsr_short_bytes(index)), index);
		ck_assert_uint_eq(bsr_short_index(bsr_short_bytes(index) + 1), index + 1);
	}
	for (uint32_t index = 0; index < 254; index++) {
		ck_assert_uint_eq(bsr_long_index(bsr_long_bytes(index)), index);
		ck_assert_uint_eq(bsr_long_index(bsr_long_bytes(index) + 1), index + 1);
	}
	ck_assert_uint_eq(bsr_short_bytes(31), 2000000);
	ck_assert_uint_eq(bsr_long_bytes(254), 162676736);
	ck_assert_uint_eq(bsr_short_index(UINT32_MAX), 31);
	ck_assert_uint_eq(bsr_long_index(UINT32_MAX), 254);
}

static const struct {
	uint32_t backlog[BSR_LCGS], room;
	uint8_t bytes[5], size;
	struct bsr report;
} reports[] = {
	{{0}, 9, {61, 0}, 2, {{0}, 0xff, 0}},
	{{0, 0, 41}, 2, {61, 2 << 5 | 6}, 2, {{0, 0, 53}, 0xff, 4}},
	{{0, 10, 0, 41}, 9, {62, 3, 10, 1, 23}, 5, {{0, 10, 0, 43}, 0xff, 10}},
	{{0, 10, 0, 41}, 4, {60, 2, 10, 1}, 4, {{0, 10}, 0xf7, 10}},
	{{0, 10, 0, 41}, 3, {60, 1, 10}, 3, {{0}, 0xf5, 10}},
	{{0, 10, 0, 41}, 2, {59, 1 << 5 | 1}, 2, {{0, 10}, 2, 2}},
};

TEST_EACH(the_format_follows_the_lcgs_and_the_room, COUNT_OF(reports))
{
	uint8_t tb[9];
	struct mac_pdu_writer writer = {tb, reports[run].room, 0};
	struct mac_pdu_reader reader;
	struct mac_subpdu ce;
	struct bsr report;

	ck_assert(bsr_write(&writer, reports[run].backlog));
	ck_assert_uint_eq(writer.used, reports[run].size);
	ck_assert_uint_eq(writer.used, MIN(bsr_size(reports[run].backlog), writer.size));
	ck_assert_mem_eq(tb, reports[run].bytes, writer.used);

	reader = mac_pdu_read(UPLINK, tb, writer.used);
	ck_assert(mac_pdu_next(&reader, &ce) && bsr_has_lcid(ce.lcid));
	ck_assert_ptr_null(bsr_read(&ce, &report));
	ck_assert_mem_eq(report.bytes, reports[run].report.bytes, sizeof(report.bytes));
	ck_assert_uint_eq(report.known, reports[run].report.known);
	ck_assert_uint_eq(report.waiting, reports[run].report.waiting);
}

TEST(one_byte_holds_no_report)
{
	uint8_t tb[1];

	ck_assert(!bsr_write(&(struct mac_pdu_writer){tb, 1, 0}, (uint32_t[BSR_LCGS]){5}));
}

static const char *read_long(const char *bytes, uint32_t length)
{
	struct mac_subpdu ce = {LCID_UL_LONG_BSR, 0, (const uint8_t *)bytes, length};
	struct bsr report;
	const char *cause = bsr_read(&ce, &report);

	return cause ? cause : "sound";
}

TEST(a_malformed_long_report_has_its_cause_named)
{
	ck_assert_str_eq(read_long("\0", 1), "sound");
	ck_assert(strstr(read_long("", 0), "empty"));
	ck_assert(strstr(read_long("\3\1", 2), "fewer sizes"));
	ck_assert(strstr(read_long("\1\1\1", 3), "more sizes"));
	ck_assert(strstr(read_long("\1\377", 2), "reserved"));
}
