#include "fapi/reassembly.h"

#include <stdlib.h>
#include <string.h>

struct partial {
	uint16_t message_id;
	uint8_t sequence;
	uint32_t received; /* segments; 0 if the place is free */
	uint32_t span;	   /* the highest number so far, plus 1 */
	bool has_last;
	uint32_t segment_size[REASSEMBLY_MAX_SEGMENTS]; /* 0 while it is missing */
	size_t size;
	uint8_t *body; /* the segments so far, in order and without gaps */
};

struct reassembly {
	size_t max_body_bytes;
	struct partial partials[REASSEMBLY_MESSAGES];
	uint8_t bodies[];
};

static const char lost_segment[] = "a segment of a message never came";

struct reassembly *reassembly_create(size_t max_body_bytes)
{
	struct reassembly *reassembly =
		calloc(1, sizeof(*reassembly) + REASSEMBLY_MESSAGES * max_body_bytes);

	if (!reassembly)
		return NULL;
	reassembly->max_body_bytes = max_body_bytes;
	for (size_t i = 0; i < REASSEMBLY_MESSAGES; i++)
		reassembly->partials[i].body = reassembly->bodies + i * max_body_bytes;
	return reassembly;
}

void reassembly_destroy(struct reassembly *reassembly)
{
	free(reassembly);
}

void reassembly_reset(struct reassembly *reassembly)
{
	for (size_t i = 0; i < REASSEMBLY_MESSAGES; i++)
		reassembly->partials[i].received = 0;
}

/* By how many messages it precedes `sequence`; negative if it follows. */
static int32_t age(const struct partial *partial, uint8_t sequence)
{
	return (uint8_t)(sequence - partial->sequence + 128) - 128;
}

/* Drops partial messages outside the window, before the sequence number wraps onto them. */
static const char *drop_stale(struct reassembly *reassembly, uint8_t sequence)
{
	const char *fault = NULL;

	for (size_t i = 0; i < REASSEMBLY_MESSAGES; i++) {
		struct partial *partial = &reassembly->partials[i];

		if (partial->received && abs(age(partial, sequence)) > REASSEMBLY_WINDOW) {
			partial->received = 0;
			fault = lost_segment;
		}
	}
	return fault;
}

/* The segment's own message, or else a free place, or else the oldest message. */
static struct partial *find_place(struct reassembly *reassembly, uint8_t sequence)
{
	struct partial *vacant = NULL, *oldest = &reassembly->partials[0];

	for (size_t i = 0; i < REASSEMBLY_MESSAGES; i++) {
		struct partial *partial = &reassembly->partials[i];

		if (!partial->received)
			vacant = partial;
		else if (partial->sequence == sequence)
			return partial;
		else if (age(partial, sequence) > age(oldest, sequence))
			oldest = partial;
	}
	return vacant ? vacant : oldest;
}

static const char *misfit(const struct partial *partial, const struct segment *segment,
			  size_t max_body_bytes)
{
	if (partial->segment_size[segment->number])
		return "a segment came twice";
	if (segment->number >= partial->span ? partial->has_last : segment->is_last)
		return "a segment follows its message's last";
	if (partial->size + segment->size > max_body_bytes)
		return "the message is too long";
	return NULL;
}

static void insert(struct partial *partial, const struct segment *segment)
{
	size_t offset = 0;

	for (size_t i = 0; i < segment->number; i++)
		offset += partial->segment_size[i];
	memmove(partial->body + offset + segment->size, partial->body + offset,
		partial->size - offset);
	memcpy(partial->body + offset, segment->body, segment->size);
	partial->segment_size[segment->number] = (uint32_t)segment->size;
	partial->size += segment->size;
	partial->received++;
	partial->span = MAX(partial->span, segment->number + 1U);
	partial->has_last |= segment->is_last;
}

struct reassembled reassembly_add(struct reassembly *reassembly, const struct segment *segment)
{
	const char *fault = drop_stale(reassembly, segment->sequence), *refusal;
	struct partial *partial;

	if (segment->number == 0 && segment->is_last)
		return (struct reassembled){segment->body, segment->size, fault};
	if (segment->size == 0)
		return (struct reassembled){.fault = "a segment is empty"};

	partial = find_place(reassembly, segment->sequence);
	if (partial->received && (partial->sequence != segment->sequence ||
				  partial->message_id != segment->message_id)) {
		partial->received = 0;
		fault = lost_segment;
	}
	if (!partial->received)
		*partial = (struct partial){segment->message_id, segment->sequence,
					    .body = partial->body};
	refusal = misfit(partial, segment, reassembly->max_body_bytes);
	if (refusal)
		return (struct reassembled){.fault = refusal};

	insert(partial, segment);
	if (!partial->has_last || partial->received < partial->span)
		return (struct reassembled){.fault = fault};
	partial->received = 0;
	return (struct reassembled){partial->body, partial->size, fault};
}
