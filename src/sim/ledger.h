/* Which of a bearer's packets its receiver has, and which its sender has let go. */
#pragma once

#include "nr/slot.h"

struct ledger_entry;

/* A zeroed one is empty, and expects to hear of every release. */
struct ledger {
	bool blind; /* it hears of none, and goes by the gaps in the numbers */
	uint64_t delivered, dropped;
	uint64_t delivered_held;  /* which the sender has not released yet */
	uint64_t lowest, highest; /* numbers delivered */
	uint64_t settled;	  /* blind: no number below this can still come */
	struct ledger_entry *entries;
	uint32_t capacity;
};

void ledger_free(struct ledger *ledger);

/* Takes the low bits of a packet's number. False if that packet was delivered before. */
bool ledger_deliver(struct ledger *ledger, uint32_t number, int64_t now_ns);
void ledger_release(struct ledger *ledger, uint64_t packet);

/* For a blind one: the packets that were overtaken, so long ago that they are lost, or lately. */
struct ledger_gaps {
	uint64_t lost, pending;
};

struct ledger_gaps ledger_gaps(const struct ledger *ledger, int64_t now_ns);
