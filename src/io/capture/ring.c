#include "io/capture/ring.h"

#include <stdlib.h>
#include <string.h>

bool ring_init(struct ring *ring, size_t capacity)
{
	*ring = (struct ring){.bytes = malloc(capacity), .capacity = capacity};
	if (ring->bytes)
		explicit_bzero(ring->bytes, capacity); /* so that no put meets a page fault */
	return ring->bytes;
}

void ring_free(struct ring *ring)
{
	free(ring->bytes);
}

bool ring_put(struct ring *ring, const struct ring_part *parts, size_t count)
{
	uint64_t put = ring->put;
	size_t size = 0;

	for (size_t i = 0; i < count; i++)
		size += parts[i].size;
	if (size > ring->capacity - (put - ring->taken))
		return false;
	for (size_t i = 0; i < count; i++) {
		size_t at = put % ring->capacity, first = MIN(parts[i].size, ring->capacity - at);

		memcpy(ring->bytes + at, parts[i].bytes, first);
		memcpy(ring->bytes, parts[i].bytes + first, parts[i].size - first);
		put += parts[i].size;
	}
	ring->put = put;
	return true;
}

bool ring_take(struct ring *ring, uint8_t *bytes, size_t size)
{
	uint64_t taken = ring->taken;
	size_t at = taken % ring->capacity, first = MIN(size, ring->capacity - at);

	if (ring->put - taken < size)
		return false;
	memcpy(bytes, ring->bytes + at, first);
	memcpy(bytes + first, ring->bytes, size - first);
	ring->taken = taken + size;
	return true;
}
