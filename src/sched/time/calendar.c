#include "sched/time/calendar.h"

#include <assert.h>
#include <stdlib.h>

bool calendar_init(struct calendar *calendar, uint32_t capacity)
{
	*calendar = (struct calendar){.next = calloc(capacity, sizeof(*calendar->next))};
	return calendar->next != NULL;
}

void calendar_free(struct calendar *calendar)
{
	free(calendar->next);
}

static bool is_empty(const struct calendar_page *page)
{
	for (size_t offset = 0; offset < page->period; offset++)
		if (page->first[offset] != CALENDAR_END)
			return false;
	return true;
}

/* For a new period: one whose period is out of use, or else one more. */
static size_t spare_page(const struct calendar *calendar)
{
	size_t page = 0;

	while (page < calendar->page_count && !is_empty(&calendar->pages[page]))
		page++;
	return page;
}

static uint16_t *list_of(struct calendar *calendar, struct periodic when)
{
	size_t page = 0;

	while (page < calendar->page_count && calendar->pages[page].period != when.period)
		page++;
	if (page == calendar->page_count)
		page = spare_page(calendar);
	assert(page < CALENDAR_PERIODS && when.offset < CALENDAR_LONGEST);
	if (page == calendar->page_count)
		calendar->page_count++;
	calendar->pages[page].period = when.period;
	return &calendar->pages[page].first[when.offset];
}

void calendar_add(struct calendar *calendar, uint32_t item, struct periodic when)
{
	uint16_t *first;

	if (!when.period)
		return;
	first = list_of(calendar, when);
	calendar->next[item] = *first;
	*first = (uint16_t)(item + 1);
}

void calendar_remove(struct calendar *calendar, uint32_t item, struct periodic when)
{
	uint16_t *link;

	if (!when.period)
		return;
	for (link = list_of(calendar, when); *link != item + 1;)
		link = &calendar->next[*link - 1];
	*link = calendar->next[item];
}

size_t calendar_due(const struct calendar *calendar, struct slot slot, uint16_t *items, size_t room)
{
	size_t count = 0;

	for (size_t i = 0; i < calendar->page_count; i++) {
		const struct calendar_page *page = &calendar->pages[i];

		for (uint16_t link = page->first[slot_in_period(slot, page->period)];
		     link != CALENDAR_END && count < room; link = calendar->next[link - 1])
			items[count++] = link - 1;
	}
	return count;
}
