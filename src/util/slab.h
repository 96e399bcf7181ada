/* Memory for the slot path. */
#pragma once

#include <stddef.h>

enum {
	CACHE_LINE_BYTES = 64
};

/*
 * Allocates as calloc() does, to be freed alike. The pages are faulted in at once, so that no slot
 * waits for one, and are huge pages if the slab is large.
 */
void *slab_allocate(size_t count, size_t size);

static inline void slab_prefetch(const void *start, size_t bytes)
{
#pragma GCC unroll 8
	for (size_t at = 0; at < bytes; at += CACHE_LINE_BYTES)
		__builtin_prefetch((const char *)start + at);
	__builtin_prefetch((const char *)start + bytes - 1);
	__asm__ volatile(
		""); /* or GCC takes the function for one without effect, and drops its calls */
}
