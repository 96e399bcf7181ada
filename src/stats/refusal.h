/* Why a user's packet was refused. The numbers are on the wire: see nrschedd(8). */
#pragma once

enum refusal {
	REFUSAL_NONE,
	REFUSAL_QUEUE_FULL,
	REFUSAL_UNKNOWN_UE,
	REFUSAL_UNKNOWN_BEARER,
	REFUSAL_OVERSIZED,
	REFUSAL_EMPTY,
	REFUSAL_MALFORMED,
	REFUSAL_HAS_SOURCE, /* the bearer carries built-in traffic in that direction */
	REFUSAL_NO_MEMORY,
	REFUSAL_TOO_MANY_CLIENTS,
	REFUSALS,
};

static inline const char *refusal_name(enum refusal refusal)
{
	static const char *const names[REFUSALS] = {
		[REFUSAL_NONE] = "none",
		[REFUSAL_QUEUE_FULL] = "queue_full",
		[REFUSAL_UNKNOWN_UE] = "unknown_ue",
		[REFUSAL_UNKNOWN_BEARER] = "unknown_bearer",
		[REFUSAL_OVERSIZED] = "oversized",
		[REFUSAL_EMPTY] = "empty",
		[REFUSAL_MALFORMED] = "malformed",
		[REFUSAL_HAS_SOURCE] = "has_source",
		[REFUSAL_NO_MEMORY] = "no_memory",
		[REFUSAL_TOO_MANY_CLIENTS] = "too_many_clients",
	};

	return names[refusal];
}
