/* Memory for the slot path. */
#pragma once

#include <stddef.h>

enum {
	CACHE_LINE_BYTES = 64
};

/*
 * As calloc(), and to be freed alike. But its pages are there at once, so that no slot waits for
 * one, and huge where that saves lookups.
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
