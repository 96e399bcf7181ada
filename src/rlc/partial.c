#include "rlc/partial.h"

#include <stdlib.h>
#include <string.h>

void partial_clear(struct partial *partial)
{
	partial->length = 0;
	partial->run_count = 0;
}

void partial_free(struct partial *partial)
{
	free(partial->bytes);
}

static bool reserve(struct partial *partial, uint32_t bytes)
{
	uint32_t capacity = 1U << log2_ceil(bytes);
	uint8_t *larger;

	if (bytes <= partial->capacity)
		return true;
	larger = realloc(partial->bytes, capacity);
	if (!larger)
		return false;
	partial->bytes = larger;
	partial->capacity = capacity;
	return true;
}

static bool agrees_on_length(const struct partial *partial, uint16_t end, bool last)
{
	if (partial->length > 0)
		return last ? end == partial->length : end <= partial->length;
	for (uint32_t i = 0; last && i < partial->run_count; i++)
		if (partial->run[i].end > end)
			return false;
	return true;
}

/* The new run swallows those that it touches. */
static bool add_run(struct partial *partial, struct partial_run added)
{
	uint16_t kept = 0;

	for (uint32_t i = 0; i < partial->run_count; i++) {
		struct partial_run run = partial->run[i];

		if (run.end < added.start || run.start > added.end)
			partial->run[kept++] = run;
		else
			added = (struct partial_run){MIN(run.start, added.start),
						     MAX(run.end, added.end)};
	}
	if (kept == PARTIAL_MAX_RUNS)
		return false;
	partial->run[kept++] = added;
	partial->run_count = kept;
	return true;
}

const char *partial_add(struct partial *partial, struct rlc_header header, const uint8_t *data,
			uint32_t length)
{
	uint16_t end = (uint16_t)(header.offset + length);

	if (!agrees_on_length(partial, end, header.last))
		return "RLC segments disagree on their packet's length";
	if (!reserve(partial, end))
		return "no memory to reassemble a packet";
	if (!add_run(partial, (struct partial_run){header.offset, end}))
		return "a packet's RLC segments leave too many holes";
	memcpy(partial->bytes + header.offset, data, length);
	if (header.last)
		partial->length = end;
	return NULL;
}

bool partial_has_hole(const struct partial *partial)
{
	return partial->run_count > 1 || (partial->run_count == 1 && partial->run[0].start > 0);
}

bool partial_is_complete(const struct partial *partial)
{
	return partial->length > 0 && !partial_has_hole(partial);
}
