/*
 * For the libFuzzer program alone, where build.mk renames three of malloc's family to these.
 * ASan maps each large block afresh, and faulting in a cell's took nine tenths of a search. Here
 * a freed one is poisoned and kept for the next request of exactly its size, between its red zones.
 */
#undef aligned_alloc
#undef calloc
#undef free

#include <sanitizer/asan_interface.h>
#include <stdlib.h>
#include <string.h>

#include "util/base.h"

enum {
	LARGE_BYTES = 1 << 16,
	MAX_BLOCKS = 32,
};

void *recycle_aligned_alloc(size_t alignment, size_t size);
void *recycle_calloc(size_t count, size_t size);
void recycle_free(void *bytes);

static struct block {
	void *bytes;
	size_t alignment, size;
	bool in_use;
} blocks[MAX_BLOCKS];

/* One that fits, or else the next in turn that is not in use, or NULL. */
static struct block *find_block(size_t alignment, size_t size)
{
	static size_t turn;

	for (struct block *block = blocks; block < blocks + MAX_BLOCKS; block++)
		if (!block->in_use && block->alignment == alignment && block->size == size)
			return block;
	for (size_t i = 0; i < MAX_BLOCKS; i++) {
		struct block *block = &blocks[turn++ % MAX_BLOCKS];

		if (!block->in_use) {
			free(block->bytes);
			*block = (struct block){NULL, alignment, size, false};
			return posix_memalign(&block->bytes, alignment, size) == 0 ? block : NULL;
		}
	}
	return NULL;
}

static void *take(size_t alignment, size_t size)
{
	struct block *block = size >= LARGE_BYTES ? find_block(alignment, size) : NULL;

	if (!block)
		return NULL;
	block->in_use = true;
	ASAN_UNPOISON_MEMORY_REGION(block->bytes, size);
	return block->bytes;
}

void *recycle_aligned_alloc(size_t alignment, size_t size)
{
	void *bytes = take(alignment, size);

	return bytes ? bytes : aligned_alloc(alignment, size);
}

void *recycle_calloc(size_t count, size_t size)
{
	void *bytes = take(_Alignof(max_align_t), count * size);

	return bytes ? memset(bytes, 0, count * size) : calloc(count, size);
}

void recycle_free(void *bytes)
{
	for (struct block *block = blocks; bytes && block < blocks + MAX_BLOCKS; block++) {
		if (block->bytes == bytes && block->in_use) {
			block->in_use = false;
			ASAN_POISON_MEMORY_REGION(bytes, block->size);
			return;
		}
	}
	free(bytes);
}
