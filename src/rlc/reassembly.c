#include "rlc/reassembly.h"

#include <stdlib.h>
#include <string.h>

#include "rlc/packet_source.h"

void reassemblies_free(struct reassemblies *reassemblies)
{
	for (uint32_t i = 0; i < reassemblies->capacity; i++)
		sdu_buffer_free(&reassemblies->all[i].buffer);
	free(reassemblies->all);
}

struct reassembly *reassembly_find(const struct reassemblies *reassemblies, uint32_t sn)
{
	for (uint32_t i = 0; i < reassemblies->open; i++)
		if (reassemblies->all[i].sn == sn)
			return &reassemblies->all[i];
	return NULL;
}

static bool grow(struct reassemblies *reassemblies)
{
	uint32_t old = reassemblies->capacity, capacity = MAX(2 * old, 1);
	struct reassembly *larger = realloc(reassemblies->all, capacity * sizeof(*larger));

	if (!larger)
		return false;
	memset(larger + old, 0, (capacity - old) * sizeof(*larger));
	reassemblies->all = larger;
	reassemblies->capacity = capacity;
	return true;
}

struct reassembly *reassembly_open(struct reassemblies *reassemblies, uint32_t sn)
{
	struct reassembly *reassembly;

	if (reassemblies->open == reassemblies->capacity && !grow(reassemblies))
		return NULL;
	reassembly = &reassemblies->all[reassemblies->open++];
	reassembly->sn = sn;
	reassembly->expires_ns = PACKET_NEVER;
	sdu_buffer_clear(&reassembly->buffer);
	return reassembly;
}

void reassembly_close(struct reassemblies *reassemblies, struct reassembly *reassembly)
{
	struct reassembly closed = *reassembly;

	*reassembly = reassemblies->all[--reassemblies->open];
	reassemblies->all[reassemblies->open] = closed;
}
