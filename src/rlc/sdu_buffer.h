/* The buffer in which one RLC SDU is reassembled from its segments. */
#pragma once

#include "rlc/rlc.h"

enum {
	SDU_BUFFER_MAX_RUNS = 32 /* stretches of bytes with holes between them */
};

struct sdu_buffer_run {
	uint16_t start, end;
};

struct sdu_buffer {
	uint8_t *bytes;
	uint32_t capacity;
	uint16_t length; /* 0 until the last segment has come */
	uint16_t run_count;
	struct sdu_buffer_run run[SDU_BUFFER_MAX_RUNS]; /* in no order; none touches another */
};

/* Empties it, and keeps the buffer for the next packet. */
void sdu_buffer_clear(struct sdu_buffer *buffer);
void sdu_buffer_free(struct sdu_buffer *buffer);

/* The segment ends within PACKET_MAX_BYTES. Returns NULL, or why it was left out. */
const char *sdu_buffer_add(struct sdu_buffer *buffer, struct rlc_header header, const uint8_t *data,
			   uint32_t length);

/* Whether a byte is missing before one that has come. */
bool sdu_buffer_has_hole(const struct sdu_buffer *buffer);
bool sdu_buffer_is_complete(const struct sdu_buffer *buffer);

/* The first missing bytes from `from` on. An unknown end is UINT16_MAX. False if there are none. */
bool sdu_buffer_next_gap(const struct sdu_buffer *buffer, uint16_t from,
			 struct sdu_buffer_run *gap);

/* Whether all of these bytes have come. */
bool sdu_buffer_holds(const struct sdu_buffer *buffer, uint16_t start, uint32_t length);
