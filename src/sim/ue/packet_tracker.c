#include "sim/ue/packet_tracker.h"

#include <stdlib.h>

enum {
	FIRST_CAPACITY = 64,
	MAX_CAPACITY = 1 << 20,
};

#define SETTLE_NS (200 * NS_PER_MS)	 /* outlasts all rounds of HARQ */
#define ARQ_SETTLE_NS (4000 * NS_PER_MS) /* and of ARQ, with the default timers */

enum state {
	PACKET_UNKNOWN,
	PACKET_HELD, /* delivered, and not yet released */
	PACKET_DONE,
	PACKET_DROPPED,
};

/* A packet's index is its number modulo the capacity, which grows so that no open entry is lost. */
struct packet_tracker_entry {
	uint64_t packet;
	int64_t delivered_ns;
	enum state state;
};

void packet_tracker_free(struct packet_tracker *tracker)
{
	free(tracker->entries);
	*tracker = (struct packet_tracker){0};
}

static struct packet_tracker_entry *place_of(const struct packet_tracker *tracker, uint64_t packet)
{
	return &tracker->entries[packet & (tracker->capacity - 1)];
}

static enum state state_of(const struct packet_tracker *tracker, uint64_t packet)
{
	if (!tracker->capacity || place_of(tracker, packet)->packet != packet)
		return PACKET_UNKNOWN;
	return place_of(tracker, packet)->state;
}

static bool grow(struct packet_tracker *tracker)
{
	uint32_t capacity = MAX(2 * tracker->capacity, (uint32_t)FIRST_CAPACITY);
	struct packet_tracker_entry *entries =
		capacity <= MAX_CAPACITY ? calloc(capacity, sizeof(*entries)) : NULL;

	if (!entries)
		return false;
	for (size_t i = 0; i < tracker->capacity; i++)
		if (tracker->entries[i].state != PACKET_UNKNOWN)
			entries[tracker->entries[i].packet & (capacity - 1)] = tracker->entries[i];
	free(tracker->entries);
	tracker->entries = entries;
	tracker->capacity = capacity;
	return true;
}

static bool is_open(const struct packet_tracker *tracker, const struct packet_tracker_entry *entry,
		    int64_t now_ns)
{
	return entry->state == PACKET_HELD &&
	       (!tracker->blind ||
		now_ns - entry->delivered_ns < (tracker->has_arq ? ARQ_SETTLE_NS : SETTLE_NS));
}

static void enter(struct packet_tracker *tracker, struct packet_tracker_entry entry)
{
	struct packet_tracker_entry *place;

	while (!tracker->capacity ||
	       is_open(tracker, place_of(tracker, entry.packet), entry.delivered_ns))
		if (!grow(tracker))
			break;
	if (!tracker->capacity)
		return;
	place = place_of(tracker, entry.packet);
	if (place->state == PACKET_HELD)
		tracker->settled = MAX(tracker->settled, place->packet + 1);
	*place = entry;
}

/* The full packet number with these low bits that is nearest to the highest so far. */
static uint64_t widen(const struct packet_tracker *tracker, uint32_t number)
{
	int64_t packet = (int64_t)tracker->highest + (int32_t)(number - (uint32_t)tracker->highest);

	return packet < 0 ? number : (uint64_t)packet;
}

bool packet_tracker_deliver(struct packet_tracker *tracker, uint32_t number, int64_t now_ns)
{
	uint64_t packet = widen(tracker, number);
	enum state state = state_of(tracker, packet);

	if (state == PACKET_HELD || state == PACKET_DONE)
		return false;
	tracker->lowest = tracker->delivered ? MIN(tracker->lowest, packet) : packet;
	tracker->highest = MAX(tracker->highest, packet);
	tracker->delivered++;
	if (state == PACKET_DROPPED) {
		place_of(tracker, packet)->state = PACKET_DONE;
		tracker->dropped--;
	} else {
		enter(tracker, (struct packet_tracker_entry){packet, now_ns, PACKET_HELD});
		tracker->delivered_held++;
	}
	return true;
}

void packet_tracker_release(struct packet_tracker *tracker, uint64_t packet)
{
	if (state_of(tracker, packet) == PACKET_HELD) {
		place_of(tracker, packet)->state = PACKET_DONE;
		tracker->delivered_held--;
		return;
	}
	tracker->dropped++;
	/* A full queue drops packets far ahead of those on air. They must not evict a held one. */
	if (!tracker->capacity || place_of(tracker, packet)->state != PACKET_HELD)
		enter(tracker, (struct packet_tracker_entry){packet, 0, PACKET_DROPPED});
}

struct packet_tracker_gaps packet_tracker_gaps(const struct packet_tracker *tracker, int64_t now_ns)
{
	uint64_t settled = MAX(tracker->settled, tracker->lowest), span, missing, pending;

	if (!tracker->delivered)
		return (struct packet_tracker_gaps){0};
	for (size_t i = 0; i < tracker->capacity; i++)
		if (tracker->entries[i].state == PACKET_HELD &&
		    !is_open(tracker, &tracker->entries[i], now_ns))
			settled = MAX(settled, tracker->entries[i].packet + 1);
	pending = tracker->highest + 1 - settled;
	for (size_t i = 0; i < tracker->capacity; i++)
		pending -= tracker->entries[i].state == PACKET_HELD &&
			   tracker->entries[i].packet >= settled;
	span = tracker->highest + 1 - tracker->lowest;
	missing = span - MIN(tracker->delivered, span);
	pending = MIN(pending, missing);
	return (struct packet_tracker_gaps){missing - pending, pending};
}
