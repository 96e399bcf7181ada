/*
 * A cursor that either reads or writes big-endian fields, so that one description of a message
 * serves both ways. Writing never stores to a field. After the first fault nothing moves, and
 * every number reads as 0.
 */
#pragma once

#include <string.h>

#include "util/base.h"

struct wire {
	uint8_t *at, *end;
	bool writing;
	const char *fault;
};

static inline struct wire wire_reader(uint8_t *bytes, size_t size)
{
	return (struct wire){.at = bytes, .end = bytes + size};
}

static inline struct wire wire_writer(uint8_t *bytes, size_t size)
{
	return (struct wire){.at = bytes, .end = bytes + size, .writing = true};
}

static inline size_t wire_left(const struct wire *wire)
{
	return (size_t)(wire->end - wire->at);
}

static inline void wire_fail(struct wire *wire, const char *fault)
{
	if (!wire->fault)
		wire->fault = fault;
	wire->at = wire->end;
}

/* Returns whether all is still well. */
static inline bool wire_require(struct wire *wire, bool condition, const char *fault)
{
	if (!condition)
		wire_fail(wire, fault);
	return condition && !wire->fault;
}

/* Steps over `size` bytes and returns the first, or NULL. */
static inline uint8_t *wire_take(struct wire *wire, size_t size)
{
	uint8_t *first = wire->at;

	if (size > wire_left(wire)) {
		wire_fail(wire,
			  wire->writing ? "the message is too long" : "the message ends early");
		return NULL;
	}
	wire->at += size;
	return first;
}

/* Writes `value` and returns it, or returns what it reads. */
static inline uint32_t wire_number(struct wire *wire, size_t size, uint32_t value)
{
	uint8_t *bytes = wire_take(wire, size);
	uint32_t read = 0;

	if (!bytes)
		return 0;
	if (wire->writing) {
		for (size_t i = 0; i < size; i++)
			bytes[i] = (uint8_t)(value >> 8 * (size - 1 - i));
		return value;
	}
	for (size_t i = 0; i < size; i++)
		read = read << 8 | bytes[i];
	return read;
}

/* Reads a number, where the wire is known to be a reader. */
static inline uint32_t wire_read(struct wire *wire, size_t size)
{
	return wire_number(wire, size, 0);
}

/* A field for which one value alone is supported. */
static inline void wire_fixed(struct wire *wire, size_t size, uint32_t value, const char *fault)
{
	wire_require(wire, wire_number(wire, size, value) == value, fault);
}

#define WIRE_FIELD(name, type, size) \
	static inline void name(struct wire *wire, __typeof__(type) *field) \
	{ \
		if (wire->writing) \
			wire_number(wire, size, (uint32_t)*field); \
		else \
			*field = (type)wire_read(wire, size); \
	}

WIRE_FIELD(wire_flag, bool, 1)
WIRE_FIELD(wire_u8, uint8_t, 1)
WIRE_FIELD(wire_u16, uint16_t, 2)
WIRE_FIELD(wire_u32, uint32_t, 4)
WIRE_FIELD(wire_i32, int32_t, 4)

static inline void wire_array(struct wire *wire, uint8_t *field, size_t size)
{
	uint8_t *bytes = wire_take(wire, size);

	if (bytes)
		memcpy(wire->writing ? bytes : field, wire->writing ? field : bytes, size);
}

/* The number of items in an array that has room for `limit`. It is 0 after a fault. */
static inline uint32_t wire_count(struct wire *wire, size_t size, uint32_t count, size_t limit)
{
	count = wire_number(wire, size, count);
	return wire_require(wire, count <= limit, "a list is longer than its limit") ? count : 0;
}

static inline uint32_t wire_count8(struct wire *wire, uint8_t *field, size_t limit)
{
	uint32_t count = wire_count(wire, 1, *field, limit);

	if (!wire->writing)
		*field = (uint8_t)count;
	return count;
}

/* For a count of `size` bytes on the wire. */
static inline uint32_t wire_count16(struct wire *wire, size_t size, uint16_t *field, size_t limit)
{
	uint32_t count = wire_count(wire, size, *field, limit);

	if (!wire->writing)
		*field = (uint16_t)count;
	return count;
}

/* Zeroes an item before it is read, so that the parts which a message lacks read as zero. */
static inline void wire_clear(const struct wire *wire, void *item, size_t size)
{
	if (!wire->writing)
		memset(item, 0, size);
}
