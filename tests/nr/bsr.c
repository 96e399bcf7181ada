#include "nr/bsr.h"

#include <string.h>

#include "support/test.h"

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
	ck_assert_uint_eq(bsr_short_bytes(30), 150000);
	ck_assert_uint_eq(bsr_long_bytes(253), 81338368);
	ck_assert_uint_eq(bsr_short_index(UINT32_MAX), 31);
	ck_assert_uint_eq(bsr_long_index(UINT32_MAX), 254);
}

static const struct {
	uint32_t backlog[BSR_GROUPS], room;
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

TEST_EACH(the_format_follows_the_groups_and_the_room, COUNT_OF(reports))
{
	uint8_t block[9];
	struct mac_pdu_writer writer = {block, reports[run].room, 0};
	struct mac_pdu_reader reader;
	struct mac_subpdu element;
	struct bsr report;

	ck_assert(bsr_write(&writer, reports[run].backlog));
	ck_assert_uint_eq(writer.used, reports[run].size);
	ck_assert_uint_eq(writer.used, MIN(bsr_size(reports[run].backlog), writer.size));
	ck_assert_mem_eq(block, reports[run].bytes, writer.used);

	reader = mac_pdu_read(UPLINK, block, writer.used);
	ck_assert(mac_pdu_next(&reader, &element) && bsr_has_lcid(element.lcid));
	ck_assert_ptr_null(bsr_read(&element, &report));
	ck_assert_mem_eq(report.bytes, reports[run].report.bytes, sizeof(report.bytes));
	ck_assert_uint_eq(report.known, reports[run].report.known);
	ck_assert_uint_eq(report.waiting, reports[run].report.waiting);
}

TEST(one_byte_holds_no_report)
{
	uint8_t block[1];

	ck_assert(!bsr_write(&(struct mac_pdu_writer){block, 1, 0}, (uint32_t[BSR_GROUPS]){5}));
}

static const char *read_long(const char *bytes, uint32_t length)
{
	struct mac_subpdu element = {LCID_UL_LONG_BSR, 0, (const uint8_t *)bytes, length};
	struct bsr report;
	const char *cause = bsr_read(&element, &report);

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
