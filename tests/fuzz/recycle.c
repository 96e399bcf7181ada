/*
 * For the libFuzzer program alone, where build.mk renames three of malloc's family to these.
 * ASan maps each large block afresh, and faulting in a cell's took most of a search. Here
 * a freed one is poisoned and kept for the next request of exactly its size, between its red zones.
 * None of them may go to realloc().
 */
#undef aligned_alloc
#undef calloc
#undef free

#include <pthread.h>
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

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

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
	struct block *block;

	if (size < LARGE_BYTES)
		return NULL;
	pthread_mutex_lock(&lock);
	block = find_block(alignment, size);
	if (block) {
		block->in_use = true;
		ASAN_UNPOISON_MEMORY_REGION(block->bytes, size);
	}
	pthread_mutex_unlock(&lock);
	return block ? block->bytes : NULL;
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
	struct block *block = blocks;

	pthread_mutex_lock(&lock);
	while (block < blocks + MAX_BLOCKS && !(block->in_use && block->bytes == bytes))
		block++;
	if (block < blocks + MAX_BLOCKS) {
		block->in_use = false;
		ASAN_POISON_MEMORY_REGION(bytes, block->size);
	} else {
		free(bytes);
	}
	pthread_mutex_unlock(&lock);
}
