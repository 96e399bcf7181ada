/* A logical channel's Bj, which fills at its prioritisedBitRate: TS 38.321 5.4.3.1.1. */
#pragma once

#include "nr/rlc_config.h"
#include "nr/slot.h"

struct token_bucket {
	double bytes;
	int64_t filled_ns;
};

static inline bool token_bucket_is_endless(const struct logical_channel_config *channel)
{
	return channel->prioritised_kbytes_per_s == UINT32_MAX;
}

/* Takes up to `wanted_bytes` out of it, and says how many. A kbyte/s is a byte in each ms. */
static inline uint32_t token_bucket_take(struct token_bucket *bucket,
					 const struct logical_channel_config *channel,
					 uint32_t wanted_bytes, int64_t now_ns)
{
	double bytes_per_ms = channel->prioritised_kbytes_per_s;
	double elapsed_ms = (double)(now_ns - bucket->filled_ns) / (double)NS_PER_MS;
	uint32_t taken;

	if (token_bucket_is_endless(channel))
		return wanted_bytes;
	bucket->bytes = CLAMP(bucket->bytes + bytes_per_ms * elapsed_ms, 0.0,
			      bytes_per_ms * channel->bucket_ms);
	bucket->filled_ns = now_ns;
	taken = MIN(wanted_bytes, (uint32_t)bucket->bytes);
	bucket->bytes -= taken;
	return taken;
}
