/*
 * Joins the segments of P7 messages, in whatever order they come. It holds a few messages at a
 * time, and needs no clock: a message is given up when the sequence numbers have moved on.
 */
#pragma once

#include "util/base.h"

enum {
	REASSEMBLY_MESSAGES = 4,
	REASSEMBLY_WINDOW = 32, /* sequence numbers, either way */
	REASSEMBLY_MAX_SEGMENTS = 128,
};

/* A whole message is its own segment 0, and the last. */
struct segment {
	uint16_t message_id;
	uint8_t sequence, number;
	bool is_last;
	uint8_t *body;
	size_t size;
};

struct reassembled {
	uint8_t *body; /* NULL unless a message is complete; it lasts until the next call */
	size_t size;
	const char *fault; /* why the segment, or another message, was dropped */
};

struct reassembly;

/* NULL if memory is short. */
struct reassembly *reassembly_create(size_t max_body_bytes);
void reassembly_destroy(struct reassembly *reassembly);
void reassembly_reset(struct reassembly *reassembly);

struct reassembled reassembly_add(struct reassembly *reassembly, const struct segment *segment);
