/* What the long runs of scripts/soak share. */
#pragma once

#include "util/base.h"

/* In bytes. Under AddressSanitizer only the heap is known. */
struct memory {
	double heap, resident;
};

struct memory measure_memory(void);

/* An environment variable's whole number, or `least` if it is not set. */
uint64_t number_from(const char *variable, uint64_t least);
