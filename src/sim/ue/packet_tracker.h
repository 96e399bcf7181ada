/* Tracks which of a bearer's packets were delivered, and which its sender has released. */
#pragma once

#include "nr/slot.h"

struct packet_tracker_entry;

/* A zeroed struct is empty, and expects a call for every release. */
struct packet_tracker {
	bool blind;   /* releases are not reported, so losses show as gaps in the numbers */
	bool has_arq; /* so a gap may be filled much later */
	uint64_t delivered, dropped;
	uint64_t delivered_held;  /* which the sender has not released yet */
	uint64_t lowest, highest; /* numbers delivered */
	uint64_t settled;	  /* blind: no number below this can still come */
	struct packet_tracker_entry *entries;
	uint32_t capacity;
};

void packet_tracker_free(struct packet_tracker *tracker);

/* Notes a delivery, by the low bits of the packet's number. False if it was delivered before. */
bool packet_tracker_deliver(struct packet_tracker *tracker, uint32_t number, int64_t now_ns);
void packet_tracker_release(struct packet_tracker *tracker, uint64_t packet);

/* A blind tracker's missing packets: overtaken so long ago that they are lost, or only lately. */
struct packet_tracker_gaps {
	uint64_t lost, pending;
};

struct packet_tracker_gaps packet_tracker_gaps(const struct packet_tracker *tracker,
					       int64_t now_ns);
