/*
 * The Packed Encoding Rules of ASN.1, ITU-T X.691: aligned for F1AP, and unaligned for RRC.
 *
 * A `struct per` either writes or reads. Each function takes the value to write, and returns the
 * value written or read, so one description of a type serves both ways. A reader ignores the value
 * that it is given. The first fault sticks, and from then on each function returns its least value.
 */
#pragma once

#include "util/base.h"

enum {
	PER_MAX_LENGTH = 16383, /* of a string or an open type: longer ones come in fragments */
	PER_MAX_EXTENSIONS = 64,
};

enum per_variant {
	PER_UNALIGNED,
	PER_ALIGNED,
};

struct per {
	uint8_t *out; /* NULL in a reader */
	const uint8_t *in;
	size_t at_bit, end_bit;
	enum per_variant variant;
	const char *fault;
};

/* Where an open type began. */
struct per_open {
	size_t first_bit, outer_end_bit;
};

struct per per_writer(enum per_variant variant, uint8_t *buffer, size_t capacity);
struct per per_reader(enum per_variant variant, const uint8_t *bytes, size_t size);

static inline bool per_reads(const struct per *per)
{
	return !per->out;
}

/* Keeps the first cause. */
void per_fail(struct per *per, const char *cause);

/* Pads a writer's last octet, and returns the size of the encoding; 0 after a fault. */
size_t per_finish(struct per *per);

/* Up to 64 bits, with no alignment. */
uint64_t per_bits(struct per *per, uint64_t value, uint32_t count);

/* Moves to the next octet in the aligned variant, and does nothing in the other. */
void per_align(struct per *per);

/* BOOLEAN, and also an extension marker or the presence of one OPTIONAL field. */
static inline bool per_flag(struct per *per, bool value)
{
	return per_bits(per, value, 1);
}

/* The presence of up to 64 OPTIONAL fields. Bit i of the mask stands for the i-th. */
uint64_t per_presence(struct per *per, uint64_t mask, uint32_t count);

/* INTEGER (low..high), and the size of a SEQUENCE OF or a string with such bounds. */
int64_t per_integer(struct per *per, int64_t value, int64_t low, int64_t high);

/* INTEGER (low..high, ...). A writer's value must be within the root. */
int64_t per_extensible_integer(struct per *per, int64_t value, int64_t low, int64_t high);

/* ENUMERATED, or a CHOICE's alternative, among `count`. */
static inline uint32_t per_index(struct per *per, uint32_t index, uint32_t count)
{
	return (uint32_t)per_integer(per, index, 0, count - 1);
}

/*
 * The same with an extension marker after `count`. An index of `count` or more is an addition, and
 * in a CHOICE an open type follows it.
 */
uint32_t per_extensible_index(struct per *per, uint32_t index, uint32_t count);

/* ENUMERATED whose items stand for `values`; `count` has the spare ones too. */
uint32_t per_enumerated(struct per *per, uint32_t value, const uint32_t *values, size_t value_count,
			uint32_t count);

#define PER_ENUMERATED(per, value, values, count) \
	per_enumerated(per, value, values, COUNT_OF(values), count)

/* BIT STRING (SIZE (count)), of up to 64 bits. */
uint64_t per_bit_string(struct per *per, uint64_t value, uint32_t count);

/* A length without bounds. */
size_t per_length(struct per *per, size_t length);

/* Octets with no length and no alignment. A reader fills `into`, and a writer sends `from`. */
void per_write_octets(struct per *per, const uint8_t *from, size_t size);
void per_read_octets(struct per *per, uint8_t *into, size_t size);

/* OCTET STRING without bounds. A reader refuses one that is longer than `capacity`. */
void per_write_octet_string(struct per *per, const uint8_t *from, size_t size);
size_t per_read_octet_string(struct per *per, uint8_t *into, size_t capacity);

/* An aligned reader's next octets where they lie; NULL after a fault. */
const uint8_t *per_borrow_octets(struct per *per, size_t size);

void per_skip_bits(struct per *per, size_t count);

/*
 * An open type, or OCTET STRING (CONTAINING ...): whatever comes between these two calls. Closing
 * makes a reader skip what it has not read.
 */
struct per_open per_open(struct per *per);
void per_close(struct per *per, struct per_open open);

/*
 * After a SEQUENCE whose extension marker is set: which additions follow, each as an open type.
 * Bit i of the mask stands for the i-th. A writer states how many its version has.
 */
uint64_t per_additions(struct per *per, uint64_t mask, uint32_t count);

/* A reader skips the additions in the mask, or all that follow a SEQUENCE. */
void per_skip_open_types(struct per *per, uint64_t mask);
void per_skip_additions(struct per *per);
