#include "util/per.h"

#include <string.h>

enum {
	OCTET_BITS = 8,
	SHORT_LENGTHS = 128,
	SMALL_NUMBERS = 64, /* "normally small", X.691 11.6 */
};

struct per per_writer(enum per_variant variant, uint8_t *buffer, size_t capacity)
{
	return (struct per){buffer, buffer, 0, capacity * OCTET_BITS, variant, NULL};
}

struct per per_reader(enum per_variant variant, const uint8_t *bytes, size_t size)
{
	return (struct per){NULL, bytes, 0, size * OCTET_BITS, variant, NULL};
}

void per_fail(struct per *per, const char *cause)
{
	if (!per->fault)
		per->fault = cause;
}

static bool has_room(struct per *per, size_t bits)
{
	if (bits > per->end_bit - per->at_bit)
		per_fail(per, per_reads(per) ? "it ends early" : "it is too long for its buffer");
	return !per->fault;
}

/* Changes just these bits, which lie within one octet. */
static void put_in_octet(uint8_t *bytes, size_t at_bit, uint32_t value, uint32_t count)
{
	uint32_t used = at_bit % OCTET_BITS, shift = OCTET_BITS - used - count;
	uint8_t *octet = &bytes[at_bit / OCTET_BITS];

	*octet = (uint8_t)((*octet & ~bit_run(shift, count)) | value << shift);
}

static uint64_t move_bits(struct per *per, uint64_t value, uint32_t count, bool is_fresh)
{
	uint64_t result = 0;

	while (count) {
		uint32_t used = per->at_bit % OCTET_BITS, step = MIN(count, OCTET_BITS - used);

		count -= step;
		if (per->out && is_fresh && !used)
			per->out[per->at_bit / OCTET_BITS] = 0;
		if (per->out)
			put_in_octet(per->out, per->at_bit,
				     (uint32_t)(value >> count) & bit_run(0, step), step);
		result = result << step | ((uint32_t)per->in[per->at_bit / OCTET_BITS] >>
						   (OCTET_BITS - used - step) &
					   bit_run(0, step));
		per->at_bit += step;
	}
	return result;
}

uint64_t per_bits(struct per *per, uint64_t value, uint32_t count)
{
	return has_room(per, count) ? move_bits(per, value, count, true) : 0;
}

/* Up to a whole number of octets from `first_bit`. */
static void pad(struct per *per, size_t first_bit)
{
	per_bits(per, 0, (uint32_t)((first_bit - per->at_bit) % OCTET_BITS));
}

/* An empty encoding becomes one octet, X.691 11.1.3. */
static size_t complete(struct per *per, size_t first_bit)
{
	if (per->at_bit == first_bit)
		per_bits(per, 0, OCTET_BITS);
	pad(per, first_bit);
	return per->fault ? 0 : (per->at_bit - first_bit) / OCTET_BITS;
}

size_t per_finish(struct per *per)
{
	return complete(per, 0);
}

void per_align(struct per *per)
{
	if (per->variant == PER_ALIGNED)
		pad(per, 0);
}

uint64_t per_presence(struct per *per, uint64_t mask, uint32_t count)
{
	uint64_t result = 0;

	for (uint32_t i = 0; i < count; i++)
		result |= (uint64_t)per_flag(per, mask >> i & 1) << i;
	return result;
}

static uint32_t bits_for(uint64_t greatest)
{
	return greatest ? highest_bit(greatest) + 1 : 0;
}

static uint32_t octets_for(uint64_t greatest)
{
	return MAX(div_ceil(bits_for(greatest), OCTET_BITS), 1U);
}

/* A constrained whole number, X.691 11.5. */
static uint64_t whole_number(struct per *per, uint64_t value, uint64_t greatest)
{
	uint32_t octets = octets_for(greatest);

	if (per->variant == PER_UNALIGNED || greatest < UINT8_MAX)
		return per_bits(per, value, bits_for(greatest));
	if (greatest > UINT16_MAX)
		octets = 1 + (uint32_t)per_bits(per, octets_for(value) - 1, bits_for(octets - 1));
	per_align(per);
	return per_bits(per, value, octets * OCTET_BITS);
}

int64_t per_integer(struct per *per, int64_t value, int64_t low, int64_t high)
{
	uint64_t greatest = (uint64_t)high - (uint64_t)low;
	uint64_t offset = per_reads(per) ? 0 : (uint64_t)value - (uint64_t)low;

	if (offset <= greatest)
		offset = whole_number(per, offset, greatest);
	if (offset > greatest)
		per_fail(per, "a number is out of its range");
	return per->fault ? low : (int64_t)((uint64_t)low + offset);
}

/* An unconstrained whole number, X.691 11.8. */
static int64_t read_unconstrained(struct per *per)
{
	size_t octets = per_length(per, 0);
	uint64_t sign;

	if (!octets || octets > sizeof(int64_t)) {
		per_fail(per, "a number has no octets, or more than 8");
		return 0;
	}
	sign = UINT64_C(1) << (octets * OCTET_BITS - 1);
	return (int64_t)((per_bits(per, 0, (uint32_t)octets * OCTET_BITS) ^ sign) - sign);
}

