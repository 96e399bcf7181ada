#include "rlc/sdu_buffer.h"

#include <stdlib.h>
#include <string.h>

void sdu_buffer_clear(struct sdu_buffer *buffer)
{
	buffer->length = 0;
	buffer->run_count = 0;
}

void sdu_buffer_free(struct sdu_buffer *buffer)
{
	free(buffer->bytes);
}

static bool reserve(struct sdu_buffer *buffer, uint32_t bytes)
{
	uint32_t capacity = 1U << log2_ceil(bytes);
	uint8_t *larger;

	if (bytes <= buffer->capacity)
		return true;
	larger = realloc(buffer->bytes, capacity);
	if (!larger)
		return false;
	buffer->bytes = larger;
	buffer->capacity = capacity;
	return true;
}

static bool agrees_on_length(const struct sdu_buffer *buffer, uint16_t end, bool last)
{
	if (buffer->length > 0)
		return last ? end == buffer->length : end <= buffer->length;
	for (uint32_t i = 0; last && i < buffer->run_count; i++)
		if (buffer->run[i].end > end)
			return false;
	return true;
}

/* Adds a run of bytes, merged with those that it touches. */
static bool add_run(struct sdu_buffer *buffer, struct sdu_buffer_run added)
{
	uint16_t kept = 0;

	for (uint32_t i = 0; i < buffer->run_count; i++) {
		struct sdu_buffer_run run = buffer->run[i];

		if (run.end < added.start || run.start > added.end)
			buffer->run[kept++] = run;
		else
			added = (struct sdu_buffer_run){MIN(run.start, added.start),
							MAX(run.end, added.end)};
	}
	if (kept == SDU_BUFFER_MAX_RUNS)
		return false;
	buffer->run[kept++] = added;
	buffer->run_count = kept;
	return true;
}

const char *sdu_buffer_add(struct sdu_buffer *buffer, struct rlc_header header, const uint8_t *data,
			   uint32_t length)
{
	uint16_t end = (uint16_t)(header.offset + length);

	if (!agrees_on_length(buffer, end, header.last))
		return "RLC segments disagree on their packet's length";
	if (!reserve(buffer, end))
		return "no memory to reassemble a packet";
	if (!add_run(buffer, (struct sdu_buffer_run){header.offset, end}))
		return "a packet's RLC segments leave too many holes";
	memcpy(buffer->bytes + header.offset, data, length);
	if (header.last)
		buffer->length = end;
	return NULL;
}

bool sdu_buffer_has_hole(const struct sdu_buffer *buffer)
{
	return buffer->run_count > 1 || (buffer->run_count == 1 && buffer->run[0].start > 0);
}

bool sdu_buffer_is_complete(const struct sdu_buffer *buffer)
{
	return buffer->length > 0 && !sdu_buffer_has_hole(buffer);
}

bool sdu_buffer_next_gap(const struct sdu_buffer *buffer, uint16_t from, struct sdu_buffer_run *gap)
{
	*gap = (struct sdu_buffer_run){from, buffer->length ? buffer->length : UINT16_MAX};
	for (uint32_t i = 0; i < buffer->run_count; i++) {
		if (buffer->run[i].start <= from)
			gap->start = MAX(gap->start, buffer->run[i].end);
		else
			gap->end = MIN(gap->end, buffer->run[i].start);
	}
	return gap->start < gap->end;
}

bool sdu_buffer_holds(const struct sdu_buffer *buffer, uint16_t start, uint32_t length)
{
	for (uint32_t i = 0; i < buffer->run_count; i++)
		if (buffer->run[i].start <= start && start + length <= buffer->run[i].end)
			return true;
	return false;
}
