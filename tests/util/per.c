#include "util/per.h"

#include <string.h>

#include "support/test.h"
#include "util/rng.h"

/* After one bit, so that alignment shows. The bytes are worked out from X.691 11.5. */
static const struct {
	int64_t value, low, high;
	enum per_variant variant;
	uint8_t size, bytes[5];
} numbers[] = {
	{5, 5, 5, PER_UNALIGNED, 1, {0x80}},
	{-1, -2, 3, PER_UNALIGNED, 1, {0x90}},
	{254, 0, 254, PER_ALIGNED, 2, {0xff, 0x00}},
	{254, 0, 255, PER_ALIGNED, 2, {0x80, 0xfe}},
	{256, 0, 256, PER_ALIGNED, 3, {0x80, 0x01, 0x00}},
	{256, 0, 256, PER_UNALIGNED, 2, {0xc0, 0x00}},
	{1, 0, UINT32_MAX, PER_ALIGNED, 2, {0x80, 0x01}},
	{0x12345, 0, UINT32_MAX, PER_ALIGNED, 4, {0xc0, 0x01, 0x23, 0x45}},
};

TEST_EACH(numbers_have_the_standards_bits, COUNT_OF(numbers))
{
	uint8_t bytes[8];
	struct per per = per_writer(numbers[run].variant, bytes, sizeof(bytes));

	per_flag(&per, true);
	per_integer(&per, numbers[run].value, numbers[run].low, numbers[run].high);
	ck_assert_uint_eq(per_finish(&per), numbers[run].size);
	ck_assert_mem_eq(bytes, numbers[run].bytes, numbers[run].size);
	per = per_reader(numbers[run].variant, bytes, numbers[run].size);
	ck_assert(per_flag(&per, false));
	ck_assert_int_eq(per_integer(&per, 0, numbers[run].low, numbers[run].high),
			 numbers[run].value);
}

TEST(first_fault_sticks_and_values_stay_in_range)
{
	struct per per = per_reader(PER_UNALIGNED, (const uint8_t[]){0xff}, 1);

	ck_assert_int_eq(per_integer(&per, 0, 1, 5), 1);
	ck_assert_uint_eq(per_bits(&per, 0, 64), 0);
	ck_assert_str_eq(per.fault, "a number is out of its range");
}

TEST(open_type_keeps_its_reader_inside)
{
	struct per per = per_reader(PER_ALIGNED, (const uint8_t[]){1, 0xaa, 0xbb}, 3);

	per_open(&per);
	per_bits(&per, 0, 9);
	ck_assert_str_eq(per.fault, "it ends early");
}

TEST_EACH(nested_open_types_of_any_length_and_offset_come_back, 60)
{
	struct rng rng = rng_seed((uint64_t)run, 0);
	uint32_t lead = rng_between(&rng, 0, 15), size = rng_between(&rng, 115, 135);
	uint8_t bytes[200], content[135], again[135];
	struct per per = per_writer(run % 2 ? PER_ALIGNED : PER_UNALIGNED, bytes, sizeof(bytes));

	for (size_t i = 0; i < size; i++)
		content[i] = (uint8_t)rng_next(&rng);
	for (int pass = 0; pass < 2; pass++) {
		struct per_open outer, inner;

		ck_assert_uint_eq(per_bits(&per, UINT64_MAX, lead), bit_run(0, lead));
		outer = per_open(&per);
		ck_assert_uint_eq(per_extensible_index(&per, 9, 4), 9);
		inner = per_open(&per);
		if (pass)
			ck_assert_uint_eq(per_read_octet_string(&per, again, sizeof(again)), size);
		else
			per_write_octet_string(&per, content, size);
		per_close(&per, inner);
		per_close(&per, outer);
		ck_assert_uint_eq(per_additions(&per, 5, 3), 5);
		ck_assert_ptr_null(per.fault);
		per = per_reader(per.variant, bytes, pass ? 0 : per_finish(&per));
	}
	ck_assert_mem_eq(again, content, size);
}
