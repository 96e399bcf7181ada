#include "sim/faults.h"

#include <stdlib.h>
#include <string.h>

#include "fapi/p7_endpoint.h"
#include "util/rng.h"

#define STREAM (UINT64_C(2) << 48) /* a random stream apart from those of the MAC and the UEs */

enum {
	ID_OFFSET = 2, /* in the P7 header */
	MOST_DAMAGED_BYTES = 3,
};

struct faults {
	const struct faults_config *config;
	struct faults_sink *sink;
	struct rng rng;
	size_t held_size; /* 0 unless a datagram waits to be overtaken */
	uint8_t held[P7_MAX_DATAGRAM_BYTES], damaged[P7_MAX_DATAGRAM_BYTES];
};

struct faults *faults_create(const struct faults_config *config, uint64_t seed,
			     struct faults_sink *sink)
{
	struct faults *faults = calloc(1, sizeof(*faults));

	if (!faults)
		return NULL;
	faults->config = config;
	faults->sink = sink;
	faults->rng = rng_seed(seed, STREAM);
	return faults;
}

void faults_destroy(struct faults *faults)
{
	free(faults);
}

static bool strikes(struct faults *faults, double share)
{
	return share > 0 && rng_chance(&faults->rng, share);
}

/* Changes a few neighbouring bytes, or cuts the datagram short. */
static void deliver_damaged(struct faults *faults, const uint8_t *datagram, size_t size)
{
	size_t at = rng_between(&faults->rng, 1, (uint32_t)size) - 1;
	size_t bytes = rng_between(&faults->rng, 0, MOST_DAMAGED_BYTES);

	memcpy(faults->damaged, datagram, size);
	for (size_t i = at; i < MIN(at + bytes, size); i++)
		faults->damaged[i] ^= (uint8_t)rng_between(&faults->rng, 1, UINT8_MAX);
	faults->sink->deliver(faults->sink, faults->damaged, bytes ? size : at);
}

static bool deliver(struct faults *faults, const uint8_t *datagram, size_t size)
{
	if (strikes(faults, faults->config->corrupt)) {
		deliver_damaged(faults, datagram, size);
		return false;
	}
	faults->sink->deliver(faults->sink, datagram, size);
	return true;
}

bool faults_pass(struct faults *faults, const uint8_t *datagram, size_t size)
{
	const struct faults_config *config = faults->config;
	size_t overtaken = faults->held_size;
	bool feedback, intact;
	uint32_t id;

	assert(size > ID_OFFSET + 1 && size <= P7_MAX_DATAGRAM_BYTES);
	id = (uint32_t)datagram[ID_OFFSET] << 8 | datagram[ID_OFFSET + 1];
	feedback = id == P7_UCI || id == P7_CRC || id == P7_RX_DATA;
	if (strikes(faults, id == P7_SLOT ? config->skip_slots : feedback * config->lose_feedback))
		return false;
	if (!overtaken && strikes(faults, config->reorder)) {
		memcpy(faults->held, datagram, size);
		faults->held_size = size;
		return false;
	}
	intact = deliver(faults, datagram, size);
	if (feedback && strikes(faults, config->repeat_feedback))
		intact |= deliver(faults, datagram, size);
	faults->held_size = 0;
	if (overtaken)
		deliver(faults, faults->held, overtaken);
	return intact;
}
