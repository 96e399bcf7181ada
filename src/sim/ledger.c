#include "sim/ledger.h"

#include <stdlib.h>

enum {
	FIRST_CAPACITY = 64,
	MAX_CAPACITY = 1 << 20,
};

#define SETTLE_NS (200 * NS_PER_MS) /* outlasts all rounds of HARQ */

enum fate {
	FATE_UNKNOWN,
	FATE_HELD, /* delivered, and not yet released */
	FATE_DONE,
	FATE_DROPPED,
};

/* A packet's place is its number modulo the capacity, which grows until no open case is lost. */
struct ledger_entry {
	uint64_t packet;
	int64_t delivered_ns;
	enum fate fate;
};

void ledger_free(struct ledger *ledger)
{
	free(ledger->entries);
	*ledger = (struct ledger){0};
}

static struct ledger_entry *place_of(const struct ledger *ledger, uint64_t packet)
{
	return &ledger->entries[packet & (ledger->capacity - 1)];
}

static enum fate fate_of(const struct ledger *ledger, uint64_t packet)
{
	if (!ledger->capacity || place_of(ledger, packet)->packet != packet)
		return FATE_UNKNOWN;
	return place_of(ledger, packet)->fate;
}

static bool grow(struct ledger *ledger)
{
	uint32_t capacity = MAX(2 * ledger->capacity, (uint32_t)FIRST_CAPACITY);
	struct ledger_entry *entries =
		capacity <= MAX_CAPACITY ? calloc(capacity, sizeof(*entries)) : NULL;

	if (!entries)
		return false;
	for (size_t i = 0; i < ledger->capacity; i++)
		if (ledger->entries[i].fate != FATE_UNKNOWN)
			entries[ledger->entries[i].packet & (capacity - 1)] = ledger->entries[i];
	free(ledger->entries);
	ledger->entries = entries;
	ledger->capacity = capacity;
	return true;
}

static bool is_open(const struct ledger *ledger, const struct ledger_entry *entry, int64_t now_ns)
{
	return entry->fate == FATE_HELD &&
	       (!ledger->blind || now_ns - entry->delivered_ns < SETTLE_NS);
}

static void enter(struct ledger *ledger, struct ledger_entry entry)
{
	struct ledger_entry *place;

	while (!ledger->capacity ||
	       is_open(ledger, place_of(ledger, entry.packet), entry.delivered_ns))
		if (!grow(ledger))
			break;
	if (!ledger->capacity)
		return;
	place = place_of(ledger, entry.packet);
	if (place->fate == FATE_HELD)
		ledger->settled = MAX(ledger->settled, place->packet + 1);
	*place = entry;
}

/* The number with these low bits that lies nearest to the highest so far. */
static uint64_t widen(const struct ledger *ledger, uint32_t number)
{
	int64_t packet = (int64_t)ledger->highest + (int32_t)(number - (uint32_t)ledger->highest);

	return packet < 0 ? number : (uint64_t)packet;
}

bool ledger_deliver(struct ledger *ledger, uint32_t number, int64_t now_ns)
{
	uint64_t packet = widen(ledger, number);
	enum fate fate = fate_of(ledger, packet);

	if (fate == FATE_HELD || fate == FATE_DONE)
		return false;
	ledger->lowest = ledger->delivered ? MIN(ledger->lowest, packet) : packet;
	ledger->highest = MAX(ledger->highest, packet);
	ledger->delivered++;
	if (fate == FATE_DROPPED) {
		place_of(ledger, packet)->fate = FATE_DONE;
		ledger->dropped--;
	} else {
		enter(ledger, (struct ledger_entry){packet, now_ns, FATE_HELD});
		ledger->delivered_held++;
	}
	return true;
}

void ledger_release(struct ledger *ledger, uint64_t packet)
{
	if (fate_of(ledger, packet) == FATE_HELD) {
		place_of(ledger, packet)->fate = FATE_DONE;
		ledger->delivered_held--;
		return;
	}
	ledger->dropped++;
	/* A full queue refuses packets far ahead of those on air: they do not get to push in. */
	if (!ledger->capacity || place_of(ledger, packet)->fate != FATE_HELD)
		enter(ledger, (struct ledger_entry){packet, 0, FATE_DROPPED});
}

struct ledger_gaps ledger_gaps(const struct ledger *ledger, int64_t now_ns)
{
	uint64_t settled = MAX(ledger->settled, ledger->lowest), span, missing, pending;

	if (!ledger->delivered)
		return (struct ledger_gaps){0};
	for (size_t i = 0; i < ledger->capacity; i++)
		if (ledger->entries[i].fate == FATE_HELD &&
		    !is_open(ledger, &ledger->entries[i], now_ns))
			settled = MAX(settled, ledger->entries[i].packet + 1);
	pending = ledger->highest + 1 - settled;
	for (size_t i = 0; i < ledger->capacity; i++)
		pending -= ledger->entries[i].fate == FATE_HELD &&
			   ledger->entries[i].packet >= settled;
	span = ledger->highest + 1 - ledger->lowest;
	missing = span - MIN(ledger->delivered, span);
	pending = MIN(pending, missing);
	return (struct ledger_gaps){missing - pending, pending};
}
