/*
 * A live cell for the targets: a MAC, and a PHY that answers each request plausibly and costs next
 * to nothing. Every request must survive its own codec, and in the end the packets must add up.
 */
#pragma once

#include "fapi/p7.h"
#include "fuzz/fuzz.h"
#include "mac/mac.h"

enum {
	LIVE_CELLS = 7,
};

struct live;

/* Sees the messages of both directions, and may change an indication. Its owner embeds it. */
struct live_tap {
	void (*request)(struct live_tap *tap, const struct p7_message *request); /* optional */
	void (*indication)(struct live_tap *tap, struct p7_message *indication);
};

/* The YAML of some small cells, which between them use each kind of feedback. */
extern const char *const live_cells[LIVE_CELLS];

/* Of one of those. It is never freed. */
const struct config *live_config(uint32_t number);

struct live *live_create(const struct config *config);
void live_destroy(struct live *live);

struct mac *live_mac(const struct live *live);

/* Each slot: the feedback that is due, and the SLOT.indication. `tap` may be NULL. */
void live_run(struct live *live, uint32_t slots, struct live_tap *tap);

/* Requires that a message can be written and read again, and then gives the same bytes. */
void live_require_round_trip(const struct p7_message *message);