int64_t per_extensible_integer(struct per *per, int64_t value, int64_t low, int64_t high)
{
	value = per_flag(per, false) ? read_unconstrained(per) : per_integer(per, value, low, high);
	return per->fault ? low : value;
}

/* A normally small number, or a normally small length less one: X.691 11.6 and 11.9.3.4. */
static uint32_t small_number(struct per *per, uint32_t value)
{
	if (per_flag(per, false))
		per_fail(per, "a type has more than 64 extensions");
	return per_index(per, value, SMALL_NUMBERS);
}

uint32_t per_extensible_index(struct per *per, uint32_t index, uint32_t count)
{
	index = per_flag(per, index >= count) ? count + small_number(per, index - count)
					      : per_index(per, index, count);
	return per->fault ? 0 : index;
}

uint32_t per_enumerated(struct per *per, uint32_t value, const uint32_t *values, size_t value_count,
			uint32_t count)
{
	uint32_t index = 0;

	while (!per_reads(per) && index < value_count && values[index] != value)
		index++;
	if (index < value_count)
		index = per_index(per, index, count);
	if (index >= value_count)
		per_fail(per, "a value is not among those of its enumeration");
	return values[per->fault ? 0 : index];
}

uint64_t per_bit_string(struct per *per, uint64_t value, uint32_t count)
{
	if (count > 2 * OCTET_BITS)
		per_align(per);
	return per_bits(per, value, count);
}

/* X.691 11.9.3.6 and 11.9.3.7 */
size_t per_length(struct per *per, size_t length)
{
	per_align(per);
	if (!per_flag(per, length >= SHORT_LENGTHS))
		return per_bits(per, length, 7);
	if (per_flag(per, length > PER_MAX_LENGTH))
		per_fail(per, "a field is longer than 16383 octets");
	return per_bits(per, length, 14);
}

void per_write_octets(struct per *per, const uint8_t *from, size_t size)
{
	for (size_t i = 0; i < size && !per->fault; i++)
		per_bits(per, from[i], OCTET_BITS);
}

void per_read_octets(struct per *per, uint8_t *into, size_t size)
{
	for (size_t i = 0; i < size; i++)
		into[i] = (uint8_t)per_bits(per, 0, OCTET_BITS);
}

void per_write_octet_string(struct per *per, const uint8_t *from, size_t size)
{
	per_write_octets(per, from, per_length(per, size));
}

size_t per_read_octet_string(struct per *per, uint8_t *into, size_t capacity)
{
	size_t size = per_length(per, 0);

	if (size > capacity)
		per_fail(per, "a string is longer than we can hold");
	if (!has_room(per, size * OCTET_BITS))
		return 0;
	per_read_octets(per, into, size);
	return size;
}

void per_skip_bits(struct per *per, size_t count)
{
	if (has_room(per, count))
		per->at_bit += count;
}

const uint8_t *per_borrow_octets(struct per *per, size_t size)
{
	size_t first = per->at_bit / OCTET_BITS;

	per_skip_bits(per, size * OCTET_BITS);
	return per->fault ? NULL : per->in + first;
}

/* A writer starts with a length of one octet, and corrects it when it closes. */
struct per_open per_open(struct per *per)
{
	size_t bits = per_length(per, 0) * OCTET_BITS;
	struct per_open open = {per->at_bit, per->end_bit};

	if (per_reads(per) && has_room(per, bits))
		per->end_bit = per->at_bit + bits;
	return open;
}

static void state_length(struct per *per, size_t first_bit, size_t octets)
{
	struct per length = {per->out, per->in, first_bit - OCTET_BITS, .end_bit = per->end_bit};
	size_t first = first_bit / OCTET_BITS, end = (per->at_bit + OCTET_BITS - 1) / OCTET_BITS;

	if (octets > PER_MAX_LENGTH)
		per_fail(per, "a field is longer than 16383 octets");
	if (octets < SHORT_LENGTHS) {
		move_bits(&length, octets, OCTET_BITS, false);
	} else if (has_room(per, OCTET_BITS)) {
		memmove(per->out + first + 1, per->out + first, end - first);
		per->at_bit += OCTET_BITS;
		move_bits(&length, 0x8000 | octets, 2 * OCTET_BITS, false);
	}
}

void per_close(struct per *per, struct per_open open)
{
	size_t octets;

	if (per_reads(per)) {
		per->at_bit = per->end_bit;
		per->end_bit = open.outer_end_bit;
	} else if ((octets = complete(per, open.first_bit))) {
		state_length(per, open.first_bit, octets);
	}
}

uint64_t per_additions(struct per *per, uint64_t mask, uint32_t count)
{
	return per_presence(per, mask, 1 + small_number(per, count - 1));
}

void per_skip_open_types(struct per *per, uint64_t mask)
{
	for (; mask; mask &= mask - 1)
		per_close(per, per_open(per));
}

void per_skip_additions(struct per *per)
{
	per_skip_open_types(per, per_additions(per, 0, 1));
}
