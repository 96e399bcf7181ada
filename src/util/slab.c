#include "util/slab.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

enum {
	HUGE_PAGE = 2 << 20
};

void *slab_allocate(size_t count, size_t size)
{
	size_t bytes = count * size, unit = bytes > HUGE_PAGE / 4 ? HUGE_PAGE : CACHE_LINE_BYTES;
	size_t rounded = (bytes / unit + 1) * unit;
	void *slab = aligned_alloc(unit, rounded);

	if (slab && unit == HUGE_PAGE)
		(void)madvise(slab, rounded, MADV_HUGEPAGE); /* only a hint */
	if (slab)
		explicit_bzero(slab, bytes);
	return slab;
}
