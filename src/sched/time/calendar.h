/* Who has a periodic occasion in a given slot, found without looking at anyone else. */
#pragma once

#include "nr/slot.h"

enum {
	CALENDAR_PERIODS = 13, /* all that NR has for SR and CSI */
	CALENDAR_LONGEST = 640,
	CALENDAR_END = 0,
};

/* One list of items for each offset of each period. Lists hold items plus one. */
struct calendar {
	struct calendar_page {
		uint16_t period;
		uint16_t first[CALENDAR_LONGEST];
	} pages[CALENDAR_PERIODS];
	uint8_t page_count;
	uint16_t *next; /* by item */
};

/* Items lie below `capacity`. False if memory is short. */
bool calendar_init(struct calendar *calendar, uint32_t capacity);
void calendar_free(struct calendar *calendar);

void calendar_add(struct calendar *calendar, uint32_t item, struct periodic when);
void calendar_remove(struct calendar *calendar, uint32_t item, struct periodic when);

/* Writes the items that are due, at most `room` of them, and returns their number. */
size_t calendar_due(const struct calendar *calendar, struct slot slot, uint16_t *items,
		    size_t room);
