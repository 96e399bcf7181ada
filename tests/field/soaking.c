#include "field/soaking.h"

#include <inttypes.h>
#include <malloc.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "support/test.h"

#ifdef __SANITIZE_ADDRESS__
size_t __sanitizer_get_current_allocated_bytes(void); // NOLINT(bugprone-reserved-identifier)
#endif

struct memory measure_memory(void)
{
	struct memory memory = {(double)(mallinfo2().uordblks + mallinfo2().hblkhd), 0};
	FILE *file = fopen("/proc/self/statm", "re");
	char pages[128] = "";

	ck_assert(file && fgets(pages, sizeof(pages), file));
	fclose(file);
	memory.resident = strtod(strchr(pages, ' '), NULL) * (double)sysconf(_SC_PAGESIZE);
#ifdef __SANITIZE_ADDRESS__
	memory = (struct memory){(double)__sanitizer_get_current_allocated_bytes(), 0};
#endif
	return memory;
}

uint64_t number_from(const char *variable, uint64_t least)
{
	const char *text = getenv(variable);
	char *end = NULL;
	uint64_t number = text ? strtoull(text, &end, 10) : least;

	ck_assert_msg(!(end && *end) && number >= least && number <= UINT32_MAX,
		      "%s must be a whole number from %" PRIu64, variable, least);
	return number;
}
