#include "nr/rar.h"

#include "support/test.h"

static const struct rar_pdu example = {
	.backoff_index = 13,
	.count = 2,
	.responses = {{37, 2049, 8193, 9, 11, 0x8001}, {63, 31, 954, 2, 4, 0x4601}},
};

/* TS 38.321 6.1.5, 6.2.2 and 6.2.3, and TS 38.213 tables 8.2-1 and 8.2-2 */
/* clang-format off */
static const uint8_t example_bytes[] = {
	0x8d,
	0xe5, 0x40, 0x0a, 0x00, 0x19, 0xb6, 0x80, 0x01,
	0x7f, 0x00, 0xf8, 0x3b, 0xa2, 0x46, 0x46, 0x01,
};
/* clang-format on */

TEST(a_pdu_has_the_standards_bytes)
{
	uint8_t bytes[sizeof(example_bytes)];

	ck_assert_uint_eq(rar_size(&example), sizeof(bytes));
	rar_write(&example, bytes);
	ck_assert_mem_eq(bytes, example_bytes, sizeof(bytes));
}

TEST(the_standards_bytes_are_read_unless_cut_short)
{
	uint8_t bytes[sizeof(example_bytes)];
	struct rar_pdu pdu;

	for (size_t size = 0; size < sizeof(bytes); size++)
		ck_assert(!rar_read(example_bytes, size, &pdu));
	ck_assert(rar_read(example_bytes, sizeof(bytes), &pdu));
	ck_assert_uint_eq(rar_size(&pdu), sizeof(bytes));
	rar_write(&pdu, bytes);
	ck_assert_mem_eq(bytes, example_bytes, sizeof(bytes));
}

/* TS 38.321 table 7.2-1 */
TEST(every_backoff_has_the_standards_time)
{
	static const uint32_t ms[] = {5,   10,	20,  30,  40,  60,  80,
				      120, 160, 240, 320, 480, 960, 1920};

	for (uint32_t index = 0; index < COUNT_OF(ms); index++)
		ck_assert_uint_eq(rar_backoff_ms(index), ms[index]);
}
