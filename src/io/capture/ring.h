/* Bytes from one thread to another. Neither ever waits, locks or calls the kernel. */
#pragma once

#include <stdatomic.h>

#include "util/base.h"

struct ring {
	uint8_t *bytes;
	size_t capacity;
	_Atomic uint64_t put, taken; /* bytes, since the start */
};

struct ring_part {
	const uint8_t *bytes;
	size_t size;
};

/* False if memory is short; ring_free() is safe even then. */
bool ring_init(struct ring *ring, size_t capacity);
void ring_free(struct ring *ring);

/* Puts all the parts, which the reader then sees at once, or none if they do not fit. */
bool ring_put(struct ring *ring, const struct ring_part *parts, size_t count);

/* Takes nothing unless there are that many bytes. */
bool ring_take(struct ring *ring, uint8_t *bytes, size_t size);
