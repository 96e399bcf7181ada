/* Big-endian fields of F1-U. The data path reads them whole, and not bit by bit as PER does. */
#pragma once

#include "util/base.h"

/* After it has run out, it yields zeros. */
struct octet_reader {
	const uint8_t *at;
	size_t left;
	bool has_run_out;
};

/* Returns the first of `size` octets, or NULL. */
static inline const uint8_t *octets_take(struct octet_reader *reader, size_t size)
{
	const uint8_t *first = reader->at;

	if (size > reader->left) {
		*reader = (struct octet_reader){first, 0, true};
		return NULL;
	}
	reader->at += size;
	reader->left -= size;
	return first;
}

static inline uint32_t octets_read(struct octet_reader *reader, size_t size)
{
	const uint8_t *octets = octets_take(reader, size);
	uint32_t value = 0;

	for (size_t i = 0; octets && i < size; i++)
		value = value << 8 | octets[i];
	return value;
}

/* Returns where the next field goes. */
static inline uint8_t *octets_write(uint8_t *at, uint32_t value, size_t size)
{
	while (size--)
		*at++ = (uint8_t)(value >> 8 * size);
	return at;
}
