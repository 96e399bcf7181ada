/* One packet that is being put together from its segments. */
#pragma once

#include "rlc/rlc.h"

enum {
	PARTIAL_MAX_RUNS = 32 /* stretches of bytes with holes between them */
};

struct partial_run {
	uint16_t start, end;
};

struct partial {
	uint8_t *bytes;
	uint32_t capacity;
	uint16_t length; /* 0 until the last segment has come */
	uint16_t run_count;
	struct partial_run run[PARTIAL_MAX_RUNS]; /* in no order; none touches another */
};

/* Empties it, and keeps the buffer for the next packet. */
void partial_clear(struct partial *partial);
void partial_free(struct partial *partial);

/* The segment ends within PACKET_MAX_BYTES. Returns NULL, or why it was left out. */
const char *partial_add(struct partial *partial, struct rlc_header header, const uint8_t *data,
			uint32_t length);

/* Whether a byte is missing before one that has come. */
bool partial_has_hole(const struct partial *partial);
bool partial_is_complete(const struct partial *partial);
